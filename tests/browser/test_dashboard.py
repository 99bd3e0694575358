from playwright.sync_api import expect

from tests.analytics.calls import CHIMNEY, FALL, call

BARS = "Chart.getChart(document.querySelector('#kinds canvas'))"


def test_a_bar_leads_to_its_calls_on_a_phone(open_as, chief, department):
    for kind in (CHIMNEY, FALL, FALL):
        call(department, "2026-03-01T10:00-05:00", kind)
    page = open_as(chief)
    page.goto("/figures/?start=2026-01-01&end=2026-12-31")
    assert page.evaluate(f"{BARS}.data.datasets[0].data") == [1, 2]
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.locator(".main-nav").evaluate("nav => nav.scrollWidth <= nav.clientWidth")

    light = page.evaluate(f"{BARS}.options.color")
    page.evaluate("document.documentElement.dataset.bsTheme = 'dark'")
    assert page.evaluate(f"{BARS}.options.color") != light

    middle = page.evaluate(f"{BARS}.getDatasetMeta(0).data[1].getCenterPoint()")
    page.locator("#kinds canvas").click(position=middle)
    expect(page.get_by_role("heading", level=1)).to_have_text("2 calls")
    expect(page.get_by_text("Calls by kind: Medical")).to_be_visible()
