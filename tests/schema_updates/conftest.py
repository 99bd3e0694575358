import json
from copy import deepcopy
from io import StringIO

import pytest
from django.core.management import call_command

from neris.schema import bundled


@pytest.fixture
def document():
    return deepcopy(bundled().document)


@pytest.fixture
def january(samples):
    return json.loads((samples.parent / "spec/openapi-components-2026-01.json").read_text())


@pytest.fixture
def update(db, tmp_path):
    def run(document=None, *arguments, encoding="utf-8"):
        if document is not None:
            path = tmp_path / "openapi.json"
            text = document if isinstance(document, str) else json.dumps(document)
            path.write_text(text, encoding)
            arguments = (str(path), *arguments)
        output = StringIO()
        call_command("update_schema", *arguments, stdout=output, stderr=output)
        return output.getvalue()

    return run
