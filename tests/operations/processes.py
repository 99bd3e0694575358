"""The product in processes of its own, as an operator runs it."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.db import connection

ROOT = Path(__file__).resolve().parents[2]
MANAGE = [sys.executable, str(ROOT / "manage.py")]


def environment(folder, **changes):
    """A new installation in `folder`, with the real settings."""
    dropped = {"DATABASE_URL", "DJANGO_SETTINGS_MODULE"}
    kept = {name: value for name, value in os.environ.items() if name not in dropped}
    return kept | {"NERIS_RMS_DATA_DIR": str(folder)} | changes


def sharing_the_test_database(**changes):
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        url = f"sqlite:///{name}"
    else:
        url = urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()
    return environment(settings.DATA_DIR, DATABASE_URL=url, **changes)


def manage(env, *arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([*MANAGE, *arguments], env=env, text=True, timeout=120, **options)


@contextmanager
def running(command, env=None, **options):
    with subprocess.Popen(command, env=env, text=True, cwd=ROOT, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(timeout=30)
            finally:
                process.kill()


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def redis_server(folder):
    program = shutil.which("redis-server")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Install redis-server to run this.")
    port = free_port()
    with running([program, "--bind", "127.0.0.1", "--port", str(port), "--dir", folder]):
        yield f"redis://127.0.0.1:{port}/0"


def eventually(check):
    for _ in range(900):
        if result := check():
            return result
        time.sleep(0.1)
    raise AssertionError("It never happened.")
