"""Saving a report's answers, with the columns and rows that lists and counts read."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from departments.models import Member
from incidents import clock
from incidents.answers import Answers, get
from incidents.models import Aid, Attendance, Casualty, Incident, IncidentType, Status, UnitResponse
from incidents.permissions import may_write
from incidents.questions.call_type import type_label
from incidents.questions.formats import LARGEST_NUMBER, coordinates
from incidents.report import Report, unit_name
from incidents.services import Refused
from incidents.services.numbering import give_number
from incidents.services.recording import record_change
from neris import addresses, labels
from neris.rules import NERIS_START


@contextmanager
def opened(incident: Incident, member: Member | None) -> Iterator[Report]:
    """The report as it now stands, locked against other writers. No member means a command."""
    with transaction.atomic():
        rows = Incident.objects.of(incident.department).select_for_update()
        current = rows.filter(pk=incident.pk).first()
        if current is None:
            raise Refused("Someone has discarded this report.")
        current.department = incident.department
        if member and not may_write(member, current):
            raise PermissionDenied("Only officers and the crew on this call can change its report.")
        yield Report(current, member)


def store(report: Report, typed: bool = False) -> None:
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
    for model, rows in tallies(report).items():
        if not is_new:
            model.objects.filter(incident=incident).delete()
        model.objects.bulk_create(rows)
    if report.editor:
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
    incident.address = addresses.street_line(location)[:500]
    point = coordinates(report.get("base.point")) or coordinates(report.get("dispatch.point"))
    incident.longitude, incident.latitude = point or (None, None)
    words = [
        incident.dispatch_number,
        incident.description,
        legacy.get("code"),
        addresses.full_line(location),
        *(f"{type_label(code)} {labels.search_words(code)}" for code in report.types),
        *map(unit_name, report.responses),
        # Everyone searches this text, and a hit would give a private narrative away.
        None if report.is_private else report.get("base.outcome_narrative"),
    ]
    incident.search_text = " ".join(filter(None, words)).casefold()


def tallies(report: Report) -> dict[Any, list]:
    incident = report.incident
    return {
        IncidentType: [
            IncidentType(incident=incident, code=code[:255], primary=code == report.primary_type)
            for code in dict.fromkeys(report.types)
        ],
        UnitResponse: [_response(report, row) for row in report.responses],
        Attendance: [
            Attendance(
                incident=incident,
                member_id=int(member),
                how=entry.get("how", ""),
                unit_designation=entry.get("unit", ""),
                on_scene_at=clock.moment(entry.get("on_scene"))
                if entry.get("how") == Attendance.How.DIRECT
                else None,
                entered_by_id=entry.get("by"),
            )
            for member, entry in report.crew.items()
        ],
        Aid: [
            Aid(
                incident=incident,
                neighbor_neris_id=_short(row, "department_neris_id"),
                direction=_short(row, "aid_direction"),
                type=_short(row, "aid_type"),
            )
            for row in report.rows("aids")
        ],
        Casualty: [
            Casualty(
                incident=incident,
                person_type=_short(row, "type"),
                member_id=get(row, "local.member"),
                injury=_short(row, "casualty.injury_or_noninjury.type"),
                cause=_short(row, "casualty.injury_or_noninjury.cause"),
                rescue=_short(row, "rescue.ffrescue_or_nonffrescue.type"),
                mayday=get(row, "rescue.mayday") is not None,
            )
            for row in report.rows("casualty_rescues")
        ],
    }


def _short(row: Answers, path: str) -> str:
    return (get(row, path) or "")[:255]


def _response(report: Report, row: Answers) -> UnitResponse:
    staffing, ours = row.get("staffing"), report.department.neris_id
    registered_elsewhere = ours and not (row.get("unit_neris_id") or ours).startswith(ours)
    return UnitResponse(
        incident=report.incident,
        designation=unit_name(row)[:255],
        unit=None if registered_elsewhere else report.own_unit(row),
        is_ours=not (get(row, "local.neighbor") or registered_elsewhere),
        staffing=staffing if 0 <= (staffing or 0) <= LARGEST_NUMBER else None,
        response_mode=_short(row, "response_mode"),
        toned_at=clock.moment(row.get("dispatch")),
        en_route_at=clock.moment(row.get("enroute_to_scene")),
        on_scene_at=clock.moment(row.get("on_scene")),
        canceled_at=clock.moment(row.get("canceled_enroute")),
        clear_at=clock.moment(row.get("unit_clear")),
    )
