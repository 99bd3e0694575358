import os
from pathlib import Path

import pytest
from django.test import Client

from tests.factories import make_department, make_member
from tests.operations.processes import redis_server

DATABASE_FIXTURES = {"db", "transactional_db", "live_server"}
LONGEST = {"test_exactly_once", "test_accessibility", "test_routes"}


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    # So that `-m database` picks the tests that are worth running on a second database.
    for item in items:
        if item.get_closest_marker("django_db") or DATABASE_FIXTURES & set(item.fixturenames):
            item.add_marker(pytest.mark.database)
    yield
    # Otherwise one worker starts on these last, while the others have nothing left to do.
    if hasattr(config, "workerinput"):
        items.sort(key=lambda item: item.path.stem not in LONGEST)


@pytest.fixture(scope="session")
def samples():
    folder = os.environ.get("NERIS_RMS_SAMPLES")
    if not folder:
        pytest.skip("Set NERIS_RMS_SAMPLES to the folder of sample files.")
    return Path(folder)


@pytest.fixture
def department(db):
    return make_department()


@pytest.fixture
def chief(department):
    return make_member(department, "Dana Whitlock", "chief")


@pytest.fixture
def officer(department):
    return make_member(department, "Luis Ortega", "officer")


@pytest.fixture
def member(department):
    return make_member(department, "Sam O'Brien")


@pytest.fixture
def outsider(db):
    """The chief of another department."""
    other = make_department(name="Ashgrove Fire Company", neris_id="FD09190828", state="CT")
    return make_member(other, "Pat Ashgrove", "chief")


@pytest.fixture
def signed_in():
    def sign_in(member):
        client = Client()
        client.force_login(member.user)
        return client

    return sign_in


@pytest.fixture(autouse=True)
def exports_folder(settings, tmp_path):
    """Each test has a data folder of its own."""
    settings.DATA_DIR = tmp_path
    return tmp_path / "exports"


@pytest.fixture
def redis_url(tmp_path):
    with redis_server(tmp_path) as url:
        yield url
