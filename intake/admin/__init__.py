from intake.admin import channels, codes, imports, pages

__all__ = ["channels", "codes", "imports", "pages"]
