"""The final model of one part, and its year means."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..errors import EstimationError
from .cells import YEAR, Cells, Term, term_name
from .fit import Fit, NotConvergedError, fit_model
from .separation import PureLevel, set_aside, split_terms


@dataclass(frozen=True)
class Part:
    name: str
    terms: list[Term]
    """Beside year and the random factors."""
    mean: Floats
    """Each year's least-squares mean on the link scale; NaN where there is none."""
    variance: Floats
    fit: Fit | None = None
    """None where every record was set aside."""
    rows: Floats | None = None
    """The means as multipliers of the coefficients."""
    set_aside: list[PureLevel] = field(default_factory=list)
    dropped: list[Term] = field(default_factory=list)
    """Selected interactions with which the model did not converge."""

    @property
    def all_positive_years(self) -> list[int]:
        return [each.level for each in self.set_aside if each.factor == YEAR and each.positive]

    def covers(self, codes: Mapping[str, Ints], positive: Mask) -> Mask:
        """Which records the part was fitted to."""
        covered = np.full(len(positive), self.fit is not None) & (positive | (self.name == "binomial"))
        for factor in {each.factor for each in self.set_aside}:
            covered &= ~np.isin(codes[factor], [each.level for each in self.set_aside if each.factor == factor])
        return covered


def fit_part(
    name: str, cells: Cells, terms: Sequence[Term], random: Sequence[str], margins: str, selected: bool = False
) -> Part:
    mean, variance = np.full((2, cells.sizes[YEAR]), np.nan)
    cells, pure = set_aside(cells, terms)
    if not len(cells):
        return Part(name, list(terms), mean, variance, set_aside=pure)
    fit, kept = _converged_fit(name, cells, list(terms), random, selected)
    design = fit.design
    weights = cells.collapse(fit.cells.codes).n if margins == "observed" else None
    full = design.mean_rows(YEAR, weights)
    estimable = design.estimable(full)
    rows = np.full((len(mean), design.rank), np.nan)
    rows[design.levels[YEAR][estimable]] = full[estimable][:, design.kept]
    variance = ((rows @ fit.covariance) * rows).sum(axis=1)
    return Part(
        name, kept, rows @ fit.coefficients, variance, fit, rows, pure, [term for term in terms if term not in kept]
    )


def _converged_fit(
    name: str, cells: Cells, terms: list[Term], random: Sequence[str], selected: bool
) -> tuple[Fit, list[Term]]:
    described = f"The {name} part ({' + '.join([YEAR, *map(term_name, terms), *random])})"
    for kept, dispersion in _attempts(cells, terms, random, selected):
        try:
            return fit_model(cells, *split_terms(kept, random), dispersion), kept
        except NotConvergedError as error:
            cause = error
        except EstimationError as error:
            raise EstimationError(
                f'{described} cannot be fitted: {str(error).rstrip(".")}. Use fewer terms, or family = "nominal".'
            ) from None
    raise NotConvergedError(f"{described} did not converge: {cause}. Name fewer terms, or merge thin levels.")


def _attempts(
    cells: Cells, terms: list[Term], random: Sequence[str], selected: bool
) -> Iterator[tuple[list[Term], float | None]]:
    """The model; then, if it was selected, without its last interactions; then the same with a dispersion of 1."""
    least = sum(len(term) == 1 for term in terms) if selected else len(terms)
    may_fix = cells.family.name in ("binomial", "poisson") and split_terms(terms, random)[1]
    for dispersion in (None, 1.0) if may_fix else (None,):
        for number in range(len(terms), least - 1, -1):
            yield terms[:number], dispersion
