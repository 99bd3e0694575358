"""Dispatch pages, read into draft reports."""

from intake.pages.receiving import LARGEST_PAGE, PageRefused, receive

__all__ = ["LARGEST_PAGE", "PageRefused", "receive"]
