"""Input past a limit is refused by name, in a process that has too little memory to hold it."""

import subprocess
import sys
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import Workbook

from incidents.models import Incident
from tests.operations.processes import ROOT, sharing_the_test_database

MEGABYTE = 1024 * 1024
CAP = 768 * MEGABYTE
# One process for all the commands, since starting takes longer than refusing.
UNDER_THE_CAP = f"""
import os, resource, sys
resource.setrlimit(resource.RLIMIT_AS, ({CAP}, {CAP}))
from neris_rms.cli import main
for line in sys.stdin:
    sys.argv[1:] = line.strip().split("|")
    try:
        main()
    except SystemExit as stop:
        print("exit", stop.code, file=sys.stderr)
    os.dup2(2, 1)  # A failure closes standard output.
    print("-----", file=sys.stderr, flush=True)
"""


def sparse(path, megabytes):
    with path.open("wb") as file:
        file.write(b"a,b\n1,2\n")
        file.truncate(megabytes * MEGABYTE)


def swollen(path, part):
    """Adds a part of 251 MB that packs to almost nothing."""
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(part, "w") as file,
    ):
        for _ in range(251):
            file.write(b" " * MEGABYTE)


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces RLIMIT_AS.")
@pytest.mark.django_db(transaction=True)
def test_commands_name_the_limit_under_a_memory_cap(department, tmp_path):
    for name in ("huge.csv", "huge.geojson", "huge.json"):
        sparse(tmp_path / name, 2048)
    Workbook().save(tmp_path / "swollen.xlsx")
    swollen(tmp_path / "swollen.xlsx", "xl/sharedStrings.xml")
    swollen(tmp_path / "swollen.kmz", "doc.kml")
    ring = ",".join(["[-76.1,39.1],[-76.2,39.2]"] * 1_000_001)
    texts = {
        "long.csv": "Incident Number,Date,Type\n" + "1,2026-02-01,Fire\n" * 500_001,
        "fine.geojson": '{"type":"Polygon","coordinates":[[' + ring + "]]}",
        "deep.geojson": '{"a":' * 100_000 + "1" + "}" * 100_000,
        "deep.json": '{"a":' * 33 + "1" + "}" * 33,
        "wordy.json": '{"base":{"outcome_narrative":"' + "a" * 5 * MEGABYTE + '"}}',
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    incidents, boundaries = "import_incidents", "import_boundaries|--kind|division"
    cases = [
        (incidents, "huge.csv", "250 MB"),
        (incidents, "huge.json", " MB"),
        (incidents, "swollen.xlsx", "250 MB"),
        (incidents, "long.csv", "500,000 rows"),
        (incidents, "deep.json", "32 levels"),
        (incidents, "wordy.json", "5 MB"),
        (boundaries, "huge.geojson", "50 MB"),
        (boundaries, "swollen.kmz", "250 MB"),
        (boundaries, "fine.geojson", "2,000,000"),
        (boundaries, "deep.geojson", "32 levels"),
    ]
    # Each of numpy's threads reserves address space, and there is one for each core.
    env = sharing_the_test_database(OPENBLAS_NUM_THREADS="1")
    lines = "".join(f"{command}|{tmp_path / name}\n" for command, name, _ in cases)
    done = subprocess.run(
        [sys.executable, "-c", UNDER_THE_CAP],
        input=lines,
        env=env,
        cwd=ROOT,
        text=True,
        timeout=120,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    answers = done.stdout.split("-----")[:-1]
    wrong = {
        name: answer
        for (_, name, limit), answer in zip(cases, answers, strict=True)
        if limit not in answer or "exit 1" not in answer
    }
    assert not wrong
    assert not Incident.objects.exists() and not department.regions.exists()


def test_pages_name_the_limit_on_uploads_and_dispatch_pages(chief, signed_in):
    client = signed_in(chief)
    for page in ("admin:intake_importbatch_changelist", "admin:intake_roster"):
        file = SimpleUploadedFile("calls.csv", b"a" * (50 * MEGABYTE + 1))
        assert "over 50 MB" in client.post(reverse(page), {"file": file}).text
    assert "(64 KB)" in client.post("/pages/paste/", {"page": "a" * (64 * 1024 + 1)}).text
    assert not Incident.objects.exists()
