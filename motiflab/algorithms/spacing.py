"""Whether the sites of partner motifs prefer one distance from the best sites of a primary motif.

Each flank is read outwards from the primary, so that a site's start is its gap. The count at one side, strand and gap
is tested against the counts at the nearby gaps and against all gaps, and the higher p-value counts. So a partner that
is merely common, or merely near, is no finding. Every site over the threshold is counted, not only a sequence's best:
the best of several overlapping windows lies at the edge of a flank more often than chance would have it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from motiflab.algorithms.jit import kernel
from motiflab.algorithms.scanning.best import best_sites
from motiflab.algorithms.scanning.matrices import Matrices, smoothed
from motiflab.algorithms.scanning.scan import Scanner
from motiflab.algorithms.scanning.significance import TIE, tails
from motiflab.algorithms.statistics import binomial_at_least
from motiflab.base.arrays import Bools, Bytes, Floats, Ints, offsets_of
from motiflab.base.dna import UNKNOWN, complement_codes

NEARBY = 15
FAINT_BITS = 0.25
_PSEUDOCOUNT = 0.01
# The most that a frequency may differ from its mirror image in a palindrome.
_MIRROR_SLACK = 0.15
_SHORTEST_SEED, _LONGEST_SEED = 6, 11
# The share of their bases that two copies are taken to have from their element.
_INHERITED = 0.6
# What it costs to start a stretch of likeness away from the primary.
_STRETCH_BITS = 8.0
# Sequences that share only this many bases in a row may share a partner, and are no copies.
_SITE_WIDTH = 20
# How much more alike than the closest stranger copies are: in all, and without their best site.
_BITS_IN_ALL, _BITS_BESIDE_A_SITE = 14.0, 5.0
_FEWEST_RIVALS = 1000


@dataclass(frozen=True, eq=False)
class Core:
    """A matrix without its faint ends, which a neighbour may overlap. `before` and `after` are their lengths."""

    frequencies: Floats
    before: int
    after: int
    is_palindrome: bool

    @classmethod
    def of(cls, frequencies: Floats) -> Core:
        mirrored = frequencies[::-1, ::-1]
        if is_palindrome := bool(np.abs(frequencies - mirrored).max() < _MIRROR_SLACK):
            frequencies = (frequencies + mirrored) / 2
        bits = 2 + (frequencies * np.log2(np.maximum(frequencies, 1e-9))).sum(axis=1)
        first, last = np.flatnonzero(bits >= min(FAINT_BITS, bits.max() - 1e-9))[[0, -1]].tolist()
        return cls(frequencies[first : last + 1], first, len(frequencies) - 1 - last, is_palindrome)

    @property
    def width(self) -> int:
        return len(self.frequencies)


@dataclass(frozen=True, eq=False)
class Surroundings:
    """`sites` has the primary's letters in each sequence, and `flanks` its (upstream, downstream) ones, outwards."""

    sites: Bytes
    flanks: Bytes

    def take(self, rows: Bools) -> Surroundings:
        return Surroundings(self.sites[rows], self.flanks[:, rows])

    def folded(self) -> Surroundings:
        """For a palindrome, whose sides cannot be told apart: each flank is downstream on one of its strands."""
        sites = np.concatenate((complement_codes(self.sites[:, ::-1]), self.sites))
        return Surroundings(sites, self.flanks.reshape(1, len(sites), -1))


def composition(codes: Bytes) -> Floats:
    """The same on both strands."""
    counts = np.array([np.count_nonzero(codes == base) for base in range(4)]) + 1.0
    return (counts + counts[::-1]) / (2 * counts.sum())


def _scoring(cores: Sequence[Core], background: Floats, pvalue: float, threads: int) -> tuple[Matrices, Floats]:
    """A motif too short to reach the p-value counts with its best words."""
    matrices = Matrices.of([np.log(smoothed(core.frequencies, _PSEUDOCOUNT) / background) for core in cores], -np.inf)
    thresholds = np.array([tail.threshold(pvalue) for tail in tails(matrices, background, pvalue, threads=threads)])
    return matrices, np.minimum(thresholds, matrices.best - TIE)


def surroundings(codes: Bytes, offsets: Ints, primary: Core, pvalue: float, reach: int, threads: int) -> Surroundings:
    """Of the best site in each sequence that has one. Beyond a sequence's ends the letters are unknown."""
    matrices, thresholds = _scoring([primary], composition(codes), pvalue, threads)
    best = best_sites(codes, offsets, matrices, thresholds, threads)
    rows = np.flatnonzero(best.score[:, 0] >= thresholds[0])
    start, is_reverse = best.start[rows, 0], best.strand[rows, 0] < 0
    padded = np.pad(codes, (reach, reach + primary.width), constant_values=UNKNOWN)
    windows = sliding_window_view(padded, 2 * reach + primary.width)[offsets[rows] + start]
    place = np.arange(-reach, reach + primary.width)
    windows[(place < -start[:, None]) | (place >= (np.diff(offsets)[rows] - start)[:, None])] = UNKNOWN
    windows[is_reverse] = complement_codes(windows[is_reverse, ::-1])
    flanks = np.stack((complement_codes(windows[:, reach - 1 :: -1]), windows[:, -reach:]))
    return Surroundings(windows[:, reach:-reach], flanks)


