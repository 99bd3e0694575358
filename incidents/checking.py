"""What is wrong with a report, and what is missing from it."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils import timezone

from incidents.answers import without_local
from incidents.payload import Assembled, assemble
from incidents.questions.base import UNREAD, blocks
from incidents.questions.pin import aid_reminders
from incidents.report import Report
from incidents.steps.call import STEP_SWITCHES
from incidents.steps.newer import steps_for
from neris import addresses
from neris.findings import Finding, error, warning
from neris.rules import NERIS_START, check_incident

# Neither is the crew's to give: the number comes on submitting, and the ID may come much later.
NOT_YET_KNOWN = {"department_neris_id": "FD00000000", "incident_number": "0"}
# Nobody can say these about a call that they never reached.
SEEN_ON_SCENE = ("fire_detail", "medical_details", "hazsit_detail", "actions_tactics", "base")


def check(report: Report, assembled: Assembled | None = None) -> list[Finding]:
    """Errors first. A finding about a derived value points at the answer that it came from."""
    assembled = assembled or assemble(report)
    payload = assembled.payload
    base = NOT_YET_KNOWN | payload["base"]
    dispatch = {"incident_number": base["incident_number"]} | payload["dispatch"]
    found = check_incident(
        payload | {"base": base, "dispatch": dispatch}, timezone.now(), report.schema
    )
    if report.switched_on("canceled") or report.switched_on("nobody"):
        found = [f for f in found if f.is_error or not f.path.startswith(SEEN_ON_SCENE)]
    if report.switched_on("nobody"):
        found = [f for f in found if f.is_error or f.rule != "R25"]
    if report.incident.date < NERIS_START.date():
        found = [f for f in found if f.rule != "R11"]
        found.append(warning("local.times", "A call before 2025 is history, never sent.", "R11"))
    findings = [*_unread(report), *(_at_source(f, assembled) for f in found), *_gaps(report)]
    findings += aid_reminders(report)
    distinct = {(f.path, f.message): f for f in findings}
    return sorted(distinct.values(), key=lambda finding: not finding.is_error)


def _at_source(finding: Finding, assembled: Assembled) -> Finding:
    for derived, source in assembled.sources.items():
        if f"{finding.path}.".startswith(f"{derived}."):
            return replace(finding, path=source + finding.path.removeprefix(derived))
    return finding


def _unread(report: Report) -> Iterator[Finding]:
    if not report.get(UNREAD):
        return
    for step in steps_for(report.schema):
        for block in blocks(step.lay_out(report)):
            for each in block.inputs:
                if each.problem:
                    yield error(each.name, each.problem, "unread")


def _gaps(report: Report) -> Iterator[Finding]:
    """What the department's own records need, although NERIS does not."""
    if report.incident.imported and not report.get("local.dispatched"):
        return
    if not addresses.street_line(report.get("base.location") or {}) and not report.get(
        "base.point"
    ):
        yield warning("base.location", "Give an address or drop a pin.", "local")
    for step in steps_for(report.schema):
        paths = step.body.owned() if report.switched_on(step.slug) else []
        if paths and not any(map(report.get, paths)):
            yield warning(paths[0], f"“{STEP_SWITCHES[step.slug]}” is on, with no answers.", "R26")
    no_action = "actions_tactics.action_noaction.noaction_type"
    if report.get(no_action) and any(map(without_local, report.rows("medical_details"))):
        yield warning(
            no_action, "This says that nothing was done, but there is a patient.", "local"
        )
    if not report.crew and not report.switched_on("nobody"):
        yield warning("local.crew", "No one is marked as having responded.", "local")
    units = {unit.designation for row in report.responses if (unit := report.own_unit(row))}
    for member, entry in report.crew.items():
        if not entry.get("how"):
            yield warning(f"local.crew.{member}", "Say how they responded.", "local")
        elif entry.get("unit") and entry["unit"] not in units:
            yield warning(f"local.crew.{member}", "That unit is not on the call.", "local")
