from django.db import models

from departments.models import DepartmentQuerySet, Member, Role, User
from incidents.models import Incident


class Scope(models.TextChoices):
    READ = "read", "Read reports, the roster, units and areas"
    WRITE = "write", "Write and submit reports"
    APPROVE = "approve", "Approve reports"


LEAST_ROLE = {"read": Role.MEMBER, "write": Role.MEMBER, "approve": Role.OFFICER}


class ApiToken(models.Model):
    """Lets a program act as one member. Only a digest of the secret is kept."""

    DEPARTMENT_PATH = "member__department"

    member = models.ForeignKey(Member, models.CASCADE, related_name="+", verbose_name="acts as")
    name = models.CharField("what it is for", max_length=100)
    scopes = models.JSONField(default=list)
    digest = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4)
    # Of the member's login as it was, so that resetting their access ends the token.
    login_stamp = models.CharField(max_length=64)
    made_by = models.ForeignKey(User, models.CASCADE, related_name="+")
    made_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    objects = DepartmentQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        verbose_name = "API token"

    def __str__(self) -> str:
        return self.name

    @property
    def current_scopes(self) -> list[str]:
        """Those that the member's role allows today."""
        return [scope for scope in self.scopes if self.member.ranks_as(LEAST_ROLE[scope])]


class IdempotencyKey(models.Model):
    """A create that was carried out, so that its retry finds the same incident."""

    DEPARTMENT_PATH = "member__department"

    member = models.ForeignKey(Member, models.CASCADE, related_name="+")
    key = models.CharField(max_length=255)
    payload_digest = models.CharField(max_length=64)
    incident = models.ForeignKey(Incident, models.CASCADE, related_name="+")

    objects = DepartmentQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "key"], name="one_create_per_key")]

    def __str__(self) -> str:
        return self.key
