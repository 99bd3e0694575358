from playwright.sync_api import expect

from tests.api.caller import Caller


def test_the_reference_page_calls_the_api_under_the_content_security_policy(open_as, chief):
    page = open_as(None, width=1280)
    page.goto("/api/v1/")
    page.get_by_role("button", name="Authorize").first.click()
    page.locator(".modal-ux input").fill(Caller(chief, by=chief).secret)
    page.get_by_role("button", name="Apply credentials").click()
    page.locator(".modal-ux .btn-done").click()
    create = page.locator("#operations-incidents-incidents_create")
    create.locator(".opblock-summary-control").click()
    create.get_by_role("button", name="Try it out").click()
    create.get_by_role("button", name="Execute").click()
    expect(create.locator(".live-responses-table")).to_contain_text("2026-0001", timeout=20_000)
