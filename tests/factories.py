"""Fictional departments and people."""

from itertools import count

from django.utils.text import slugify

from departments.models import Department, Member, Station, Unit, User
from incidents.services.importing import import_incident

PASSWORD = "ladder-hydrant-42"
_numbers = count(1)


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


def neris_incident(department, number=None, **changes):
    """The least that NERIS takes, with a unit: a fire alarm on the morning of 1 February 2026."""
    number = number or f"T-{next(_numbers)}"
    location = {"number": 418, "street": "Quarry", "street_postfix": "ROAD", "state": "MD"}
    payload = {
        "base": {"incident_number": number, "location": location},
        "incident_types": [{"type": "PUBSERV||ALARMS_NONMED||FIRE_ALARM", "primary": True}],
        "dispatch": {
            "incident_number": number,
            "call_arrival": "2026-02-01T09:00:00-05:00",
            "call_answered": "2026-02-01T09:00:05-05:00",
            "call_create": "2026-02-01T09:00:30-05:00",
            "location": dict(location),
            "unit_responses": [{"reported_unit_id": "E1", "dispatch": "2026-02-01T09:01:00-05:00"}],
        },
    }
    if department.neris_id:
        payload["base"]["department_neris_id"] = department.neris_id
    return payload | changes


def make_approved(department, number=None, **changes):
    payload = neris_incident(department, number, **changes)
    result = import_incident(department, payload, approve=True)
    assert result.incident.status == "approved", result.errors
    return result.incident
