"""The test of whether more targets than controls have a site, and the choice of a threshold that it pays for.

Counts of sequences have the strata along their last axis.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from motiflab.algorithms.statistics import excess_evidence, log_hypergeometric_tail, log_stratified_tail
from motiflab.base.arrays import Array, Bools, Floats, Ints
from motiflab.data.controls import Controls, Origin

# DNA that nothing binds differs from its shuffles too. Over the motifs of JASPAR, in human and in yeast DNA alike, the
# log-odds ratio has a spread of about 0.085 + 0.035 ln(1 / share of the sequences with a site), and up to twice that
# for a motif that repeats itself, such as TATATA. So against shuffles the null hypothesis is a normal distribution of
# that ratio: here in steps of the spread, and ending at the last.
_SPREAD, _SPREAD_BY_RARITY = 0.085, 0.035
_STEPS, _CHANCES = np.array([0.0, 1.0, 2.0, 3.0]), np.array([0.691, 0.242, 0.061, 0.006])
# So many of those steps are taken off an excess, or a vague motif would account for most targets.
_ALLOWED_STEP = 2
# A threshold is tried whenever the sequences with a site have grown by about this factor.
_GROWTH = 1.15
# The first is where they, targets and controls together, are as many as this share of the targets.
_RAREST = 0.02


@dataclass(frozen=True, eq=False)
class Comparison:
    """For each motif, at one threshold: the hits in each stratum, and the thresholds that its p-value pays for."""

    hits: Ints
    other_hits: Ints
    tries: Floats
    log_p: Floats
    log_depletion_p: Floats


@dataclass(frozen=True, eq=False)
class ExcessTest:
    """The targets and the controls in each stratum. With `exact`, a plain table of two by two gets Fisher's own test.

    Against shuffles, `latitude` has for each motif the factor on the usual spread. Shuffles of one target are alike,
    and like it, so a test that pools them errs on the safe side.
    """

    size: Ints
    other_size: Ints
    latitude: Floats | None = None
    exact: bool = False

    @classmethod
    def of(cls, controls: Controls, frequencies: Sequence[Floats], exact: bool = False) -> ExcessTest:
        if controls.origin is not Origin.SHUFFLES:
            return cls(*controls.sizes, None, exact)
        return cls(*controls.sizes, 0.9 + 2.5 * np.array(list(map(_periodicity, frequencies))) ** 3)

    def take(self, motifs: Ints) -> ExcessTest:
        return self if self.latitude is None else replace(self, latitude=self.latitude[motifs])

    @property
    def reversed(self) -> ExcessTest:
        return replace(self, size=self.other_size, other_size=self.size)

    def excess(self, hits: Array, other_hits: Array) -> Floats:
        """The targets with a site, less the number that would have one if they were like the controls."""
        return (hits - (hits + other_hits) * self._share).sum(axis=-1)

    def log_pvalues(self, hits: Ints, other_hits: Ints, tries: Floats | float = 1.0) -> Floats:
        """For the best of so many independent tries."""
        total = int((self.size + self.other_size).sum())
        marked = (hits + other_hits).sum(axis=-1)
        if self.exact and len(self.size) == 1 and self.latitude is None:
            log_p = log_hypergeometric_tail(hits[:, 0], total, marked, int(self.size[0]))
        else:
            odds, chances = self._null(marked / total)
            own, others = (np.broadcast_to(counts, (len(odds), *counts.shape)) for counts in (hits, other_hits))
            tails = log_stratified_tail(own, self.size, others, self.other_size, odds)
            log_p = np.minimum(np.logaddexp.reduce(tails + chances[:, None]) - np.logaddexp.reduce(chances), 0)
        return best_of(log_p, tries)

    def compare(self, hits: Ints, others: Ints, tries: Floats | int = 1, reverse_tries: Floats | int = 1) -> Comparison:
        log_p = self.log_pvalues(hits, others, tries), self.reversed.log_pvalues(others, hits, reverse_tries)
        return Comparison(hits, others, tries * np.ones(len(hits)), *log_p)

    def best_cut(self, hits: Ints, other_hits: Ints) -> tuple[Ints, Comparison]:
        """Each motif's level at which the sets differ most, either way: so none is both enriched and depleted."""
        level, tries, log_p = self._best_excess(hits, other_hits)
        reverse_level, reverse_tries, reverse_log_p = self.reversed._best_excess(other_hits, hits)
        level = np.where(reverse_log_p < log_p, reverse_level, level)
        own, others = (counts[np.arange(len(level)), level].astype(np.int64) for counts in (hits, other_hits))
        return level, self.compare(own, others, tries, reverse_tries)

    def least_excess(self, shares: Floats, central: Floats | None, other_shares: Floats, count: int) -> Floats:
        """For each motif, how much of the targets it accounts for at its best level, less a standard error.

        The shares with a site have the shape (motifs, levels), and are of `count` targets. `central` has those whose
        best site lies in the middle half: such a site counts twice as much as another.
        """
        odds = self._null(other_shares.T)[0]
        odds = odds[min(_ALLOWED_STEP, len(odds) - 1)].T
        chance = other_shares * odds / (1 + other_shares * (odds - 1))
        excess = shares - chance if central is None else (shares + central) / 1.5 - chance
        least = excess - np.sqrt(shares * (1 - shares) / count)
        return np.asarray(np.where(other_shares < 0.5, least, -1).max(axis=1))

    def _best_excess(self, hits: Ints, other_hits: Ints) -> tuple[Ints, Floats, Floats]:
        """The level, tries and ln p. The counts have the shape (motifs, levels, strata), and grow with the level.

        The thresholds to try depend only on both sets together, so they tell nothing of which sequence is a target.
        They end where half of the controls could have a site, but the strictest is always tried.
        """
        size, total = int(self.size.sum()), int((self.size + self.other_size).sum())
        marked = hits.sum(axis=-1, dtype=np.int64) + other_hits.sum(axis=-1, dtype=np.int64)
        # Fewer sequences could all be targets by chance, or would say little of the set.
        fewest = max(np.log(0.01) / np.log(self._share.min()), _RAREST * size)
        tried = levels_to_try(marked, fewest, (size + total) / 2)
        motif, level = np.nonzero(tried)

        evidence = np.full(tried.shape, -np.inf)
        evidence[motif, level] = self.take(motif)._evidence(hits[motif, level], other_hits[motif, level])
        rows, best = np.arange(len(tried)), evidence.argmax(axis=1)
        own, others = hits[rows, best].astype(np.int64), other_hits[rows, best].astype(np.int64)
        log_p = self.log_pvalues(own, others)
        tries = tries_among(tried, marked, total, log_p)
        return best, tries, best_of(log_p, tries)

    @property
    def _share(self) -> Floats:
        return self.size / (self.size + self.other_size)

    def _null(self, share: Floats) -> tuple[Floats, Floats]:
        """The odds ratios that chance allows, each a row, and the logarithms of their probabilities."""
        if self.latitude is None:
            return np.ones((1, *share.shape)), np.zeros(1)
        spread = self.latitude * (_SPREAD - _SPREAD_BY_RARITY * np.log(np.maximum(share, 1e-4)))
        return np.exp(np.multiply.outer(_STEPS, spread)), np.log(_CHANCES)

    def _evidence(self, hits: Ints, other_hits: Ints) -> Floats:
        """Nearly -2 ln p, at little cost: the strata are weighted into one table that tells as much."""
        share = self._share
        mean = np.average(share, weights=self.size * (1 - share))
        weights, other_weights = (1 - share) / (1 - mean), share / mean
        sizes = float(self.size @ weights), float(self.other_size @ other_weights)
        own, others = hits @ weights, other_hits @ other_weights
        odds, chances = self._null((own + others) / sum(sizes))
        rows = (excess_evidence(own, sizes[0], others, sizes[1], row) for row in odds)
        # A table that falls short of a row's odds is as likely there as any, and the plain odds break such ties.
        plain, *raised = rows
        return np.min(
            [plain, *(np.maximum(row, 0) - 2 * c for row, c in zip(raised, chances[1:], strict=True))], axis=0
        )


