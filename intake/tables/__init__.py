"""Reads a spreadsheet however it was saved."""

from intake.tables.limits import TableProblem
from intake.tables.table import Row, Table, read_table, table_from

__all__ = ["Row", "Table", "TableProblem", "read_table", "table_from"]
