"""One of NERIS's records becomes a report here, is linked to one, or is left with a reason."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from departments.models import Department
from departments.names import name_key
from incidents import clock
from incidents.answers import Answers
from incidents.models import Incident, Status
from incidents.services import Refused, lifecycle
from incidents.services.importing import import_incident
from neris import addresses
from neris.responses import read_back
from neris.schema import Schema
from neris.values import get
from submissions import outbox
from submissions.models import Connection, PortalRecord, Submission
from submissions.outbox.records import Record, status

Outcome = PortalRecord.Outcome
PENDING = "PENDING_INCIDENT_DATA"
NOT_ON_FILE = {
    "DELETED": "It was deleted in NERIS.",
    "FAILED": "NERIS could not process it.",
    "SUBMITTED": "NERIS is still processing it. Look again later.",
}
UNFINISHED = {
    PENDING: "NERIS has the call and is waiting for your report.",
    "REJECTED": "It was rejected in NERIS. Correct it and approve it.",
}
# How far two accounts of one call may differ on when it began.
WITH_SAME_NUMBER = timedelta(hours=2)
WITH_SAME_ADDRESS = timedelta(minutes=15)
LEFT_OUT = {"birth_month_year": "a birth month", "point": "a map pin", "polygon": "an outline"}


@dataclass
class Arrival:
    outcome: Outcome
    incident: Incident | None = None
    note: str = ""


def bring_in(connection: Connection, record: Record, schema: Schema) -> Arrival:
    """Call it in a transaction. Raises `Refused` with the reason for leaving a record."""
    department, neris_id, state = connection.department, record["neris_id"], status(record)
    if known := Submission.objects.through(connection).filter(neris_id=neris_id).first():
        return Arrival(Outcome.KNOWN, known.incident, known.message if known.needs_a_person else "")
    if not neris_id.startswith(f"{department.neris_id}|"):
        raise Refused("It belongs to another department.")
    if state in NOT_ON_FILE:
        raise Refused(NOT_ON_FILE[state])

    read = read_back(record, schema.incident)
    payload = read.payload
    began = clock.moment(get(payload, "dispatch.call_create"))
    if began is None:
        raise Refused("NERIS gives no time for the call.")
    if incident := _same_call(connection, payload, began):
        return _link(connection, incident, neris_id, state)
    _number_must_be_free(department, payload, began)

    # R7: this is a CAD's way of leaving the type to the crew.
    if [row.get("type") for row in payload.get("incident_types", [])] == ["UNDETERMINED"]:
        del payload["incident_types"]
    unfinished = state in UNFINISHED
    result = import_incident(
        department, payload, approve=not unfinished, schema=schema, as_draft=unfinished
    )
    incident = result.incident
    if connection.is_test:
        # Otherwise it would be sent to production as a new call, test IDs and all.
        incident = lifecycle.mark_history(incident, None, True)
    outbox.note_already_filed(incident, neris_id, state)
    notes = [UNFINISHED.get(state, ""), _left_out(read.left_out)]
    if result.errors and not unfinished:
        notes.insert(0, f"It is on file, but needs a fix here: {result.errors[0].message}")
    outcome = Outcome.DRAFT if incident.status == Status.DRAFT else Outcome.COPIED
    return Arrival(outcome, incident, " ".join(filter(None, notes)))


def _same_call(connection: Connection, payload: Answers, began: datetime) -> Incident | None:
    """A number alone proves nothing: the portal and we may both have counted from 1."""
    window = (began - WITH_SAME_NUMBER, began + WITH_SAME_NUMBER)
    near = Incident.objects.of(connection.department).filter(started_at__range=window)
    number, dispatched = (get(payload, f"{part}.incident_number") for part in ("base", "dispatch"))
    for incident in near:
        ours = get(incident.answers, "dispatch.incident_number") or incident.number
        if incident.number == number or ours == dispatched:
            return incident

    address = name_key(addresses.street_line(get(payload, "base.location") or {}))
    # Two of NERIS's own records with different numbers are two calls.
    copies = Submission.objects.through(connection).filter(from_neris=True)
    close = near.filter(started_at__range=(began - WITH_SAME_ADDRESS, began + WITH_SAME_ADDRESS))
    close = close.exclude(status=Status.VOID).exclude(submissions__in=copies)
    there = [incident for incident in close if address and name_key(incident.address) == address]
    if len(there) > 1:
        raise Refused("Several reports here have its address and time, so it may be any of them.")
    return next(iter(there), None)


def _link(connection: Connection, incident: Incident, neris_id: str, state: str) -> Arrival:
    if incident.status == Status.VOID:
        return Arrival(Outcome.LEFT, incident, "It was voided here, but is still in NERIS.")
    submission = outbox.note_already_filed(incident, neris_id, state)
    if submission.neris_id != neris_id:
        note = f"NERIS seems to have this call twice. Check {neris_id} in the NERIS portal."
        return Arrival(Outcome.LEFT, incident, note)
    if state == PENDING:
        # NERIS does not hold our report, even an approved one, so it is still owed.
        submission.revision, submission.sent_revision, submission.digest = None, None, ""
        submission.save()
        note = "Your report, once approved, completes NERIS’s record."
    elif incident.status == Status.APPROVED:
        note = "Neither copy was changed. A correction made here replaces NERIS’s."
    else:
        note = "Approving your report will replace the one in NERIS."
    return Arrival(Outcome.LINKED, incident, note)


def _number_must_be_free(department: Department, payload: Answers, began: datetime) -> None:
    """The import service would take it for a newer copy of that other report."""
    number, year = get(payload, "base.incident_number"), began.astimezone(department.zone).year
    if number and (
        other := Incident.objects.of(department).filter(year=year, number=number).first()
    ):
        raise Refused(
            f"A report here, of {other.date:%B} {other.date.day}, has this number and another "
            "time. If they are two calls, change the number in the NERIS portal and look again."
        )


def _left_out(paths: list[str]) -> str:
    keys = dict.fromkeys(path.rpartition(".")[2] for path in paths)
    names = ", ".join(LEFT_OUT.get(key, f"“{key.replace('_', ' ')}”") for key in keys)
    return names and f"Could not be copied, and would be lost in a correction: {names}."
