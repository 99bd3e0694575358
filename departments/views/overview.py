from typing import cast

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from departments.access import CHOSEN_DEPARTMENT, MemberRequest, requires
from departments.forms.department import zone_in_words
from departments.forms.rows import UNIT_TYPE
from departments.models import Member, Role, Station, Unit, User
from neris.labels import label


@requires(Role.CHIEF)
def overview(request: MemberRequest) -> HttpResponse:
    department = request.department
    units = Unit.objects.of(department).filter(retired=False).select_related("station")
    context = {
        "department": department,
        "zone": zone_in_words(department.time_zone),
        "stations": Station.objects.of(department).filter(retired=False),
        "units": [(unit, label(unit.type, UNIT_TYPE)) for unit in units],
        "members": Member.objects.of(department).filter(retired=False),
        "elsewhere": cast(User, request.user).places().exclude(department=department),
    }
    return render(request, "departments/overview.html", context)


@require_POST
@requires(Role.MEMBER)
def switch(request: MemberRequest) -> HttpResponse:
    """Move to another department whose roster this person is on."""
    for place in cast(User, request.user).places():
        if str(place.department_id) == request.POST.get("department"):
            request.session[CHOSEN_DEPARTMENT] = place.department_id
            return redirect("home")
    raise Http404
