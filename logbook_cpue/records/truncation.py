"""An analysis table as it would be without its last years."""

from dataclasses import replace

import numpy as np

from ..config import Index
from ..errors import InputError
from .ledger import Ledger
from .preparation import prepare
from .table import AnalysisTable


def through(table: AnalysisTable, index: Index, year: int) -> AnalysisTable:
    """Set aside later years, and redo what pools the years: the shares, the trimming and the core fleet."""
    year = min(year, table.last_year or year)
    records = table.records.copy(deep=False)
    later = records["year"].to_numpy() > year
    gains = tuple(replace(gain, apportionment=gain.apportionment.restricted(~later)) for gain in table.gains)
    apportioned = records["apportioned"].to_numpy() * 0
    for gain in gains:
        apportioned[gain.apportionment.rows] += gain.amounts()
    records["apportioned"] = apportioned
    ledger, reasons = Ledger(len(records)), records["set_aside"].array
    ledger.remove(f"after {year}", later)
    for code in range(table.last_year is not None, table.screened):
        ledger.remove(reasons.categories[code], reasons.codes == code)
    screened = len(ledger.steps)
    prepare(ledger, records, index)
    if not ledger.remaining.any():
        first = int(np.nanmin(records["year"]))
        raise InputError(f"No usable record is left through {year}; the records begin in {first}. Give a later year.")
    records["set_aside"] = ledger.reasons()
    return replace(table, records=records, gains=gains, screened=screened, last_year=year)
