"""One report's turn: read what NERIS holds, then write at most once.

Whatever a write puts in doubt is saved before the request goes, so a crash at any line leaves a
row from which the next turn does the right thing.
"""

from datetime import datetime, timedelta
from typing import Any

from departments.models import Department
from incidents.models import Revision, Status
from neris import client as neris
from neris.findings import Finding, error
from neris.values import get
from submissions.models import Attempt, State, Submission
from submissions.outbox import cad, late, records, sentences
from submissions.outbox.history import History
from submissions.outbox.records import Record

# Longer than NERIS is known to take over a new record.
FIRST_WAIT = timedelta(minutes=2)
LONGEST_WAIT = timedelta(hours=6)
# A record that has not shown up in this time is not coming.
PATIENCE = timedelta(days=1)


class Turn:
    def __init__(
        self, submission: Submission, department: Department, client: neris.Client, now: datetime
    ) -> None:
        self.submission = submission
        self.department = department
        self.client = client
        self.now = now
        self.sent = False
        self.state_found = submission.state

    def take(self) -> None:
        row = self.submission
        if late.end_wait(row, self.now):
            self.save()
        try:
            if row.incident.status == Status.VOID:
                self.withdraw()
            elif row.state != State.WAITING:
                self.follow(self.look_up())
            elif row.incident.is_history:
                self.hold_back()
            else:
                self.deliver()
        except neris.StillProcessing:
            self.wait(sentences.PROCESSING)
        except neris.TryLater as fault:
            self.wait(row.message if row.needs_a_person else fault.sentence, fault.retry_after)
            raise
        except neris.NotAllowed as fault:
            if isinstance(fault, neris.BadCredentials) or self.filed_under == self.our_id:
                raise
            self.settle(
                State.STUCK,
                f"This report went to NERIS under your earlier NERIS ID, {self.filed_under}, "
                "so ask the NERIS helpdesk to move it.",
            )

    @property
    def our_id(self) -> str:
        return self.department.neris_id

    @property
    def filed_under(self) -> str:
        """A record stays with the department ID that it was created under."""
        return self.submission.neris_id.partition("|")[0] or self.our_id

    @property
    def overdue(self) -> bool:
        sent_at = self.submission.sent_at
        return sent_at is None or self.now - sent_at > PATIENCE

    def deliver(self) -> None:
        row = self.submission
        revision = row.revision = row.incident.latest_revision
        assert revision is not None
        if not (row.in_neris or row.unanswered or self.reserve_id(revision)):
            return
        record = self.look_up()
        if row.may_refile and (record is None or row.neris_status in sentences.DEAD):
            self.refile(revision)
        elif record is None and row.in_neris:
            self.follow(None)
        elif record is None:
            self.create(row.unanswered or revision)
        elif row.in_neris:
            self.bring_up_to_date(record, revision)
        else:
            self.meet(record, revision)

    def meet(self, record: Record, revision: Revision) -> None:
        """A record that we do not know as ours has the expected ID."""
        history = History(self.client, self.submission.neris_id, record)
        if self.adopt(record, revision, history):
            self.bring_up_to_date(record, revision)
        elif self.submission.neris_status == "SUBMITTED":
            self.wait(sentences.PROCESSING)
        else:
            message = sentences.RENUMBERED if history.names_us else sentences.THEIRS
            self.settle(State.CONFLICT, message)

    def reserve_id(self, revision: Revision) -> bool:
        row = self.submission
        neris_id = records.expected_id(revision, self.our_id)
        others = Submission.objects.filter(host=row.host, neris_id=neris_id).exclude(pk=row.pk)
        if twin := others.select_related("incident").first():
            row.neris_id = ""
            ours = twin.incident.department_id == self.department.pk
            name = f"Report {twin.incident.number}" if ours else "Another report"
            reason = f"{name} has the same dispatch number and call time."
            self.refuse(
                [error("dispatch.incident_number", reason, "P12")],
                f"{reason[:-1]}, which NERIS would take for one call, so correct or void this one.",
            )
            return False
        if neris_id != row.neris_id:
            # A go-ahead to overwrite was for the record that the chief was asked about.
            row.neris_id, row.neris_status, row.may_overwrite = neris_id, "", False
        return True

    def adopt(self, record: Record, revision: Revision, history: History) -> bool:
        """Take a record under the expected ID as ours to update, if it is."""
        row, posted = self.submission, self.submission.unanswered
        if (
            posted
            and records.same_number(record, posted)
            and (records.same_story(record, posted) or history.names_us)
        ):
            row.sent_revision, row.digest = posted, records.digest(posted)
        elif row.neris_status == "PENDING_INCIDENT_DATA" or row.may_overwrite:
            row.sent_at = self.now
        elif records.same_number(record, revision) and history.names_us:
            # Ours, but sent after the backup that this database was restored from.
            row.sent_at = self.now
            if history.began_with_a_cad:
                row.cad_fields = sorted(cad.dispatch_of(record))
        else:
            row.unanswered = None
            return False
        row.in_neris, row.unanswered = True, None
        return True

    def create(self, revision: Revision) -> None:
        row = self.submission
        in_doubt = row.unanswered
        row.unanswered, row.sent_at = revision, self.now
        body = records.body(revision, self.filed_under)
        try:
            reply = self.write("POST", f"/incident/{self.filed_under}", body, revision)
        except neris.Conflict:
            # Somebody's record is on its way in. It can be ours only from an earlier try.
            row.unanswered = in_doubt
            self.wait(sentences.PROCESSING)
        except neris.Refused as refusal:
            # An earlier try was probably refused too, but is looked for before a correction goes.
            if not in_doubt or revision != row.revision:
                row.unanswered, row.neris_id = None, ""
            if revision == row.revision:
                self.refuse(refusal.findings)
            else:
                self.deliver()
        except (neris.NotAllowed, neris.NotFound) as fault:
            row.unanswered = in_doubt
            row.save()
            if isinstance(fault, neris.NotFound):
                raise neris.NotAllowed(sentences.UNKNOWN_DEPARTMENT) from None
            raise
        else:
            self.created(reply, revision)

    def created(self, reply: Any, revision: Revision) -> None:
        row = self.submission
        neris_id = get(reply, "neris_id")
        if not isinstance(neris_id, str) or not neris_id.startswith(f"{self.filed_under}|"):
            raise neris.TryLater
        row.neris_id, row.in_neris, row.unanswered = neris_id, True, None
        row.neris_status = records.status(reply)
        self.taken(revision)

    def refile(self, revision: Revision) -> None:
        """NERIS holds nothing live for this report, so it starts over."""
        row = self.submission
        before = row.neris_id
        row.may_refile = False
        if not (row.in_neris or row.neris_status in sentences.DEAD):
            self.create(row.unanswered or revision)
            return
        row.in_neris, row.unanswered, row.digest, row.cad_fields = False, None, "", []
        if not self.reserve_id(revision):
            return
        if row.neris_id != before:
            self.deliver()
            return
        self.create(revision)
        if row.state == State.WAITING and not row.in_neris and row.neris_status in sentences.DEAD:
            row.in_neris = True
            self.settle(
                State.STUCK,
                "NERIS will not take this report while it keeps the failed or deleted one, "
                "so ask the NERIS helpdesk to clear that.",
            )

    def bring_up_to_date(self, record: Record, revision: Revision) -> None:
        row = self.submission
        if row.digest == records.digest(revision):
            row.sent_revision = revision
            self.follow(record)
        elif row.neris_status in sentences.DEAD:
            self.follow(record)
        elif row.neris_status == "SUBMITTED":
            self.wait(sentences.PROCESSING)
        else:
            self.update(record, revision)

    def update(self, record: Record, revision: Revision) -> None:
        row = self.submission
        body = records.body(revision, self.filed_under)
        if row.neris_status == "PENDING_INCIDENT_DATA" and (
            row.from_neris or not row.sent_revision
        ):
            row.cad_fields = sorted(cad.dispatch_of(record))
        if row.cad_fields:
            body = cad.keeping(row.cad_fields, record, body)
        # Until NERIS answers it may hold either body, so even going back to the old one is sent.
        held, row.digest = row.digest, ""
        try:
            with late.in_doubt(row, revision, self.now):
                self.write("PUT", neris.incident_path(row.neris_id), body, revision)
        except neris.Refused as refusal:
            row.digest = held
            self.refuse(refusal.findings)
        except (neris.NotFound, neris.Conflict):
            self.wait(sentences.PROCESSING)
        except neris.BadCredentials:
            raise
        except neris.NotAllowed:
            row.digest = held
            self.settle(
                State.STUCK,
                "NERIS does not let your client ID change this record, so correct it in the "
                "NERIS portal or ask the NERIS helpdesk.",
            )
        else:
            self.taken(revision)

    def taken(self, revision: Revision) -> None:
        row = self.submission
        row.sent_revision, row.digest, row.sent_at = revision, records.digest(revision), self.now
        row.findings, row.tries, self.sent = [], 0, True
        state = State.SENT if revision == row.revision else State.WAITING
        self.settle(state, sentences.PROCESSING, look_again=FIRST_WAIT)

    def follow(self, record: Record | None) -> None:
        row = self.submission
        if record is None and self.overdue:
            self.settle(State.STUCK, sentences.MISSING)
        elif record is None:
            self.wait(sentences.PROCESSING)
        elif row.neris_status in sentences.DEAD:
            self.settle(State.STUCK, sentences.DEAD[row.neris_status])
        elif row.neris_status == "REJECTED":
            self.settle(State.REFUSED, sentences.REJECTED, look_again=PATIENCE)
        elif row.neris_status == "APPROVED":
            # Weather and the like may be added after approval.
            complete = (row.additions or self.overdue) and not late.threatens(row)
            row.findings = []
            self.settle(State.FILED, look_again=None if complete else LONGEST_WAIT)
        else:
            row.state = State.SENT
            self.wait(sentences.FOLLOWING.get(row.neris_status, sentences.PROCESSING))

    def withdraw(self) -> None:
        """Nothing more is written for a voided report, but it may have got there already."""
        row = self.submission
        tried = row.in_neris or row.unanswered
        record = self.look_up() if tried else None
        if record and row.unanswered:
            self.claim_unanswered(record, row.unanswered)
        if record and row.in_neris and row.neris_status not in sentences.DEAD:
            self.settle(State.TO_REMOVE, sentences.REMOVE, look_again=PATIENCE)
        elif tried and not record and row.neris_status in ("", "SUBMITTED") and not self.overdue:
            row.state = State.WAITING
            self.wait("This report was voided, and NERIS is being checked for a copy of it.")
        else:
            self.release("This report was voided and is not on file in NERIS.")

    def hold_back(self) -> None:
        """Marked as history while it waited. It is queued again if the mark comes off."""
        row = self.submission
        if row.unanswered and (record := self.look_up()):
            self.claim_unanswered(record, row.unanswered)
        if row.in_neris:
            row.revision, row.state = row.sent_revision, State.SENT
            self.follow(self.look_up())
        elif row.unanswered and not self.overdue:
            self.wait("This report is history, and NERIS is being checked for a copy of it.")
        else:
            self.release("This report is history, so it is not sent.")

    def claim_unanswered(self, record: Record, posted: Revision) -> None:
        row = self.submission
        self.adopt(record, posted, History(self.client, row.neris_id, record))
        row.in_neris = row.sent_revision == posted

    def release(self, message: str) -> None:
        row = self.submission
        row.neris_id, row.in_neris, row.digest, row.findings = "", False, "", []
        row.revision = row.unanswered = None
        self.settle(State.WITHDRAWN, message)

    def look_up(self) -> Record | None:
        row = self.submission
        try:
            path = neris.incident_path(row.neris_id)
            record: Record = self.client.request("GET", path, params={"geo_format": "geojson"})
            if not records.status(record):
                raise neris.TryLater
        except neris.NotFound:
            if row.in_neris or row.unanswered:
                self.log(Attempt.Action.CHECK, "NERIS does not show the report.", 404)
            return None
        except neris.NerisError as fault:
            self.log(Attempt.Action.CHECK, fault.sentence, fault.status)
            if isinstance(fault, neris.Refused | neris.Conflict):
                raise neris.TryLater(status=fault.status) from None
            raise
        status = records.status(record)
        if status != row.neris_status:
            words = status.replace("_", " ").lower()
            self.log(Attempt.Action.CHECK, f"NERIS lists the record as {words}.", 200)
        row.neris_status, row.additions = status, records.additions(record)
        return record

    def write(self, method: str, path: str, body: Record, revision: Revision) -> Any:
        row = self.submission
        row.next_attempt_at = self.now + FIRST_WAIT
        row.save()
        action = Attempt.Action.CREATE if method == "POST" else Attempt.Action.UPDATE
        attempt = self.log(action, "No answer was recorded.", revision=revision)
        try:
            reply = self.client.request(method, path, json=body)
        except neris.NerisError as fault:
            attempt.outcome, attempt.http_status = fault.sentence, fault.status
            attempt.save()
            raise
        attempt.outcome = "NERIS received it."
        attempt.save()
        return reply

    def log(
        self, action: str, outcome: str, status: int | None = None, revision: Revision | None = None
    ) -> Attempt:
        return Attempt.objects.create(
            submission=self.submission,
            revision_id=revision.pk if revision else self.submission.revision_id,
            action=action,
            outcome=outcome,
            http_status=status,
        )

    def refuse(self, findings: list[Finding], message: str = sentences.REFUSED) -> None:
        self.submission.findings = [{"path": f.path, "message": f.message} for f in findings]
        self.settle(State.REFUSED, message)

    def wait(self, message: str, at_least: int = 0) -> None:
        row = self.submission
        wait = max(FIRST_WAIT * 2 ** min(row.tries, 10), timedelta(seconds=at_least))
        row.message, row.next_attempt_at = message, self.now + min(wait, LONGEST_WAIT)
        row.tries += 1
        self.save()

    def settle(self, state: State, message: str = "", look_again: timedelta | None = None) -> None:
        row = self.submission
        row.state, row.message = state, message
        row.may_overwrite = row.may_refile = False
        row.next_attempt_at = self.now + look_again if look_again else None
        self.save()

    def save(self) -> None:
        """Write the turn's result, unless a person decided something while NERIS was asked."""
        row = self.submission
        values = {
            field.attname: getattr(row, field.attname)
            for field in Submission._meta.concrete_fields
            if not field.primary_key
        }
        Submission.objects.filter(pk=row.pk, state=self.state_found).update(**values)
        self.state_found = row.state
