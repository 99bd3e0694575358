import json
import sys

import pytest

from submissions.models import ExportFile
from tests.factories import make_approved
from tests.operations.processes import eventually, running, sharing_the_test_database


@pytest.mark.django_db(transaction=True)
def test_beat_and_a_worker_export_every_department_through_redis(
    department, outsider, redis_url, tmp_path
):
    incidents = [make_approved(department), make_approved(outsider.department)]
    log = tmp_path / "worker.log"
    worker = [sys.executable, "-m", "celery", "-A", "neris_rms", "worker", "--beat"]
    options = ["--pool=threads", "--loglevel=INFO", f"--logfile={log}", "--without-mingle"]
    with running([*worker, *options], sharing_the_test_database(REDIS_URL=redis_url)):
        for incident in incidents:
            file = eventually(ExportFile.objects.of(incident.department).written().first)
            assert json.loads(file.path.read_text()) == incident.latest_revision.payload_for(
                incident.department
            )
    received = [line for line in log.read_text().splitlines() if line.endswith("received")]
    assert sum("run_department" in line for line in received) >= 2
