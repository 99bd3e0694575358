"""Small regions and pinned incidents for the map tests."""

from departments.models import Region
from departments.regions import save_region
from tests.factories import make_approved, neris_incident

INSIDE, OUTSIDE, IN_THE_HOLE = "39.12, -76.88", "39.5, -76.5", "39.2, -76.8"


def square(west, south, side):
    east, north = west + side, south + side
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


# A district around a village that has its own department, and an island to the east.
DISTRICT = {
    "type": "MultiPolygon",
    "coordinates": [
        [square(-76.9, 39.1, 0.2), square(-76.83, 39.17, 0.06)],
        [square(-76.65, 39.1, 0.05)],
    ],
}


def make_region(department, kind="jurisdiction", name="Cedar Hollow", geometry=DISTRICT):
    region = Region(department=department, kind=kind, name=name, geometry=geometry)
    save_region(region)
    return region


def make_pinned(department, number, longitude=-76.88, latitude=39.12, street="Quarry", **changes):
    base = neris_incident(department, number)["base"]
    base["location"]["street"] = street
    base["point"] = {
        "crs": 4326,
        "geometry": {"type": "Point", "coordinates": [longitude, latitude]},
    }
    return make_approved(department, number, base=base, **changes)
