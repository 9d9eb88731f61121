"""From files to one analysis table an index, in which every record is usable or has a reason not to be."""

from .assembly import Sources
from .reading import Inputs
from .table import AnalysisTable, Presence
from .truncation import through

__all__ = ["AnalysisTable", "Inputs", "Presence", "Sources", "through"]
