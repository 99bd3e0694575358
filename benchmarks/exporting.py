"""The export command against the official models, and its memory at two sizes."""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from django.conf import settings
from django.core.management import call_command

from benchmarks.lab import Lab
from benchmarks.results import Row, medians, ratio
from benchmarks.sites import timed

FLAT = 1.2


def exporting(lab: Lab) -> Iterator[Row]:
    small, large = lab.sizes
    for database in lab.databases:
        site, work = lab.stocked(database, small), f"Exporting, {database}"
        sides = {side: partial(site.call, timed, side) for side in (export, official_round_trip)}
        medians(sides, rounds=1)
        ours, official = medians(sides, rounds=3, seconds=8).values()
        yield ratio(work, ours, official, 2, "the official models")
        peaks = []
        for size in lab.sizes:
            with lab.stocked(database, size).new_process() as process:
                peaks.append(process.submit(peak_megabytes).result())
        target = f"Memory at {large:,} within {FLAT}× that at {small:,}"
        result = f"{peaks[1]:.0f} MB against {peaks[0]:.0f} MB"
        yield Row(work, target, result, peaks[1] <= FLAT * peaks[0])


def export() -> None:
    call_command("export_incidents", output=settings.DATA_DIR / "ours.jsonl")


def official_round_trip() -> None:
    # Imported here, to keep the models out of the memory that is measured.
    from neris_api_client.models import IncidentPayload

    folder = settings.DATA_DIR
    with (folder / "ours.jsonl").open("rb") as lines, (folder / "theirs.jsonl").open("wb") as out:
        for line in lines:
            incident = IncidentPayload.model_validate_json(line)
            out.write(incident.model_dump_json(by_alias=True, exclude_unset=True).encode() + b"\n")


def peak_megabytes() -> float:
    """Of the whole process, so that the database driver's buffers count."""
    export()
    [kilobytes] = re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) / 1024
