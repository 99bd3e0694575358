from importlib import import_module

import pytest

from neris_rms.moved import MOVED


def test_a_releases_imports_still_work():
    from departments.setup import setup_token

    from departments import zip_codes
    from intake.tables.dates import DateColumn, find_order

    assert "not a ZIP code in MD" in zip_codes.zip_problem("90210", "MD")
    assert setup_token.__module__ == "departments.signing_in.setup_link"
    assert DateColumn(find_order(["31/1/2025"]).order).read("3/1/2025").day.month == 1
    with pytest.raises(ImportError):
        from departments.setup import nothing  # noqa: F401


def test_every_new_home_exists():
    homes = {home for homes in MOVED.values() for home in homes}
    assert all(import_module(home).__file__ for home in homes)
