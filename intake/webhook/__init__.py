"""Pages posted by an SMS gateway or a paging service."""

from intake.webhook.tokens import issue_token, revoke
from intake.webhook.views import take_page

__all__ = ["issue_token", "revoke", "take_page"]
