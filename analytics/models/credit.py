"""The department's own terms for length-of-service (LOSAP) points and stipends."""

from datetime import MAXYEAR, MINYEAR
from decimal import Decimal
from fractions import Fraction
from math import ceil

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from departments.models import Department, DepartmentQuerySet
from neris.labels.calls import family_label

PERCENT = [MinValueValidator(Decimal("0.01")), MaxValueValidator(Decimal(100))]
NOT_NEGATIVE = [MinValueValidator(Decimal(0))]


class CreditRule(models.Model):
    """Points, all or nothing, for attending a share of one category's calls in a year."""

    department = models.ForeignKey(Department, models.PROTECT, related_name="credit_rules")
    name = models.CharField("category", max_length=60, help_text="Such as Fire calls.")
    families = models.JSONField("call types in it", default=list)
    points = models.PositiveSmallIntegerField(
        help_text="A member earns all of them or none. To stop a rule, change this to 0."
    )
    percent = models.DecimalField(
        "percent of calls needed",
        max_digits=5,
        decimal_places=2,
        validators=PERCENT,
        help_text="Tiers, below, change this in a busier year.",
    )
    counts_standby = models.BooleanField("standing by at the station counts", default=True)
    first_year = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1900), MaxValueValidator(2200)],
        help_text="Leave it blank to give these points for every earlier year too.",
    )
    # Set when a change leaves this version of the rule to the years before it.
    last_year = models.PositiveSmallIntegerField(null=True, editable=False)

    objects = DepartmentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name = "LOSAP rule"
        constraints = [
            models.UniqueConstraint(
                fields=["department", "name"],
                condition=models.Q(last_year=None),
                name="one_current_credit_rule_per_name",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        namesakes = CreditRule.objects.filter(department=self.department_id, name=self.name)
        for other in namesakes.exclude(pk=self.pk):
            if other.span.start in self.span or self.span.start in other.span:
                raise ValidationError(
                    {"name": f"This category has a rule already ({other.years}). Change that one."}
                )

    @property
    def span(self) -> range:
        return range(self.first_year or MINYEAR, (self.last_year or MAXYEAR) + 1)

    @property
    def years(self) -> str:
        first, last = self.first_year, self.last_year
        if first and last:
            return str(first) if first == last else f"{first} to {last}"
        if last:
            return f"Up to {last}"
        return f"From {first}" if first else "Every year"

    @property
    def call_types(self) -> str:
        return ", ".join(map(family_label, self.families))

    def percent_for(self, calls: int) -> Decimal:
        reached = [tier.percent for tier in self.tiers.all() if tier.from_calls <= calls]
        return reached[-1] if reached else self.percent

    def calls_needed(self, calls: int) -> int:
        return ceil(Fraction(self.percent_for(calls)) * calls / 100)


class CreditTier(models.Model):
    DEPARTMENT_PATH = "rule__department"

    rule = models.ForeignKey(CreditRule, models.CASCADE, related_name="tiers")
    from_calls = models.PositiveIntegerField("from this many calls a year")
    percent = models.DecimalField(
        "percent of calls needed", max_digits=5, decimal_places=2, validators=PERCENT
    )

    objects = DepartmentQuerySet.as_manager()

    class Meta:
        ordering = ["from_calls"]
        verbose_name = "tier"
        constraints = [
            models.UniqueConstraint(fields=["rule", "from_calls"], name="one_tier_per_call_count")
        ]

    def __str__(self) -> str:
        return f"From {self.from_calls:,} calls"


class StipendRate(models.Model):
    """In force from its first day until the next rate's."""

    department = models.ForeignKey(Department, models.PROTECT, related_name="stipend_rates")
    starts_on = models.DateField(
        "first day",
        help_text="When pay changes, add a new rate. Editing this one changes past sheets too.",
    )
    per_call = models.DecimalField(
        "dollars per call", max_digits=6, decimal_places=2, default=0, validators=NOT_NEGATIVE
    )
    per_hour = models.DecimalField(
        "dollars per hour",
        max_digits=6,
        decimal_places=2,
        default=0,
        validators=NOT_NEGATIVE,
        help_text="Paid on top of the amount per call. Either may be 0.",
    )

    objects = DepartmentQuerySet.as_manager()

    class Meta:
        ordering = ["starts_on"]
        constraints = [
            models.UniqueConstraint(
                fields=["department", "starts_on"],
                name="one_stipend_rate_per_day",
                violation_error_message="Another rate already starts on this day.",
            )
        ]

    def __str__(self) -> str:
        return f"From {self.starts_on:%b} {self.starts_on.day}, {self.starts_on.year}"
