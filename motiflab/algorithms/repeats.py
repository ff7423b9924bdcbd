"""DNA that is alike for other reasons than binding: tandem repeats, copies of other DNA, and overlapping places.

Sequence i is `codes[offsets[i] : offsets[i + 1]]`. Time is linear in the bases.
"""

from __future__ import annotations

import numpy as np

from motiflab.algorithms.jit import kernel
from motiflab.base.arrays import Bools, Bytes, Ints, frozen

# (period, bases compared with those a period before, mismatches allowed)
_TANDEMS = ((1, 8, 0), (1, 15, 2), (2, 10, 0), (2, 16, 2), (3, 12, 0), (3, 18, 2), (4, 18, 1), (5, 20, 1), (6, 20, 1))
_TURN = 64 - max(period + compared for period, compared, _ in _TANDEMS)
# Matches less mismatches. No site is this long, so equal sites in two sequences are no copies.
COPY_SCORE = 32
_DROP = 10
# The score a base of sequences that are 95% alike.
_NEARLY_EXACT = 0.9
_SHORTEST_SEED = 11
_MOST_SEEDS = 1 << 22


def tandem_repeats(codes: Bytes, offsets: Ints) -> Bools:
    """The bases of runs such as AAAAAAAAA and CACACACACACA, with a period of up to six."""
    return _tandem_repeats(frozen(np.ascontiguousarray(codes)), frozen(np.array(offsets, np.int64)))


