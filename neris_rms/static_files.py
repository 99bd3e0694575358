"""Static files that browsers keep, and fetch again when they change, with no collectstatic."""

import hashlib
from functools import cache
from pathlib import Path

from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware
from whitenoise.responders import StaticFile


@cache
def digest(path: Path, modified: int) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12]


class VersionedStorage(StaticFilesStorage):
    """Adds a digest of the file to its URL, so a changed file has a new URL."""

    def url(self, name: str | None) -> str:
        url = super().url(name)
        found = finders.find(name) if name else None
        if not found or not (path := Path(found)).is_file():
            return url
        return f"{url}?v={digest(path, path.stat().st_mtime_ns)}"


class StaticFilesMiddleware(WhiteNoiseMiddleware):
    @staticmethod
    def serve(static_file: StaticFile, request: HttpRequest) -> HttpResponseBase:
        response = WhiteNoiseMiddleware.serve(static_file, request)
        # What a stylesheet or script asks for by itself has no version, so it is checked each time.
        forever = "public, max-age=31536000, immutable"
        response["Cache-Control"] = forever if "v" in request.GET else "no-cache"
        return response
