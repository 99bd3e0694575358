import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from incidents.models import Incident
from tests.factories import make_department, neris_incident
from tests.forms import answer, draft


def run(*arguments):
    """A command's exit code and standard output."""
    out = StringIO()
    try:
        call_command(*map(str, arguments), stdout=out, stderr=StringIO())
    except SystemExit as stop:
        return stop.code, out.getvalue()
    return 0, out.getvalue()


def exported(*arguments):
    return [json.loads(line) for line in run("export_incidents", *arguments)[1].splitlines()]


@pytest.fixture
def file_of(tmp_path):
    def write(*lines):
        path = tmp_path / "incidents.jsonl"
        path.write_text("\n".join(x if isinstance(x, str) else json.dumps(x) for x in lines))
        return path

    return write


@pytest.fixture
def load(file_of):
    def load(*lines, flags=()):
        code, out = run("import_incidents", file_of(*lines), "--json", *flags)
        return json.loads(out) | {"exit": code}

    return load


@pytest.mark.parametrize(
    ("name", "neris_id"),
    [("official_example", "FD24027077"), ("accepted_minimal_fire_alarm", "FD09190828")],
)
def test_a_real_sample_comes_out_as_it_went_in(db, samples, name, neris_id):
    path = samples / "neris" / f"{name}.json"
    make_department(neris_id=neris_id)

    assert run("import_incidents", path, "--approve")[0] == 0

    assert exported() == [json.loads(path.read_text())]


def test_bad_rows_are_listed_and_the_rest_kept(department, load):
    theirs = neris_incident(department)
    theirs["base"]["department_neris_id"] = "FD09190828"
    misshapen = neris_incident(department, medical_details=5)
    smuggled = neris_incident(department, local={"crew": {"1": {}}})

    result = load(neris_incident(department), "{oops", "", theirs, misshapen, smuggled, "[]")

    assert (result["created"], result["exit"]) == (1, 1)
    assert [reject["row"] for reject in result["rejected"]] == [2, 4, 5, 6, 7]
    assert "FD09190828" in result["rejected"][1]["reason"]
    assert "medical_details" in result["rejected"][2]["reason"]


def test_a_report_with_errors_is_kept_as_a_draft_and_not_exported(department, load):
    chimney = [{"type": "FIRE||STRUCTURE_FIRE||CHIMNEY_FIRE"}]
    payload = neris_incident(department, incident_types=chimney)

    assert load(payload, flags=["--approve"])["created"] == 1

    assert Incident.objects.get().status == "draft"
    assert (exported(), exported("--all")) == ([], [payload])


def test_importing_again_changes_nothing_and_a_changed_copy_is_a_correction(department, load):
    payload = neris_incident(department)
    load(payload, flags=["--approve"])
    assert load(payload, flags=["--approve"])["unchanged"] == 1
    corrected = payload | {"nonfd_aids": ["EMS"]}

    assert load(corrected)["updated"] == 1
    assert exported() == [payload]
    load(corrected, flags=["--approve"])

    assert exported() == [corrected]
    assert Incident.objects.get().revisions.count() == 2


def test_an_import_never_overwrites_what_a_crew_typed(department, load, officer, signed_in):
    payload = neris_incident(department)
    load(payload)
    answer(signed_in(officer), Incident.objects.get(), "finish", {"outcome_narrative": "Ours."})

    assert load(payload, flags=["--approve"])["unchanged"] == 1
    assert "typed here" in load(payload | {"nonfd_aids": ["EMS"]})["rejected"][0]["reason"]

    incident = Incident.objects.get()
    assert (incident.status, incident.answers["base"]["outcome_narrative"]) == ("review", "Ours.")


def test_our_own_export_imports_as_unchanged(officer, signed_in, load):
    client = signed_in(officer)
    answer(client, draft(client, officer), "finish", {}, "approve")

    assert load(*exported())["unchanged"] == 1


def test_a_call_before_2025_is_history(department, load):
    payload = json.loads(json.dumps(neris_incident(department)).replace("2026-", "2023-"))

    load(payload, flags=["--approve"])

    assert Incident.objects.get().is_history
    assert (exported(), exported("--all")) == ([], [payload])


def test_a_dry_run_stores_nothing(department, load):
    assert load(neris_incident(department), flags=["--dry-run", "--approve"])["created"] == 1
    assert not Incident.objects.exists()


def test_export_writes_a_json_array_to_a_file(department, load, tmp_path):
    payloads = [neris_incident(department), neris_incident(department)]
    load(*payloads, flags=["--approve"])

    run("export_incidents", "--format", "json", "--output", tmp_path / "out.json")

    assert json.loads((tmp_path / "out.json").read_text()) == payloads


def test_with_several_departments_one_must_be_named(department, outsider, load):
    with pytest.raises(CommandError, match="several departments"):
        exported()

    load(neris_incident(department), flags=["--approve", "-d", department.neris_id])

    assert len(exported("-d", department.neris_id)) == 1
    assert exported("-d", outsider.department.neris_id) == []


def test_check_prints_a_line_per_incident_and_stores_nothing(department, file_of):
    good, bad = neris_incident(department, "A1"), neris_incident(department, "A2")
    bad["dispatch"]["center_id"] = "12"

    code, out = run("check_incidents", file_of(good, bad, "{oops"), "--json")

    lines = [json.loads(line) for line in out.splitlines()]
    assert [(line["incident_number"], len(line["errors"])) for line in lines] == [
        ("A1", 0),
        ("A2", 1),
        (None, 1),
    ]
    assert lines[1]["errors"][0]["path"] == "dispatch.center_id"
    assert (code, run("check_incidents", file_of(good))[0]) == (1, 0)
    assert not Incident.objects.exists()
