"""Years and levels that are all zero or all positive, which a logit cannot fit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Mask
from .cells import YEAR, Cells, Term


@dataclass(frozen=True)
class PureLevel:
    factor: str
    level: int
    positive: bool
    records: int


def is_pure(cells: Cells) -> Mask:
    return (cells.mean == 0) | (cells.mean == 1)


def set_aside(cells: Cells, terms: Iterable[Term]) -> tuple[Cells, list[PureLevel]]:
    """The cells left for the binomial fit, and the years and levels set aside, in order."""
    if cells.family.name != "binomial":
        return cells, []
    factors = [YEAR, *(term[0] for term in terms if len(term) == 1 and term != (YEAR,))]
    left, found = np.ones(len(cells), dtype=bool), list[PureLevel]()
    while True:
        before = len(found)
        for factor in factors:
            codes = cells.codes[factor]
            zeros, positives = (np.bincount(codes, left & some) for some in (cells.mean < 1, cells.mean > 0))
            pure = (zeros == 0) != (positives == 0)
            if pure.any():
                records = np.bincount(codes, cells.n * left)
                found += [PureLevel(factor, int(at), not zeros[at], round(records[at])) for at in np.flatnonzero(pure)]
                left &= ~pure[codes]
        if len(found) == before:
            return (cells.take(left) if found else cells), found


def split_terms(terms: Sequence[Term], random: Sequence[str] = ()) -> tuple[list[Term], list[Term]]:
    """A final model's fixed terms, year first, and its random ones: interactions with year, and random factors."""
    fixed = [(YEAR,), *(term for term in terms if YEAR not in term)]
    return fixed, [*(term for term in terms if YEAR in term and len(term) > 1), *((name,) for name in random)]
