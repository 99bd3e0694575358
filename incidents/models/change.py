from django.db import models
from django.utils import timezone

from departments.models import DepartmentQuerySet, Member
from incidents.models.incident import Incident


class Change(models.Model):
    """One person's run of saves. What it left is the next one's `before`, or the report itself."""

    DEPARTMENT_PATH = "incident__department"

    class Way(models.TextChoices):
        FORM = "form"
        API = "api"
        IMPORT = "import"

    incident = models.ForeignKey(Incident, models.CASCADE, related_name="changes")
    member = models.ForeignKey(Member, models.PROTECT, null=True, related_name="changes")
    way = models.CharField(max_length=10, choices=Way.choices)
    before = models.JSONField()
    # The report's version and the time after the run's last save.
    version = models.PositiveIntegerField()
    at = models.DateTimeField(default=timezone.now)

    objects = DepartmentQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Version {self.version}"
