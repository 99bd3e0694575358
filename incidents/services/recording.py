"""Noting who changed a report's answers. Nothing is put into words until someone reads it."""

from datetime import timedelta

from django.db.models import Exists, OuterRef

from incidents.models import Change, Event, Incident
from incidents.report import Report

LONGEST_PAUSE = timedelta(minutes=30)


def record_change(report: Report, typed: bool) -> None:
    """Call it on a locked report that has its new version and is about to be saved."""
    incident, member = report.incident, report.editor
    if typed and _continue_run(report):
        return
    stored = Incident.objects.of(report.department).values_list("answers", flat=True)
    before = stored.get(pk=incident.pk)
    if before != report.answers:
        Change.objects.create(
            incident=incident,
            member=member,
            way=Change.Way.FORM if typed else Change.Way.API if member else Change.Way.IMPORT,
            before=before,
            version=incident.version,
            at=incident.updated_at,
        )


def _continue_run(report: Report) -> bool:
    """A run ends at anyone else's save, at a step in the report's life, or after a long pause."""
    incident = report.incident
    run = Change.objects.filter(
        ~Exists(Event.objects.filter(incident=incident, at__gt=OuterRef("at"))),
        incident=incident,
        member=report.editor,
        way=Change.Way.FORM,
        version=incident.version - 1,
        at__gte=incident.updated_at - LONGEST_PAUSE,
    )
    return bool(run.update(version=incident.version, at=incident.updated_at))
