"""Fictional departments and people."""

from django.utils.text import slugify

from departments.models import Department, Member, Station, Unit, User

PASSWORD = "ladder-hydrant-42"


def make_department(**changes):
    address = {
        "address_line_1": "1 Depot Street",
        "city": "Cedar Hollow",
        "state": changes.pop("state", "MD"),
        "zip_code": "21045",
    }
    fields = {
        "name": "Cedar Hollow Fire Company",
        "neris_id": "FD24027077",
        "time_zone": "America/New_York",
        "tone_time_stands_in": True,
    }
    department = Department.objects.create(**address | fields | changes)
    station = Station.objects.create(department=department, name="Station 1", **address)
    for designation, kind in [("E1", "ENGINE_STRUCT"), ("T1", "TENDER")]:
        Unit.objects.create(
            department=department, station=station, designation=designation, type=kind
        )
    return department


def make_member(department, name, role="member", **changes):
    user = User.objects.create_user(slugify(name), password=PASSWORD)
    return Member.objects.create(department=department, user=user, name=name, role=role, **changes)
