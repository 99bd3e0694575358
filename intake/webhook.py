"""Pages posted by an SMS gateway or a paging service."""

import hashlib
import json
import secrets
from collections.abc import Iterator
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.db.models import F
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt

from departments.models import Department
from intake import pages
from intake.mail_text import decoded
from intake.models import Page, Webhook

REQUESTS_A_MINUTE = 60
DEEPEST = 32
# Where gateways put the text, in lowercase and best first.
TEXT_FIELDS = ["body", "text", "message", "content", "msg", "sms", "page", "messagetext"]
TEXT_FIELDS += ["message_text", "messagebody", "message_body", "body-plain", "textbody"]
FORMS = ("application/x-www-form-urlencoded", "multipart/form-data")


class Refusal(Exception):
    def __init__(self, status: int, sentence: str) -> None:
        super().__init__(sentence)
        self.status = status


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


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


@csrf_exempt
@login_not_required
def take_page(request: HttpRequest) -> HttpResponse:
    hook = Webhook.objects.filter(token_digest=_digest(_token(request))).first()
    if hook is None:
        sentence = "The token is missing, wrong or revoked. The chief can make a new one."
        return _refuse(Refusal(401, sentence))
    row, now = Webhook.objects.filter(pk=hook.pk), timezone.now()
    try:
        _admit(request, hook)
        text = _text(request)
        if not text.strip():
            raise Refusal(400, "The page has no text. Send it as the body, or in a “text” field.")
        page = pages.receive(hook.department, text, source=Page.Source.WEBHOOK, received_at=now)
    except (Refusal, pages.PageRefused) as refusal:
        row.update(refusal=str(refusal), refused_at=now)
        return _refuse(refusal if isinstance(refusal, Refusal) else Refusal(400, str(refusal)))
    row.update(last_page_at=now)
    if "X-Twilio-Signature" in request.headers:
        # Twilio takes the reply as orders, and logs an error for JSON.
        return HttpResponse("<Response/>", content_type="text/xml")
    return JsonResponse({"received": True, "page": page.pk})


def _token(request: HttpRequest) -> str:
    """Never from the path, which Django writes to the log when a request fails."""
    scheme, _, bearer = request.headers.get("Authorization", "").partition(" ")
    return (bearer if scheme.lower() == "bearer" else request.GET.get("token", "")).strip()


def _refuse(refusal: Refusal) -> HttpResponse:
    headers = {
        401: {"WWW-Authenticate": "Bearer"},
        405: {"Allow": "POST"},
        429: {"Retry-After": "60"},
    }
    body = {"received": False, "error": str(refusal)}
    return JsonResponse(body, status=refusal.status, headers=headers.get(refusal.status))


def _admit(request: HttpRequest, hook: Webhook) -> None:
    if request.method != "POST":
        raise Refusal(405, "The token is right, but pages must be sent by POST.")
    length = request.headers.get("Content-Length", "")
    if length.isdecimal() and int(length) > pages.LARGEST_PAGE:
        raise Refusal(413, "It is larger than 64 KB, the limit for a page.")
    row, minute = (
        Webhook.objects.filter(pk=hook.pk),
        timezone.now().replace(second=0, microsecond=0),
    )
    row.exclude(minute=minute).update(minute=minute, requests_in_minute=0)
    with_room = row.filter(requests_in_minute__lt=REQUESTS_A_MINUTE)
    if not with_room.update(requests_in_minute=F("requests_in_minute") + 1):
        raise Refusal(429, f"More than {REQUESTS_A_MINUTE} pages came in a minute. Send it again.")


def _text(request: HttpRequest) -> str:
    body = decoded(request.body, (request.content_params or {}).get("charset"))
    kind = request.content_type or ""
    if kind.endswith("json") or body.lstrip().startswith("{"):
        try:
            return _from_json(json.loads(body, strict=False))
        except (ValueError, RecursionError) as fault:
            if kind.endswith("json"):
                reason = fault if isinstance(fault, ValueError) else "it is nested too deeply"
                raise Refusal(400, f"The JSON cannot be read: {reason}.") from None
    elif kind in FORMS:
        return _from_form(request, body)
    return body


def _from_json(value: Any) -> str:
    return _from_fields(list(_fields(value, "text", DEEPEST)))


def _from_form(request: HttpRequest, body: str) -> str:
    try:
        fields = [(name, value) for name, values in request.POST.lists() for value in values]
    except MultiPartParserError:
        raise Refusal(400, "The form is damaged and cannot be read.") from None
    # Many senders call plain text a form. A real one has no bare spaces.
    is_plain = "=" not in body or " " in body.strip()
    has_text = any(name.lower() in TEXT_FIELDS for name, _ in fields)
    if request.content_type == FORMS[0] and is_plain and not has_text:
        return body
    return _from_fields(fields)


def _fields(value: Any, name: str, depth: int) -> Iterator[tuple[str, str]]:
    if depth < 0:
        raise RecursionError
    if isinstance(value, dict):
        for key, each in value.items():
            yield from _fields(each, key, depth - 1)
    elif isinstance(value, list):
        for each in value:
            yield from _fields(each, name, depth - 1)
    elif value is not None:
        yield name, str(value)


def _from_fields(fields: list[tuple[str, str]]) -> str:
    """The text field or, from a service that sends a call in pieces, a labeled line for each."""
    texts = [[text for name, text in fields if name.lower() == wanted] for wanted in TEXT_FIELDS]
    if any(texts):
        text = next(("\n".join(found) for found in texts if "".join(found).strip()), "")
    else:
        text = "\n".join(f"{name}: {text}" for name, text in fields if name.lower() != "token")
    return text
