"""Questions for the fields that a newer NERIS schema has and our steps do not."""

from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from functools import lru_cache

from incidents.questions.ask import Ask
from incidents.questions.base import Item
from incidents.questions.containers import Branch, Container, Fold, Panel, Rows, Under
from incidents.questions.formats import format_of
from incidents.questions.scope import join
from incidents.steps import DECLARED, finish
from incidents.steps.step import Step
from neris import labels
from neris.schema import Node, Schema

HEADING = "More questions"
NEVER_ASKED = {
    "base.department_neris_id": "Taken from the department's record.",
    "base.incident_number": "Given by the department's numbering, or kept as imported.",
}


def unasked(steps: list[Step], schema: Schema) -> list[tuple[str, Node]]:
    homes = {home.path for step in steps for home in step.body.homes()} | NEVER_ASKED.keys()
    return [(path, node) for path, node in schema.incident.leaves() if path not in homes]


@lru_cache(maxsize=4)
def steps_for(schema: Schema) -> list[Step]:
    """The declared steps, with each new plain field asked beside the fields nearest to it."""
    new = [path for path, node in unasked(DECLARED, schema) if format_of(node, path)]
    if not new:
        return DECLARED
    steps = deepcopy(DECLARED)
    last = steps[DECLARED.index(finish.STEP)].body
    hosts: dict[str, Container] = {"": last}
    for step in steps:
        for pattern, container in _hosts(step.body, ""):
            hosts.setdefault(pattern, container)

    by_host = defaultdict(list)
    for path in new:
        pattern = max((p for p in hosts if not p or path.startswith(f"{p}.")), key=len)
        rest = path.removeprefix(pattern).lstrip(".")
        if _is_direct(schema, pattern, rest):
            by_host[pattern].append(rest)
    for pattern, paths in by_host.items():
        host = hosts[pattern]
        added = list(_questions(schema.incident.at(pattern), paths))
        is_whole_page = isinstance(host, Under) and isinstance(host.items[-1], Panel)
        host.items = (*host.items, *([Panel("", *added)] if is_whole_page else added))
    return steps


def _hosts(item: Item, pattern: str) -> Iterator[tuple[str, Container]]:
    if isinstance(item, Container):
        pattern = join(pattern, item.pattern)
        if item.path and isinstance(item, Under | Rows):
            yield pattern, item
        for inner in item.items:
            yield from _hosts(inner, pattern)


def _is_direct(schema: Schema, pattern: str, rest: str) -> bool:
    """Whether only plain objects lie between a container and the field."""
    keys = rest.split(".")
    between = (schema.incident.at(join(pattern, *keys[:end])) for end in range(1, len(keys)))
    return all(node is not None and node.kind == "object" for node in between)


def _questions(node: Node | None, paths: list[str]) -> Iterator[Item]:
    if node is None or node.kind != "union":
        yield Fold(HEADING, *(Ask(path, _label(path)) for path in paths))
        return
    for branch in dict.fromkeys(node.branches.values()):
        if own := [path for path in paths if branch.at(path)]:
            yield Branch(branch.fields["type"].codes[0], *_questions(branch, own))


def _label(path: str) -> str:
    return labels.label("_".join(path.removeprefix("base.").split(".")).upper())
