"""Pages that come by email. The mailbox is only read: nothing in it is marked, moved or deleted."""

import hashlib
import imaplib
import logging
import ssl
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from email.utils import getaddresses
from ipaddress import ip_address
from typing import Any

import imap_tools
from cryptography.fernet import InvalidToken
from django.conf import settings
from django.db import IntegrityError, InterfaceError, OperationalError, transaction
from django.utils import timezone

from departments.encryption import cipher
from intake import pages
from intake.mail_text import body_of, sent_at
from intake.models import AllowedSender, Mail, Mailbox, Page, Security

logger = logging.getLogger(__name__)

TIMEOUT = 15
MOST_A_POLL = 200
LARGEST_MAIL = 2 * 1024 * 1024  # A page with a logo or a map attached.
PURPOSE = "mailbox-password"
RECIPIENT_HEADERS = ("to", "cc", "delivered-to", "x-original-to")
NEEDS_TLS = "Choose encryption. Without it, the password would cross the network in the clear."
FAULTS = (OSError, imaplib.IMAP4.error, imap_tools.ImapToolsError, UnicodeError)


class Problem(Exception):
    """A sentence for the admin, about the mailbox or one message."""


def current() -> Mailbox | None:
    return None if settings.DEMO else Mailbox.objects.first()


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@transaction.atomic
def connect(password: str, **account: Any) -> Mailbox:
    """A new row, so that a poll of the old account cannot move the new one's bookmark."""
    old = Mailbox.objects.first()
    box = Mailbox(**account, encrypted_password=cipher(PURPOSE).encrypt(password.encode()).decode())
    if old and (old.host, old.username, old.folder) == (box.host, box.username, box.folder):
        box.connected_at = old.connected_at
        box.uid_validity, box.last_uid = old.uid_validity, old.last_uid
    disconnect()
    box.save()
    return box


def disconnect() -> None:
    Mailbox.objects.all().delete()


def allow(rule: AllowedSender, *, by_operator: bool) -> None:
    """The mailbox is shared, so a chief's word alone never directs mail to a department."""
    rule.is_approved = by_operator
    rule.save()


def approve(rule_id: int, *, as_shown: str) -> bool:
    """False if the chief has changed it since the operator read it."""
    with transaction.atomic():
        rule = AllowedSender.objects.select_for_update().filter(pk=rule_id).first()
        if rule is None or str(rule) != as_shown:
            return False
        allow(rule, by_operator=True)
        return True


@transaction.atomic
def retry_refused() -> None:
    """Have the next polls go through the folder again. What was taken is not taken twice."""
    Mail.objects.exclude(refusal="").delete()
    Mailbox.objects.update(uid_validity=0, last_uid=0)


def poll() -> None:
    """Take new mail, and note how it went."""
    box = current()
    if box is None:
        return
    try:
        with _opened(box) as server:
            counts = _take_new(box, server)
        result, has_failed = _summary(counts), False
    except (Problem, *FAULTS) as fault:
        result, has_failed = _explained(fault, box), True
    Mailbox.objects.filter(pk=box.pk).update(
        polled_at=timezone.now(), result=result, has_failed=has_failed
    )


def _summary(counts: Counter[str]) -> str:
    done = [f"{counts[word]} {word}" for word in ("taken", "refused") if counts[word]]
    return f"New mail: {', '.join(done)}." if done else "No new mail."


def _explained(fault: BaseException, box: Mailbox) -> str:
    sentences = {
        Problem: str(fault),
        imap_tools.MailboxLoginError: "The server refused the user name or password.",
        imap_tools.MailboxFolderSelectError: f"There is no folder named “{box.folder}”.",
        ssl.SSLCertVerificationError: f"The certificate of {box.host} cannot be trusted.",
        ssl.SSLError: "Encryption could not start. Check that it suits the port.",
        TimeoutError: f"{box.host} did not answer within {TIMEOUT} seconds.",
        OSError: f"{box.host} cannot be reached on port {box.port}.",
    }
    other = f"The server broke off or gave an unexpected answer: {_short(str(fault))}"
    return next((text for kind, text in sentences.items() if isinstance(fault, kind)), other)


@contextmanager
def _opened(box: Mailbox) -> Iterator[imap_tools.BaseMailBox]:
    try:
        password = cipher(PURPOSE).decrypt(box.encrypted_password).decode()
    except InvalidToken:
        raise Problem("This installation’s secret key changed. Enter the password again.") from None
    server: imap_tools.BaseMailBox
    if box.security == Security.NONE:
        if not is_loopback(box.host):
            raise Problem(NEEDS_TLS)
        server = imap_tools.MailBoxUnencrypted(box.host, box.port, TIMEOUT)
    else:
        is_direct = box.security == Security.TLS or box.port == 993
        kind = imap_tools.MailBox if is_direct else imap_tools.MailBoxStartTls
        # Without a context, imaplib accepts any certificate.
        server = kind(box.host, box.port, TIMEOUT, ssl_context=ssl.create_default_context())
    try:
        login = server.login if (box.username + password).isascii() else server.login_utf8
        login(box.username, password, initial_folder=None)
        yield server
        with suppress(*FAULTS):
            server.logout()
    finally:
        with suppress(*FAULTS):
            server.client.shutdown()


