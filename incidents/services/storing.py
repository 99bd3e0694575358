"""Saving a report's answers, with the columns and rows that lists and counts read."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from departments.models import Member
from incidents.models import Incident, Status
from incidents.permissions import may_write
from incidents.questions.call_type import type_label
from incidents.questions.formats import coordinates
from incidents.report import Report, unit_name
from incidents.services import Refused
from incidents.services.numbering import give_number
from incidents.services.recording import record_change
from incidents.services.tallying import Tallies, add_tallies, replace_tallies
from neris import addresses, labels
from neris.rules import NERIS_START


@contextmanager
def opened(incident: Incident, member: Member | None) -> Iterator[Report]:
    """The report as it now stands, locked against other writers. No member means a command."""
    with transaction.atomic():
        rows = Incident.objects.of(incident.department).select_for_update()
        current = rows.filter(pk=incident.pk).order_by("pk").first()
        if current is None:
            raise Refused("Someone has discarded this report.")
        current.department = incident.department
        if member and not may_write(member, current):
            raise PermissionDenied("Only officers and the crew on this call can change its report.")
        yield Report(current, member)


def store(report: Report, typed: bool = False, tallied: Tallies | None = None) -> None:
    """`tallied` is what `tallies` gave before the change, where the caller has it."""
    incident = report.incident
    is_new = incident.pk is None
    describe(report)
    if incident.status == Status.REVIEW:
        give_number(incident)
    incident.version += 1
    incident.updated_at = timezone.now()
    if not is_new:
        record_change(report, typed)
    incident.save()
    if is_new:
        add_tallies([report])
    else:
        replace_tallies(report, tallied)
    # An author is a writer from the start.
    if report.editor and (is_new or report.editor.pk != incident.author_id):
        incident.writers.add(report.editor)


def describe(report: Report) -> None:
    """Copy what lists need from the answers to the incident's columns."""
    incident = report.incident
    incident.started_at = started = report.started_at
    incident.date = started.astimezone(report.zone).date() if started else report.day
    incident.is_history = incident.marked_history or incident.date < NERIS_START.date()
    if not incident.imported and not incident.latest_revision_id:
        if incident.year != incident.date.year:
            incident.number = ""  # It belonged to another year's sequence.
        incident.year = incident.date.year
    elif not incident.number:
        incident.year = incident.date.year
    incident.primary_type = report.primary_type[:255]
    legacy = report.get("local.legacy") or {}
    incident.family = (labels.family(incident.primary_type) or legacy.get("family") or "")[:40]
    described = legacy.get("description") or report.get("dispatch.incident_code")
    incident.description = (described or legacy.get("code") or "")[:255]
    incident.dispatch_number = (report.get("dispatch.incident_number") or "")[:255]

    location = report.get("base.location") or report.get("dispatch.location") or {}
    street, whole_address = addresses.both_lines(location)
    incident.address = street[:500]
    point = coordinates(report.get("base.point")) or coordinates(report.get("dispatch.point"))
    incident.longitude, incident.latitude = point or (None, None)
    words = [
        incident.dispatch_number,
        incident.description,
        legacy.get("code"),
        whole_address,
        *(f"{type_label(code)} {labels.search_words(code)}" for code in report.types),
        *map(unit_name, report.responses),
    ]
    # Everyone searches this text, and a hit would give a private narrative away.
    if (narrative := report.get("base.outcome_narrative")) and not report.is_private:
        words.append(narrative)
    incident.search_text = " ".join(filter(None, words)).casefold()
