import pytest


@pytest.fixture(autouse=True)
def exports_folder(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    return tmp_path / "exports"
