"""Gathering a table's rows into calls. Every row ends up in one call, or is rejected."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import islice
from typing import Any
from zoneinfo import ZoneInfo

from departments.models import Department
from incidents.services import Refused
from intake.cad.mapping import STARTS, TIMES, Mapping, MappingProblem, plain
from intake.cad.questions import date_order, open_questions
from intake.cad.times import Times
from intake.tables import Row, Table
from intake.tables.dates import DateColumn, Order

NUMBERS = ("number", "dispatch_number")
SHORTENED = re.compile(r"\d([.,]\d+)?E\+\d+", re.IGNORECASE)
JOINED_BY = {"units": ", ", "members": "; ", "narrative": "\n"}
ROWS_NAMED = 5


@dataclass(slots=True)
class Entry:
    """A row that could be read: its filled cells by role, and its times."""

    row: Row
    cells: dict[str, str]
    day: date
    times: dict[str, datetime]

    @property
    def start(self) -> datetime | None:
        return next(iter(self.times.values()), None)

    @property
    def fingerprint(self) -> str:
        roles = ["address", "city", "type", "nfirs_type", "neris_type", "description"]
        roles += ["narrative"] * (self.start is None)
        roles += ["latitude", "longitude", "point"] * ("address" not in self.cells)
        parts = [str(self.start or self.day), *(plain(self.cells.get(role, "")) for role in roles)]
        return hashlib.blake2b(repr(parts).encode(), digest_size=16).hexdigest()

    def is_same_call(self, other: "Entry") -> bool:
        """Of two rows with one number. It may be a slip of the pen, or next year's."""
        days = abs((self.day - other.day).days)
        here, there = (plain(each.cells.get("address", "")) for each in (self, other))
        if here and here == there:
            return days <= 30
        if here and there and self.start and other.start:
            return abs(self.start - other.start) <= timedelta(hours=1)
        return days <= 1


@dataclass
class Call:
    entries: list[Entry]
    zone: ZoneInfo

    @cached_property
    def cells(self) -> dict[str, str]:
        """Where its rows differ, the first one's word stands."""
        return {role: v for entry in reversed(self.entries) for role, v in entry.cells.items()}

    @property
    def row(self) -> int:
        return self.entries[0].row.number

    @cached_property
    def day(self) -> date:
        """The date that its report will have."""
        for role in ("call_create", "toned"):
            if times := [each.times[role] for each in self.entries if role in each.times]:
                return min(times).astimezone(self.zone).date()
        return min(entry.day for entry in self.entries)

    @property
    def number(self) -> str:
        return self.cells.get("number") or self.cells.get("dispatch_number", "")

    @property
    def dispatch_number(self) -> str:
        return self.cells.get("dispatch_number") or self.number

    @property
    def has_both_numbers(self) -> bool:
        return self.number != self.dispatch_number

    @property
    def fingerprint(self) -> str:
        return self.entries[0].fingerprint


