"""Completing a record that a dispatch center's CAD began, without losing what it reported."""

from typing import Any

from submissions.outbox.records import Record

# What a read adds to the dispatch section, at any depth. NERIS refuses these in a write.
READ_ONLY = {"neris_uid", "last_modified", "incident_neris_id", "geocoded_location"}


def dispatch_of(record: Record) -> Record:
    return _writable(record.get("dispatch")) or {}


def keeping(fields: list[str], record: Record, body: Record) -> Record:
    theirs = {name: value for name, value in dispatch_of(record).items() if name in fields}
    return body | {"dispatch": body["dispatch"] | theirs}


def _writable(value: Any) -> Any:
    if isinstance(value, list):
        return [_writable(item) for item in value]
    if not isinstance(value, dict):
        return value
    kept = {name: _writable(held) for name, held in value.items() if name not in READ_ONLY}
    return {name: held for name, held in kept.items() if held not in (None, [], {}, "")}
