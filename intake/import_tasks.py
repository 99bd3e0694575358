"""Runs uploads' imports. Safe to deliver twice or to lose: the database knows what is under way."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import Any

from celery import shared_task
from django.conf import settings
from django.db import Error, connections, transaction
from django.db.models import F
from django.utils import timezone

from intake import neris_uploads, uploads
from intake.cad.importing import run_import
from intake.cad.mapping import Mapping, MappingProblem
from intake.models import ImportBatch, ImportedCall, Upload
from neris.files import FileProblem

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=60)
FAILED = "Something went wrong on the server, and its log has the details. Try again."


class TakenOver(Exception):
    """The lease ran out, and another worker has the import now."""


def launch(upload_id: int) -> None:
    """Returns at once. With no worker, a thread keeps both the page and the nightly job free."""
    if settings.CELERY_TASK_ALWAYS_EAGER:
        threading.Thread(target=_in_thread, args=[upload_id], name="import", daemon=True).start()
        return
    try:
        import_upload.apply_async([upload_id], retry=False)
    except Exception:
        logger.exception("The import could not be queued. The schedule will start it.")


@shared_task
def resume_uploads() -> None:
    uploads.discard_old()
    for upload_id in _unattended().values_list("pk", flat=True):
        launch(upload_id)


@shared_task
def import_upload(upload_id: int) -> None:
    with transaction.atomic():
        claim = _unattended().filter(pk=upload_id)
        if not claim.update(turn=F("turn") + 1, leased_until=timezone.now() + LEASE):
            return
        upload = Upload.objects.get(pk=upload_id)
    ours = Upload.objects.filter(pk=upload_id, turn=upload.turn)

    def progress(done: int, total: int) -> None:
        if not ours.update(done=done, total=total):
            raise TakenOver

    try:
        with _lease_renewed(ours):
            batch = _run(upload, progress)
        with transaction.atomic():
            if ours.update(state=Upload.State.DONE, batch=batch, packed=b""):
                _absorb_interrupted(upload, batch)
    except TakenOver:
        return
    except (FileProblem, MappingProblem) as problem:
        ours.update(state=Upload.State.STOPPED, problem=str(problem))
    except Exception:
        logger.exception("The import of upload %s failed.", upload_id)
        ours.update(state=Upload.State.STOPPED, problem=FAILED)


def _unattended() -> Any:
    return Upload.objects.filter(state=Upload.State.RUNNING, leased_until__lte=timezone.now())


def _in_thread(upload_id: int) -> None:
    try:
        import_upload.apply([upload_id])
    finally:
        connections.close_all()


def _run(upload: Upload, progress: Any) -> ImportBatch:
    if upload.kind == Upload.Kind.NERIS:
        return neris_uploads.run(upload, progress)
    return run_import(
        upload.department,
        uploads.table_of(upload),
        Mapping.from_json(upload.mapping),
        member=upload.member,
        approve=upload.approve,
        progress=progress,
    )


@contextmanager
def _lease_renewed(ours: Any) -> Iterator[None]:
    """From a thread, since reading a large file reports no progress for a long while."""
    finished = threading.Event()

    def renew() -> None:
        while not finished.wait(LEASE.total_seconds() / 4):
            with suppress(Error):
                ours.update(leased_until=timezone.now() + LEASE)
            connections.close_all()

    threading.Thread(target=renew, name="import lease", daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def _absorb_interrupted(upload: Upload, batch: ImportBatch) -> None:
    """What a cut-off run stored was found unchanged by this one. It is counted and undone here."""
    if upload.turn == 1:
        return
    interrupted = ImportBatch.objects.of(upload.department).filter(
        file_name=upload.name, started_at__gte=upload.uploaded_at, finished_at=None, undone_at=None
    )
    calls = ImportedCall.objects.filter(batch__in=interrupted)
    stored, created = calls.count(), calls.filter(before__isnull=True).count()
    batch.created += created
    batch.updated += stored - created
    batch.unchanged = max(batch.unchanged - stored, 0)
    batch.approved += sum(interrupted.values_list("approved", flat=True))
    batch.save()
    calls.update(batch=batch)
    interrupted.delete()
