"""A corrected mapping serves again for any file with the same header row."""

import hashlib

from departments.models import Department
from intake.cad.mapping import Mapping, plain
from intake.cad.recognizing import recognize
from intake.models import RememberedMapping
from intake.tables import Table


def mapping_for(department: Department, table: Table) -> Mapping:
    known = RememberedMapping.objects.of(department).filter(layout=_layout(table)).first()
    return recognize(table, Mapping.from_json(known.mapping) if known else None)


def remember(department: Department, table: Table, mapping: Mapping) -> None:
    """Nothing tells one headerless file from another, so those are not remembered."""
    if table.headers:
        RememberedMapping.objects.of(department).update_or_create(
            department=department, layout=_layout(table), defaults={"mapping": mapping.to_json()}
        )


def _layout(table: Table) -> str:
    return hashlib.sha256(repr([plain(each) for each in table.headers or []]).encode()).hexdigest()
