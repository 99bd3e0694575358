"""Pages that come by email. The mailbox is only read: nothing in it is marked, moved or deleted."""

from intake.mailbox.account import (
    NEEDS_TLS,
    connect,
    current,
    disconnect,
    retry_refused,
)
from intake.mailbox.fetching import poll
from intake.mailbox.senders import allow, approve
from neris.hosts import is_loopback

__all__ = [
    "NEEDS_TLS",
    "allow",
    "approve",
    "connect",
    "current",
    "disconnect",
    "is_loopback",
    "poll",
    "retry_refused",
]
