"""Tells a file's format by its contents, and opens zips."""

import io
import re
import zipfile
import zlib
from functools import partial
from pathlib import PurePosixPath

from departments.boundaries.features import (
    FORMATS,
    MAX_FILE,
    MAX_UNPACKED,
    Budget,
    Feature,
    as_text,
)
from departments.boundaries.json_formats import read_json_features
from departments.boundaries.kml import read_kml
from departments.boundaries.shapefiles import read_shapefile
from neris.files import MEGABYTE, FileProblem, decode

DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)")
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, NotImplementedError)


def read_features(data: bytes) -> list[Feature]:
    if len(data) > MAX_FILE:
        raise FileProblem(
            f"The file is over {MAX_FILE // MEGABYTE} MB. Export only your own area, or zip it."
        )
    if data.startswith(b"PK"):
        return _read_zip(data, Budget())
    if data.startswith(b"\x00\x00\x27\x0a"):
        raise FileProblem(
            "This is one piece of a Shapefile. Zip the .shp, .shx, .dbf and .prj files together."
        )
    return _read_text(data, Budget())


def _read_text(data: bytes, budget: Budget) -> list[Feature]:
    text = _decode(data).replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    start = text.lstrip()[:1]
    if not start:
        raise FileProblem("The file is empty.")
    if start == "<":
        return read_kml(text, budget)
    if start in "{[":
        return read_json_features(text, budget)
    raise FileProblem(f"This is not a boundary file. Use {FORMATS}.")


def _decode(data: bytes) -> str:
    declared = DECLARED.match(data[:200])
    name = declared[1].decode().lower() if declared else "utf-8"
    # Western text is often mislabeled, and `decode` tells its encodings apart unaided.
    if name.startswith("utf") or name in ("iso-8859-1", "windows-1252", "us-ascii"):
        return decode(data)
    try:
        return data.decode(name)
    except (LookupError, ValueError):
        raise FileProblem(f"The file says that it is {name} text, but cannot be read so.") from None


def _read_zip(data: bytes, budget: Budget) -> list[Feature]:
    archive = _Archive(data)
    # A download may hold the same layer in several formats, and notes in JSON beside it.
    for ending in (".shp", ".kml", ".geojson", ".json"):
        features = []
        for name in sorted(name for name in archive.entries if name.endswith(ending)):
            label = as_text(PurePosixPath(archive.entries[name].filename).name)
            if ending == ".shp":
                features += read_shapefile(label, partial(archive.read, name[:-4]), budget)
                continue
            content = archive.read(name) or b""
            try:
                features += _read_text(content, budget)
            except FileProblem as problem:
                raise FileProblem(f"In {label}: {problem}") from None
        if features:
            return features
    if any(".gdb/" in name for name in archive.entries):
        raise FileProblem(f"This is a file geodatabase. Ask for {FORMATS}.")
    if any(name.endswith((".zip", ".kmz")) for name in archive.entries):
        raise FileProblem("This zip holds another zip or a KMZ. Unzip it and use that file.")
    raise FileProblem("This zip holds no shapes in a .shp, .kml or .geojson file.")


class _Archive:
    def __init__(self, data: bytes) -> None:
        try:
            self.zip = zipfile.ZipFile(io.BytesIO(data))
        except DAMAGE:
            raise FileProblem("The zip is damaged or cut off. Download it again.") from None
        if sum(entry.file_size for entry in self.zip.infolist()) > MAX_UNPACKED:
            raise FileProblem(f"The zip unpacks to more than {MAX_UNPACKED // MEGABYTE} MB.")
        self.entries = {
            entry.filename.lower(): entry
            for entry in self.zip.infolist()
            if not PurePosixPath(entry.filename).name.startswith("._")  # A Mac's own notes.
        }

    def read(self, name: str, ending: str = "") -> bytes | None:
        entry = self.entries.get(name + ending)
        if entry is None:
            return None
        if entry.flag_bits & 1:
            raise FileProblem("The zip has a password. Zip the files again without one.")
        # Only these two can be held to the size that the zip states.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise FileProblem("The zip uses unusual compression. Unzip it and zip it again.")
        try:
            with self.zip.open(entry) as file:
                return file.read(entry.file_size)
        except DAMAGE:
            raise FileProblem(f"{as_text(entry.filename)} is damaged inside the zip.") from None
