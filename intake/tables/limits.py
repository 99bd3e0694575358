"""How large a table may be, and how a bad one is refused."""

from neris.files import MEGABYTE, FileProblem

MAX_UPLOAD = 50 * MEGABYTE
MAX_UNPACKED = 250 * MEGABYTE
MAX_ROWS = 500_000
MAX_COLUMNS = 2_000
# A workbook's sheet is held as a full rectangle, empty cells included.
MAX_CELLS = 25_000_000

TOO_LONG = f"The table has over {MAX_ROWS:,} rows. Split it, such as by year."
TOO_WIDE = f"The table has over {MAX_COLUMNS:,} columns. Delete those that are not needed."


class TableProblem(FileProblem):
    """Nothing could be read. The text is a sentence for the user."""
