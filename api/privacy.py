"""A payload less what the pages withhold. The questions say what is private, for both."""

from collections.abc import Iterator
from copy import deepcopy
from functools import lru_cache

from incidents.answers import Answers, get, locate, split
from incidents.questions.base import Item
from incidents.questions.containers import Also, Container
from incidents.questions.scope import join
from incidents.report import Report
from incidents.steps.newer import steps_for
from neris.schema import INCIDENT, Schema
from neris.validation import schema_errors
from neris.values import each


def public_part(report: Report, payload: Answers) -> Answers:
    if not report.is_private:
        return payload
    public = deepcopy(payload)
    paths = [
        split(path) for pattern in _patterns(report.schema) for path, _ in each(public, pattern)
    ]
    # The pages show no field that NERIS does not know, and it could hold anything.
    faults = schema_errors(public, report.schema, INCIDENT)
    paths += [locate(public, fault.path) for fault in faults if fault.rule == "unknown"]
    for path in filter(None, paths):
        if isinstance(holder := get(public, path[:-1]), dict):
            holder.pop(path[-1], None)
    return public


@lru_cache(maxsize=4)
def _patterns(schema: Schema) -> set[str]:
    return {pattern for step in steps_for(schema) for pattern in _private(step.body, "")}


def _private(item: Item, prefix: str) -> Iterator[str]:
    if item.private:
        yield from (join(prefix, path) for path in item.owned())
    elif isinstance(item, Container) and not isinstance(item, Also):
        for inner in item.items:
            yield from _private(inner, join(prefix, item.pattern))
