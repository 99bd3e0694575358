from submissions.admin import connection

__all__ = ["connection"]
