from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from incidents.services import Refused
from submissions import connecting
from submissions.models import Connection
from tests.factories import make_approved
from tests.submissions.sending import connect, send, settle


def test_the_command_connects_and_never_keeps_the_secret_readable(department, neris, monkeypatch):
    monkeypatch.setenv("NERIS_CLIENT_ID", neris.client_id)
    monkeypatch.delenv("NERIS_CLIENT_SECRET", raising=False)
    with pytest.raises(CommandError, match="Set NERIS_CLIENT_SECRET"):
        call_command("connect_neris", "--url", neris.url)
    monkeypatch.setenv("NERIS_CLIENT_SECRET", neris.secret)
    call_command("connect_neris", "--url", neris.url, stdout=(output := StringIO()))
    assert neris.secret not in f"{Connection.objects.values().get()} {output.getvalue()}"
    make_approved(department)
    assert send(department).sent == 1


def test_a_mistyped_secret_leaves_the_working_one(department, neris):
    connect(department, neris)
    with pytest.raises(Refused, match="did not accept"):
        connecting.connect(department, neris.url, neris.client_id, "mistyped")
    assert Connection.objects.get().read_secret() == neris.secret


@pytest.mark.parametrize(
    "url",
    ["http://neris.invalid/v1", "ftp://127.0.0.1/", "http://a:b@127.0.0.1:9/", "http://[::1", ""],
)
def test_an_unsafe_or_unreadable_address_is_refused(department, url, monkeypatch):
    monkeypatch.setattr(connecting, "open_client", lambda _: pytest.fail("It was contacted."))
    with pytest.raises(Refused, match="https://"):
        connecting.connect(department, url, "id", "secret")


def test_nothing_is_sent_until_connected_or_from_the_demo(department, neris, settings):
    make_approved(department)
    send(department)
    connect(department, neris)
    neris.requests.clear()
    settings.DEMO = True
    send(department)
    with pytest.raises(Refused, match="demo"):
        connect(department, neris)
    with pytest.raises(connecting.NotConnected):
        connecting.client_for(department)
    assert neris.requests == []


def test_test_does_not_count_as_production(department, neris, settings):
    make_approved(department)
    with type(neris)() as production:
        settings.NERIS_URLS = {"test": neris.url, "production": production.url}
        for where in ("test", "production", f"{neris.url}/", production.url):
            server = neris if where.startswith(("test", neris.url)) else production
            connecting.disconnect(department)
            connecting.connect(department, where, server.client_id, server.secret)
            settle(department)
        assert len(neris.writes) == len(production.writes) == 1


def test_a_changed_secret_key_asks_for_the_secret_again(department, neris, settings):
    connect(department, neris)
    settings.SECRET_KEY = "another"
    result = send(department)
    assert result.failed
    assert "enter it again" in result.message


def test_withdrawn_access_stops_sending_until_a_test_passes(department, outsider, neris):
    for each in (department, outsider.department):
        connect(each, neris)
        make_approved(each)
    neris.not_enrolled.add(department.neris_id)
    assert "Enrollments" in send(department).message
    asked = len(neris.requests)
    assert send(department).failed
    assert len(neris.requests) == asked
    assert send(outsider.department).sent == 1
    neris.not_enrolled.clear()
    connecting.test_connection(department)
    assert send(department).sent == 1
