"""Setting up length-of-service rules from a preset."""

from decimal import Decimal

from django.db import transaction

from analytics.models.credit import CreditRule
from departments.models import Department
from neris.labels.calls import FAMILIES

NEW_YORK_CATEGORIES = {
    "Fire calls": [family for family in FAMILIES if family != "MEDICAL"],
    "Ambulance calls": ["MEDICAL"],
}
NEW_YORK_TIERS = {500: Decimal("7.5"), 1000: Decimal(5), 1500: Decimal("2.5")}


@transaction.atomic
def add_new_york_rules(department: Department) -> bool:
    """False where the department has rules already: more would award the same calls twice."""
    Department.objects.select_for_update().get(pk=department.pk)
    if CreditRule.objects.of(department).exists():
        return False
    for name, families in NEW_YORK_CATEGORIES.items():
        rule = CreditRule.objects.create(
            department=department, name=name, families=families, points=25, percent=10
        )
        for from_calls, percent in NEW_YORK_TIERS.items():
            rule.tiers.create(from_calls=from_calls, percent=percent)
    return True
