from intake.admin import imports, pages

__all__ = ["imports", "pages"]
