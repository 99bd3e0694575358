"""Calls whose times are given in minutes after the 911 call, and their figures as plain values."""

from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from departments.models import Region
from departments.regions import save_region
from incidents.services.importing import import_incident
from tests.factories import neris_incident

NOON = "2026-02-01 12:00"
FIRE = "FIRE||STRUCTURE_FIRE||ROOM_AND_CONTENTS_FIRE"
LON, LAT = -76.5, 39.5


def at(minutes, start=NOON):
    began = datetime.fromisoformat(start).replace(tzinfo=ZoneInfo("America/New_York"))
    return (began + timedelta(minutes=minutes)).isoformat()


def unit(name, toned, left=None, arrived=None, start=NOON, **more):
    times = {"dispatch": toned, "enroute_to_scene": left, "on_scene": arrived}
    known = {key: at(minutes, start) for key, minutes in times.items() if minutes is not None}
    return {"reported_unit_id": name} | known | more


def add_call(department, *units, kind=FIRE, east=0, start=NOON, **more):
    payload = neris_incident(department, incident_types=[{"type": kind, "primary": True}], **more)
    center = dict.fromkeys(("call_arrival", "call_answered", "call_create"), at(0, start))
    payload["dispatch"] |= center | {"unit_responses": list(units)}
    if east is not None:
        point = {"type": "Point", "coordinates": [LON + east, LAT]}
        payload["base"]["point"] = {"crs": 4326, "geometry": point}
    return import_incident(department, payload).incident


def add_square(department, name, reach, **fields):
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    ring = [[LON + x * reach, LAT + y * reach] for x, y in corners]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    save_region(Region(department=department, name=name, geometry=geometry, **fields))


def rows(figures, key):
    [table] = [table for table in figures.all_tables if table.key == key]
    return {name: values for name, *values in table.values()}


def left_out(figures):
    return {why: calls for why, [calls] in rows(figures, "left-out").items()}
