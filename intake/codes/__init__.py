"""Dispatch codes, and the incident type to suggest for each. The crew confirms it."""

from intake.codes.learning import forget, learn, learn_if_behind
from intake.codes.suggesting import TYPE_FIELD, incident_types, pin, suggest, tidy

__all__ = [
    "TYPE_FIELD",
    "forget",
    "incident_types",
    "learn",
    "learn_if_behind",
    "pin",
    "suggest",
    "tidy",
]
