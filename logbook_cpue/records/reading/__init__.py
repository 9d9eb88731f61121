"""Files, as analysts have them, into DuckDB tables of text."""

from .column import Column
from .files import Inputs
from .table import Missing, Table, TableFiles

__all__ = ["Column", "Inputs", "Missing", "Table", "TableFiles"]
