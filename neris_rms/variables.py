"""Reading the environment variables that have parts. A refusal never quotes one: it may hold a
password."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

ESCAPES = "In a password, write / as %2F, ? as %3F, # as %23 and % as %25."
# Taking the write lock up front makes writers queue instead of failing.
SQLITE_OPTIONS = {
    "transaction_mode": "IMMEDIATE",
    "timeout": 20,
    "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
}


@contextmanager
def reading(name: str, example: str, advice: str = "") -> Iterator[None]:
    try:
        yield
    except (ValueError, ImproperlyConfigured):
        raise ImproperlyConfigured(f"{name} should look like {example}. {advice}".strip()) from None


@reading("DATABASE_URL", "postgres://user:password@host:5432/name", ESCAPES)
def database(url: str, folder: Path) -> dict[str, Any]:
    """Django's settings for DATABASE_URL, or for SQLite in the data folder without one."""
    if url.startswith(("postgres://", "postgresql://")):
        config = environ.Env.db_url_config(url)
        return config | {"OPTIONS": {"connect_timeout": 10} | config.get("OPTIONS", {})}
    if url and not url.startswith("sqlite:///"):
        raise ValueError("Neither PostgreSQL nor SQLite.")
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": url.removeprefix("sqlite:///") or folder / "records.sqlite3",
        "OPTIONS": SQLITE_OPTIONS,
    }


@reading("EMAIL_URL", "smtp+tls://user:password@host:587", ESCAPES)
def mail_server(url: str) -> dict[str, Any]:
    return environ.Env.email_url_config(url)
