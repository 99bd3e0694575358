"""Taking turns at a measurement, and the table that comes of it."""

import os
import platform
import re
import sqlite3
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import TypeVar

Side = TypeVar("Side")
START, END = "<!-- results -->", "<!-- end of results -->"


@dataclass(frozen=True)
class Row:
    work: str
    target: str
    result: str
    met: bool


def ratio(work: str, ours: float, other: float, most: float, of: str) -> Row:
    """Two times, given in seconds."""
    result = f"{ours / other:.2f}× ({duration(ours)} against {duration(other)})"
    return Row(work, f"Within {most:g}× {of}", result, ours <= most * other)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"


def medians(
    sides: Mapping[Side, Callable[[], float]], rounds: int, seconds: float = 20
) -> dict[Side, float]:
    """Each side in turn, so that a busy moment hits all alike. No round starts after `seconds`."""
    samples: dict[Side, list[float]] = {name: [] for name in sides}
    deadline = time.monotonic() + seconds
    for _ in range(rounds):
        for name, measure in sides.items():
            samples[name].append(measure())
        if time.monotonic() > deadline:
            break
    return {name: median(each) for name, each in samples.items()}


def table(rows: Iterable[Row]) -> str:
    lines = [
        f"| {row.work} | {row.target} | {row.result} | {'met' if row.met else '**missed**'} |"
        for row in rows
    ]
    return "\n".join(["| Work | Target | Result | Verdict |", "|---|---|---|---|", *lines])


def hardware() -> str:
    model = re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (
        f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()}, "
        f"{memory:.0f} GB of memory, Python {platform.python_version()}, "
        f"SQLite {sqlite3.sqlite_version}"
    )


def write_into(page: Path, results: str) -> None:
    before, _, rest = page.read_text("utf-8").partition(START)
    _, found, after = rest.partition(END)
    if not found:
        raise SystemExit(f"{page} needs the lines {START} and {END}.")
    page.write_text(f"{before}{START}\n{results}\n{END}{after}", "utf-8")
