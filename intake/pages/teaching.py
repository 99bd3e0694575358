"""Saving a layout that the chief has pointed out."""

from itertools import pairwise

from intake.models.pages import Layout
from intake.pages.layouts import Marks, marked, read_with
from intake.pages.pieces import NAMES
from intake.pages.receiving import PageRefused


def check_marks(sample: str, marks: Marks) -> None:
    if not {"code", "address"} & marks.keys():
        raise PageRefused("Point at the address or the call type, at least.")
    in_order = sorted(marks, key=lambda name: tuple(marks[name]))
    for first, second in pairwise(in_order):
        if marks[first][1] > marks[second][0]:
            raise PageRefused(f"{NAMES[first]} and {NAMES[second]} share words. Pick one again.")
    _, read_back = read_with(sample, marks, sample)
    for name, piece in marked(sample, marks).items():
        words = sample[slice(*marks[name])][:60]
        if not piece:
            raise PageRefused(f"“{words}” does not read as {NAMES[name].lower()}. Pick it again.")
        if read_back and read_back.get(name) != piece:
            raise PageRefused(
                f"“{words}” cannot be told from the words beside it. Pick the whole "
                f"{NAMES[name].lower()}, or teach with another page."
            )
    if not read_back:
        raise PageRefused("That is too little to know these pages by. Point at more pieces.")


def teach(layout: Layout, marks: Marks) -> Layout:
    """`layout.sample` is tidied text, and `marks` are places in it. Raises `PageRefused`."""
    check_marks(layout.sample, marks)
    layout.marks = {name: list(place) for name, place in marks.items()}
    taught = Layout.objects.of(layout.department)
    layout.name = layout.name or f"Layout {taught.exclude(pk=layout.pk).count() + 1}"
    layout.save()
    return layout
