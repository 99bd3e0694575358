"""One sender for a department at a time.

The lock dies with the process that holds it. So there is no lease to wait out after a crash, and
none that a slow pass could outlive.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from pathlib import Path

from django.db import Error, connection

from departments.models import Department

SENDING = 0x4E455249  # Sets our advisory locks apart from any others in the database.


def sending_lock(department: Department) -> AbstractContextManager[bool]:
    """Gives False at once where someone else has it."""
    return (_advisory if connection.vendor == "postgresql" else _on_file)(department.pk)


@contextmanager
def _advisory(key: int) -> Iterator[bool]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s)", [SENDING, key])
        (held,) = cursor.fetchone()
    try:
        yield held
    finally:
        if held:
            # A broken connection has already let go.
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", [SENDING, key])


@contextmanager
def _on_file(key: int) -> Iterator[bool]:
    """An empty database of its own, because SQLite's locking works on every system."""
    folder = Path(connection.settings_dict["NAME"]).parent / "locks"
    folder.mkdir(exist_ok=True)
    with closing(sqlite3.connect(folder / f"sending-{key}", timeout=0)) as file:
        try:
            file.execute("BEGIN IMMEDIATE")
            held = True
        except sqlite3.OperationalError as fault:
            if fault.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            held = False
        yield held
