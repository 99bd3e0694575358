from analytics.admin import credit

__all__ = ["credit"]
