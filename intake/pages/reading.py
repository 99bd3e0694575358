"""A page's text into its pieces, by a taught layout or by its own labels."""

from collections.abc import Iterable

from intake.pages.labeled import read_labeled
from intake.pages.layouts import Marks, read_with
from intake.pages.pieces import Pieces, tidy

# A page that labels itself is read by a layout only if that is clearly its own.
CLOSE_FIT = 0.8
ESSENTIAL = {"code", "address"}


def read(text: str, layouts: Iterable[tuple[str, Marks]] = ()) -> Pieces:
    text = tidy(text)
    labeled = read_labeled(text)
    is_labeled = labeled.keys() >= ESSENTIAL
    if is_labeled:
        layouts = [each for each in layouts if read_labeled(each[0]).keys() >= ESSENTIAL]
    readings = [read_with(sample, marks, text) for sample, marks in layouts]
    fit, taught = max(
        reversed(readings), key=lambda each: (round(each[0], 1), len(each[1])), default=(0, {})
    )
    if is_labeled and fit < CLOSE_FIT:
        return labeled
    return labeled | taught
