from intake.admin import pages

__all__ = ["pages"]
