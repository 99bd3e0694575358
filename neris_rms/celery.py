"""The Celery app: `celery -A neris_rms worker --beat`. Its options are in the settings."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "neris_rms.settings")

app = Celery("neris_rms")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
