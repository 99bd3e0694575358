"""An incident's own page."""

from django.http import Http404, HttpResponse
from django.shortcuts import render

from departments.access import MemberRequest, requires
from departments.models import Department, Role
from departments.prebuilt import prebuilt
from incidents.models import Event, Incident
from incidents.models.incident import IncidentQuerySet
from incidents.permissions import may_discard, may_write
from incidents.report import Report
from incidents.sheet import Sheet
from incidents.summary import sections


def find_incident(request: MemberRequest, pk: int) -> Incident:
    # No id is that large, and a database driver would refuse to ask.
    for incident in _with_id(request.department, pk) if pk < 2**63 else ():
        incident.department = request.department
        return incident
    raise Http404


@prebuilt
def _with_id(department: Department, pk: int) -> IncidentQuerySet:
    return Incident.objects.of(department).filter(pk=pk).order_by()


@requires(Role.MEMBER)
def incident_page(request: MemberRequest, pk: int) -> HttpResponse:
    incident = find_incident(request, pk)
    sheet = Sheet(Report(incident))
    is_writer = may_write(request.member, incident)
    events = list(incident.events.select_related("member"))
    context = {
        "incident": incident,
        "sheet": sheet,
        "sections": sections(sheet, sees_private=is_writer),
        "events": events,
        "was_submitted": any(event.kind == Event.Kind.SUBMITTED for event in events),
        "may_write": is_writer,
        "may_edit": is_writer and incident.is_editable,
        "may_discard": may_discard(request.member, incident),
    }
    return render(request, "incidents/incident.html", context)
