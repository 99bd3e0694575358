"""Questions whose choices are the department's own members and neighbors."""

from typing import Any

from incidents.questions.ask import Ask
from incidents.questions.base import Input
from incidents.questions.formats import Format, Pick
from incidents.questions.scope import Scope


class AskMember(Ask):
    """Picking a member has the page fill in their rank and years of service."""

    def __init__(self, path: str, label: str, help: str, why_local: str) -> None:
        super().__init__(path, label, help, format=Pick(()), why_local=why_local)

    def format_in(self, scope: Scope) -> Format:
        return Pick([(str(member.pk), member.name) for member in scope.report.members])

    def inputs(self, scope: Scope) -> list[Input]:
        [control] = super().inputs(scope)
        control.kind = "select"
        control.fills = {
            str(member.pk): {
                scope.input_name("rank"): member.rank,
                scope.input_name("years_of_service"): member.years_of_service(scope.report.day),
            }
            for member in scope.report.members
        }
        return [control]


class AskNeighbor(Ask):
    """Picking a neighbor has the page fill in its NERIS ID, which is the answer that is kept."""

    def inputs(self, scope: Scope) -> list[Input]:
        [control] = super().inputs(scope)
        names = {neighbor.neris_id: neighbor.name for neighbor in scope.report.neighbors}
        control.kind = "neighbor"
        control.choices = [(n.neris_id, n.name) for n in scope.report.neighbors if not n.retired]
        control.text = names.get(control.text, control.text)
        return [control]

    def store(self, scope: Scope, value: Any) -> None:
        super().store(scope, value and value.upper().replace(" ", ""))
