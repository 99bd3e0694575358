import json
import math

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from departments.maps import PointField
from departments.models import Region
from departments.regions.bearings import MOST_VERTICES
from tests.areas import DISTRICT, make_region

POINT = {"type": "Point", "coordinates": [-76.8156, 39.2014]}
ADD = "admin:departments_region_add"


def page_of(region, view="change"):
    return reverse(f"admin:departments_region_{view}", args=[region.pk])


def send(client, url, boundary=None, **fields):
    data = {"name": "North", "kind": "coverage"} | fields
    if boundary is not None:
        text = boundary if isinstance(boundary, str) else json.dumps(boundary)
        data["geometry"] = SimpleUploadedFile("boundary.json", text.encode())
    return client.post(url, data, follow=True)


@pytest.mark.parametrize("typed", ["39.2014, -76.8156", " (39.2014 −76.8156) "])
def test_a_point_is_typed_latitude_first(typed):
    assert PointField().clean(typed) == POINT
    assert not PointField().has_changed(POINT, typed)


def test_a_point_may_be_left_empty():
    assert PointField().clean(" ") is None


@pytest.mark.parametrize(("typed", "said"), [("nan, 1", "Type latitude"), ("-122, 39", "globe")])
def test_a_bad_point_is_explained(typed, said):
    with pytest.raises(ValidationError, match=said):
        PointField().clean(typed)


def test_a_crossed_outline_is_repaired_and_the_page_says_so(chief, signed_in):
    bow_tie = [[[-77, 39], [-76, 40], [-76, 39], [-77, 40], [-77, 39]]]
    page = send(signed_in(chief), reverse(ADD), {"type": "Polygon", "coordinates": bow_tie})

    region = Region.objects.of(chief.department).get()
    assert "Repaired: its lines crossed" in page.text
    assert f"{region.square_miles:,.2f}" in page.text
    assert len(region.geometry["coordinates"]) == 2


@pytest.mark.parametrize(
    ("boundary", "said"),
    [(None, "Draw the boundary"), ("{", "could not be read"), (POINT, "encloses no area")],
)
def test_a_region_needs_an_area(chief, signed_in, boundary, said):
    assert said in send(signed_in(chief), reverse(ADD), boundary).text
    assert not Region.objects.exists()


def test_renaming_a_region_leaves_its_shape_alone(chief, signed_in):
    region = make_region(chief.department)
    send(signed_in(chief), page_of(region), name="Renamed")
    region.refresh_from_db()
    assert (region.name, region.geometry) == ("Renamed", DISTRICT)


def test_a_shape_too_large_for_a_form_field_saves_and_is_thinned_for_bearings(
    chief, signed_in, settings
):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 500_000
    turns = (step * math.tau / 30_000 for step in range(30_000))
    ring = [[-76.8 + math.cos(turn) / 9, 39.2 + math.sin(turn) / 9] for turn in turns]
    client = signed_in(chief)
    send(client, reverse(ADD), {"type": "Polygon", "coordinates": [[*ring, ring[0]]]})

    assert len(Region.objects.get().geometry["coordinates"][0][0]) == 30_001
    [drawn] = client.get(reverse("map-bearings", args=[chief.department.pk])).json()["regions"]
    assert 50 < json.dumps(drawn["geometry"]).count("],") < MOST_VERTICES


def test_only_its_own_chief_deletes_a_region(chief, officer, outsider, signed_in):
    url = page_of(make_region(chief.department), "delete")
    assert signed_in(officer).post(url, {"post": "yes"}).status_code == 403
    assert signed_in(outsider).post(url, {"post": "yes"}).status_code == 404
    assert signed_in(chief).post(url, {"post": "yes"}).status_code == 302
    assert not Region.objects.exists()


def test_bearings_are_for_the_departments_own_members(member, outsider, signed_in, client):
    url = reverse("map-bearings", args=[member.department.pk])
    statuses = [
        each.get(url).status_code for each in (signed_in(member), signed_in(outsider), client)
    ]
    assert statuses == [200, 404, 302]
