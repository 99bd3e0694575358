from submissions.models.connection import Connection, Environment
from submissions.models.months import NoActivityMonth
from submissions.models.runs import ExportFile, ExportLine, Run
from submissions.models.submission import NEEDS_A_PERSON, Attempt, State, Submission

__all__ = [
    "NEEDS_A_PERSON",
    "Attempt",
    "Connection",
    "Environment",
    "ExportFile",
    "ExportLine",
    "NoActivityMonth",
    "Run",
    "State",
    "Submission",
]
