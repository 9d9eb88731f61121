"""What moved between two releases of an index, as the report shows it."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..names import listing
from .view import blanked

CAUSES = {"from_revised_data": "revised old data", "from_new_years": "new years", "from_model": "a changed model"}


@dataclass(frozen=True)
class Revision:
    old: str
    new: str
    table: pd.DataFrame
    """By year: records `added`, `removed` and `changed`; `old` and `new`, each with mean 1 over their common years;
    `revision`, which is new / old − 1; and its three parts, which add up to it."""
    hidden: tuple[int, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def shown(self) -> pd.DataFrame:
        """The table without masked years, and rescaled so that they cannot be worked out."""
        if not self.hidden:
            return self.table
        table = blanked(self.table, self.table["year"].isin(self.hidden).to_numpy())
        table[["old", "new"]] /= table.loc[table["revision"].notna(), "old"].mean()
        return table

    @property
    def largest(self) -> float:
        """The largest revision of any year, masked or not; 0 if the releases share no year."""
        revisions = self.table["revision"].dropna()
        return float(revisions[revisions.abs().idxmax()]) if len(revisions) else 0.0

    @property
    def lost_years(self) -> list[int]:
        return self.table["year"][self.table["old"].notna() & self.table["new"].isna()].tolist()

    def remarking(self, *remarks: str) -> "Revision":
        return replace(self, remarks=(*self.remarks, *remarks))

    @property
    def sentences(self) -> list[str]:
        table = self.shown
        added, removed, changed = (int(self.table[name].sum()) for name in ("added", "removed", "changed"))
        lines = [f"Since release {self.old}: {added:,} records added, {removed:,} removed and {changed:,} changed."]
        if table["revision"].notna().any():
            row = table.loc[table["revision"].abs().idxmax()]
            parts = [f"{_percent(row[name])} from {cause}" for name, cause in CAUSES.items() if not np.isnan(row[name])]
            lines.append(
                f"The largest revision is {_percent(row['revision'])}, in {row['year']:.0f}"
                + (f": {', '.join(parts)}." if parts else ".")
            )
        else:
            lines.append("The two releases have no year with an index in common.")
        if self.lost_years:
            lines.append(f"There is no longer an index for {listing(self.lost_years)}.")
        return [*lines, *self.remarks]


def _percent(share: float) -> str:
    return f"{round(share, 3) + 0.0:+.1%}"
