"""The admin site. Import here each module that registers a model with `@admin.register`."""

from departments.admin import (
    department,  # noqa: F401
    members,  # noqa: F401
    regions,  # noqa: F401
)
