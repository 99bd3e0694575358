"""The text and time of a message, however it was encoded."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from email.message import Message
from email.utils import parsedate_to_datetime
from html.parser import HTMLParser

from intake.pages.charsets import decoded
from intake.pages.moments import CLOCK_DRIFT


def body_of(message: Message) -> str:
    """The plain text or else the HTML's. Phone carriers send the text as an attachment."""
    parts = list(message.walk())
    for is_attached in (False, True):
        for kind in ("text/plain", "text/html"):
            for part in parts:
                attached = part.get_content_disposition() == "attachment"
                if (attached, part.get_content_type()) == (is_attached, kind) and (
                    text := _text_of(part)
                ):
                    return text
    return ""


def _text_of(part: Message) -> str:
    data = part.get_payload(decode=True)
    text = decoded(data, part.get_content_charset()) if isinstance(data, bytes) else ""
    if part.get_content_subtype() == "html":
        return Visible.text_of(text)
    text = text.replace("\r\n", "\n")
    if str(part.get_param("format", "")).lower() == "flowed":
        is_padded = str(part.get_param("delsp", "")).lower() == "yes"
        text = text.replace(" \n", "" if is_padded else " ")
    return text.strip()


def sent_at(message: Message, now: datetime) -> datetime:
    """Its Date. If that is missing, has no zone or lies ahead, when the mail server got it."""
    stamps = (str(message.get("Date", "")), str(message.get("Received", "")).rpartition(";")[2])
    for stamp in stamps:
        with suppress(ValueError, OverflowError):
            moment = parsedate_to_datetime(stamp.replace("-0000", "+0000"))
            if moment.tzinfo and moment.year >= 2000 and moment <= now + CLOCK_DRIFT:
                return moment.astimezone(UTC)
    return now


class Visible(HTMLParser):
    """What a reader would see, with a line for each paragraph or table row."""

    BREAKS = {"br", "p", "div", "tr", "li", "hr", "pre", "table", *(f"h{n}" for n in range(1, 7))}
    HIDDEN = {"script", "style", "title"}

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self.inside: set[str] = set()

    @classmethod
    def text_of(cls, html: str) -> str:
        reader = cls()
        reader.feed(html)
        reader.close()
        lines = (" ".join(line.split()) for line in "".join(reader.pieces).splitlines())
        return "\n".join(filter(None, lines))

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self.inside.add(tag)
        self._separate(tag)

    def handle_endtag(self, tag: str) -> None:
        self.inside.discard(tag)
        self._separate(tag)

    def handle_data(self, data: str) -> None:
        if not self.inside & self.HIDDEN:
            self.pieces.append(data if "pre" in self.inside else re.sub(r"\s+", " ", data))

    def _separate(self, tag: str) -> None:
        self.pieces.append("\n" if tag in self.BREAKS else " " if tag in ("td", "th") else "")
