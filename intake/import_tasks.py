"""Celery tasks for uploads. Safe to deliver twice or to lose: the database knows what is due."""

import logging
import threading

from celery import shared_task
from django.conf import settings
from django.db import connections

from intake import uploads
from intake.uploads import running

logger = logging.getLogger(__name__)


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
    for upload_id in running.unattended().values_list("pk", flat=True):
        launch(upload_id)


@shared_task
def import_upload(upload_id: int) -> None:
    running.claim_and_import(upload_id)


def _in_thread(upload_id: int) -> None:
    try:
        import_upload.apply([upload_id])
    finally:
        connections.close_all()
