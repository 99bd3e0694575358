"""Generate neris/schema.json from the pinned neris-api-client models.

Run after changing the pin: python scripts/bundle_schema.py
"""

import json
from pathlib import Path
from typing import Any

from neris_api_client.models import CreateDepartmentPayload, IncidentPayload
from pydantic.json_schema import models_json_schema

# The API release that the pinned models describe. The package has its own numbering.
API_VERSION = "1.4.78"
BUNDLE = Path(__file__).resolve().parent.parent / "neris" / "schema.json"
PROSE = {"title", "description", "examples"}


def without_prose(definition: dict[str, Any]) -> dict[str, Any]:
    """Walks by keyword, because a property may itself be named "title" or "description"."""
    kept = {}
    for keyword, value in definition.items():
        if keyword in PROSE or (keyword == "default" and value is None):
            continue
        if keyword == "properties":
            value = {name: without_prose(field) for name, field in value.items()}
        elif keyword in ("anyOf", "oneOf", "allOf", "prefixItems"):
            value = [without_prose(option) for option in value]
        elif keyword in ("items", "additionalProperties") and isinstance(value, dict):
            value = without_prose(value)
        kept[keyword] = value
    return kept


def build() -> dict[str, Any]:
    _, generated = models_json_schema(
        [(IncidentPayload, "validation"), (CreateDepartmentPayload, "validation")],
        ref_template="#/components/schemas/{model}",
    )
    schemas = {name: without_prose(model) for name, model in sorted(generated["$defs"].items())}
    return {"info": {"version": API_VERSION}, "components": {"schemas": schemas}}


if __name__ == "__main__":
    BUNDLE.write_text(json.dumps(build(), indent=1) + "\n", encoding="utf-8", newline="\n")
    print(f"Wrote {BUNDLE}")
