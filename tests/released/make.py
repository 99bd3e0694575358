"""Makes a release's folder: a SQLite database, a backup, and what they should read as."""

import json
import lzma
import os
import sys
import tempfile
from pathlib import Path

from tests.released.reading import open_installation, read

# Public, like the passwords: it guards nothing but this fictional department.
SECRET_KEY = "fictional-key-for-released-test-data"
NERIS_SECRET = "fictional-neris-secret"


def fill():
    from django.test import Client

    from submissions import exports
    from submissions.models import Connection
    from tests.factories import make_approved, make_department, make_member
    from tests.forms import answer, draft

    department = make_department(name="Cedar Hollow Fire Company (fictional)")
    make_member(department, "Dana Whitlock", "chief")
    member = make_member(department, "Sam Peña")
    make_approved(department, "26-0001")
    exports.export_new(department, department.today())

    neris = Connection(department=department, environment="other", client_id="fictional")
    neris.other_url = "http://127.0.0.1:9/v1"
    neris.set_secret(NERIS_SECRET)
    neris.save()

    browser = Client(SERVER_NAME="localhost")
    browser.force_login(member.user)
    leak = draft(browser, member, "HAZSIT||HAZARDOUS_MATERIALS||GAS_LEAK_ODOR")
    answer(browser, leak, "hazsit", {"evacuated": "0"}, "add hazsit_detail.chemicals")
    released = {"name": "Propane", "release_occurred": "yes", "estimated_amount": "1,250.5"}
    answer(browser, leak, "hazsit", released)
    answer(browser, leak, "hazsit", {"release_occurred": "no"})  # Sets the amount aside.


def make(folder, scratch):
    from django.core.management import call_command
    from django.db import connection

    for name in ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE"):
        os.environ.pop(name, None)
    os.environ.update(NERIS_RMS_DATA_DIR=str(scratch), NERIS_RMS_SECRET_KEY=SECRET_KEY)
    open_installation()
    fill()
    folder.mkdir(exist_ok=True)
    call_command("backup", folder / "backup.zip")
    (folder / "backup.zip").chmod(0o644)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(scratch / "copy")])
    (folder / "records.sqlite3.xz").write_bytes(lzma.compress((scratch / "copy").read_bytes()))
    (folder / "expected.json").write_text(json.dumps(read(), indent=1) + "\n")
    connection.close()


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("Usage: python -m tests.released.make VERSION")
    with tempfile.TemporaryDirectory() as temporary:
        make(Path(__file__).parent / sys.argv[1], Path(temporary))
