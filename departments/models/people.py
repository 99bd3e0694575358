from datetime import date
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models

from departments.models.department import Department
from departments.models.scoping import DepartmentQuerySet


class User(AbstractUser):
    """A login. What it may do comes from its place on a roster; a superuser is the operator."""

    is_first_login = models.BooleanField(default=False, editable=False)

    class Meta:
        constraints = [
            # Settles a race for the set-up link on any database.
            models.UniqueConstraint(
                fields=["is_first_login"],
                condition=models.Q(is_first_login=True),
                name="one_first_login",
            )
        ]

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        """Usernames are stored in lower case, since SQLite ignores case only in ASCII."""
        username = super().normalize_username(username)
        return username.lower() if isinstance(username, str) else username

    def places(self) -> "models.QuerySet[Member]":
        """This person's place on each roster, oldest first."""
        return self.memberships.filter(retired=False).select_related("department").order_by("pk")


class Role(models.TextChoices):
    """In rising order: each role can do all that the ones before it can."""

    MEMBER = "member"
    OFFICER = "officer"
    CHIEF = "chief"


class Member(models.Model):
    """A person on the roster, with or without a login."""

    department = models.ForeignKey(Department, models.PROTECT, related_name="members")
    user = models.ForeignKey(
        User, models.SET_NULL, null=True, blank=True, related_name="memberships"
    )
    role = models.CharField(max_length=10, choices=Role.choices, default=Role.MEMBER)
    name = models.CharField(max_length=150)
    rank = models.CharField(max_length=60, blank=True)
    number = models.CharField("member number", max_length=20, blank=True)
    joined_on = models.DateField(null=True, blank=True)
    left_on = models.DateField(null=True, blank=True)
    retired = models.BooleanField(default=False)

    objects = DepartmentQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["department", "user"], name="one_member_per_login")
        ]

    def __str__(self) -> str:
        return self.name

    def ranks_as(self, role: str) -> bool:
        return Role.values.index(self.role) >= Role.values.index(role)

    @property
    def is_officer(self) -> bool:
        return self.ranks_as(Role.OFFICER)

    @property
    def is_chief(self) -> bool:
        return self.ranks_as(Role.CHIEF)

    def years_of_service(self, on: date) -> float | None:
        if self.joined_on is None or self.joined_on > on:
            return None
        return round((on - self.joined_on).days / 365.25, 1)
