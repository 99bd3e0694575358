"""What a department aims for at a structure fire, by demand zone."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from departments.models import Department, DepartmentQuerySet
from departments.models.regions import DemandZone

# People, minutes and percent of fires.
USUAL_TARGETS = {
    DemandZone.URBAN: (15, 9, 90),
    DemandZone.SUBURBAN: (10, 10, 80),
    DemandZone.RURAL: (6, 14, 80),
    DemandZone.REMOTE: (4, None, 90),
}
CHECK_THE_STANDARD = (
    "These targets are a starting point. Check them against the edition of NFPA 1720 that your "
    "department follows."
)


class StaffingTarget(models.Model):
    department = models.ForeignKey(Department, models.CASCADE, related_name="staffing_targets")
    zone = models.CharField("demand zone", max_length=10, choices=DemandZone.choices)
    people = models.PositiveSmallIntegerField("people on scene", validators=[MinValueValidator(1)])
    minutes = models.PositiveSmallIntegerField(
        "minutes from the tone",
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text="Leave it blank for no time limit.",
    )
    percent = models.PositiveSmallIntegerField(
        "percent of fires", validators=[MinValueValidator(1), MaxValueValidator(100)]
    )

    objects = DepartmentQuerySet.as_manager()

    class Meta:
        verbose_name = "NFPA 1720 target"
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["department", "zone"], name="one_target_per_zone")
        ]

    def __str__(self) -> str:
        return f"{self.get_zone_display()} zone"


def targets_of(department: Department) -> dict[str, StaffingTarget]:
    """By zone. Where the department has stored none, the usual one, unsaved."""
    usual: dict[str, StaffingTarget] = {
        zone.value: StaffingTarget(
            department=department, zone=zone.value, people=people, minutes=minutes, percent=percent
        )
        for zone, (people, minutes, percent) in USUAL_TARGETS.items()
    }
    return usual | {target.zone: target for target in StaffingTarget.objects.of(department)}


def store_usual_targets(department: Department) -> None:
    """Give the chief a row to edit for every zone."""
    unsaved = [target for target in targets_of(department).values() if not target.pk]
    StaffingTarget.objects.bulk_create(unsaved, ignore_conflicts=True)
