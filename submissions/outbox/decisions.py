"""What people tell the outbox. None of it talks to NERIS: the next pass does."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from departments.models import Member
from incidents.models import Incident
from incidents.services import Refused
from submissions import connecting
from submissions.models import Attempt, State, Submission
from submissions.outbox import records


def overwrite(submission: Submission, member: Member) -> None:
    """Replace someone else's record in NERIS with our report."""
    _decide(
        submission,
        member,
        [State.CONFLICT, State.KEPT_THEIRS],
        "to replace NERIS’s record",
        **_requeued(),
        may_overwrite=True,
    )


def keep_theirs(submission: Submission, member: Member) -> None:
    """Leave NERIS as it is. A later correction raises the question again."""
    _decide(
        submission,
        member,
        [State.CONFLICT, State.STUCK, State.TO_REMOVE],
        "to leave NERIS as it is",
        state=State.KEPT_THEIRS,
        next_attempt_at=None,
        message=f"{member.name} chose to leave NERIS as it is.",
    )


def try_again(submission: Submission, member: Member) -> None:
    """Send a refused report as it stands, or file anew one that NERIS lost, failed or deleted."""
    stuck = submission.state == State.STUCK
    _decide(
        submission,
        member,
        [State.STUCK if stuck else State.REFUSED],
        "to try again",
        officers_too=not stuck,
        **_requeued(),
        may_refile=stuck,
    )


def _requeued() -> dict[str, Any]:
    return {"state": State.WAITING, "message": "", "tries": 0, "next_attempt_at": timezone.now()}


@transaction.atomic
def _decide(
    submission: Submission,
    member: Member,
    open_in: list[State],
    choice: str,
    officers_too: bool = False,
    **changes: Any,
) -> None:
    ours = Submission.objects.of(member.department).filter(pk=submission.pk)
    if not (member.is_officer if officers_too else member.is_chief) or not ours.exists():
        raise PermissionDenied(f"Only {'officers' if officers_too else 'chiefs'} can do this.")
    if not ours.filter(state__in=open_in).update(**changes):
        raise Refused("This report’s standing with NERIS has changed. Look at it again.")
    submission.refresh_from_db()
    Attempt.objects.create(
        submission=submission,
        revision=submission.revision,
        action=Attempt.Action.DECISION,
        outcome=f"{member.name} chose {choice}.",
    )


@transaction.atomic
def note_already_filed(incident: Incident, neris_id: str, status: str) -> Submission:
    """Record that a report came from NERIS as it now stands, so that only corrections are sent.

    Call it in the transaction that imports the report, or a pass could queue the report first.
    """
    connection = connecting.required_connection(incident.department)
    submissions = Submission.objects.through(connection)
    if known := submissions.filter(neris_id=neris_id).first():
        return known
    submission, _ = submissions.get_or_create(incident=incident, host=connection.host)
    if submission.in_neris or submission.unanswered_id:
        return submission
    revision = Incident.objects.of(incident.department).get(pk=incident.pk).latest_revision
    submission.neris_id, submission.neris_status = neris_id, status
    submission.in_neris = submission.from_neris = True
    submission.revision = submission.sent_revision = revision
    submission.digest = records.digest(revision) if revision else ""
    submission.message, submission.findings = "", []
    submission.sent_at = now = timezone.now()
    settled = status == "APPROVED"
    submission.state = State.FILED if settled else State.SENT
    submission.next_attempt_at = None if settled else now
    submission.save()
    return submission
