"""A save that was acknowledged is kept, whatever then happens to the server or its disk."""

import os
import threading
from http.client import HTTPConnection, HTTPException
from itertools import count
from urllib.parse import urlencode

import httpx
import pytest
from django.conf import settings
from django.db import connection

from tests.api.caller import Caller, refusal
from tests.factories import neris_incident
from tests.forms import Form, draft, payload_of
from tests.operations.processes import eventually, manage, sharing_the_test_database
from tests.operations.test_serve import serving

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def env():
    return sharing_the_test_database(NERIS_RMS_SECRET_KEY=settings.SECRET_KEY)


class Phone:
    """Types a report's narrative into a real server."""

    def __init__(self, client, member):
        self.incident = draft(client, member)
        self.form = Form(client, self.incident, "finish")
        self.cookies = "; ".join(f"{name}={each.value}" for name, each in client.cookies.items())

    def save(self, port, narrative):
        self.form.fill({"outcome_narrative": narrative})
        headers = {
            "Accept": "application/json",
            "Content-Type": "application/x-www-form-urlencoded",
            "Cookie": self.cookies,
        }
        server = HTTPConnection("127.0.0.1", port, timeout=60)
        try:
            server.request("POST", self.form.url, urlencode(self.form.values, True), headers)
            response = server.getresponse()
            return response.status, response.read().decode()
        finally:
            server.close()

    def stored(self):
        return payload_of(self.incident)["base"]["outcome_narrative"]


def test_a_killed_server_loses_no_acknowledged_save(member, officer, signed_in, env):
    acknowledged = {Phone(signed_in(each), each): 0 for each in (member, officer)}
    connection.close()  # So that the database has to recover when it is next opened.

    def keep_typing(phone, port):
        for number in count(1):
            try:
                status, _ = phone.save(port, f"Save {number}")
            except (OSError, HTTPException):
                return
            assert status == 200
            acknowledged[phone] = number

    with serving(env) as (process, _, port):
        crew = [threading.Thread(target=keep_typing, args=(each, port)) for each in acknowledged]
        for thread in crew:
            thread.start()
        eventually(lambda: min(acknowledged.values()) >= 3)
        process.kill()
        for thread in crew:
            thread.join()

    for phone, last in acknowledged.items():
        # The one in flight may have landed too.
        assert phone.stored() in (f"Save {last}", f"Save {last + 1}")


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL's disk is not ours to fill.")
@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="Needs Linux.")
def test_a_full_disk_says_not_saved_and_loses_nothing_earlier(member, chief, signed_in, env):
    phone, caller = Phone(signed_in(member), member), Caller(member, by=chief)

    with (
        serving(env) as (process, _, port),
        httpx.Client(
            base_url=f"http://127.0.0.1:{port}/api/v1/", headers=caller.headers, trust_env=False
        ) as program,
    ):
        assert phone.save(port, "Before")[0] == 200
        room = resource.prlimit(process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (1, room[1]))
        status, page = phone.save(port, "While full")
        assert (status, "Not saved" in page, phone.stored()) == (507, True, "Before")
        refused = program.post("incidents/", json={"payload": neris_incident(member.department)})
        assert refusal(refused) == (507, "disk_full", "")
        assert program.get("incidents/").json()["count"] == 1

        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, room)
        assert (phone.save(port, "After")[0], phone.stored()) == (200, "After")


def test_a_backup_that_runs_out_of_room_leaves_the_last_one_whole(member, env, tmp_path):
    (folder := tmp_path / "stick").mkdir()
    (backup := folder / "backup.zip").write_bytes(last := b"PK\x05\x06" + bytes(18))
    (export := tmp_path / "exports" / "FD24027077" / "large.jsonl").parent.mkdir(parents=True)
    export.write_bytes(os.urandom(200_000))

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    result = manage(env, "backup", backup, preexec_fn=little_room)

    assert result.returncode == 1
    assert result.stderr == f"The backup {backup} was not made: File too large.\n"
    assert (list(folder.iterdir()), backup.read_bytes()) == ([backup], last)
