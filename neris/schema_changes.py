"""What differs between two schemas, in words."""

from collections import defaultdict
from collections.abc import Iterator

from neris import labels
from neris.labels.wording import readable
from neris.schema import Node, Schema
from neris.schema_document import version_number

Changes = dict[str, list[str]]  # Sentences, under their headings.
Fields = dict[str, Node]
MOST_NAMED = 40


def field_name(path: str) -> str:
    words = ", ".join(key for key in path.removeprefix("base.").split(".") if key != "*")
    return f"{readable(words.upper())} ({path})"


def version_warning(old: Schema, new: Schema) -> str:
    before, after = version_number(old.version), version_number(new.version)
    if after is None:
        return f"Its version, “{new.version}”, does not say whether it is newer or older."
    if before and after < before:
        return f"Version {new.version} is older than {old.version}, which it replaces."
    return ""


def compare(old: Schema, new: Schema) -> Changes:
    before, after = _fields(old), _fields(new)
    shared = [path for path in after if path in before]
    changes = {
        "New choices": _codes_only_in(after, before, shared),
        "Retired choices (reports that have one keep it)": _codes_only_in(before, after, shared),
        "New fields": [field_name(path) for path in after if path not in before],
        "Retired fields": [field_name(path) for path in before if path not in after],
        "Now required": [field_name(path) for path in _newly_required(old, new)],
        "Changed kinds and limits": [
            f"{field_name(path)}: was {was}, now {now}"
            for path in shared
            if (was := _shape(before[path])) != (now := _shape(after[path]))
        ],
    }
    return {heading: lines for heading, lines in changes.items() if lines}


def _roots(schema: Schema) -> dict[str, Node]:
    return {"": schema.incident, "department.": schema.department}


def _fields(schema: Schema) -> Fields:
    roots = _roots(schema).items()
    return {prefix + path: node for prefix, root in roots for path, node in root.leaves()}


def _codes(node: Node) -> tuple[str, ...]:
    return node.item.codes if node.kind == "list" else node.codes


def _codes_only_in(these: Fields, those: Fields, paths: list[str]) -> list[str]:
    """A list that many fields share, such as street types, is told once."""
    places = defaultdict(list)
    for path in paths:
        known = set(_codes(those[path]))
        if codes := tuple(code for code in _codes(these[path]) if code not in known):
            places[codes].append(path)
    lines = []
    for codes, (path, *others) in places.items():
        names = "; ".join(labels.label(code, path) for code in codes[:MOST_NAMED])
        if len(codes) > MOST_NAMED:
            names += f"; and {len(codes) - MOST_NAMED} more"
        elsewhere = f" and {len(others)} more like it" if others else ""
        lines.append(f"{field_name(path)}{elsewhere}: {names}")
    return lines


def _newly_required(old: Schema, new: Schema) -> Iterator[str]:
    """A required part of a new, optional group asks nothing of anyone, so it is left out."""
    for (prefix, was), now in zip(_roots(old).items(), _roots(new).values(), strict=True):
        split = (path.split(".") for path, _ in now.leaves())
        paths = (".".join(keys[: end + 1]) for keys in split for end in range(len(keys)))
        for path in dict.fromkeys(paths):
            if now.requires(path) and not was.requires(path) and was.at(path.rpartition(".")[0]):
                yield prefix + path


def _shape(node: Node) -> str:
    kinds = {"code": "a choice", "boolean": "yes or no", "integer": "a whole number"}
    limits = {"at least": node.minimum, "at most": node.maximum, "length up to": node.max_length}
    told = (f"{words} {limit:,.15g}" for words, limit in limits.items() if limit is not None)
    return ", ".join([kinds.get(node.kind, node.kind), *told])
