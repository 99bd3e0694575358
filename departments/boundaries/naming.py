"""Chooses the field that names a file's areas."""

import re

from departments.boundaries.features import Feature
from neris.files import FileProblem

NAME_LIKE = re.compile(r"name|nam$|_nm$|label|title")
AREA_LIKE = re.compile(r"station|district|dist\b|dept|department|agency|company|due|zone|batt|div")
BOOKKEEPING = re.compile(
    r"^(f|g|object|global|pku)?_?id(_\d+)?$|shape|area$|leng|perim|acre|date|edit|creat|url|stroke|fill"
)
NUMBER = re.compile(r"(.+?)_?(num|number|no)")


def name_fields(features: list[Feature]) -> list[str]:
    """Every field that could name the areas, the likeliest first."""
    fields = list(dict.fromkeys(field for feature in features for field in feature.fields))
    by_key = {field.lower().replace("_", ""): field for field in fields}
    # A type beside a number, such as "E" and 14, is one name.
    pairs = [
        f"{by_key[found[1] + 'type']}+{field}"
        for key, field in by_key.items()
        if (found := NUMBER.fullmatch(key)) and found[1] + "type" in by_key
    ]
    sample = features[:: len(features) // 500 + 1]

    def merit(field: str) -> float:
        key = field.lower()
        names = {name_of(feature, field) for feature in sample} - {""}
        if not names:
            return -10
        in_words = sum(any(map(str.isalpha, name)) for name in names) / len(names)
        is_name = bool(NAME_LIKE.search(key))
        hints = 2 * is_name + (key == "name") + 1.5 * bool(AREA_LIKE.search(key))
        is_bookkeeping = bool(BOOKKEEPING.search(key)) and not is_name
        return 4 * len(names) / len(sample) + in_words + hints - 5 * is_bookkeeping

    return sorted([*pairs, *fields], key=merit, reverse=True)


def find_field(wanted: str, fields: list[str]) -> str:
    """The file's own spelling of a field, or of several joined by +."""
    spelled = {field.casefold(): field for field in fields}
    if wanted in fields:
        return wanted
    for parts in ([wanted], wanted.split("+")):
        found = [spelled.get(part.strip().casefold(), "") for part in parts]
        if all(found):
            return "+".join(found)
    known = f"Its fields are: {', '.join(fields[:40])}." if fields else "It has no fields."
    raise FileProblem(f"The file has no field called “{wanted}”. {known}")


def name_of(feature: Feature, field: str) -> str:
    if field in feature.fields:
        return feature.fields[field]
    parts = [part for key in field.split("+") if (part := feature.fields.get(key))]
    is_code = len(parts) == 2 and len(parts[0]) <= 2 and parts[0].isalpha() and parts[1].isdigit()
    return ("" if is_code else " ").join(parts)[:255]
