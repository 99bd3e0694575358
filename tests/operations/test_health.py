import pytest
from django.db import connection

from tests.operations.processes import eventually, redis_server

pytestmark = pytest.mark.django_db


def health(client, **extra):
    response = client.get("/health/", **extra)
    return response.status_code, response.text


def test_a_probe_needs_no_login_https_or_known_host_name(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    settings.ALLOWED_HOSTS = ["records.example.org"]

    assert health(client, HTTP_HOST="web:8000") == (200, "ok\n")
    assert not client.cookies
    assert client.get("/sign-in/", HTTP_HOST="web:8000").status_code == 400


def test_a_database_that_fails_is_named_only_in_the_log(client, caplog):
    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE django_migrations RENAME TO out_of_reach")

    assert health(client) == (503, "unavailable\n")
    assert "the database does not answer" in caplog.text


def test_redis_is_checked_when_it_is_set(client, settings, tmp_path, caplog):
    with redis_server(tmp_path) as settings.REDIS_URL:
        eventually(lambda: health(client) == (200, "ok\n"))
    caplog.clear()

    assert health(client) == (503, "unavailable\n")
    assert "Redis does not answer" in caplog.text
