"""Who turned out: the units, and the members and how each came."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from departments.models import Member, Unit
from incidents import clock
from incidents.answers import LOCAL, Answers, put, without_local
from incidents.clock import Unreadable
from incidents.models import Attendance
from incidents.questions.arrivals import arrival_path
from incidents.questions.base import Home, Input, Problems, Question, Typed
from incidents.questions.containers import new_row, take_row
from incidents.questions.scope import SET_ASIDE, Scope
from incidents.report import CALL_TIMES, Report, unit_name

RESPONSES = "unit_responses"
How = Attendance.How


def crew_responses(report: Report) -> list[Answers]:
    """The crew's list of units, to change. It starts as the names on dispatch's, which stays."""
    if not report.rows(RESPONSES):
        names = ("unit_neris_id", "reported_unit_id")
        report.put(
            RESPONSES,
            [{key: row[key] for key in names if row.get(key)} for row in report.responses],
        )
    return report.rows(RESPONSES)


def riders(report: Report) -> Counter[str]:
    return Counter(entry["unit"] for entry in report.crew.values() if entry.get("unit"))


def on_call(report: Report) -> list[Unit]:
    found = map(report.own_unit, report.responses)
    return [unit for unit in found if unit]


class Units(Question):
    template = "report/questions/units.html"
    path = RESPONSES
    label = "Units"

    def homes(self) -> Iterator[Home]:
        yield Home("unit_responses.*.reported_unit_id", self.label)

    def offered(self, report: Report) -> list[Unit]:
        responded = on_call(report)
        return [unit for unit in report.units if not unit.retired or unit in responded]

    def inputs(self, scope: Scope) -> list[Input]:
        responded = on_call(scope.report)
        return [
            Input(f"unit.{unit.pk}", unit.designation, "tick", "yes" if unit in responded else "")
            for unit in self.offered(scope.report)
        ]

    def extras(self, scope: Scope) -> dict[str, Any]:
        report = scope.report
        return {"others": [unit_name(row) for row in report.responses if not report.own_unit(row)]}

    def facts(self, scope: Scope) -> list[tuple[str, str]]:
        names = ", ".join(filter(None, map(unit_name, scope.report.responses)))
        return [(self.label, names)] if names else []

    def write(self, scope: Scope, values: dict[str, Typed], changed: set[str]) -> Problems:
        report = scope.report
        for unit in self.offered(report):
            name = f"unit.{unit.pk}"
            if name not in changed or bool(values[name]) == (unit in on_call(report)):
                continue
            rows = crew_responses(report)
            report.put("local.units_confirmed", True)
            if values[name]:
                row = report.get((*SET_ASIDE, name)) or _fresh_response(report, unit)
                report.put((*SET_ASIDE, name), None)
                report.put(RESPONSES, [*rows, row | new_row()])
            else:
                _stand_down(report, unit, name)
        return {}


def _fresh_response(report: Report, unit: Unit) -> Answers:
    row: Answers = {"reported_unit_id": unit.designation}
    put(row, "unit_neris_id", unit.neris_id)
    put(row, "staffing", riders(report).get(unit.designation))
    dispatched = report.as_dispatched(row)
    for which, field in CALL_TIMES.items():
        typed = clock.moment(report.get((LOCAL, "times", which)))
        if typed and not dispatched.get(field):
            row[field] = clock.stamp(typed, report.zone)
    return row


def _stand_down(report: Report, unit: Unit, name: str) -> None:
    """Take a unit off the call. What was typed for it alone is kept, in case that was a slip."""
    for index, row in reversed(list(enumerate(report.rows(RESPONSES)))):
        if report.own_unit(row) == unit:
            taken = without_local(take_row(report, (RESPONSES, index)))
            if taken != _fresh_response(report, unit):
                report.put((*SET_ASIDE, name), taken)


class Crew(Question):
    template = "report/questions/crew.html"
    path = "local.crew"
    label = "Members"

    def homes(self) -> Iterator[Home]:
        yield Home(self.path, self.label, "NERIS takes head counts, not names.")

    def offered(self, report: Report) -> list[Member]:
        return [m for m in report.members if not m.retired or str(m.pk) in report.crew]

    def inputs(self, scope: Scope) -> list[Input]:
        report = scope.report
        names = [unit.designation for unit in report.units if not unit.retired]
        ways = [
            (f"rode {name}", f"Rode {name}") for name in dict.fromkeys([*names, *riders(report)])
        ]
        ways += [(How.DIRECT.value, "Came direct"), (How.STATION.value, "Stood by at station")]
        controls = []
        for member in self.offered(report):
            entry, name = report.crew.get(str(member.pk)), f"member.{member.pk}"
            how = f"{entry.get('how', '')} {entry.get('unit', '')}".strip() if entry else ""
            controls += [
                Input(name, member.name, "tick", "yes" if entry else ""),
                Input(f"{name}.how", f"How {member.name} responded", "select", how, choices=ways),
            ]
            controls[-1].text = dict(ways).get(how, "")
            controls[-1].paths = [f"{self.path}.{member.pk}"]
        return controls

    def facts(self, scope: Scope) -> list[tuple[str, str]]:
        controls = self.inputs(scope)
        lines = [
            f"{came.label}, {how.text[0].lower()}{how.text[1:]}" if how.text else came.label
            for came, how in zip(controls[::2], controls[1::2], strict=True)
            if came.value
        ]
        return [(self.label, "\n".join(lines))] if lines else []

    def write(self, scope: Scope, values: dict[str, Typed], changed: set[str]) -> Problems:
        report, problems = scope.report, {}
        earlier = riders(report)
        ways = dict(self.inputs(scope)[-1].choices)
        for member in self.offered(report):
            name = f"member.{member.pk}"
            if not changed & {name, f"{name}.how"}:
                continue
            way = str(values[f"{name}.how"])
            if way and way not in ways:
                problems[f"{name}.how"] = Unreadable("Choose from the list.")
                continue
            entry: Answers = {"by": report.editor and report.editor.pk}
            how, _, unit = way.partition(" ")
            put(entry, "how", how)
            put(entry, "unit", unit)
            put(entry, "on_scene", report.get(arrival_path(member.pk)))
            report.put((LOCAL, "crew", str(member.pk)), entry if values[name] else None)
        _recount(report, earlier)
        return problems


def _recount(report: Report, earlier: Counter[str]) -> None:
    """A unit's head count follows its riders, unless someone has typed another."""
    now = riders(report)
    if now == earlier:
        return
    for row in crew_responses(report):
        unit = report.own_unit(row)
        if unit and (report.with_dispatched(row).get("staffing") or 0) == earlier[unit.designation]:
            put(row, "staffing", now.get(unit.designation))
