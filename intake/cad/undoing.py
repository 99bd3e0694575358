"""Taking an import back, where nobody has worked on its incidents since."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from departments.models import Member
from incidents.models import Incident
from incidents.report import Report
from incidents.services.storing import store
from intake.models import ImportBatch, ImportedCall

AT_ONCE = 250


@dataclass
class Undone:
    removed: int = 0
    restored: int = 0
    # Edited, approved or imported again since.
    kept: int = 0


def undo(batch: ImportBatch, member: Member | None = None) -> Undone:
    if member and not (member.is_officer and member.department_id == batch.department_id):
        raise PermissionDenied("Only officers can undo an import.")
    undone = Undone()
    ids = list(batch.calls.values_list("pk", flat=True))
    for start in range(0, len(ids), AT_ONCE):
        with transaction.atomic():
            _undo(batch, list(batch.calls.filter(pk__in=ids[start : start + AT_ONCE])), undone)
    batch.undone_at = timezone.now()
    batch.save(update_fields=["undone_at"])
    return undone


def _undo(batch: ImportBatch, calls: list[ImportedCall], undone: Undone) -> None:
    incidents = Incident.objects.of(batch.department)
    locked = incidents.select_for_update().in_bulk([call.incident_id for call in calls])
    unwanted = []
    for call in calls:
        incident = locked.get(call.incident_id)
        if incident is None:
            continue
        is_untouched = (incident.version, incident.status) == (call.version, call.status)
        if not (is_untouched and incident.is_editable):
            undone.kept += 1
        elif call.before is None:
            unwanted.append(incident.pk)
        else:
            incident.department = batch.department
            _restore(call, incident)
            undone.restored += 1
    incidents.filter(pk__in=unwanted).delete()
    undone.removed += len(unwanted)


def _restore(call: ImportedCall, incident: Incident) -> None:
    before = call.before or {}
    incident.answers, incident.imported = before["answers"], before["imported"]
    incident.number = before["number"]
    store(Report(incident))
    # It is as an earlier import left it, so that one can be undone in turn.
    earlier = ImportedCall.objects.of(incident.department).filter(incident=incident)
    earlier.filter(version=before["version"]).update(version=incident.version)
    call.delete()
