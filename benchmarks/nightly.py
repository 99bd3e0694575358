"""A night's export and sending for many departments, on PostgreSQL, Redis and two workers."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from statistics import median
from threading import Event
from typing import Any

from django.conf import settings

from benchmarks.lab import Lab, Unavailable
from benchmarks.results import Row, duration, ratio
from benchmarks.sites import POSTGRESQL, Site
from departments.models import Department
from neris_rms.celery import app
from submissions.models import Attempt, Connection, Environment, ExportFile, Run, Submission
from submissions.tasks import start_due_runs
from tests.factories import make_approved, make_department
from tests.operations.processes import free_port, running
from tests.stand_in.server import StandIn

WORKER = [sys.executable, "-m", "celery", "-A", "neris_rms", "worker", "--without-mingle"]
AS_DEPLOYED = ["--pool=threads", "--concurrency=8"]
WORKERS = 2
# Shorter than the client's time-out, so that the slow department keeps its thread throughout.
LONGEST_STALL = 25
LONGEST_NIGHT = 240


def nightly(lab: Lab) -> Iterator[Row]:
    redis = shutil.which("redis-server")
    if not (redis and lab.postgresql_url):
        raise Unavailable("It needs redis-server, and PostgreSQL in DATABASE_URL.")
    few = max(lab.scaled(50), 4)
    with ExitStack() as stack:
        port, folder = str(free_port()), stack.enter_context(tempfile.TemporaryDirectory())
        broker = [redis, "--bind", "127.0.0.1", "--port", port, "--dir", folder]
        stack.enter_context(running(broker, stdout=subprocess.DEVNULL))
        site = Site(stack, lab.postgresql_url, REDIS_URL=f"redis://127.0.0.1:{port}/0")
        for number in range(WORKERS):
            worker = [*WORKER, *AS_DEPLOYED, f"--hostname=worker{number}"]
            stack.enter_context(running(worker, site.env, stdout=subprocess.DEVNULL))
        wait_until(lambda: site.call(workers_are_idle))
        night(site, few)  # Warms the workers' caches.
        nights = [(night(site, few), night(site, few, one_is_slow=True)) for _ in range(3)]
        usual = median(took for (took, _), _ in nights)
        beside_slow = median(took for _, (took, _) in nights)
        none_waited = all(still_held for _, (_, still_held) in nights)
        many, _ = night(site, few * 10)
    work = f"Nightly run for {few * 10} departments, {POSTGRESQL}"
    yield ratio(work, many, usual, 12, f"the run for {few}")
    work = f"Nightly run with NERIS stalled for 1 department of {few}"
    result = f"The others finished {'during' if none_waited else 'after'} the stall"
    yield Row(work, "No other waits for it", f"{result}, in {duration(beside_slow)}", none_waited)
    yield ratio(work, beside_slow, usual, 1.2, "the others' usual time")


def night(site: Site, count: int, one_is_slow: bool = False) -> tuple[float, bool]:
    """Seconds until NERIS has every report but the slow one, and whether that was still held."""
    released, gave_up = Event(), Event()

    def stall(request: Any) -> None:
        is_slow = one_is_slow and request.method == "POST" and neris_id(0) in request.path
        if is_slow and not released.wait(LONGEST_STALL):
            gave_up.set()

    with StandIn() as neris:
        neris.hidden_for = neris.submitted_for = 0
        neris.before_reply = stall
        for number in range(count):
            neris.add_entity(neris_id(number), "Fictional Fire Company")
        site.call(make_due, count, neris.url, neris.client_id, neris.secret)
        began = time.perf_counter()
        site.call(start)
        wait_until(lambda: site.call(finished) >= count - one_is_slow)
        took, still_held = time.perf_counter() - began, not gave_up.is_set()
        released.set()
        wait_until(lambda: site.call(finished) == count and site.call(workers_are_idle))
        if len(neris.incidents) != count:
            raise RuntimeError(f"NERIS has {len(neris.incidents)} reports of {count}.")
    return took, still_held


def wait_until(is_done: Callable[[], bool]) -> None:
    deadline = time.monotonic() + LONGEST_NIGHT
    while not is_done():
        if time.monotonic() > deadline:
            raise RuntimeError(f"The nightly run took over {LONGEST_NIGHT} seconds.")
        time.sleep(0.1)


def neris_id(number: int) -> str:
    return f"FD2402{number:04}"


def make_due(count: int, url: str, client_id: str, secret: str) -> None:
    """So many departments, each with one approved report that was never exported or sent."""
    for model in (Attempt, Submission, ExportFile, Run, Connection):
        model.objects.all().delete()
    shutil.rmtree(settings.DATA_DIR / "exports", ignore_errors=True)
    for number in range(Department.objects.count(), count):
        make_approved(make_department(neris_id=neris_id(number)))
    for department in Department.objects.all():
        link = Connection(
            department=department, environment=Environment.OTHER, other_url=url, client_id=client_id
        )
        link.set_secret(secret)
        link.save()


def start() -> None:
    start_due_runs.delay()


def finished() -> int:
    sent = Submission.objects.filter(in_neris=True).count()
    return min(sent, ExportFile.objects.written().count())


def workers_are_idle() -> bool:
    busy = app.control.inspect(limit=WORKERS).active() or {}
    return len(busy) == WORKERS and not any(busy.values())
