from incidents.admin import habits, reports, schema

__all__ = ["habits", "reports", "schema"]
