"""An index's checks, each with a verdict and what to try."""

from collections.abc import Iterable

import pandas as pd

from ..analysis import Analysis
from ..notes import Note
from . import data_checks, model_checks, subset_checks

_ORDER = ("warn", "note", "pass")


def run_checks(analysis: Analysis) -> list[Note]:
    """Warnings first."""
    found = [
        note
        for module in (model_checks, data_checks, subset_checks)
        for check in module.CHECKS
        for note in check(analysis)
    ]
    return sorted([*found, *analysis.table.notes, *analysis.notes], key=lambda note: _ORDER.index(note.verdict))


def checks_table(notes: Iterable[Note]) -> pd.DataFrame:
    rows = [(note.check, note.verdict, note.message, note.advice) for note in notes]
    return pd.DataFrame(rows, columns=["check", "verdict", "message", "advice"])
