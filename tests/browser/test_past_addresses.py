from playwright.sync_api import expect

from incidents.models import Incident
from incidents.services import lifecycle
from tests.browser.crew import Firefighter
from tests.forms import answer, draft, payload_of

BARN = "AGRICULTURE_STRUCT||FARM_BUILDING"


def test_a_past_address_is_suggested_and_offers_its_pin_and_use(
    member, outsider, signed_in, open_as
):
    for who, line in [(member, "418 N Quarry Rd, Ashgrove"), (outsider, "418 Quarry Ln")]:
        earlier = draft(signed_in(who), who, **{"base.location": line, "point": "39.2, -76.8"})
        answer(signed_in(who), earlier, "property", {"use_type": BARN})
        lifecycle.submit(earlier, who)
    sam = Firefighter(open_as(member))
    sam.page.goto("/")
    sam.press("New report")

    sam.type("Address", "418 quar")
    expect(sam.page.locator(".suggestions button")).to_have_count(1)
    sam.tap("418 North Quarry Road, Ashgrove, MD")
    sam.press("use its pin and “Barn or farm building”")

    base = payload_of(Incident.objects.latest("pk"))["base"]
    assert base["point"]["geometry"]["coordinates"] == [-76.8, 39.2]
    assert base["location_use"] == {"use_type": BARN}
    expect(sam.page.get_by_label("Map pin")).to_have_value("39.2, -76.8")
