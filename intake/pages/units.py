"""The units that a page names, and which of them are the department's."""

from collections.abc import Iterable

from departments.models import Department, Unit
from intake.models.pages import Page
from intake.pages.pieces import units_in


def unit_key(name: str) -> str:
    """E-1 is E1."""
    return "".join(filter(str.isalnum, name)).casefold()


def our_units(department: Department) -> dict[str, str]:
    """Each unit's name, by the key of either of its radio names."""
    return {
        unit_key(name): unit.designation
        for unit in Unit.objects.of(department)
        for name in (unit.second_designation, unit.designation)
        if name
    }


def unknown_units(department: Department, pages: Iterable[Page]) -> list[str]:
    paged = {unit_key(n): n for page in pages for n in units_in(page.pieces.get("units", ""))}
    ours = our_units(department) if paged else {}
    return [name for key, name in paged.items() if key not in ours]
