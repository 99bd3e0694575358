"""Home, and the list of incidents."""

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from departments.access import MemberRequest, requires
from departments.models import Role
from departments.spreadsheets import attachment
from incidents import listing
from incidents.filters import IncidentFilter
from incidents.models import Incident

PAGE_SIZE = 25
ON_HOME = 8
BULKY = ("answers", "imported", "open_pages", "search_text")


@requires(Role.MEMBER)
def home(request: MemberRequest) -> HttpResponse:
    incidents = Incident.objects.of(request.department).defer(*BULKY)
    waiting = incidents.waiting_for_review() if request.member.is_officer else incidents.none()
    context = {
        "unfinished": incidents.unfinished_by(request.member)[:PAGE_SIZE],
        "unclaimed": incidents.unclaimed()[:ON_HOME],
        "waiting": waiting.reverse()[:ON_HOME],
        "waiting_count": waiting.count(),
        "recent": incidents.started()[:ON_HOME],
    }
    return render(request, "incidents/home.html", context)


@requires(Role.MEMBER)
def incident_list(request: MemberRequest) -> HttpResponse:
    form = IncidentFilter(request.member, request.GET)
    page = Paginator(form.incidents().defer(*BULKY), PAGE_SIZE).get_page(request.GET.get("page"))
    return render(request, "incidents/list.html", {"form": form, "page": page})


@requires(Role.MEMBER)
def download(request: MemberRequest, ending: str) -> HttpResponseBase:
    """Every incident that the list's filters find."""
    if ending not in listing.FORMATS:
        raise Http404
    write, content_type = listing.FORMATS[ending]
    incidents = IncidentFilter(request.member, request.GET).incidents()
    rows = listing.rows(request.department, incidents, private_too=request.member.is_officer)
    return attachment(write(rows), f"incidents-{request.department.today()}.{ending}", content_type)
