"""Incident numbers: one sequence for each department and year, and none given twice."""

import re

from incidents.models import Incident, NumberSequence


def spell_number(pattern: str, year: int, count: int) -> str:
    """Fill in {YYYY} or {YY}, and {NNNN} with as many digits as it has Ns."""
    number = pattern.replace("{YYYY}", str(year)).replace("{YY}", f"{year % 100:02}")
    return re.sub(r"\{(N+)\}", lambda found: str(count).zfill(len(found[1])), number)


def give_number(incident: Incident) -> None:
    """Number an incident that has none. Call it inside the transaction that saves it."""
    if incident.number:
        return
    department, year = incident.department, incident.year
    sequences = NumberSequence.objects.of(department).select_for_update()
    sequence, _ = sequences.get_or_create(department=department, year=year)
    that_year = Incident.objects.of(department).filter(year=year)
    while not incident.number:
        number = spell_number(department.number_pattern, year, sequence.next_number)
        sequence.next_number += 1
        # An import may have brought this number already.
        if not that_year.filter(number=number).exists():
            incident.number = number
    sequence.save()
