import json
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from django import template
from django.conf import settings
from django.forms.utils import flatatt
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.utils.html import escape, format_html_join
from django.utils.safestring import SafeString, mark_safe

from incidents.models import Incident, Status
from incidents.questions.base import Choices, Input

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


@register.simple_tag
def status_tag(incident: Incident) -> SafeString:
    text, tone = Status(incident.status).label, STATUS_TONES.get(Status(incident.status), "plain")
    if incident.is_history and incident.status != Status.VOID:
        text, tone = "History", "plain"
    elif incident.status == Status.DRAFT and incident.latest_revision_id:
        text = "Correcting"
    elif incident.status == Status.REVIEW:
        text = "In review"
    return _drawn("incidents/parts/status.html", text=text, tone=tone)


@lru_cache(maxsize=4096)
def _drawn(template_name: str, **context: Any) -> SafeString:
    """Lists of choices make up most of a form, and are the same from one report to the next."""
    return render_to_string(template_name, context)


@register.simple_tag
def module_versions() -> SafeString:
    """An import map. Without a version in its address, a script is asked for again at each step."""
    return _import_map.__wrapped__() if settings.DEBUG else _import_map()


@cache
def _import_map() -> SafeString:
    scripts = settings.ASSETS / "static"
    urls = (static(path.relative_to(scripts).as_posix()) for path in scripts.glob("js/report/*.js"))
    return mark_safe(json.dumps({"imports": {url.partition("?")[0]: url for url in sorted(urls)}}))


@register.simple_tag
def chips(control: Input, choices: Choices) -> SafeString:
    typed = control.value if control.is_many else [control.value]
    return _drawn(
        "report/chips.html",
        name=control.name,
        is_many=control.is_many,
        choices=tuple(choices),
        chosen=frozenset(code for code, _ in choices if code in typed),
    )


@register.simple_tag
def tiles(control: Input, groups: tuple, suggested: str | None) -> SafeString:
    chosen = frozenset(control.value)
    return _drawn("report/tiles.html", groups=groups, chosen=chosen, suggested=suggested)


@register.simple_tag
def crew(controls: list[Input]) -> SafeString:
    """Each member is a tick and how they came. Those with nothing to say are drawn once."""
    html = []
    for came, how in zip(controls[::2], controls[1::2], strict=True):
        if came.value or how.value or came.has_feedback or how.has_feedback:
            html.append(render_to_string("report/member.html", {"came": came, "how": how}))
        else:
            html.append(_absent(came.name, came.label, how.name, how.label, tuple(how.choices)))
    return mark_safe("".join(html))


@lru_cache(maxsize=4096)
def _absent(name: str, label: str, how_name: str, how_label: str, ways: Choices) -> SafeString:
    came, how = Input(name, label, "tick"), Input(how_name, how_label, "select", choices=ways)
    return render_to_string("report/member.html", {"came": came, "how": how})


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
