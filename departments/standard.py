"""The NERIS schema that this installation checks against."""

from neris.schema import Schema, bundled


def current_schema() -> Schema:
    return bundled()
