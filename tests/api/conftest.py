import pytest
from django.core.cache import cache

from tests.api.caller import Caller


@pytest.fixture(autouse=True)
def unthrottled():
    cache.clear()


@pytest.fixture
def api_as(chief):
    return lambda member, *scopes: Caller(member, scopes, by=chief)


@pytest.fixture
def api(api_as, officer):
    return api_as(officer)
