"""What a change of schema means for the report's forms."""

from incidents.steps.newer import cannot_ask
from neris.schema import Schema
from neris.schema_changes import Changes, compare, field_name

CANNOT_ASK = "New fields that the forms cannot ask (imports keep them)"
BLOCKING = "Required, yet the forms cannot ask them (reports that need one cannot be approved)"
NO_CHANGES = "No choices or fields differ."


def changes_between(old: Schema, new: Schema) -> Changes:
    changes, known = compare(old, new), set(cannot_ask(old))
    for path in cannot_ask(new):
        if path not in known:
            is_needed = new.incident.requires(path) and old.incident.at(path.rpartition(".")[0])
            changes.setdefault(BLOCKING if is_needed else CANNOT_ASK, []).append(field_name(path))
    return changes
