"""Walking NERIS's list of a department's incidents, a page at a time (P21).

A record's outcome is saved in the transaction that imports it, and the cursor after its page, so
a walk that is cut off anywhere carries on without a gap or a repeat.
"""

import logging

from django.db import transaction
from django.utils import timezone

from departments.models import Department
from departments.standard import current_schema
from incidents.services import Refused
from neris import client as neris
from neris.schema import Schema
from neris.values import get
from submissions import connecting
from submissions.models import Connection, PortalImport, PortalRecord
from submissions.outbox.lock import sending_lock
from submissions.outbox.records import Record
from submissions.portal.records import Arrival, Outcome, bring_in

logger = logging.getLogger(__name__)

PAGE_SIZE = 50


def latest(connection: Connection) -> PortalImport | None:
    jobs = PortalImport.objects.of(connection.department).filter(host=connection.host)
    return jobs.order_by("pk").last()


def start(department: Department) -> None:
    """Begin a walk, or let one that stopped carry on."""
    connection = connecting.required_connection(department)
    job = latest(connection)
    if job is None or job.finished_at:
        PortalImport.objects.create(department=department, host=connection.host)
    else:
        job.problem = ""
        job.save(update_fields=["problem"])


def carry_on(department: Department, pages: int) -> None:
    """Read up to so many pages. The outbox waits meanwhile, so it cannot send what is arriving."""
    connection = connecting.connection_of(department)
    if connection is None:
        return
    with sending_lock(department) as held:
        job = latest(connection)
        if not (held and job and job.is_under_way):
            return
        try:
            with connecting.open_client(connection) as client:
                for _ in range(pages):
                    current = connecting.connection_of(department)
                    if job.finished_at or not current or current.host != job.host:
                        break
                    _read_page(job, connection, client)
        except neris.NerisError as fault:
            job.problem = fault.sentence
            if isinstance(fault, neris.Refused):
                # Perhaps the cursor has expired. What is done is skipped on the way back.
                job.problem, job.cursor = "NERIS would not give the next page.", ""
            job.save()


def _read_page(job: PortalImport, connection: Connection, client: neris.Client) -> None:
    query = {
        "neris_id_entity": connection.department.neris_id,
        "page_size": PAGE_SIZE,
        "geo_format": "geojson",
    } | ({"cursor": job.cursor} if job.cursor else {})
    page = client.request("GET", "/incident", params=query)
    records, cursor = get(page, "incidents"), get(page, "next_cursor") or ""
    readable = isinstance(records, list) and all(get(record, "neris_id") for record in records)
    if not readable or (cursor and cursor == job.cursor):
        raise neris.TryLater
    schema = current_schema()
    for record in records:
        if not job.records.filter(neris_id=record["neris_id"][:300]).exists():
            _account_for(job, connection, record, schema)
    job.cursor, job.finished_at = cursor, None if cursor else timezone.now()
    job.save()


@transaction.atomic
def _account_for(job: PortalImport, connection: Connection, record: Record, schema: Schema) -> None:
    try:
        with transaction.atomic():
            arrival = bring_in(connection, record, schema)
    except Refused as refusal:
        arrival = Arrival(Outcome.LEFT, note=str(refusal))
    except (AttributeError, LookupError, TypeError, ValueError) as fault:
        # One record of a shape that nobody foresaw must not hold up the rest.
        logger.error("%s could not be read: %s", record["neris_id"], type(fault).__name__)
        arrival = Arrival(Outcome.LEFT, note="NERIS gave it in a form that cannot be read here.")
    PortalRecord.objects.create(
        job=job,
        neris_id=record["neris_id"][:300],
        number=str(get(record, "base.incident_number") or "")[:255],
        **vars(arrival),
    )
