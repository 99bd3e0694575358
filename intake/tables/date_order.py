"""Whether a file writes the month or the day first: one decision for all of its dates."""

import calendar
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from intake.tables.dates import NUMERIC, YEARS, Order, full_year, utc_today


@dataclass(frozen=True)
class Evidence:
    """With a `question`, the order is None and someone must be asked."""

    order: Order | None
    question: str = ""


def find_order(
    values: Iterable[str], foreign: bool = False, chronological: bool = True
) -> Evidence:
    """Month first, unless the values prove otherwise or give reason to doubt it.

    Pass the values in the file's order. `foreign` is such a reason from elsewhere in the file,
    like semicolons between its cells. A log is `chronological`, so dates that fall in sequence
    or close together only with the day first are another; a roster's dates are scattered.
    """
    seen: dict[tuple[int, int, int], str] = {}
    this_year = utc_today().year
    for value in values:
        if found := NUMERIC.fullmatch(" ".join(value.lower().split())):
            key = full_year(found["y"], this_year), int(found["a"]), int(found["b"])
            seen.setdefault(key, value)
            foreign = foreign or found["s"] != "/"
    us = [text for (year, a, b), text in seen.items() if b > 12 and _exists(year, a, b)]
    other = [text for (year, a, b), text in seen.items() if a > 12 and _exists(year, b, a)]
    # A rare slip in a long column costs only its own row.
    if us and len(other) * 10 <= len(us):
        return Evidence("mdy")
    if other and len(us) * 10 <= len(other):
        return Evidence("dmy")
    if us:
        mixed = f"“{us[0]}” has the month first, but “{other[0]}” has the day first."
        return Evidence(None, f"{mixed} Which is right for this file?")
    both = [(y, a, b) for y, a, b in seen if _exists(y, a, b) and _exists(y, b, a)]
    unclear = [(y, a, b) for y, a, b in both if a != b]
    if not unclear or not (foreign or _reads_better_day_first(both, chronological)):
        return Evidence("mdy")
    _, a, b = unclear[0]
    names = calendar.month_name
    return Evidence(None, f"Is “{seen[unclear[0]]}” {names[a]} {b} or {names[b]} {a}?")


def _reads_better_day_first(dates: list[tuple[int, int, int]], chronological: bool) -> bool:
    us, other = [date(y, a, b) for y, a, b in dates], [date(y, b, a) for y, a, b in dates]
    if max(other) <= utc_today() + timedelta(1) < max(us):
        return True
    is_tighter = (max(other) - min(other)) * 5 < max(us) - min(us)
    return chronological and (is_tighter or (_in_sequence(other) and not _in_sequence(us)))


def _in_sequence(days: list[date]) -> bool:
    return len(days) > 2 and len({a < b for a, b in pairwise(days)}) == 1


def _exists(year: int, month: int, day: int) -> bool:
    return year in YEARS and 1 <= month <= 12 and 1 <= day <= calendar.monthrange(year, month)[1]
