"""What is left of set-up, for the chief's home page."""

from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse

from departments.models import Department, Member, Neighbor, Region, Station, Unit

register = template.Library()


def _steps(department: Department) -> list[tuple[Any, str, str]]:
    """Whether each is done, what it asks, and where."""
    details = reverse("admin:departments_department_change", args=[department.pk])
    habits = reverse("admin:departments_habits_change", args=[department.pk])
    stations = Station.objects.of(department).filter(retired=False)
    units = Unit.objects.of(department).filter(retired=False)
    members = Member.objects.of(department).filter(retired=False)
    return [
        (stations.exists(), "Add your station", reverse("setup-stations")),
        (units.exists(), "Add your units", reverse("setup-units")),
        (members.count() > 1, "Add your members", reverse("setup-members")),
        (
            members.exclude(user=None).count() > 1,
            "Invite a member to sign in",
            reverse("admin:departments_member_changelist"),
        ),
        (department.neris_id, "Enter your NERIS ID", f"{details}#id_neris_id"),
        (
            department.profile.get("department_type") and department.profile.get("fire_services"),
            "Say whether you are volunteer, and your fire services",
            f"{details}#id_department_type",
        ),
        (department.usual_calls, "Check your incident numbers and call tiles", habits),
        (
            Neighbor.objects.of(department).exists(),
            "Add your mutual aid neighbors",
            reverse("admin:departments_neighbor_changelist"),
        ),
        (
            Region.objects.of(department).exists(),
            "Draw or upload your district",
            reverse("admin:departments_region_changelist"),
        ),
        (
            settings.DEMO or hasattr(department, "neris_connection"),
            "Connect to NERIS",
            reverse("admin:submissions_connection_changelist"),
        ),
    ]


@register.inclusion_tag("departments/parts/checklist.html")
def setup_checklist(member: Member) -> dict[str, Any]:
    department = member.department
    if not (member.is_chief and department.shows_checklist):
        return {}
    steps = _steps(department)
    left = [(title, url) for is_done, title, url in steps if not is_done]
    return {"left": left, "done": len(steps) - len(left), "all": len(steps), "pk": department.pk}
