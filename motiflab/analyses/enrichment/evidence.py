"""What is known of each motif once its sites are counted, where its best sites lie, and how the two sets differ."""

from __future__ import annotations

import abc
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from motiflab.algorithms.enrichment import Comparison, ExcessTest
from motiflab.algorithms.scanning.matrices import Spans
from motiflab.algorithms.statistics import binomial_at_least
from motiflab.base.arrays import Floats, Ints
from motiflab.base.errors import counted, listed
from motiflab.data.controls import Pool
from motiflab.data.tracks import RegionTrack

# The central shares of a sequence that are tested.
WINDOWS = (0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)
POSITION_BINS = 21
# The differences of the means that earn a warning. These hold up to `_SMALL_SETS` targets and controls, and shrink
# for more: the test then sees smaller biases too.
_GC_DIFFERENCE = 0.025
_LENGTH_EXCESS = 0.1
_SMALL_SETS = 800


@dataclass(frozen=True, eq=False)
class Placings:
    """For each site: which of `size` motifs it is of, its start along the sequence's own strand, and its choices."""

    size: int
    motif: Ints
    start: Ints
    places: Ints

    @classmethod
    def of(cls, size: int, motif: Ints, start: Ints, end: Ints, length: Ints, strand: Ints) -> Placings:
        """With the length and strand of each site's sequence. A site that reaches outside it is left out."""
        whole = (start >= 0) & (end <= length)
        own_start = np.where(strand < 0, length - end, start)
        return cls(size, motif[whole], own_start[whole], (length - (end - start) + 1)[whole])

    def histograms(self) -> Floats:
        """For each motif, its sites in equal stretches from the start of a sequence to its end."""
        bins = (2 * self.start + 1) * POSITION_BINS // (2 * self.places)
        counts = np.bincount(self.motif * POSITION_BINS + bins, minlength=self.size * POSITION_BINS)
        return counts.reshape(self.size, POSITION_BINS).astype(np.float64)

    def centrality(self) -> tuple[Floats, Floats]:
        """The fold excess in the most significant central window, and its p-value, corrected for the windows tried.

        By chance a site starts anywhere that it fits. That chance differs a little between sequences, and a
        binomial test with its mean errs on the safe side.
        """
        motif, start, places = self.motif, self.start, self.places
        trials = np.bincount(motif, minlength=self.size)
        folds, pvalues = np.full((2, len(WINDOWS), self.size), np.nan)
        some = trials > 0
        for row, share in enumerate(WINDOWS):
            margin = np.minimum(np.rint(places * (1 - share) / 2), (places - 1) // 2)
            inside = np.bincount(motif, (start >= margin) & (start < places - margin), self.size)[some]
            expected = np.bincount(motif, 1 - 2 * margin / places, self.size)[some]
            folds[row, some] = inside / expected
            pvalues[row, some] = binomial_at_least(inside, trials[some], expected / trials[some])
        best = np.lexsort((-folds, pvalues), axis=0)[0], np.arange(self.size)
        return folds[best], np.minimum(pvalues[best] * len(WINDOWS), 1)


@dataclass(frozen=True, eq=False)
class ComparedSet:
    """The targets or the controls: sequences that lie at `offsets`, and are in no stratum (-1) if they do not count.

    With DNA, `lengths` count only A, C, G and T, since a masked base cannot hold a site. Without it, `gc` is NaN.
    """

    offsets: Ints
    strata: Ints
    lengths: Ints
    gc: Floats

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.strata[self.strata >= 0])

    def count(self, sequences: Ints) -> Ints:
        """How many of those lie in each stratum."""
        return np.bincount(self.strata[sequences], minlength=self.strata.max() + 1)

    def means(self, like: ComparedSet) -> tuple[float, float]:
        """The length and GC content, if each stratum had the share that it has in `like`."""
        weights = np.append(like.sizes / self.sizes, 0)[self.strata]
        bases = weights * self.lengths
        return float(bases.sum() / weights.sum()), float(bases @ self.gc / bases.sum()) if bases.any() else np.nan

    def described(self, noun: str, like: ComparedSet) -> str:
        length, gc = self.means(like)
        content = "" if np.isnan(gc) else f", {gc:.1%} GC"
        return f"{counted(int(self.sizes.sum()), noun)} (mean {length:,.0f} bp{content})"


def differences(targets: ComparedSet, controls: ComparedSet) -> str:
    """How the sets differ enough to make motifs look enriched, or depleted, for that reason alone. May be empty."""
    noise = min(float(np.sqrt(_SMALL_SETS / 2 * (1 / targets.sizes.sum() + 1 / controls.sizes.sum()))), 1.0)
    lengths, gc = zip(targets.means(targets), controls.means(targets), strict=True)
    unlike = [f"GC content ({gc[0]:.1%} against {gc[1]:.1%})"] * (abs(gc[0] - gc[1]) > _GC_DIFFERENCE * noise)
    if max(lengths) > (1 + _LENGTH_EXCESS * noise) * min(lengths):
        unlike.append(f"mean length ({lengths[0]:,.0f} bp against {lengths[1]:,.0f} bp)")
    effect = "which alone can make a motif look enriched or hide it"
    return f"Targets and controls differ in {listed(unlike, 'and')}, {effect}." if unlike else ""


class Evidence(abc.ABC):
    """`thresholds` are the p-values of each motif's sites, or NaN. `compared` says what was compared, `methods` how."""

    targets: ComparedSet
    controls: ComparedSet
    test: ExcessTest
    found: Comparison
    thresholds: Floats
    placings: Placings
    compared: str
    methods: str
    warnings: list[str]
    # The targets and the controls, if those are real DNA that was matched to them.
    matched_pools: tuple[Pool, ...] = ()

    @abc.abstractmethod
    def spans(self, motifs: Ints) -> Iterator[Sequence[Spans]]:
        """For each of those motifs, all its sites in the targets and in the controls."""

    def weaker_spans(self, motif: int) -> Sequence[Spans] | None:
        """The same with the weaker sites that a finding also accounts for, if any are known."""
        return None

    def leader(self, findings: Ints) -> tuple[int, str]:
        """Which of those motifs, given from the most significant on, goes first; and by what rule."""
        return 0, ""

    @abc.abstractmethod
    def best_sites(self, enriched: Ints, independent: Ints) -> RegionTrack:
        """The best site of those motifs in each target."""
