"""What the page shows of an upload before it is imported."""

from itertools import islice
from typing import Any

from django.http import QueryDict

from incidents.models import Incident
from incidents.report import Report, unit_name
from incidents.services.storing import describe
from intake.cad.importing import preview
from intake.cad.mapping import CHOICES, ROLES, Mapping, MappingProblem, Question
from intake.cad.recognizing import recognize
from intake.cad.remembering import mapping_for
from intake.models import Upload
from intake.tables import Table
from intake.uploads import neris_json

ANSWERS = {
    "date_order": "Which comes first in dates?",
    "offsets": "Should the time offset in the file be trusted?",
    "crs": "Which coordinate system does the file use?",
}


def posted_mapping(table: Table, posted: QueryDict) -> Mapping:
    roles = [posted.get(f"column-{index}", "") for index in range(table.width)]
    if not any(roles):
        raise MappingProblem("Say what at least one column holds.")
    answers = {key: posted.get(key, "").strip() for key in ANSWERS}
    return Mapping.from_roles(table.headers, roles, **answers)


def review_neris(upload: Upload) -> dict[str, Any]:
    batch, incidents = neris_json.preview(upload)
    return {"batch": batch, "calls": [_call(each) for each in incidents], "is_ready": batch.rows}


def review_table(upload: Upload, table: Table, posted: QueryDict | None = None) -> dict[str, Any]:
    """With `posted`, the form is drawn as it was sent, because it could not be saved."""
    if upload.mapping:
        mapping = recognize(table, Mapping.from_json(upload.mapping))
    else:
        mapping = mapping_for(upload.department, table)
    context: dict[str, Any] = {"roles": ROLES, "is_headerless": table.headers is None}
    questions = mapping.questions
    try:
        found = preview(upload.department, table, mapping)
    except MappingProblem as problem:
        if all(question.otherwise for question in questions):
            context["problem"] = problem
    else:
        questions = found.questions
        context |= {"batch": found.batch, "calls": [_previewed(each) for each in found.reports]}
        context["is_ready"] = all(question.otherwise for question in questions)
    asked = {question.key: question for question in questions}
    for key, text in ANSWERS.items():
        if getattr(mapping, key):
            asked.setdefault(key, Question(key, text, CHOICES.get(key, {})))
    sent: Any = posted or {}
    context["questions"] = [(q, sent.get(key, getattr(mapping, key))) for key, q in asked.items()]
    rows = [row.cells for row in islice(table.rows(), 200)]
    context["columns"] = [
        {
            "heading": (table.headers[index] if table.headers else "") or f"Column {index + 1}",
            "examples": list(dict.fromkeys(filter(None, (cells[index] for cells in rows))))[:2],
            "role": sent.get(f"column-{index}", role),
        }
        for index, role in enumerate(mapping.roles(table.headers, table.width))
    ]
    return context


def _previewed(report: Report) -> dict[str, Any]:
    describe(report)
    return _call(report.incident, report.rows("dispatch.unit_responses"))


def _call(incident: Incident, responses: Any = ()) -> dict[str, Any]:
    return {"incident": incident, "units": ", ".join(filter(None, map(unit_name, responses)))}