def levels_to_try(marked: Ints, fewest: float, most: float) -> Bools:
    """From the sequences with a site, in the shape (motifs, levels). The strictest with `fewest` is always tried."""
    grade, enough = np.floor(np.log(marked + 0.5) / np.log(_GROWTH)), marked >= fewest
    tried: Bools = enough & (np.diff(grade * enough, prepend=0) > 0)
    tried &= (marked <= most) | (np.cumsum(tried, axis=1) == 1)
    tried[~tried.any(axis=1), -1] = True
    return tried


def tries_among(tried: Bools, marked: Ints, total: int, log_p: Floats) -> Floats:
    """Hunter's bound: a threshold adds only the chance that it passes where the one before it did not."""
    from scipy.special import erf

    motif, level = np.nonzero(tried)
    odds = (marked[motif, level] + 0.5) / (total - marked[motif, level] + 0.5)
    follows = np.flatnonzero(motif[1:] == motif[:-1])
    correlation = np.sqrt(odds[follows] / odds[follows + 1])
    height = np.sqrt(2 * np.maximum(-log_p, 2))[motif[follows]]
    added = erf(height * np.sqrt((1 - correlation) / (1 + correlation) / 2))
    return 1.0 + np.bincount(motif[follows], added, len(tried))


def _periodicity(frequencies: Floats) -> float:
    """From 0 to 1: how like itself a motif is, one to four positions on."""
    centred = frequencies.ravel() - 0.25
    likeness = max(0.0, *(float(centred[4 * lag :] @ centred[: -4 * lag]) for lag in range(1, 5)))
    return likeness / max(float(centred @ centred), 1e-9)


def best_of(log_p: Floats, tries: Floats | float) -> Floats:
    """ln(1 - (1 - p)^tries)"""
    with np.errstate(divide="ignore"):
        moderate = np.log(-np.expm1(tries * np.log1p(-np.exp(np.maximum(log_p, -30)))))
    return np.where(log_p > -30, moderate, log_p + np.log(tries))
