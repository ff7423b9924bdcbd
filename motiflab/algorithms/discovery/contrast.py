"""Sequences set against their control, and the test of a matrix there by the `patterns` that it suggests."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from motiflab.algorithms.controls import evened
from motiflab.algorithms.discovery.background import repetitive_odds
from motiflab.algorithms.discovery.corpus import Corpus, CorpusSites, sampled_rows
from motiflab.algorithms.discovery.patterns import SIZES, ZONES, CountedPieces, Pattern, patterns_of
from motiflab.algorithms.discovery.seeds import WordCounts, shapes_for
from motiflab.algorithms.repeats import copies
from motiflab.algorithms.shuffle import local_shuffles
from motiflab.algorithms.statistics import log_odds_ratio_tail
from motiflab.base.arrays import Floats, Ints, offsets_of
from motiflab.data.controls import Controls, Origin
from motiflab.data.objects import Value

SIGNIFICANT = 0.01
MOST_BASES = 2_000_000
_LONGEST_SAMPLED = 10_000
_FEWEST_CONTROL_BASES = 400_000
_MOST_SHUFFLES = 100
# Real DNA differs slightly from any control, and more from its shuffles. With no motif in it, the logarithm of a
# pattern's odds ratio still varies with this standard deviation.
_SHUFFLED_SPREAD, _OTHER_SPREAD = 0.08, 0.03
# Shuffles have no codons, so DNA that codes differs from them by so many times more.
_CODING_FACTOR = 2.5
_DEVIATIONS = np.linspace(0, 10, 201) ** 2
# A piece of about this length counts once, however many sites it has.
_PIECE = 60
_SHORTEST_ZONED = 40
# No change of one column makes a pattern simpler by more than this many nats.
_MOST_SAVED = 6.0
_SMALLEST = 1e-300


@dataclass(frozen=True)
class PatternVerdict:
    """`evidence` is minus the logarithm of the E-value, and `fold` is the rate of sites over that in the control.

    `promise` is the evidence with half the allowance for bias. It ranks motifs: a test must doubt a common motif
    whose excess is modest, but that is still the best guess.
    """

    pattern: Pattern | None = None
    evidence: float = -math.log(1e6)
    promise: float = -math.log(1e6)
    fold: float = 1.0


@dataclass(frozen=True, eq=False)
class Contrast:
    """`sequences` are those to search, in which more and more is masked.

    Sites are counted in the pieces that have DNA in `counted`. A mask does not shrink a piece, and a control of real
    DNA is never masked for a motif or a copy, so masks can only weaken a finding. Shuffles are made anew instead.
    """

    sequences: Corpus
    counted: Corpus
    control: Corpus
    origin: Origin
    random: np.random.Generator
    has_codons: bool = False

    @classmethod
    def of(cls, controls: Controls, prior: Floats | None, random: np.random.Generator) -> Contrast:
        """Of a large set, a sample. `prior` has a value for each base of the targets."""
        sequences, rows = _sample(
            Corpus.of(controls.targets.codes, controls.targets.offsets, prior), MOST_BASES, random
        )
        if controls.origin is Origin.SHUFFLES:
            return cls(sequences, sequences, _shuffles(sequences, random), controls.origin, random)
        even, wanted = evened(controls, random), _control_bases(sequences)
        pool = even.controls.take(sampled_rows(even.controls.lengths, wanted, random))
        control = _sample(Corpus.of(pool.codes, pool.offsets), wanted, random)[0].without_tandem_repeats()
        sequences = sequences.without_tandem_repeats()
        uneven = np.flatnonzero(~controls.sequences.mask(even.sequences.names)[rows])
        originals = sequences.masked(copies(sequences.codes, sequences.offsets)[0])
        return cls(originals, sequences.masked(sequences.positions(uneven)), control, controls.origin, random)

    def without(self, sites: CorpusSites) -> Contrast:
        sequences = self.sequences.without(sites)
        if self.origin is Origin.SHUFFLES:
            # The old shuffles still hold the letters of the sites, and so too few of all other words.
            return replace(self, sequences=sequences, counted=sequences, control=_shuffles(sequences, self.random))
        return replace(self, sequences=sequences)

    @property
    def has_middles(self) -> bool:
        return bool(np.median(self.sequences.lengths) >= _SHORTEST_ZONED)

    def figures(self, verdict: PatternVerdict) -> dict[str, Value]:
        """The properties of a motif."""
        chance = max(math.exp(-verdict.evidence), _SMALLEST)
        return {
            "p-value": min(chance, 1.0),
            "E-value": chance,
            "significant": chance <= SIGNIFICANT,
            "pattern": str(verdict.pattern or ""),
            "enrichment": verdict.fold,
            "control": self.origin.value,
        }

    def expected(self, widest: int) -> WordCounts:
        """The words that the sequences would have without a motif."""
        counts = WordCounts.of(self.control, shapes_for(self.sequences, widest))
        return replace(counts, of_shuffles=self.origin is Origin.SHUFFLES)

    @property
    def _spread(self) -> float:
        return _SHUFFLED_SPREAD * _CODING_FACTOR**self.has_codons if self.origin is Origin.SHUFFLES else _OTHER_SPREAD

    def _usual_odds(self, frequencies: Floats) -> float:
        return float(repetitive_odds(frequencies)) if self.origin is Origin.SHUFFLES else 1.0

    def glance(self, frequencies: Floats) -> float:
        """A promise that is quick to find, and so mostly less than that of `judge`."""
        patterns = patterns_of(frequencies)[:2] if 1.0 in self._zones else []
        odds = self._usual_odds(frequencies)
        return max((next(self._climb(pattern, odds)).promise for pattern in patterns), default=PatternVerdict().promise)

    def judge(self, frequencies: Floats) -> PatternVerdict:
        """The most significant pattern that is found by coarsening the matrix."""
        starts, odds, found = patterns_of(frequencies), self._usual_odds(frequencies), [PatternVerdict()]
        for zone in self._zones:
            verdicts = [list(self._climb(replace(start, zone=zone), odds))[-1] for start in starts]
            found += sorted(verdicts, key=lambda verdict: -verdict.evidence)
            starts = [verdict.pattern for verdict in found[1:3] if verdict.pattern]
        return max(found, key=lambda verdict: verdict.evidence)

    @cached_property
    def _zones(self) -> dict[float, tuple[CountedPieces, CountedPieces]]:
        """A control that is not matched is cut to pieces as long as those of the sequences."""
        zones = {}
        for zone in ZONES if self.has_middles else [1.0]:
            own = replace(CountedPieces.of(self.counted, zone, _PIECE), corpus=self.sequences)
            length = float((own.end - own.first).mean()) if len(own) and self.origin is Origin.GIVEN else _PIECE
            if len(own) and len(others := CountedPieces.of(self.control, zone, length)):
                zones[zone] = own, others
        return zones

    def _climb(self, pattern: Pattern, usual_odds: float) -> Iterator[PatternVerdict]:
        """Ever better patterns, by changing one column at a time."""
        (own, others), reached = self._zones[pattern.zone], -math.inf
        while True:
            hits, other_hits = own.hits(pattern), others.hits(pattern)
            now = pattern.columns[0], pattern.sizes[pattern.columns[0]] - 1
            table = int(hits[now]), len(own), int(other_hits[now]), len(others)
            usual = usual_odds * _odds_by_size(*table, own.size / others.size)
            if pattern.zone < 1:
                # Controls match whole sequences, but the middles of peaks are often richer in GC, or in runs of A.
                usual *= max(pattern.chance(own.pairs) / pattern.chance(others.pairs), 1)
            spread = self._spread
            surprise, odds = _surprise(table, usual, spread)
            if (evidence := surprise - pattern.cost) <= reached:
                return
            fold = table[0] / (len(own) * own.size) / (max(table[2], 1) / (len(others) * others.size))
            yield PatternVerdict(
                pattern, reached := evidence, _surprise(table, usual, spread / 2)[0] - pattern.cost, fold
            )
            gains = _log_likelihood_ratios(hits, len(own), other_hits, len(others), odds)
            promising = np.argwhere(gains > gains[now] - _MOST_SAVED).tolist()
            moves = [(pattern.with_size(j, s + 1), gains[j, s]) for j, s in promising if s + 1 in SIZES]
            moved = max((move for move in moves if move[0].is_whole), key=lambda move: move[1] - move[0].cost)[0]
            if moved.sizes == pattern.sizes:
                return
            pattern = moved


def _surprise(table: tuple[int, int, int, int], usual: float, spread: float) -> tuple[float, float]:
    """Minus ln p, and the odds ratio at which it is tested: the bias that best explains the hits, at its price."""
    odds, prices = usual * np.exp(spread * _DEVIATIONS), _DEVIATIONS**2 / 2
    hits, other_hits = (np.full(len(odds), count) for count in table[::2])
    best = int(np.argmin(prices + np.maximum(_log_likelihood_ratios(hits, table[1], other_hits, table[3], odds), 0)))
    return float(prices[best]) - log_odds_ratio_tail(*table, float(odds[best])), float(odds[best])


def _sample(corpus: Corpus, bases: int, random: np.random.Generator) -> tuple[Corpus, Ints]:
    """Also the row that each sequence comes from. A chromosome is cut up first, or the sample would be all of it."""
    if len(corpus.codes) <= bases:
        return corpus, np.arange(len(corpus))
    cut = corpus.cut(_LONGEST_SAMPLED)
    rows = cut.sample(bases, random)
    return cut.take(rows), corpus.sequence_of(cut.offsets[rows])


def _control_bases(sequences: Corpus) -> int:
    """Few sequences get many controls each, so that those are not what limits the test."""
    return min(max(3 * len(sequences.codes), _FEWEST_CONTROL_BASES), MOST_BASES)


def _shuffles(corpus: Corpus, random: np.random.Generator) -> Corpus:
    each = min(max(_control_bases(corpus) // len(corpus.codes), 1), _MOST_SHUFFLES)
    codes = local_shuffles(corpus.codes, corpus.offsets, each, random)
    return Corpus(codes, offsets_of(np.tile(corpus.lengths + 1, each)))


def _odds_by_size(hits: int, pieces: int, other_hits: int, others: int, ratio: float) -> float:
    """The odds ratio that is owed to pieces being `ratio` times as large as the control's."""
    rate = -math.log1p(-(hits + other_hits + 0.5) / (pieces + others + 1))
    return math.expm1(min(rate * ratio, 50)) / math.expm1(rate)


def _log_likelihood_ratios(hits: Ints, pieces: int, other_hits: Ints, others: int, odds: Floats | float) -> Floats:
    """A quick stand-in for the test, negative for fewer hits than expected. Those expected solve a quadratic."""
    total = hits + other_hits + 1e-9
    linear = odds * (pieces + total) + others - total
    root = np.sqrt(np.maximum(linear**2 - 4 * (odds - 1) * odds * pieces * total, 0))
    expected = 2 * odds * pieces * total / (linear + root)
    seen = np.array([hits, pieces - hits, other_hits, others - other_hits])
    null = np.array([expected, pieces - expected, total - expected, others - total + expected])
    return np.sign(hits - expected) * (seen * np.log(np.maximum(seen, 1e-9) / np.maximum(null, 1e-9))).sum(axis=0)
