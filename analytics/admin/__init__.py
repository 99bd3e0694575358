from analytics.admin import credit, standards

__all__ = ["credit", "standards"]