def near_copies(flanks: Bytes) -> Bools:
    """All but the first of each family of sequences whose flanks are alike in more than one partner's site.

    Likeness is summed over stretches, so a fragment of an element is enough. It needs no gapped alignment: after an
    indel, a copy can only fake a spacing together with copies that are shifted as far, and it is alike to those.
    """
    _, count, reach = flanks.shape
    # The log odds of two letters, as copies against as strangers. An unknown letter says nothing.
    bits = np.zeros((UNKNOWN + 1, UNKNOWN + 1))
    bits[:4, :4] = np.log2(1 - _INHERITED + np.diag(_INHERITED / composition(flanks)))
    # The more sequences there are, the more alike is the closest stranger, and the longer a word that is rare.
    chance = float(np.log2(max(count, _FEWEST_RIVALS)))
    seed = int(np.clip(np.ceil(np.log2(max(count * reach, 1)) / 2) - 2, _SHORTEST_SEED, _LONGEST_SEED))
    first = _families(np.minimum(flanks, UNKNOWN), bits, seed, chance + _BITS_IN_ALL, chance + _BITS_BESIDE_A_SITE)
    return first != np.arange(count)


@kernel
def _families(flanks: Bytes, bits: Floats, seed: int, in_all: float, beside_a_site: float) -> Ints:
    """The first sequence of each one's family.

    A flank is compared only with the last one that has the same word at the same distance, so the time is near linear.
    """
    _, count, reach = flanks.shape
    first, sums = np.arange(count), np.empty((2, reach + 1, 2))
    words, known = np.zeros(2 * count, np.int64), np.zeros(2 * count, np.int64)
    last, tried = np.full(4**seed, -1, np.int32), np.full(2 * count, -1, np.int32)
    for place in range(reach):
        for flank in range(2 * count):
            letter = np.int64(flanks[flank % 2, flank // 2, place])
            words[flank] = (4 * words[flank] + letter % 4) & (len(last) - 1)
            known[flank] = known[flank] + 1 if letter < UNKNOWN else 0
        for flank in range(2 * count):
            if known[flank] < seed:
                continue
            rival, last[words[flank]] = last[words[flank]], flank
            if rival < 0 or rival == tried[flank]:
                continue
            tried[flank] = rival
            own, other = _head(first, flank // 2), _head(first, rival // 2)
            if own != other and _are_copies(flanks, flank, rival, bits, in_all, beside_a_site, sums):
                first[max(own, other)] = min(own, other)
        for word in words:
            last[word] = -1
    for row in range(count):
        first[row] = first[first[row]]
    return first


@kernel
def _head(first: Ints, row: int) -> int:
    while first[row] != row:
        first[row] = first[first[row]]
        row = first[row]
    return row


@kernel
def _are_copies(
    flanks: Bytes, flank: int, rival: int, bits: Floats, in_all: float, beside_a_site: float, sums: Floats
) -> bool:
    """Flanks are numbered 2 * sequence + side. Unlike sides may be paired, since a palindrome is found either way."""
    one, other = flanks[flank % 2, flank // 2], flanks[rival % 2, rival // 2]
    one_back, other_back = flanks[1 - flank % 2, flank // 2], flanks[1 - rival % 2, rival // 2]
    front, back = _likeness(one, other, bits, sums[0]), _likeness(one_back, other_back, bits, sums[1])
    return (
        front + back >= in_all
        and _likeness_beside_a_site(one, other, bits, sums[0]) + back >= beside_a_site
        and _likeness_beside_a_site(one_back, other_back, bits, sums[1]) + front >= beside_a_site
    )


@kernel
def _likeness(one: Bytes, other: Bytes, bits: Floats, sums: Floats) -> float:
    """The bits of the best choice of stretches. `sums` gets those before each place: within a stretch, and in any case.

    A stretch that starts at the primary is free, since an element that brought the site goes on from it.
    """
    within = best = 0.0
    sums[0] = 0.0
    for place in range(len(one)):
        within = max(within, best - _STRETCH_BITS) + bits[one[place], other[place]]
        best = max(best, within)
        sums[place + 1, 0], sums[place + 1, 1] = max(within, best - _STRETCH_BITS), best
    return best


@kernel
def _likeness_beside_a_site(one: Bytes, other: Bytes, bits: Floats, sums: Floats) -> float:
    """The least that is left of the likeness when the bases of one site, wherever it lies, say nothing."""
    within, best, least = 0.0, 0.0, sums[len(one), 1]
    for end in range(len(one), 0, -1):
        start = max(end - _SITE_WIDTH, 0)
        least = min(least, max(sums[start, 0] + within, sums[start, 1] + best))
        within = max(within + bits[one[end - 1], other[end - 1]], best)
        best = max(best, within - _STRETCH_BITS)
    return least


@dataclass(frozen=True, eq=False)
class GapCounts:
    """Arrays by partner, side, strand and gap. Strand 0 points away from the primary, and 1 towards it.

    `room` is the number of sequences that could have had the site. Where it is 0 nothing is tested.
    """

    found: Ints
    room: Ints

    def tested(self) -> tuple[Floats, Floats]:
        """The p-values, and the counts that the other gaps lead one to expect."""
        pvalues, expected = np.zeros(self.found.shape), np.zeros(self.found.shape)
        for total in (_nearby_sums, lambda values: values.sum(axis=(1, 2, 3), keepdims=True)):
            found, room = total(self.found), total(self.room)
            pvalues = np.maximum(pvalues, binomial_at_least(self.found, found, self.room / np.maximum(room, 1)))
            expected = np.maximum(expected, (found - self.found) * self.room / np.maximum(room - self.room, 1))
        return pvalues, expected


def _nearby_sums(values: Ints) -> Ints:
    sums, gaps = np.pad(values, [(0, 0)] * 3 + [(1, 0)]).cumsum(axis=3), np.arange(values.shape[3])
    return sums[..., np.minimum(gaps + NEARBY + 1, len(gaps))] - sums[..., np.maximum(gaps - NEARBY, 0)]


class PartnerSearch:
    """Partners' sites in flanks, at gaps up to `farthest`."""

    def __init__(self, flanks: Bytes, partners: Sequence[Core], pvalue: float, farthest: int, threads: int) -> None:
        self.flanks, self.threads = flanks, threads
        self.shape = (len(partners), len(flanks), 2, farthest + 1)
        self.matrices, self.thresholds = _scoring(partners, composition(flanks), pvalue, threads)
        self.has_strands = np.array([not core.is_palindrome for core in partners], bool)

    def counts(self) -> GapCounts:
        found = np.zeros(np.prod(self.shape), np.int64)
        for cells, _ in self._sites(np.arange(self.shape[0])):
            np.add.at(found, cells, 1)
        room = np.repeat(self._room()[self.matrices.widths][:, :, None], 2, axis=2)
        room[~self.has_strands, :, 1] = 0
        return GapCounts(found.reshape(self.shape), room)

    def sequences_of(self, cells: Ints) -> list[Ints]:
        """For each cell of the counts, by its flat index, the sequences that were counted in it."""
        found: list[Ints] = [np.empty((2, 0), np.int64)]
        for own, rows in self._sites(np.unique(np.unravel_index(cells, self.shape)[0])):
            found.append(np.stack((own, rows))[:, np.isin(own, cells)])
        own, rows = np.concatenate(found, axis=1)
        order = np.argsort(own, kind="stable")
        edges = (np.searchsorted(own[order], cells, side) for side in ("left", "right"))
        return [rows[order[first:end]] for first, end in zip(*edges, strict=True)]

    def _sites(self, partners: Ints) -> Iterator[tuple[Ints, Ints]]:
        letters = self.flanks.reshape(-1, self.flanks.shape[2])
        is_inside = np.logical_or.accumulate(letters[:, ::-1] < UNKNOWN, axis=1)[:, ::-1]
        scanner = Scanner(Matrices.of([self.matrices[index] for index in partners]), self.thresholds[partners])
        for hits in scanner.stretches(letters[is_inside], offsets_of(is_inside.sum(axis=1)), threads=self.threads):
            partner, (side, row) = partners[hits.matrix], np.divmod(hits.sequence, self.flanks.shape[1])
            kept = (hits.start < self.shape[3]) & (self.has_strands[partner] | (hits.strand > 0))
            place = (partner[kept], side[kept], (hits.strand[kept] < 0).astype(np.int64), hits.start[kept])
            yield np.ravel_multi_index(place, self.shape), row[kept]

    def _room(self) -> Ints:
        """By width, side and gap: how many flanks have only known letters there."""
        sides, count, reach = self.flanks.shape
        runs, clear = np.zeros((reach + 1, sides, reach), np.int64), np.zeros((sides, count), np.int64)
        for gap in reversed(range(reach)):
            clear = np.where(self.flanks[:, :, gap] < UNKNOWN, clear + 1, 0)
            runs[:, :, gap] = np.transpose([np.bincount(own, minlength=reach + 1) for own in clear])
        return runs[::-1].cumsum(axis=0)[::-1, :, : self.shape[3]]
