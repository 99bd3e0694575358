"""An incident's own page."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from departments.access import MemberRequest, requires
from departments.models import Role
from incidents.models import Incident
from incidents.permissions import may_discard, may_write
from incidents.report import Report
from incidents.sheet import Sheet
from incidents.summary import sections


def find_incident(request: MemberRequest, pk: int) -> Incident:
    incident = get_object_or_404(Incident.objects.of(request.department), pk=pk)
    incident.department = request.department
    return incident


@requires(Role.MEMBER)
def incident_page(request: MemberRequest, pk: int) -> HttpResponse:
    incident = find_incident(request, pk)
    sheet = Sheet(Report(incident))
    is_writer = may_write(request.member, incident)
    context = {
        "incident": incident,
        "sheet": sheet,
        "sections": sections(sheet, sees_private=is_writer),
        "events": list(incident.events.select_related("member")),
        "may_write": is_writer,
        "may_edit": is_writer and incident.is_editable,
        "may_discard": may_discard(request.member, incident),
    }
    return render(request, "incidents/incident.html", context)
