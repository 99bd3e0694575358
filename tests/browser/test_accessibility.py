"""axe finds no WCAG 2.2 AA violation, light or dark. A new route is checked without being named."""

from importlib.resources import files

import pytest
from django.db import connection
from django.template.loader import render_to_string
from django.test import Client
from django.urls import reverse

from departments import logins
from departments.models import Member, User
from departments.signing_in.setup_link import setup_path
from incidents.steps import DECLARED
from tests.access.conftest import records, with_mail  # noqa: F401
from tests.access.expectations import ANYONE, NOBODY, ROUTES
from tests.access.test_routes import every_route, url_of
from tests.forms import draft

pytestmark = pytest.mark.skipif(
    connection.vendor != "sqlite", reason="The pages are the same on every database."
)

AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
# Only colors differ between the themes, so the dark one needs only the rules about color.
AUDIT = """async () => {
  // A sticky bar covers whatever is scrolled under it. The keyboard test looks after that.
  const still = new CSSStyleSheet();
  still.replaceSync(`* { transition: none !important; }
    .form-bar, .submit-row { position: static !important; }`);
  document.adoptedStyleSheets = [still];
  for (const fold of document.querySelectorAll("main details")) fold.open = true;
  for (const box of document.querySelectorAll("main .when")) box.hidden = false;
  const rules = {
    light: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"],
    dark: ["color-contrast", "link-in-text-block"],
  };
  const found = [];
  for (const [theme, runOnly] of Object.entries(rules)) {
    document.documentElement.dataset.bsTheme = theme;
    const options = { runOnly, resultTypes: ["violations"], preload: false };
    for (const { id, nodes } of (await axe.run(options)).violations) {
      found.push(`${theme} ${id}, ${nodes.length}x: ${nodes[0].html} ${nodes[0].failureSummary}`);
    }
  }
  if (document.documentElement.scrollWidth > innerWidth) found.push("scrolls sideways");
  return found;
}"""
# Django draws these from the same templates as a model's change page, or alike for every model.
REPEATS = ("_add", "_history", "_redirect", "admin:app_list")


def violations(page):
    page.evaluate(AXE)
    return [f"{page.url}: {found}" for found in page.evaluate(AUDIT)]


def violations_at(page, urls):
    assert urls
    found = []
    for url in urls:
        assert page.goto(url).ok, url
        if url == reverse("api:browse"):  # A script draws it after the page has loaded.
            page.locator(".opblock").first.wait_for()
        found += violations(page)
    return found


def pages_among(client, urls):
    """Leaves out downloads, fragments, redirects and what only takes a post."""
    responses = {url: client.get(url) for url in urls}
    return [
        url
        for url, response in responses.items()
        if response.status_code == 200 and response.getvalue()[:9].lower() == b"<!doctype"
    ]


def test_the_audit_notices_a_missing_label_and_a_color_that_fails_only_in_the_dark(open_as):
    page = open_as(None)
    page.goto(reverse("sign-in"))
    page.evaluate("""() => {
      document.querySelector("main").append(document.createElement("input"));
      document.querySelector("h1").style.color = "#222";
    }""")

    found = "\n".join(violations(page))

    assert "light label" in found and "dark color-contrast" in found
    assert "light color-contrast" not in found


def test_every_route_passes(records, chief, signed_in, open_as):  # noqa: F811
    User.objects.filter(pk=chief.user_id).update(is_superuser=True)
    urls = {
        url_of(path, ROUTES[name], records): ROUTES[name].least == ANYONE
        for name, path in every_route()
        if ROUTES[name].least != NOBODY and not name.endswith(REPEATS)
    }
    public = pages_among(Client(), [url for url in urls if urls[url]])
    private = pages_among(signed_in(chief), [url for url in urls if not urls[url]])

    assert reverse("sign-in") in public
    assert {reverse("home"), reverse("neris"), reverse("figures-dashboard")} <= set(private)
    found = violations_at(open_as(None), public) + violations_at(open_as(chief), private)
    assert not found, "\n".join(found)


def test_every_step_passes_with_all_its_questions_showing(officer, signed_in, open_as):
    client = signed_in(officer)
    types = [
        "FIRE||STRUCTURE_FIRE||ROOM_AND_CONTENTS_FIRE",
        "MEDICAL||ILLNESS",
        "HAZSIT||HAZARDOUS_MATERIALS||GAS_LEAK_ODOR",
    ]
    ticks = dict.fromkeys(["aid", "people", "exposures", "hazards"], "yes")
    incident = draft(client, officer, types=types, **ticks)
    urls = [reverse("incident-step", args=[incident.pk, step.slug]) for step in DECLARED]
    page = open_as(officer)

    found = violations_at(page, urls)
    page.goto(urls[0])
    page.get_by_role("textbox", name="Toned").fill("2575")
    page.get_by_role("button", name="Next").click()
    page.get_by_role("heading", name="Check this answer").wait_for()
    found += violations(page)

    assert not found, "\n".join(found)


def test_the_wide_layout_and_the_account_menu_pass(officer, signed_in, open_as):
    incident = draft(signed_in(officer), officer)
    page = open_as(officer, width=1280)

    found = violations_at(page, [reverse("incident-step", args=[incident.pk, "finish"]), "/"])
    page.locator(".account-menu summary").click()
    found += violations(page)

    assert not found, "\n".join(found)


def test_setting_up_passes_before_and_after_a_mistake(open_as):
    page = open_as(None, width=1280)

    found = violations_at(page, [setup_path()])
    page.get_by_role("button", name="Save and continue").click()
    page.get_by_role("alert").wait_for()
    found += violations(page)

    assert not found, "\n".join(found)


def test_invitations_and_error_pages_pass(chief, open_as, live_server):
    recruit = Member.objects.create(department=chief.department, name="Ana Peña")
    page = open_as(None)
    found = violations_at(page, [logins.invite(recruit, chief.user).path])
    for url in (reverse("access-link", args=["wrong"]), reverse("setup", args=["wrong"])):
        page.goto(url)
        found += violations(page)
    for template in ("400.html", "403.html", "403_csrf.html", "404.html", "500.html"):
        url = f"{live_server.url}/{template}"
        html = render_to_string(template)
        page.route(
            url, lambda route, _, html=html: route.fulfill(body=html, content_type="text/html")
        )
        found += violations_at(page, [url])

    assert not found, "\n".join(found)
