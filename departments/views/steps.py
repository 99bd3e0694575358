"""The steps of set-up. `guided` leads from one to the next; without it each returns to the
department's page."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse

from departments import services
from departments.access import MemberRequest, requires
from departments.forms.department import DepartmentForm, StationForm, ToneTimeForm
from departments.forms.rows import MemberRows, UnitRows
from departments.models import Role, Station

STEPS = {"department": "Department", "stations": "Station", "units": "Units", "members": "Members"}


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def step_list(current: str) -> list[dict[str, Any]]:
    return [
        {"title": title, "url": reverse(f"setup-{slug}"), "is_current": slug == current}
        for slug, title in STEPS.items()
    ]


def _after(step: str, guided: bool) -> str:
    if not guided:
        return reverse("department")
    later = list(STEPS)[list(STEPS).index(step) + 1 :]
    return reverse(f"setup-{later[0]}" if later else "home")


def _show(request: HttpRequest, step: str, guided: bool, **context: Any) -> HttpResponse:
    context |= {"steps": step_list(step) if guided else None, "onward": _after(step, guided)}
    return render(request, f"departments/step_{step}.html", context)


def _go_on(request: HttpRequest, step: str, guided: bool, news: str) -> HttpResponse:
    if news:
        messages.success(request, news)
    return redirect(request.path if "more" in request.POST else _after(step, guided))


def _added(records: list[Any], noun: str) -> str:
    return f"Added {len(records)} {noun}{pluralize(records)}." if records else ""


@requires(Role.CHIEF)
def department(request: MemberRequest, guided: bool) -> HttpResponse:
    data, current = posted(request), request.department
    details = DepartmentForm(data, current)
    tone = ToneTimeForm(data, initial={"tone_time_stands_in": current.tone_time_stands_in})
    if details.is_valid() and tone.is_valid():
        services.save_department(current, details.cleaned_data | tone.cleaned_data)
        return _go_on(request, "department", guided, "Saved the department’s details.")
    return _show(request, "department", guided, details=details, tone=tone, form=[details, tone])


@requires(Role.CHIEF)
def stations(request: MemberRequest, guided: bool) -> HttpResponse:
    form = StationForm(posted(request), request.department)
    existing = Station.objects.of(request.department).filter(retired=False)
    if form.is_bound and existing and not form.has_changed():
        return _go_on(request, "stations", guided, "")
    if form.is_valid():
        station = services.save_station(Station(department=request.department), form.cleaned_data)
        return _go_on(request, "stations", guided, f"Added {station}.")
    return _show(request, "stations", guided, form=form, existing=existing)


@requires(Role.CHIEF)
def units(request: MemberRequest, guided: bool) -> HttpResponse:
    rows = UnitRows(posted(request), request.department)
    if rows.is_valid():
        added = services.add_units(request.department, rows.filled())
        return _go_on(request, "units", guided, _added(added, "unit"))
    housed = Station.objects.of(request.department).filter(retired=False).exists()
    return _show(request, "units", guided, form=rows, existing=rows.existing, housed=housed)


@requires(Role.CHIEF)
def members(request: MemberRequest, guided: bool) -> HttpResponse:
    rows = MemberRows(posted(request), request.department)
    if rows.is_valid():
        added = services.add_members(request.department, rows.filled())
        return _go_on(request, "members", guided, _added(added, "member"))
    return _show(request, "members", guided, form=rows, existing=rows.existing)
