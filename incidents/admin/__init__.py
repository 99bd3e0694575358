from incidents.admin import reports, schema

__all__ = ["reports", "schema"]
