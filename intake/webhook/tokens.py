"""The token that lets a service post a department's pages."""

import hashlib
import secrets

from django.utils import timezone

from departments.models import Department
from intake.models import Webhook


def issue_token(department: Department) -> str:
    """A new token, which ends any earlier one. Only its hash is kept."""
    token = secrets.token_urlsafe(32)
    fresh = {"token_digest": _digest(token), "created_at": timezone.now()}
    Webhook.objects.update_or_create(
        department=department, defaults=fresh | {"refusal": "", "refused_at": None}
    )
    return token


def revoke(department: Department) -> None:
    Webhook.objects.of(department).delete()


def hook_for(token: str) -> Webhook | None:
    return Webhook.objects.filter(token_digest=_digest(token)).first()


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