def _take_new(box: Mailbox, server: imap_tools.BaseMailBox) -> Counter[str]:
    server.folder.set(box.folder, readonly=True)
    validity = int(server.client.response("UIDVALIDITY")[1][-1] or 1)
    row, last = Mailbox.objects.filter(pk=box.pk), box.last_uid
    if validity != box.uid_validity:
        last = 0
        row.update(uid_validity=validity, last_uid=0)
    # An old mailbox must not turn years of pages into drafts. IMAP counts in whole days.
    since = (box.connected_at - timedelta(days=1)).date()
    found = server.uids(imap_tools.AND(date_gte=since, uid=f"{last + 1}:*"), charset=None)
    counts: Counter[str] = Counter()
    for uid in sorted(uid for uid in map(int, found) if uid > last)[:MOST_A_POLL]:
        if message := _fetch(server, uid):
            counts[_take(message)] += 1
        row.filter(uid_validity=validity, last_uid=last).update(last_uid=uid)
        last = uid
    return counts


class Message(imap_tools.MailMessage):
    """Knows its bytes by their hash, which stays the same when a server renumbers its mail."""

    def __init__(self, fetch_data: list) -> None:
        super().__init__(fetch_data)
        raw = b"".join(item[1] for item in fetch_data if isinstance(item, tuple))
        self.digest = hashlib.sha256(raw).hexdigest()

    def addresses(self, *headers: str) -> list[str]:
        lines = [str(line) for name in headers for line in self.obj.get_all(name, [])]
        found = (address.lower() for line in lines for _, address in getaddresses([line]))
        return list(dict.fromkeys(address for address in found if "@" in address))


def _fetch(server: imap_tools.BaseMailBox, uid: int) -> Any:
    """Only the headers of one that is too large. None for one deleted meanwhile."""
    server.email_message_class = Message

    def get(**options: Any) -> Any:
        return next(server.fetch(f"UID {uid}", charset=None, mark_seen=False, **options), None)

    head = get(headers_only=True)
    return get() if head and head.size_rfc822 <= LARGEST_MAIL else head


def _take(message: Message) -> str:
    """The record and the page are saved together, so a crash leaves both or neither."""
    senders, recipients = message.addresses("from"), message.addresses(*RECIPIENT_HEADERS)
    with transaction.atomic():
        try:
            with transaction.atomic():
                mail = Mail.objects.create(
                    digest=message.digest,
                    sender=_short(", ".join(senders)),
                    recipients=_short(", ".join(recipients)),
                    sent_at=sent_at(message.obj, timezone.now()),
                )
        except IntegrityError:
            return "known"
        try:
            rule = _rule_for(senders, set(recipients))
            mail.department = rule.department
            with transaction.atomic():
                text = _page_in(message, rule)
                pages.receive(
                    rule.department, text, source=Page.Source.MAIL, received_at=mail.sent_at
                )
        except (Problem, pages.PageRefused) as refusal:
            mail.refusal = str(refusal)
        except (OperationalError, InterfaceError):
            raise  # The database's trouble, not the message's: the next poll tries again.
        except Exception:
            # One bad message must not hold up all that follow it.
            logger.exception("A message in the dispatch mailbox could not be read.")
            mail.refusal = "It could not be read. The server’s log has the details."
        mail.save()
    return "refused" if mail.refusal else "taken"


def _rule_for(senders: list[str], recipients: set[str]) -> AllowedSender:
    if len(senders) != 1:
        raise Problem("It does not name exactly one sender.")
    sender = senders[0]
    listed = AllowedSender.objects.filter(sender__in=[sender, sender.rpartition("@")[2]])
    matching = [rule for rule in listed if rule.matches(sender, recipients)]
    approved = [rule for rule in matching if rule.is_approved]
    if len({rule.department_id for rule in approved}) > 1:
        raise Problem("It fits more than one department. Give each its own “sent to” address.")
    if approved:
        return max(approved, key=lambda rule: (bool(rule.recipient), "@" in rule.sender))
    if matching:
        raise Problem("The sender is waiting for the operator’s approval.")
    if listed:
        raise Problem("The sender is allowed, but not for the address that it was sent to.")
    raise Problem("No department allows this sender.")


def _page_in(message: Message, rule: AllowedSender) -> str:
    if message.size_rfc822 > LARGEST_MAIL:
        raise Problem("With its attachments it is larger than 2 MB.")
    body, subject = body_of(message.obj), " ".join(message.subject.split())
    text = f"{subject}\n{body}".strip() if rule.with_subject or not body else body
    if not text:
        raise Problem("It has no text.")
    return text


def _short(text: str) -> str:
    return "".join(filter(str.isprintable, text))[:255]
