"""Maps in Chromium, with no tiles."""

import json

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from departments.models import Region
from tests.areas import OUTSIDE, make_pinned, make_region
from tests.forms import start

MARKUP = "<img src=x onerror=alert(1)>"


def open_editor(open_as, chief, region):
    page = open_as(chief, 1280)
    page.goto(reverse("admin:departments_region_change", args=[region.pk]))
    expect(page.locator("[data-map-note]")).to_contain_text("corner")
    page.locator(".map").scroll_into_view_if_needed()
    return page


def drag(page, handle):
    handle.hover(force=True)
    box = handle.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 8, y + 6, steps=3)
    page.mouse.up()
    expect(page.get_by_role("button", name="Undo")).to_be_enabled()


def draw(page, tool, corners):
    page.get_by_role("button", name=tool).click()
    for x, y in [*corners, corners[0]]:
        page.wait_for_timeout(250)  # Leaflet.draw takes quicker clicks for one.
        page.locator(".map").click(position={"x": x, "y": y}, force=True)


def save(page):
    page.locator("[name=_save]").click()
    expect(page.locator(".notice-success")).to_be_visible()
    return Region.objects.get().geometry["coordinates"]


def holes(parts):
    return sorted(sorted(ring[:-1]) for rings in parts for ring in rings[1:])


def corners(parts):
    return {tuple(corner) for rings in parts for ring in rings for corner in ring}


def test_a_district_keeps_its_hole_and_island_through_an_edit(open_as, chief):
    region = make_region(chief.department)
    before = region.geometry["coordinates"]
    page = open_editor(open_as, chief, region)

    drag(page, page.locator(".map-corner").first)
    # A refused form must not lose the edit.
    page.get_by_label("Kind").select_option("")
    page.locator("[name=_save]").click()
    expect(page.locator(".map-corner")).to_have_count(12)
    page.get_by_label("Kind").select_option("jurisdiction")
    after = save(page)

    assert (len(after), holes(after)) == (2, holes(before))
    assert len(corners(after) - corners(before)) == 1


def test_loveland_rural_keeps_its_holes_through_an_edit(open_as, chief, samples):
    path = samples / "boundaries/co_fire_protection_districts_larimer_weld.geojson"
    [geometry] = [
        feature["geometry"]
        for feature in json.loads(path.read_text("utf-8"))["features"]
        if "loveland" in feature["properties"]["abbrev_nam"].lower()
    ]
    region = make_region(chief.department, geometry=geometry)
    before = region.geometry["coordinates"]
    page = open_editor(open_as, chief, region)

    # The west is mountains, with no holes.
    page.locator(".map").click(position={"x": 60, "y": 280})
    expect(page.locator("[data-map-note]")).to_contain_text("Drag a corner")
    drag(page, page.locator(".map-corner").first)
    after = save(page)

    assert holes(after) == holes(before) != []
    assert len(corners(after) - corners(before)) == 1
    assert Region.objects.get().area_km2 == pytest.approx(493.39, rel=0.01)


def test_a_chief_draws_an_area_cuts_holes_and_erases_one(open_as, chief):
    chief.department.point = {"type": "Point", "coordinates": [-76.8, 39.2]}
    chief.department.save()
    page = open_as(chief, 1280)
    page.goto(reverse("admin:departments_region_add"))
    page.get_by_label("Kind").select_option("coverage")
    expect(page.locator("[data-map-note]")).to_contain_text("to start")

    draw(page, "Draw an area", [(80, 60), (600, 60), (600, 400), (80, 400)])
    draw(page, "Cut a hole", [(150, 120), (280, 120), (200, 260)])
    draw(page, "Cut a hole", [(350, 120), (500, 120), (500, 260), (350, 260)])
    page.get_by_role("button", name="Erase").click()
    page.locator(".map").click(position={"x": 420, "y": 190})

    [[outline, hole]] = save(page)
    assert (len(outline), len(hole)) == (5, 4)


def test_the_report_loads_a_map_when_asked_and_offers_mutual_aid(open_as, member, signed_in):
    make_region(member.department)
    incident = start(signed_in(member))
    page, fetched = open_as(member), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(reverse("incident-step", args=[incident.pk, "call"]))
    page.wait_for_load_state("networkidle")
    assert not [url for url in fetched if "leaflet" in url or "/maps." in url or "/map/" in url]

    page.get_by_role("button", name="Drop a pin").click()
    expect(page.locator(".leaflet-boundaries-pane path")).to_have_count(1)
    page.get_by_label("Map pin").fill(OUTSIDE)
    page.get_by_role("button", name="Yes, it was mutual aid").click()

    expect(page.locator('[name="local.switches.aid"]')).to_be_checked()
    expect(page.get_by_text("Was this mutual aid?")).to_have_count(0)


def test_the_department_map_shows_peoples_words_as_text(open_as, member):
    point = {"type": "Point", "coordinates": [-76.88, 39.12]}
    member.department.stations.update(name=MARKUP, point=point)
    incident = make_pinned(member.department, "7", street=MARKUP)
    page = open_as(member)
    page.goto(reverse("incident-list"))
    page.get_by_role("link", name="Map", exact=True).click()

    page.locator(".map[data-drawn='1']").click()

    popup = page.locator(".leaflet-popup")
    expect(popup).to_contain_text(MARKUP, ignore_case=True)
    expect(popup.get_by_role("link")).to_have_attribute("href", incident.get_absolute_url())
    expect(page.locator(".map-label")).to_have_text(MARKUP)
    expect(page.locator(".map img")).to_have_count(0)


def test_a_station_is_placed_by_my_location_and_moved_by_a_tap(open_as, chief):
    station = chief.department.stations.get()
    page = open_as(chief)
    page.context.grant_permissions(["geolocation"])
    page.context.set_geolocation({"latitude": 39.2, "longitude": -76.8})
    page.goto(reverse("admin:departments_station_change", args=[station.pk]))

    page.get_by_role("button", name="Use my location").click()
    expect(page.get_by_alt_text("The pin")).to_be_visible()
    expect(page.locator("[name=point]")).to_have_value("39.200000, -76.800000")
    page.locator(".map").click(position={"x": 240, "y": 60})
    page.locator("[name=_save]").click()
    expect(page.locator(".notice-success")).to_be_visible()

    station.refresh_from_db()
    longitude, latitude = station.point["coordinates"]
    assert -76.8 < longitude < -76.79
    assert 39.2 < latitude < 39.21
