from playwright.sync_api import expect

from incidents.models import Incident

LOG = b"""Run #,Date,Toned,Type,Address,Misc
24-1,03.04.2024,932,Brush fire,12 Elm St,Wind
24-2,05.04.2024,1410,Lift assist,40 Mill Rd,
24-3,06.04.2024,24:22,Alarm,7 Oak Ave,
"""


def test_a_chief_uploads_answers_imports_and_undoes(open_as, chief):
    page = open_as(chief)
    page.goto("/admin/")
    page.get_by_role("link", name="Import calls").click()
    file = {"name": "log.csv", "mimeType": "text/csv", "buffer": LOG}
    page.get_by_label("File of calls").set_input_files(file)
    page.get_by_role("button", name="Upload and check").click()
    page.get_by_label("Day first").check()
    page.get_by_role("button", name="Use this answer").click()
    expect(page.get_by_text("Apr 3, 2024 at 09:32")).to_be_visible()
    page.get_by_text("Check or change what each column holds").click()
    page.get_by_label("Misc").select_option("narrative")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("link", name="Download rejected rows")).to_be_visible(timeout=20_000)
    assert Incident.objects.count() == 2
    page.get_by_text("Undo this import").click()
    page.get_by_role("button", name="Yes, undo it").click()
    expect(page.get_by_text("2 removed")).to_be_visible()
