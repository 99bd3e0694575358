import pytest


@pytest.fixture
def crew(member, signed_in):
    return signed_in(member)
