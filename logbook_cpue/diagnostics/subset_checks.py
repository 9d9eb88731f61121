"""Checks of the two steps that the analytic CV takes as known: apportionment and the subset."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..analysis import Analysis
from ..names import listing
from ..notes import Note, judged
from . import yearly

WEAK_AUC = 0.7
FEW_KEPT = 0.25
MOSTLY = 0.5
REPORTING_DRIFT, HABITAT_DRIFT = 0.1, 0.15


def _drift(table: pd.DataFrame, share: str, size: str) -> float:
    """The change in a yearly share from the first year to the last along its trend, or 0 if that may be chance."""
    known = table[table[size] > 0]
    if len(known) < 2:
        return 0.0
    n, years = known[size].to_numpy(), known["year"].to_numpy()
    centred, mean = years - years.mean(), np.average(known[share], weights=n)
    multipliers = centred / (centred @ centred)
    slope, se = multipliers @ known[share], np.sqrt(mean * (1 - mean) * (multipliers**2 / n).sum())
    return float(slope * np.ptp(years)) if abs(slope) > 2.5 * se else 0.0


def subset_model(analysis: Analysis) -> Iterator[Note]:
    subset, table = analysis.subset, yearly.subset(analysis)
    if subset is None or table is None:
        return
    advice = "The other species say little about the target's habitat. Compare the index without `subset`."
    yield judged("subset model", subset.auc < WEAK_AUC, f"The subset model's AUC is {subset.auc:.2f}.", advice)
    kept = table["positives_kept"].sum() / table["observed"].sum()
    message = f"The subset keeps {subset.keep.mean():.0%} of the records and {kept:.0%} of the positive ones."
    advice = "Set `keep_positives`, or lower the critical value."
    if subset.settings.rule == "min-errors":
        advice = 'The rule "min-errors" keeps next to nothing for a rare target. Try rule = "balanced".'
    yield judged("subset size", kept < FEW_KEPT, message, advice)
    drift = _drift(table, "share_kept", "n")
    message = (
        f"The share of records that the subset keeps {'rises' if drift > 0 else 'falls'} by {abs(drift) * 100:.0f} "
        "points over the series."
    )
    advice = (
        "The fleet or the species mix has moved. If the subset model is weak, "
        "the records that it wrongly keeps leave part "
        "of that trend in the index. Compare a higher critical value, and no subset."
    )
    yield judged(
        "habitat drift", abs(drift) > HABITAT_DRIFT, message, advice, "The share of records kept has no strong trend."
    )
    yield from subset.notes


def apportionment(analysis: Analysis) -> Iterator[Note]:
    table = yearly.apportioned(analysis)
    if table is None:
        return
    share = table["only_apportioned"].sum() / table["n_positive"].sum()
    mostly = table["year"][table["share_of_positives"] > MOSTLY]
    message = f"{share:.0%} of the positive records are positive only through apportionment"
    advice = "There the index follows unclassified landings more than the target. Compare `apportioned = false`."
    yield judged(
        "apportioned positives",
        len(mostly),
        f"{message}, and most are in {listing(mostly, 40)}.",
        advice,
        f"{message}.",
    )
    drift = _drift(table, "share_of_positives", "n_positive")
    message = (
        f"The share of positives made by apportionment {'rises' if drift > 0 else 'falls'} by {abs(drift) * 100:.0f} "
        "points over the series."
    )
    advice = (
        "A change in how landings are reported is then part of the trend, and neither the analytic nor the bootstrap "
        "limits allow for it. Compare `apportioned = false`, and the years in which reporting was steady."
    )
    yield judged(
        "reporting trend",
        abs(drift) > REPORTING_DRIFT,
        message,
        advice,
        "The share of positives made by apportionment has no strong trend.",
    )
    for gain in analysis.table.gains:
        strata = gain.apportionment.by_stratum()
        if len(pooled := strata["stratum"][strata["pooled"] & (strata["unclassified"] > 0)]):
            message = f"Strata with no identified landings, or no value, take the pooled share: {listing(pooled)}."
            yield Note("pooled share", message, "Use coarser strata if they hold much of the unclassified catch.")


CHECKS = (subset_model, apportionment)
