"""A firefighter at the form, whose every tap and filled field is counted."""

from playwright.sync_api import expect


class Firefighter:
    def __init__(self, page):
        self.page = page
        self.actions = 0

    def within(self, scope):
        return scope or self.page.locator("main")

    def press(self, name, scope=None):
        """A button that leads to another page."""
        self.actions += 1
        with self.page.expect_navigation():
            self.within(scope).get_by_role("button", name=name).click()

    def tap(self, name, scope=None):
        self.actions += 1
        self.within(scope).get_by_role("button", name=name, exact=True).click()

    def tick(self, label, scope=None):
        self.actions += 1
        self.within(scope).get_by_label(label, exact=True).locator("visible=true").check()

    def pick(self, question, *codes, scope=None):
        group = self.within(scope).get_by_role("group", name=question).locator("visible=true")
        for code in codes:
            self.actions += 1
            group.locator(f'input[value="{code}"]').check()

    def choose(self, label, code, scope=None):
        self.actions += 1
        box = self.within(scope).get_by_label(label, exact=True).locator("visible=true")
        box.select_option(code)

    def type(self, label, text, scope=None):
        self.actions += 1
        box = self.within(scope).get_by_role("textbox", name=label, exact=True)
        box.locator("visible=true").fill(text)

    def unfold(self, title, scope=None):
        self.actions += 1
        self.within(scope).locator("summary", has_text=title).locator("visible=true").click()

    def wait_until_saved(self):
        expect(self.page.locator("[data-save-state]")).to_have_text("Saved")

    def fits_the_screen(self):
        return self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    def type_the_times(self, on_scene):
        """Those after the tone, which a page does not bring."""
        self.type("En route", "1436")
        if on_scene:
            self.type("On scene", on_scene)
        self.type("Clear", "1510")

    def describe_a_kitchen_fire(self):
        """The fire and alarm steps."""
        self.pick("on arrival", "SMOKE_SHOWING")
        self.pick("Where did it start?", "KITCHEN")
        self.type("On which floor?", "1")
        self.pick("What caused it?", "COOKING")
        self.pick("Damage", "MODERATE_DAMAGE")
        self.pick("Water supply", "TANK_WATER")
        self.pick("formal investigation", "NO_CAUSE_OBVIOUS")
        self.choose("What is the property used for?", "RESIDENTIAL||MANUFACTURED_MOBILE_HOME")
        self.press("Next")
        self.pick("Smoke alarms", "PRESENT")
        for question in ("Fire alarm system", "Other alarms", "Sprinklers"):
            self.pick(question, "NOT_PRESENT")
        self.press("Next")
