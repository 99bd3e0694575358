from incidents.admin import schema

__all__ = ["schema"]
