"""Lucide's tag, which parses and rewrites its SVG on every call, with a memory."""

from functools import lru_cache

from django import template
from django.utils.safestring import SafeString
from lucide.templatetags import lucide as original

register = template.Library()


@register.simple_tag
def lucide(name: str, **attributes: object) -> SafeString:
    return _drawn(name, **attributes)


@lru_cache(maxsize=512)
def _drawn(name: str, **attributes: object) -> SafeString:
    return SafeString(original.lucide(name, **attributes))  # type: ignore[arg-type]
