"""The whole engine: select terms, fit both parts, and tabulate the index."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Floats, Mask
from ..errors import EstimationError
from .cells import YEAR, Observations, Term, factors_of
from .fit import Fit
from .index import Estimate, limits
from .options import Options
from .parts import Part, fit_part
from .selection import COLUMNS, Search


@dataclass(frozen=True)
class Standardized:
    observations: Observations
    options: Options
    index: pd.DataFrame
    selection: pd.DataFrame
    estimate: Estimate | None
    """None for the nominal family."""
    variance_failed: Mask

    @property
    def fits(self) -> list[tuple[Part, Fit]]:
        """The parts that were fitted, each with its fit."""
        return [(part, part.fit) for part in self.estimate.parts if part.fit] if self.estimate else []

    @property
    def terms(self) -> dict[str, list[Term]]:
        return (
            {part.name: part.terms for part in self.estimate.parts}
            if self.estimate
            else {"binomial": [], "positive": []}
        )


def standardize(observations: Observations, options: Options) -> Standardized:
    if not (observations.catch > 0).any():
        raise EstimationError("No modelled record caught the target. Check the target, `where` and the filters.")
    if options.family == "nominal":
        return _nominal(observations, options)
    terms, rows = {}, []
    for part, family in _families(options).items():
        given = options.terms.get(part)
        if given is None:
            search = Search(
                observations.cells(family, [YEAR, *options.factors]),
                options.factors,
                options.rule,
                options.margins[part],
            )
            given = search.run()
            rows += [row.record(part) for row in search.rows]
        terms[part] = given
    fitted = estimate(observations, options, terms, may_drop=True)
    if not np.isfinite(fitted.index).any():
        raise EstimationError(
            f"No year has an index: {why_not_estimable(fitted, observations.by_year(observations.catch > 0) > 0)}"
        )
    cv, failed = fitted.cv(options.variance)
    table = _table(observations, options, fitted.index, cv, fitted.binomial.all_positive_years)
    return Standardized(observations, options, table, _selection_table(rows), fitted, failed)


def estimate(
    observations: Observations, options: Options, terms: Mapping[str, list[Term]], *, may_drop: bool = False
) -> Estimate:
    """Fit both parts with the terms given."""
    parts = []
    for part, family in _families(options).items():
        cells = observations.cells(family, factors_of([(YEAR,), *terms[part], options.random]))
        selected = may_drop and options.terms.get(part) is None
        parts.append(fit_part(part, cells, terms[part], options.random, options.margins[part], selected))
    if parts[1].fit is None:
        raise EstimationError("No modelled record caught the target.")
    return Estimate.of(*parts)


def why_not_estimable(fitted: Estimate, years: Mask) -> str:
    """The reason and the remedy for years that have positive records and no index."""
    binomial, positive = fitted.parts
    in_fit = np.isin(np.arange(len(years)), binomial.fit.design.levels[YEAR] if binomial.fit else [])
    lacking = years & np.isnan(fitted.p)
    reasons = []
    if (lacking & ~in_fit).any():
        reasons.append("every positive record lies in a level that was set aside as all positive")
    if (lacking & in_fit).any() and binomial.fit and (binomial.fit.cells.n == 0).any():
        reasons.append("the binomial terms single out cells that are all zero or all positive, so the mean is infinite")
    elif (lacking & in_fit).any():
        reasons.append("the binomial terms are confounded with year or with each other, or have empty cells")
    if (years & np.isnan(positive.mean)).any():
        reasons.append("the positive terms are confounded with year or with each other, or have empty cells")
    return f"{'; '.join(reasons) or 'the mean overflows'}. Drop a term, or merge thin levels."


def nominal_mean(observations: Observations) -> Floats:
    with np.errstate(invalid="ignore"):
        return observations.by_year(observations.catch / observations.effort) / observations.by_year()


def _families(options: Options) -> dict[str, str]:
    return {"binomial": "binomial", "positive": options.family}


def _selection_table(rows: list[dict[str, object]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=COLUMNS).astype({"df": "Int64"})


def _nominal(observations: Observations, options: Options) -> Standardized:
    n, mean = observations.by_year(), nominal_mean(observations)
    squares = observations.by_year((observations.catch / observations.effort - mean[observations.codes[YEAR]]) ** 2)
    sd = np.sqrt(squares / np.where(n > 1, n - 1, np.nan))
    index = np.where(mean > 0, mean, np.nan)
    table = _table(observations, options, index, sd / np.sqrt(n) / index, []).assign(sd=sd)
    return Standardized(observations, options, table, _selection_table([]), None, np.zeros(len(n), dtype=bool))


def _table(
    observations: Observations, options: Options, index: Floats, cv: Floats, all_positive: list[int]
) -> pd.DataFrame:
    n, positives = observations.by_year(), observations.by_year(observations.catch > 0)
    nominal, known = nominal_mean(observations), np.isfinite(index)
    lower, upper = limits(index, cv, options.interval, options.z)
    scale = index[known].mean()
    conditions = [positives == 0, ~known, np.isin(np.arange(len(n)), all_positive)]
    return pd.DataFrame(
        {
            "year": observations.years,
            "n": n.astype(int),
            "n_positive": positives.astype(int),
            "proportion_positive": positives / n,
            "nominal": nominal,
            "relative_nominal": nominal / nominal[known].mean(),
            "index": index,
            "relative_index": index / scale,
            "lower": lower,
            "upper": upper,
            "relative_lower": lower / scale,
            "relative_upper": upper / scale,
            "cv": cv,
            "status": np.select(conditions, ["no_positives", "not_estimable", "all_positive"], "ok"),
        }
    )
