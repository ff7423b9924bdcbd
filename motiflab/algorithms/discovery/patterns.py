"""The patterns by which a discovered motif is tested.

A matrix always looks enriched in the sequences that it was fitted to, and nobody can count the matrices that might
have been fitted. Patterns such as `TGASTCA with one mismatch` can be counted. So each pattern has a share of the
test's level, which is larger the simpler it is, and the shares of all patterns sum to 1 at most. A p-value divided
by its share holds for all patterns at once, however one was found, and no sequence need be held out.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from motiflab.algorithms.discovery.corpus import Corpus
from motiflab.algorithms.discovery.mixture import QUAD_LETTERS
from motiflab.algorithms.discovery.mixture_kernel import letters_needed
from motiflab.algorithms.markov import normalized
from motiflab.base.arrays import Bools, Floats, Ints, ranges
from motiflab.base.dna import BASES, IUPAC

# The middle part of each sequence in which sites may be counted, and its share.
ZONES = {1.0: 0.5, 0.5: 0.25, 0.25: 0.25}
_FEWEST_COLUMNS = 4
_MOST_MISMATCHES = 3
_ANY = 4
_CODE_OF = {bases: code for code, bases in IUPAC.items()}
SIZES = (1, 2, _ANY)


@dataclass(frozen=True, eq=False)
class Pattern:
    """A coarse form of a matrix: column j allows the `sizes[j]` letters with the lowest `ranks[j]`."""

    ranks: Ints
    sizes: tuple[int, ...]
    mismatches: int = 0
    zone: float = 1.0

    @cached_property
    def columns(self) -> list[int]:
        """Those that do not allow every letter."""
        return [column for column, size in enumerate(self.sizes) if size < _ANY]

    @cached_property
    def allowed(self) -> Bools:
        """(width, 4), without the open columns at its ends."""
        return (self.ranks < np.array(self.sizes)[:, None])[self.columns[0] : self.columns[-1] + 1]

    @property
    def is_whole(self) -> bool:
        """Whether it says enough to be tested."""
        return len(self.columns) >= _FEWEST_COLUMNS + 2 * self.mismatches

    def __str__(self) -> str:
        word = "".join(_CODE_OF["".join(np.array(list(BASES))[row])] for row in self.allowed)
        slack = f" with up to {self.mismatches} mismatch{'es' * (self.mismatches > 1)}" * (self.mismatches > 0)
        return word + slack + f" in the middle {self.zone:.0%}" * (self.zone < 1)

    @cached_property
    def cost(self) -> float:
        """Minus the logarithm of its share: the chance that drawing each of its traits in turn gives this pattern."""
        count, pairs = len(self.columns), self.sizes.count(2)
        spacers = [b - a - 1 for a, b in zip(self.columns, self.columns[1:], strict=False) if b - a > 1]
        cost = -math.log(0.2 * 0.8 ** (count - _FEWEST_COLUMNS) * ZONES[self.zone])
        cost += math.log(2) * (pairs + len(spacers) + self.mismatches + 3)
        cost += math.log(math.comb(count, pairs) * 6**pairs * 4 ** (count - pairs))
        # 4.5 is more than 1 + 1/2 + ... + 1/48, for the longest spacer that a matrix can hold.
        cost += math.log(math.comb(count - 1, len(spacers)) * math.prod(4.5 * length for length in spacers))
        # Its other strand is the same test, and so brings its share.
        sizes = self.sizes[self.columns[0] : self.columns[-1] + 1]
        is_palindrome = sizes == sizes[::-1] and np.array_equal(self.allowed, self.allowed[::-1, ::-1])
        return cost - math.log(2) * (not is_palindrome)

    def chance(self, pairs: Floats) -> float:
        """That a window fits with no mismatch, in DNA with those counts of neighbouring bases."""
        chances, following = pairs.sum(axis=1) / pairs.sum(), normalized(pairs)
        for allowed in self.allowed:
            chances = (chances * allowed) @ following
        return float(chances.sum())

    def with_size(self, column: int, size: int) -> Pattern:
        return Pattern(self.ranks, (*self.sizes[:column], size, *self.sizes[column + 1 :]), self.mismatches, self.zone)


@dataclass(frozen=True, eq=False)
class CountedPieces:
    """A site belongs to the piece `first:end` that has its middle. `size` is their mean number of usable places."""

    corpus: Corpus
    first: Ints
    end: Ints
    size: float

    @classmethod
    def of(cls, corpus: Corpus, zone: float, length: float) -> CountedPieces:
        spans = np.ceil(corpus.lengths * zone).astype(np.int64)
        counts = np.maximum(np.rint(spans / length).astype(np.int64), 1)
        origin = np.repeat(corpus.offsets[:-1] + (corpus.lengths - spans) // 2, counts)
        steps, spans, counts = ranges(0 * counts, counts), np.repeat(spans, counts), np.repeat(counts, counts)
        first, end = origin + steps * spans // counts, origin + (steps + 1) * spans // counts
        before = np.concatenate((np.zeros(4, np.int32), np.cumsum(corpus.room >= 6, dtype=np.int32)))
        places = before[end] - before[first]
        return cls(corpus, first[places > 0], end[places > 0], float(places.sum() / max((places > 0).sum(), 1)))

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def pairs(self) -> Floats:
        """The counts of each base and the next, on both strands."""
        places, codes = ranges(self.first, self.end - self.first), self.corpus.codes
        counts = np.bincount(5 * codes[places] + codes[places + 1], minlength=25).reshape(5, 5)[:4, :4] + 0.5
        return counts + counts[::-1, ::-1].T

    def hits(self, pattern: Pattern) -> Ints:
        """[j, s - 1] is the number of pieces with a site if column j allowed s letters; exact for the sizes it has."""
        span = len(pattern.allowed)
        misses = np.zeros((2, -(-span // 4) * 4, 4), np.int64)
        misses[0, :span], misses[1, :span] = ~pattern.allowed, ~pattern.allowed[::-1, ::-1]
        tables = (misses[0] + 256 * misses[1]).reshape(-1, 4, 4)[:, np.arange(4)[:, None], QUAD_LETTERS].sum(axis=1)
        counts, corpus = np.zeros((len(pattern.sizes), _ANY + 1), np.int64), self.corpus
        letters_needed(
            *(corpus.codes, corpus.quads, corpus.room, self.first, self.end, np.ascontiguousarray(tables)),
            *(pattern.ranks, np.array(pattern.sizes), pattern.columns[0], span, pattern.mismatches, counts),
        )
        return np.cumsum(counts[:, :_ANY], axis=1)


def patterns_of(frequencies: Floats) -> list[Pattern]:
    """For each number of mismatches, as many of the matrix's best columns as most of its sites would then fit."""
    order = np.argsort(-frequencies, axis=1, kind="stable")
    chance = np.array([0.25, 0.5])
    fitting = np.clip(np.cumsum(np.take_along_axis(frequencies, order, axis=1), axis=1)[:, :2], chance, 0.999)
    # The nats that a column tells if it allows one letter, and two.
    told = fitting * np.log(fitting / chance) + (1 - fitting) * np.log((1 - fitting) / (1 - chance))
    ranked = np.argsort(-told.max(axis=1), kind="stable")
    letters = told.argmax(axis=1)[ranked]
    missed, patterns = np.cumsum(1 - fitting[ranked, letters]), []
    for mismatches in range(_MOST_MISMATCHES + 1):
        count = max(int(((missed <= 0.7 + 0.8 * mismatches) & (told[ranked, letters] > 0.15)).sum()), _FEWEST_COLUMNS)
        sizes = np.full(len(order), _ANY)
        sizes[ranked[:count]] = 1 + letters[:count]
        patterns.append(Pattern(np.argsort(order, axis=1), tuple(sizes.tolist()), mismatches))
    return [pattern for pattern in patterns if pattern.is_whole]
