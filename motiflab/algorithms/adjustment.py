"""Taking out of a value of each sequence all that its GC content, CpG content and length can tell.

The dependence may have any shape. So the fit has smooth curves of each measure and their products, and a mean for
each stratum of like sequences. The strata also let a test have a spread of its own for each kind of DNA.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np

from motiflab.algorithms.strata import MakeUp
from motiflab.base.arrays import Array, Floats, Ints

# A stratum for so many sequences, and a bend in each curve for so many.
_FOR_A_STRATUM, _MOST_STRATA = 25, 120
_FOR_A_BEND, _MOST_BENDS = 40, 10
# Products of two measures are fitted from this number of sequences on, and of three from ten times as many.
_FOR_PRODUCTS = 100
# From this number on, a hump or a slope of GC along the sequences could pass for motifs.
_FOR_SHAPE = 1000
# The steps of GC content, of the root of CpG content and of ln(length) that change the odds of a site about alike.
_UNITS = np.array([0.05, 0.08, 0.7])


@dataclass(frozen=True, eq=False)
class Adjustment:
    """The columns of `basis` are orthonormal, and sum to 0 in each stratum. Values have a row for each sequence."""

    strata: Ints
    basis: Floats

    @classmethod
    def of(cls, make_up: MakeUp) -> Adjustment:
        measures = np.column_stack((make_up.gc, np.sqrt(make_up.cpg), np.log(np.maximum(make_up.lengths, 1)))) / _UNITS
        measures = measures[:, np.ptp(measures, axis=0) > 0]
        columns = _curves(measures)
        if len(measures) >= _FOR_SHAPE:
            shape = np.column_stack((make_up.hump, make_up.slope)) / _UNITS[0]
            columns = np.hstack((columns, shape, shape**2))
        return cls(_strata(measures), np.empty((len(measures), 0))).given(columns)

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.strata)

    def given(self, values: Array) -> Adjustment:
        """One that takes out these columns too."""
        left = self.residuals(values)
        weights, directions = np.linalg.eigh(left.T @ left)
        new = weights > 1e-9 * len(left)
        return replace(self, basis=np.hstack((self.basis, left @ (directions[:, new] / np.sqrt(weights[new])))))

    def residuals(self, values: Array) -> Floats:
        left = np.array(values, np.float64, order="F")
        for column in left.T if left.ndim > 1 else (left,):
            column -= (np.bincount(self.strata, column) / self.sizes)[self.strata]
        left -= self.basis @ (self.basis.T @ left)
        return left


def normal_scores(values: Floats) -> Floats:
    """The ranks as a standard normal sample has them, so that no outlier and no change of scale matters."""
    from scipy.special import ndtri

    _, place, ties = np.unique(values, return_inverse=True, return_counts=True)
    scores: Floats = (np.bincount(np.sort(place), ndtri((np.arange(len(place)) + 0.5) / len(place))) / ties)[place]
    return scores / scores.std()


def _strata(measures: Floats) -> Ints:
    """The most varied stratum is cut at the mean of its widest measure, again and again."""
    count = len(measures)
    cells = [(0.0, 0, np.arange(count))]
    for number in range(1, min(count // _FOR_A_STRATUM, _MOST_STRATA) if measures.size else 0):
        _, _, rows = cells[0]
        values = measures[rows, measures[rows].var(axis=0).argmax()]
        low = values <= values.mean()
        if low.all() or not low.any():
            break
        heapq.heappop(cells)
        for side, part in enumerate((rows[low], rows[~low])):
            heapq.heappush(cells, (-len(part) * float(measures[part].var(axis=0).max()), 2 * number + side, part))
    strata = np.empty(count, np.int64)
    for number, (_, _, rows) in enumerate(cells):
        strata[rows] = number
    return strata


def _curves(measures: Floats) -> Floats:
    """Each measure, bell curves along its range, and products of the measures."""
    count = len(measures)
    scaled = (measures - measures.mean(axis=0)) / measures.std(axis=0)
    columns = [np.zeros(count), *scaled.T]
    if bends := min(count // _FOR_A_BEND, _MOST_BENDS):
        for values, low, high in zip(scaled.T, *np.quantile(scaled, (0.005, 0.995), axis=0), strict=True):
            step = max(high - low, 1) / bends
            columns += [np.exp(-(((values - low) / step - bend - 0.5) ** 2) / 2) for bend in range(bends)]
    for degree in range(2, 2 + (count >= _FOR_PRODUCTS) + (count >= 10 * _FOR_PRODUCTS)):
        columns += [np.prod(factors, axis=0) for factors in combinations_with_replacement(scaled.T.clip(-4, 4), degree)]
    return np.array(columns).T
