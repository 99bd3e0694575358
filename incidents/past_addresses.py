"""Places that the department has been to before."""

from dataclasses import dataclass
from datetime import date

from departments.models import Department
from incidents.answers import Answers, get
from incidents.models import Incident, Status
from incidents.report import Report
from neris import addresses

SHORTEST_SEARCH = 3
MOST_SUGGESTED = 5
LOOKED_AT = 60
POINT, USE = "base.point", "base.location_use.use_type"
# A road with none of these is not one place.
ONE_PLACE = {"number", "complete_number", "cross_streets", "distance_marker"}


@dataclass(frozen=True)
class Recalled:
    """What an earlier report at the same address knew, and this one lacks."""

    day: date
    answers: Answers


def suggestions(department: Department, typed: str) -> list[str]:
    """The latest addresses that hold every typed word."""
    if len(typed.strip()) < SHORTEST_SEARCH:
        return []
    found = Incident.objects.of(department).exclude(status=Status.VOID)
    for word in typed.replace("\0", "").replace(",", " ").split()[:8]:
        found = found.filter(address__icontains=word)
    # A draft's address may be the very one that is half typed.
    finished = found.exclude(status=Status.DRAFT, is_history=False)
    locations = finished.values_list("answers__base__location", flat=True)[:LOOKED_AT]
    lines = (addresses.full_line(location) for location in locations if location)
    return list(dict.fromkeys(lines))[:MOST_SUGGESTED]


def recall(report: Report) -> Recalled | None:
    incident, here = report.incident, report.get("base.location") or {}
    lacking = [path for path in (POINT, USE) if not report.get(path)]
    if not lacking or not here.keys() & ONE_PLACE:
        return None
    line = addresses.street_line(here)
    earlier = Incident.objects.of(report.department).filter(address=line)
    latest = earlier.order_by("-date", "-started_at").values_list("pk", "status", "date", "answers")
    town = (here.get("postal_community") or "").casefold()
    for pk, status, day, answers in latest[:10]:
        if pk == incident.pk or status == Status.VOID:
            continue
        theirs = (get(answers, "base.location.postal_community") or "").casefold()
        known = {path: get(answers, path) for path in lacking if get(answers, path)}
        if known and (theirs == town or not theirs or not town):
            return Recalled(day, known)
    return None
