"""The admin site. Import here each module that registers a model with `@admin.register`."""

from departments.admin import members  # noqa: F401
