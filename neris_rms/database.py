"""Choosing the database, and bringing it up to date before a command uses it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import environ
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.files import locks
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from neris_rms.backup.shelf import back_up_before_upgrade
from neris_rms.data_folder import locked

MIGRATION_LOCK = int.from_bytes(b"NERISRMS")
# Taking the write lock up front makes writers queue instead of failing.
SQLITE_OPTIONS = {
    "transaction_mode": "IMMEDIATE",
    "timeout": 20,
    "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
}


def database(url: str, folder: Path) -> dict[str, Any]:
    """Django's settings for DATABASE_URL, or for SQLite in the data folder without one."""
    if url.startswith(("postgres://", "postgresql://")):
        config = environ.Env.db_url_config(url)
        return config | {"OPTIONS": {"connect_timeout": 10} | config.get("OPTIONS", {})}
    if url and not url.startswith("sqlite:///"):
        raise ImproperlyConfigured(
            "DATABASE_URL should look like postgres://user:password@host:5432/name."
        )
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": url.removeprefix("sqlite:///") or folder / "records.sqlite3",
        "OPTIONS": SQLITE_OPTIONS,
    }


@contextmanager
def only_migrator() -> Iterator[None]:
    if connection.vendor != "postgresql":
        # Taken before connecting: SQLite does not queue for a new file's switch to WAL.
        with locked(settings.DATA_DIR / "migrate.lock"):
            yield
        return
    # The other process may be on another machine. Disconnecting gives the lock back.
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.close()


def migrate_if_needed() -> None:
    with only_migrator():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            back_up_before_upgrade()
            call_command("migrate", interactive=False, verbosity=0)


@contextmanager
def site_running() -> Iterator[None]:
    """Keeps a restore from starting, and waits for one that is under way."""
    with (settings.DATA_DIR / "running.lock").open("a") as file:
        locks.lock(file, locks.LOCK_SH)
        yield


@contextmanager
def site_stopped() -> Iterator[None]:
    with (settings.DATA_DIR / "running.lock").open("a") as file:
        if not locks.lock(file, locks.LOCK_EX | locks.LOCK_NB):
            raise CommandError("NERIS RMS is running. Stop it first. Nothing was changed.")
        yield