class Reading:
    def __init__(self, department: Department, table: Table, mapping: Mapping) -> None:
        self.department, self.table, self.mapping = department, table, mapping
        self.headers, self.rows, self.repeated_rows = table.headers, table.count, 0
        self.rejected: list[dict[str, Any]] = []
        self.notes: dict[str, dict[int, str]] = defaultdict(dict)
        self.indexes = mapping.indexes(table.headers, table.width)
        if not table.count:
            raise MappingProblem("It has headings, but no calls under them.")
        if not self.indexes.keys() & set(STARTS):
            raise MappingProblem("No column says when each call was. Choose its date or time.")
        order = date_order(table, mapping)
        self.questions = open_questions(table, mapping, department.zone, order)
        self.times = self._times(order.order or "mdy")
        self.calls = self._gather(self._entries())

    def reject(self, row: Row, reason: str) -> None:
        cells = [cell.replace("\0", "") for cell in row.cells]
        self.rejected.append({"row": row.number, "reason": reason, "cells": cells})

    def note(self, what: str, row: int, example: str = "") -> None:
        self.notes[what].setdefault(row, example)

    def warnings(self) -> list[str]:
        found = [*self.table.notes]
        found += [f"{each.text} {each.otherwise}".strip() for each in self.questions]
        for what, rows in self.notes.items():
            named = ", ".join(map(str, sorted(rows)[:ROWS_NAMED]))
            more = f" and {len(rows) - ROWS_NAMED:,} more" * (len(rows) > ROWS_NAMED)
            examples = "; ".join(islice(filter(None, dict.fromkeys(rows.values())), ROWS_NAMED))
            where = f"row{'s' * (len(rows) > 1)} {named}{more}"
            found.append(f"{what}: {where}" + (f" ({examples})." if examples else "."))
        used = {index for each in self.indexes.values() for index in each}
        if unused := [name for i, name in enumerate(self.headers or []) if name and i not in used]:
            found.append(f"Columns not imported: {', '.join(unused)}.")
        return [text.replace("\0", "") for text in found]

    def _times(self, order: Order) -> Times:
        sample = [row.cells for row in islice(self.table.rows(), 2000)]
        columns = {}
        for role in self.indexes.keys() & {"date", *TIMES}:
            indexes = self.indexes[role]
            is_clock = [role != "date" and index == indexes[-1] for index in indexes]
            columns[role] = [
                (index, DateColumn(order, times, [cells[index] for cells in sample]))
                for index, times in zip(indexes, is_clock, strict=True)
            ]
        trust = self.mapping.offsets != "local"
        return Times(columns, self.department.zone, trust, self.note, self._column)

    def _column(self, index: int) -> Iterator[str]:
        return (row.cells[index] for row in self.table.rows())

    def _entries(self) -> list[Entry]:
        entries, seen = [], set()
        texts = {role: at for role, at in self.indexes.items() if role not in ("date", *TIMES)}
        for row in self.table.rows():
            if (whole := tuple(row.cells)) in seen:
                self.repeated_rows += 1
                continue
            try:
                if misfit := self.table.misfit(row):
                    raise Refused(misfit)
                if any("\0" in cell for cell in whole):
                    raise Refused("It holds a damaged character (a zero byte).")
                cells = {
                    role: text
                    for role, indexes in texts.items()
                    if (text := _joined(row.cells, indexes, role))
                }
                _check_numbers(cells)
                entries.append(Entry(row, cells, *self.times.read(row.cells, row.number)))
                seen.add(whole)
            except Refused as reason:
                self.reject(row, str(reason))
        return entries

    def _gather(self, entries: list[Entry]) -> list[Call]:
        numbers = {
            (each.cells["dispatch_number"], each.day.year): each.cells["number"]
            for each in entries
            if all(role in each.cells for role in NUMBERS)
        }
        groups: dict[str, list[list[Entry]]] = defaultdict(list)
        for entry in entries:
            theirs = entry.cells.get("dispatch_number", "")
            number = entry.cells.get("number") or numbers.get((theirs, entry.day.year), theirs)
            same_key = groups[number or entry.fingerprint]
            if group := next((g for g in same_key if entry.is_same_call(g[0])), None):
                group.append(entry)
            else:
                same_key.append([entry])
        calls, taken = [], dict[tuple[str, int], int]()
        for group in (group for same_key in groups.values() for group in same_key):
            call = Call(self._past_midnight(group), self.department.zone)
            first = taken.setdefault((call.number, call.day.year), call.row)
            if call.number and first != call.row:
                reason = f"Row {first} has the same number, {call.number}, for a different call."
                for entry in group:
                    self.reject(entry.row, reason)
            else:
                calls.append(call)
        return calls

    def _past_midnight(self, group: list[Entry]) -> list[Entry]:
        """A unit toned at 0003 to a call of 2358 is listed under the call's date."""
        latest = max((each.start for each in group if each.start), default=None)
        if latest and len({each.day for each in group}) == 1:
            for each in group:
                if each.start and latest - each.start > timedelta(hours=20):
                    with suppress(Refused):
                        each.times = self.times.read(each.row.cells, each.row.number, later=1)[1]
        return group


def _joined(cells: list[str], indexes: list[int], role: str) -> str:
    if len(indexes) == 1:
        return cells[indexes[0]]
    return JOINED_BY.get(role, " ").join(cells[index] for index in indexes if cells[index])


def _check_numbers(cells: dict[str, str]) -> None:
    for role in NUMBERS:
        number = cells.get(role, "")
        if number.isalnum() and len(number) <= 255:
            continue
        if len(number) > 255:
            raise Refused("Its number is over 255 characters long.")
        if SHORTENED.fullmatch(number):
            raise Refused(f"A spreadsheet has shortened its number to {number}. Export it again.")
        if re.fullmatch(r"\d+\.0", number):
            cells[role] = number.removesuffix(".0")
        elif number and not re.search(r"\w", number):
            del cells[role]
