import json
from collections.abc import Sequence
from functools import lru_cache

from django import template
from django.forms.utils import flatatt
from django.utils.html import escape, format_html_join
from django.utils.safestring import SafeString, mark_safe

from incidents.models import Incident, Status
from incidents.questions.base import Input

register = template.Library()

FAMILY_ICONS = {
    "FIRE": "flame",
    "MEDICAL": "heart-pulse",
    "HAZSIT": "triangle-alert",
    "RESCUE": "life-buoy",
    "PUBSERV": "hand-helping",
    "NOEMERG": "bell-off",
    "LAWENFORCE": "shield",
}
STATUS_TONES = {
    Status.DRAFT: "caution",
    Status.RETURNED: "bad",
    Status.REVIEW: "info",
    Status.APPROVED: "good",
}


@register.filter
def family_icon(family: str) -> str:
    return FAMILY_ICONS.get(family, "file-pen-line")


@register.inclusion_tag("incidents/parts/status.html")
def status_tag(incident: Incident) -> dict[str, str]:
    if incident.is_history and incident.status != Status.VOID:
        return {"text": "History", "tone": "plain"}
    is_correction = incident.status == Status.DRAFT and incident.latest_revision_id
    text = "Correcting" if is_correction else incident.get_status_display()
    if incident.status == Status.REVIEW:
        text = "In review"
    return {"text": text, "tone": STATUS_TONES.get(Status(incident.status), "plain")}


@register.filter
def attributes(control: Input) -> SafeString:
    """What every text box and list of choices carries."""
    described = [f"{control.name}-help"] * bool(control.help) + [f"{control.name}-feedback"]
    attrs = {"name": control.name, "id": control.name, "aria-describedby": " ".join(described)}
    if control.is_wrong:
        attrs["aria-invalid"] = "true"
    if control.fills:
        attrs["data-fills"] = json.dumps(control.fills)
    return flatatt(attrs | control.attrs)


@register.filter
def options(control: Input) -> SafeString:
    """A select's options. The template language is too slow for lists of hundreds."""
    groups = control.groups or [("", control.choices)]
    html = "".join(_option_group(heading, tuple(choices)) for heading, choices in groups)
    chosen = f'<option value="{escape(control.value)}"'
    return mark_safe(html.replace(chosen, f"{chosen} selected", 1))


@lru_cache(maxsize=512)
def _option_group(heading: str, choices: Sequence[tuple[str, str]]) -> str:
    html = format_html_join("", '<option value="{}">{}</option>', choices)
    return f'<optgroup label="{escape(heading)}">{html}</optgroup>' if heading else html