def copies(codes: Bytes, offsets: Ints) -> tuple[Bools, Bools]:
    """The bases that resemble an earlier sequence on either strand, and the sequences that overlap an earlier one.

    The first are mostly transposons. Two sequences overlap if they are equal, or if they share `COPY_SCORE` bases or
    more exactly, or twice as many nearly so, up to an end of one of them on each side. A sequence that overlaps is no
    model for later ones.
    """
    seed = max(int(np.log2(len(codes) + 1) / 2) + 3, _SHORTEST_SEED)
    sparse = 1 << (len(codes) // _MOST_SEEDS).bit_length()
    # Memory from `zeros` is fetched from the system twice if it is read before it is written.
    slots = np.full(2 << (len(codes) // sparse).bit_length(), 0, np.int64)
    return _copies(frozen(np.ascontiguousarray(codes)), frozen(np.array(offsets, np.int64)), seed, sparse, slots)


def apart(starts: Ints, ends: Ints) -> Bools:
    """A largest choice of intervals of which no two overlap."""
    return _apart(np.array(starts, np.int64), np.array(ends, np.int64), np.argsort(ends, kind="stable"))


@kernel
def _apart(starts: Ints, ends: Ints, order: Ints) -> Bools:
    kept, reached = np.zeros(len(order), np.bool_), -1
    for row in order:
        if reached < 0 or starts[row] >= ends[reached]:
            kept[row], reached = True, row
    return kept


@kernel
def _tandem_repeats(codes: Bytes, offsets: Ints) -> Bools:
    """Bit b of each number stands for the base b places back, so one operation judges all windows of a turn."""
    inside = np.zeros(len(codes), np.bool_)
    for sequence in range(len(offsets) - 1):
        low, high, unknown = 0, 0, -1
        for first in range(offsets[sequence], offsets[sequence + 1], _TURN):
            end = min(first + _TURN, offsets[sequence + 1])
            for code in codes[first:end]:
                low, high, unknown = low << 1 | code & 1, high << 1 | code >> 1 & 1, unknown << 1 | code >> 2
            covered = 0
            for period, compared, mismatches in _TANDEMS:
                differing, barred = (low ^ low >> period) | (high ^ high >> period), unknown | unknown >> period
                one = two = three = spoilt = 0
                for back in range(compared):
                    mismatch = differing >> back
                    one, two, three = one | mismatch, two | one & mismatch, three | two & mismatch
                    spoilt |= barred >> back
                ends = ~(spoilt | (one, two, three)[mismatches]) & ((1 << end - first) - 1)
                for back in range(period + compared if ends else 0):
                    covered |= ends << back
            for back in range(64 if covered else 0):
                if covered >> back & 1:
                    inside[end - 1 - back] = True
    return inside


@kernel
def _extended(codes: Bytes, here: int, step: int, there: int, flip: int, room: int) -> tuple[int, int, bool]:
    """The best score and its length for up to `room` bases on from both places, and whether all were equal."""
    score = best = length = 0
    exact = True
    for taken in range(1, room + 1):
        a, b = codes[here + taken * step], codes[there + (-taken if flip else taken) * step]
        if a < 4 and b < 4:
            score += 1 if a == b ^ flip else -1
        exact &= a == min(b ^ flip, 4)
        if score > best:
            best, length = score, taken
        elif score < best - _DROP:
            break
    return best, length, exact


@kernel
def _copies(codes: Bytes, offsets: Ints, seed: int, sparse: int, slots: Ints) -> tuple[Bools, Bools]:
    """Each word of `seed` letters, or one in `sparse`, is aligned without gaps to the last place that had it.

    A slot has 20 bits of the word's hash, and then its last base's place and its strand.
    """
    copied, overlaps = np.zeros(len(codes), np.bool_), np.zeros(len(offsets) - 1, np.bool_)
    longest = 0
    for sequence in range(len(overlaps)):
        longest = max(longest, offsets[sequence + 1] - offsets[sequence])
    places, entries = np.empty(longest + 1, np.int64), np.empty(longest + 1, np.int64)
    for sequence in range(len(overlaps)):
        first, end = offsets[sequence], offsets[sequence + 1]
        direct = reverse = known = count = 0
        for i in range(first, end):
            code = codes[np.uint64(i)]
            direct = (direct << 2 | code & 3) & ((1 << 2 * seed) - 1)
            reverse = reverse >> 2 | (3 - (code & 3)) << 2 * seed - 2
            known = known + 1 if code < 4 else 0
            bits = (min(direct, reverse) + 1) * 0x1E3779B97F4A7C15
            bits = (bits ^ bits >> 29) * 0x3F58476D1CE4E5B9
            places[count] = bits >> 20 & (len(slots) - 1)
            entries[count] = (bits >> 44 & 0xFFFFF) << 42 | i << 1 | (reverse < direct)
            count += (known >= seed) & (bits >> 10 & (sparse - 1) == 0)

        done = first
        for k in range(count):
            entry, earlier = entries[k], slots[places[k]]
            here, there = entry >> 1 & (1 << 41) - 1, earlier >> 1 & (1 << 41) - 1
            if entry >> 42 != earlier >> 42 or not earlier or here < done:
                continue
            other, above = 0, sequence
            while above - other > 1:
                middle = (other + above) // 2
                other, above = (middle, above) if offsets[middle] <= there else (other, middle)
            flip = 3 * ((entry ^ earlier) & 1)
            there -= seed - 1 if flip else 0
            before, after = there - offsets[other], offsets[other + 1] - 1 - there
            before, after = (after, before) if flip else (before, after)
            back, on = min(here - first, before) + 1, min(end - 1 - here, after)
            left, reach, exact = _extended(codes, here + 1, -1, there + (-1 if flip else 1), flip, back)
            right, ahead, exact_on = _extended(codes, here, 1, there, flip, on)
            if exact and exact_on and (back + on >= COPY_SCORE or back + on == end - first == before + after + 1):
                overlaps[sequence] = True
            if back + on >= 2 * COPY_SCORE and left + right >= _NEARLY_EXACT * (back + on):
                overlaps[sequence] = True
            if left + right >= COPY_SCORE:
                done = here + ahead + 1
                for j in range(here + 1 - reach, done):
                    copied[j] = True
        if not overlaps[sequence]:
            for k in range(count):
                slots[places[k]] = entries[k]
    return copied, overlaps
