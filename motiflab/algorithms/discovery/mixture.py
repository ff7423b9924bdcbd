"""Expectation maximisation for a matrix, where each group of windows has at most one site.

A window with the prior p is the site of its group with odds `rate * p` against no site. With r the ratio of its
chance under the matrix to that under the background, a group has the likelihood ratio
(1 + rate * sum(p r)) / (1 + rate * sum(p)). Groups are whole sequences, or pieces of them to allow more sites.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from motiflab.algorithms.discovery.corpus import Corpus, CorpusSites
from motiflab.algorithms.discovery.mixture_kernel import add_letters, likely_windows
from motiflab.base.arrays import Bools, Floats, Ints

# Windows that hold less than this share of an average group's prior are left out of the counts.
_NEGLIGIBLE = 0.02
QUAD_LETTERS = np.arange(256) >> np.array([[6], [4], [2], [0]]) & 3


@dataclass(frozen=True, eq=False)
class SiteWindows:
    """The places where a site can be. `borders` has the first start of each group, and then the end.

    With `all_have_sites`, a scan lists the better windows of every group, however poor they are.
    """

    corpus: Corpus
    background: Floats
    borders: Ints
    group_size: float | None = None
    all_have_sites: bool = False
    _by_width: dict[int, tuple[Floats, Floats]] = field(default_factory=dict, init=False)

    def without(self, sites: CorpusSites) -> SiteWindows:
        return replace(self, corpus=self.corpus.without(sites))

    def weights(self, width: int) -> tuple[Floats, Floats]:
        """Each window's prior over its background chance (times 4^width), and each group's sum of priors.

        Priors are scaled so that they sum to 1 over both strands of an average group, or are
        divided by `group_size` if that is given.
        """
        if width not in self._by_width:
            priors = self.corpus.window_priors(width)
            mass = np.add.reduceat(priors, self.borders[:-1], dtype=np.float64)
            scale = 1 / (self.group_size or mass[mass > 0].mean()) if mass.any() else 0.0
            surprise = self._surprise[width:][: len(priors)] - self._surprise[: len(priors)]
            weights = np.exp(np.minimum(surprise, 60.0, dtype=np.float32)) * priors * np.float32(scale / 2)
            self._by_width[width] = weights.astype(np.float32, copy=False), mass * scale
        return self._by_width[width]

    @cached_property
    def _surprise(self) -> Floats:
        return np.concatenate(([0.0], np.cumsum(-self.background - np.log(4)), np.zeros(64)))

    def scan(self, frequencies: Floats) -> MatrixScan:
        weights, mass = self.weights(len(frequencies))
        totals, found, ratios = np.empty(len(mass)), np.empty(2 * len(weights), np.int64), np.empty(2 * len(weights))
        inputs = self.corpus.quads, weights, self.borders, _tables(4 * frequencies)
        count = likely_windows(*inputs, np.full(len(mass), _NEGLIGIBLE), totals, found, ratios)
        if self.all_have_sites:
            means = totals / (2 * np.diff(self.borders))
            count = likely_windows(*inputs, np.minimum(means, _NEGLIGIBLE), totals, found, ratios)
        found = found[:count]
        return MatrixScan(self, frequencies, mass, totals, found >> 1, (found & 1).astype(bool), ratios[:count].copy())


@dataclass(frozen=True, eq=False)
class MatrixScan:
    """A matrix over all windows: for each group sum(p) and sum(p r), and the windows where p r is not tiny."""

    windows: SiteWindows
    frequencies: Floats
    mass: Floats
    totals: Floats
    start: Ints
    reverse: Bools
    ratios: Floats

    @cached_property
    def group(self) -> Ints:
        firsts = np.searchsorted(self.start, self.windows.borders)
        return np.repeat(np.arange(len(self.mass)), np.diff(firsts))

    def likeliest_rate(self, low: float, high: float) -> float:
        """By bisection on the slope of the likelihood."""
        for _ in range(7):
            rate = (low * high) ** 0.5
            rising = (1 / (1 + rate * self.mass)).sum() > (1 / (1 + rate * self.totals)).sum()
            low, high = (rate, high) if rising else (low, rate)
        return float((low * high) ** 0.5)

    def log_likelihood_ratio(self, rate: float) -> float:
        return float(np.log((1 + rate * self.totals) / (1 + rate * self.mass)).sum())

    def posteriors(self, rate: float) -> Floats:
        return self.ratios * (rate / (1 + rate * self.totals))[self.group]

    def counts(self, rate: float, flank: int = 0) -> Floats:
        """The expected count matrix, with so many more positions on each side."""
        sites = replace(self.candidates(), start=self.start - flank)
        return weighted_counts(self.windows.corpus, sites, self.posteriors(rate), len(self.frequencies) + 2 * flank)

    def likely_sites(self, rate: float) -> tuple[CorpusSites, Floats]:
        """With their chances. Overlapping windows count as the best of them, or a near palindrome would become one."""
        best = self.candidates().apart()
        nearest = np.searchsorted((best.start[1:] + best.start[:-1]) / 2, self.start)
        overlaps = np.abs(best.start[nearest] - self.start) < len(self.frequencies)
        # At the border of two groups, each may have its site there.
        return best, np.minimum(np.bincount(nearest, self.posteriors(rate) * overlaps, len(best)), 1.0)

    def candidates(self) -> CorpusSites:
        """The listed windows, scored by p r."""
        return CorpusSites.of(self.start, len(self.frequencies), self.reverse, self.ratios)

    def best_sites(self, rate: float) -> CorpusSites:
        """The best window of each group that more likely has a site than not."""
        chosen = rate * self.totals[self.group] > 1
        return self.scored(self.candidates().take(chosen).best_of_each(self.group[chosen]).apart())

    def sites(self, rate: float) -> CorpusSites:
        """`best_sites`, and every other window that would more likely be a site than not if it stood alone."""
        others = self.scored(self.candidates().take(rate * self.ratios > 1))
        return CorpusSites.concatenate((self.best_sites(rate), others)).apart()

    def scored(self, sites: CorpusSites) -> CorpusSites:
        return sites.scored(self.windows.corpus, self.frequencies, self.windows.background)


def weighted_counts(corpus: Corpus, sites: CorpusSites, weights: Floats, width: int) -> Floats:
    """The count matrix of the windows of that width at the sites' starts. Only known bases count."""
    counts = np.zeros((2, width, 5))
    add_letters(corpus.codes, sites.start, sites.reverse, weights, counts)
    return counts[0, :, :4] + counts[1, ::-1, 3::-1]


def _tables(odds: Floats) -> Floats:
    """For each four positions, each word of four bases and each strand, the product of the odds."""
    padded = np.ones((2, -(-len(odds) // 4) * 4, 4))
    padded[0, : len(odds)], padded[1, : len(odds)] = odds, odds[::-1, ::-1]
    chunks = padded.reshape(2, -1, 4, 4)
    products = chunks[:, :, np.arange(4)[:, None], QUAD_LETTERS].prod(axis=2)
    return np.ascontiguousarray(products.transpose(1, 2, 0))
