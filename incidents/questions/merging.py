"""Saving a form without undoing what someone else saved since it was opened.

A page carries a fingerprint of each answer it showed. Only inputs that differ from theirs are
written, and one that also changed on the server is a conflict for the user to settle.
"""

import hashlib
import json
import secrets
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.http import QueryDict

from incidents.models import Incident
from incidents.questions.base import Input, Typed

REMEMBERED_PAGES = 6
# The form's own fields start with this, and no input's name does.
CONTROL = "_"


def tidy(typed: Iterable[str], control: Input | None = None) -> Typed:
    """A posted or stored value, less the differences that browsers introduce."""
    texts = [text.replace("\0", "") for text in typed]
    if control and control.is_many:
        return list(dict.fromkeys(filter(None, texts)))
    lines = "".join(texts[-1:]).replace("\r\n", "\n").replace("\r", "\n").strip()
    return lines if control is None or control.kind == "textarea" else lines.replace("\n", "")


def fingerprint(typed: Typed) -> str:
    joined = typed if isinstance(typed, str) else "\n".join(sorted(typed))
    return hashlib.blake2s(joined.encode(), digest_size=6).hexdigest() if joined else ""


def fingerprints(inputs: Iterable[Input]) -> dict[str, str]:
    prints = {}
    for each in inputs:
        values = each.value if isinstance(each.value, list) else [each.value]
        prints[each.name] = fingerprint(tidy(values, each))
    return prints


def page_state(inputs: Iterable[Input]) -> str:
    """What a newly drawn form sends back with every save."""
    seen = {name: mark for name, mark in fingerprints(inputs).items() if mark}
    return json.dumps({"id": secrets.token_hex(8), "seen": seen}, separators=(",", ":"))


class NotOurForm(ValueError):
    pass


@dataclass
class Merge:
    page_id: str
    # By input name: what the browser had at its last save, and what the server had.
    in_browser: dict[str, str]
    on_server: dict[str, str]
    changes: dict[str, Typed] = field(default_factory=dict)
    conflicts: dict[str, Typed] = field(default_factory=dict)
    # Typed into entries that someone else has removed.
    orphans: list[str] = field(default_factory=list)
    before: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, incident: Incident, posted: QueryDict) -> "Merge":
        try:
            state = json.loads(posted.get("_page", ""))
            page_id, seen = str(state["id"])[:32], dict(state["seen"])
        except (ValueError, TypeError, KeyError, RecursionError):
            raise NotOurForm from None
        # The server remembers each page's last save, because the reply to it can be lost.
        for page in incident.open_pages:
            if page["id"] == page_id:
                return cls(page_id, page["in_browser"], page["on_server"])
        return cls(page_id, seen, dict(seen))

    def compare(self, inputs: list[Input], posted: QueryDict) -> None:
        self.before = fingerprints(inputs)
        overwrite = posted.getlist("_overwrite")
        for each in inputs:
            typed = tidy(posted.getlist(each.name), each)
            mine, current = fingerprint(typed), self.before[each.name]
            if mine == self.in_browser.get(each.name, ""):
                continue
            if current in (mine, self.on_server.get(each.name, "")) or each.name in overwrite:
                self.changes[each.name] = typed
            else:
                self.conflicts[each.name] = typed
        for name, texts in posted.lists():
            if name in self.before or name.startswith(CONTROL) or name == "csrfmiddlewaretoken":
                continue
            as_shown = self.in_browser.get(name) in {fingerprint(texts), fingerprint(tidy(texts))}
            if any(texts) and not as_shown:
                self.orphans.append(", ".join(texts))

    def remember(self, incident: Incident, inputs: list[Input]) -> None:
        for name, after in fingerprints(inputs).items():
            # An answer that this save changed as a side effect is no one else's doing.
            if name in self.changes or self.on_server.get(name, "") == self.before.get(name):
                self.on_server[name] = after
        self.in_browser.update({name: fingerprint(typed) for name, typed in self.changes.items()})
        page = {
            "id": self.page_id,
            "in_browser": {name: mark for name, mark in self.in_browser.items() if mark},
            "on_server": {name: mark for name, mark in self.on_server.items() if mark},
        }
        others = [other for other in incident.open_pages if other["id"] != self.page_id]
        incident.open_pages = [page, *others][:REMEMBERED_PAGES]
