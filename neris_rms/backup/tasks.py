import logging
from datetime import timedelta
from zoneinfo import ZoneInfo

from celery import shared_task
from django.core.cache import cache
from django.core.management import CommandError
from django.utils import timezone

from departments.models import Department
from neris_rms.backup import shelf
from neris_rms.backup.archive import write_backup

logger = logging.getLogger(__name__)

HOUR = 3  # After the usual export hour.
RETRY_SECONDS = 60 * 60


@shared_task
def back_up_nightly() -> None:
    """The folder says what is due, so a computer that was off catches up when it starts."""
    first = Department.objects.order_by("pk").first() if shelf.is_automatic() else None
    if first is None:
        return
    now = timezone.now().astimezone(ZoneInfo(first.time_zone))
    path = shelf.nightly((now - timedelta(hours=HOUR)).date())
    failed = f"backup-failed-{hash(path)}"
    if path.exists() or cache.get(failed):
        return
    try:
        write_backup(path)
    except CommandError as fault:
        # Each try takes up what room is left on a nearly full disk.
        cache.set(failed, True, RETRY_SECONDS)
        logger.error("%s It will be tried again in an hour.", fault)
    else:
        shelf.prune()
