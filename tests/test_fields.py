"""Every field that NERIS knows has a question, or a stated reason for having none."""

import re

import pytest

from neris.schema import bundled
from scripts import field_reference

KEY = re.compile(r"^\|? ?Key \|? ?(\w+)|^ +• ([\w ]+?) - ", re.MULTILINE)


@pytest.fixture(scope="module")
def lines():
    return field_reference.incident_lines()


def test_every_field_of_the_schema_has_a_home(lines):
    leaves = [path for path, _ in bundled().incident.leaves()]

    assert len(leaves) > 300
    assert [path for path in leaves if not field_reference.under(lines, path)] == []


def test_every_question_is_a_field_of_the_schema_or_says_why_it_is_not_sent(lines):
    for line in lines:
        if "local" in line.path.split("."):
            assert line.reason, line
        else:
            assert bundled().incident.at(line.path), line


def test_every_field_of_the_department_schema_has_a_home_and_no_question_is_without_one():
    lines, schema = field_reference.department_lines(), bundled().department
    homes = tuple(f"{line.path}." for line in lines)
    leaves = [path for path, _ in schema.leaves()]

    assert len(leaves) > 60
    assert [path for path in leaves if not f"{path}.".startswith(homes)] == []
    for line in lines:
        assert line.reason if line.path.startswith("local.") else schema.at(line.path), line


@pytest.mark.parametrize(
    "name",
    ["department", "incident", "dispatch", "firefighter-rescue-casualty", "incident-draft-2023"],
)
def test_every_field_of_the_specification_is_in_the_reference(samples, name):
    text = (samples.parent / "spec" / f"{name}.txt").read_text(encoding="utf-8")
    names = {(key or bullet).replace(" ", "_") for key, bullet in KEY.findall(text)}
    listed = {field for fields in field_reference.specification().values() for field in fields}

    assert len(names) >= 20
    assert names - listed == set()


def test_the_reference_is_up_to_date():
    written = field_reference.PAGE.read_text(encoding="utf-8")

    assert written == field_reference.page(), "Run: python -m scripts.field_reference"
