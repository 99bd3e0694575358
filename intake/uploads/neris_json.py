"""Imports an uploaded NERIS JSON file as a batch, to be listed and undone like a table."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction
from django.utils import timezone

from departments.standard import current_schema
from incidents.answers import get
from incidents.models import Incident
from incidents.services import Refused
from incidents.services.importing import Imported, import_incident
from intake.cad.importing import Progress
from intake.models import ImportBatch, ImportedCall, Upload
from intake.uploads.files import content
from neris.files import FileProblem, Record, read_incidents
from neris.schema import Schema

PREVIEWED = 10


def preview(upload: Upload) -> tuple[ImportBatch, list[Incident]]:
    """`rows` is for the whole file, and the rest for its first few incidents."""
    batch, schema = ImportBatch(department=upload.department), current_schema()
    with _on_disk(upload) as path:
        records = read_incidents(path)
        first = list(islice(records, PREVIEWED))
        batch.rows = len(first) + sum(1 for _ in records)
    with transaction.atomic():
        results = [_import(batch, record, schema, approve=False) for record in first]
        transaction.set_rollback(True)
    return batch, [result.incident for result in results if result]


def run(upload: Upload, progress: Progress) -> ImportBatch:
    schema, unfinished = current_schema(), 0
    with _on_disk(upload) as path:
        batch = ImportBatch.objects.create(
            department=upload.department,
            member=upload.member,
            file_name=upload.name,
            rows=sum(1 for _ in read_incidents(path)),
        )
        for done, record in enumerate(read_incidents(path), 1):
            with transaction.atomic():
                result = _import(batch, record, schema, upload.approve)
            unfinished += bool(result and result.errors)
            if done % 20 == 0:
                progress(done, batch.rows)
    if unfinished:
        batch.warnings = [f"Kept as drafts, to be finished: {unfinished:,}."]
    batch.finished_at = timezone.now()
    batch.save()
    return batch


def _import(batch: ImportBatch, record: Record, schema: Schema, approve: bool) -> Imported | None:
    number = get(record.payload, "base.incident_number") if isinstance(record.payload, dict) else ""
    namesakes = Incident.objects.of(batch.department).filter(number=str(number).strip())
    rows = namesakes.values("pk", "answers", "imported", "number", "version", "latest_revision")
    earlier = {row["pk"]: dict(row) for row in rows}
    revisions = {row.pop("latest_revision") for row in earlier.values()}
    try:
        if record.problem:
            raise Refused(record.problem)
        result = import_incident(batch.department, record.payload, approve, batch.member, schema)
    except Refused as reason:
        batch.rejected.append({"row": record.row, "reason": str(reason), "cells": []})
        return None
    setattr(batch, result.outcome, getattr(batch, result.outcome) + 1)
    incident = result.incident
    if incident.latest_revision_id not in (None, *revisions):
        batch.approved += 1
    is_undoable = result.outcome == "created" or (
        result.outcome == "updated" and incident.pk in earlier and not incident.latest_revision_id
    )
    if batch.pk and is_undoable:
        ImportedCall.objects.create(
            batch=batch,
            incident=incident,
            version=incident.version,
            status=incident.status,
            before=earlier.get(incident.pk),
        )
    return result


@contextmanager
def _on_disk(upload: Upload) -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "upload"
        path.write_bytes(content(upload))
        try:
            yield path
        except FileProblem as problem:
            raise FileProblem(str(problem).replace(str(path), upload.name)) from None
