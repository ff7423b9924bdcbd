"""Strata inside which targets and controls are alike in length, repeats, CpG, and GC and its shape.

Bins of so many measures at once would be nearly all empty. So a logistic regression gives each sequence the odds that
one of its make-up is a target, and the strata are narrow bands of those odds (Rosenbaum and Rubin's propensity score).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motiflab.base import dna
from motiflab.base.arrays import Array, Bools, Bytes, Floats, Ints, blocks_of, marked_in_each
from motiflab.data.controls import Pool

_MOST_STRATA = 40
# A band of log-odds that lacks targets or controls joins the nearest that has both, if that is this near.
_FARTHEST_JOINED = 1.0
# Lengths count in steps of this factor, so that 100 bases and 101 do not tell the sets apart.
_LENGTH_STEP = 1.06
# Holds the slopes back in small sets, which differ by chance.
_RIDGE = 5.0
# The bias from a hump or a slope is too slight for fewer targets to show, and their own sites may be what makes it.
_FEWEST_FOR_SHAPE = 100
_GC_STEP = 0.02


@dataclass(frozen=True, eq=False)
class MakeUp:
    """For each sequence, its number of A, C, G and T, and shares of those. `masked` is the share in lower case.

    `hump` is the excess of GC in the middle half, as in many peaks, and `slope` that on one side, as in promoters.
    """

    lengths: Ints
    gc: Floats
    cpg: Floats
    tandem: Floats
    masked: Floats
    hump: Floats
    slope: Floats

    @classmethod
    def of(cls, letters: Bytes, offsets: Ints, tandem: bool = True) -> MakeUp:
        """Tandem repeats take most of the time, and can be left at 0."""
        from motiflab.algorithms.repeats import tandem_repeats

        counts, quarters = np.zeros((3, len(offsets) - 1), np.int64), np.zeros((2, len(offsets) - 1, 4), np.int64)
        for rows, bases, own in blocks_of(offsets):
            codes = dna.encode(letters[bases])
            known, pairs = codes < dna.UNKNOWN, np.append((codes[:-1] == 1) & (codes[1:] == 2), False)
            pairs[own[1:] - 1] = False
            repeats = tandem_repeats(codes, own) if tandem else None
            edges = np.append(own[:-1, None] + np.diff(own)[:, None] * np.arange(4) // 4, own[-1])
            for count, marked in zip(quarters, (known, (codes == 1) | (codes == 2)), strict=True):
                count[rows] = marked_in_each(marked, edges).reshape(-1, 4)
            for count, marks in zip(counts, (pairs, repeats, known & (letters[bases] >= ord("a"))), strict=True):
                if marks is not None and marks.any():
                    count[rows] = marked_in_each(marks, own)
        lengths, strong = quarters.sum(axis=2)
        gc, cpg, repeated, masked = np.vstack((strong, counts)) / np.maximum(lengths, 1)
        excess = 2 * (quarters[1] - gc[:, None] * quarters[0]) / np.maximum(lengths, 1)[:, None]
        return cls(lengths, gc, cpg, repeated, masked, excess[:, 1] + excess[:, 2], np.abs(excess[:, 0] + excess[:, 1]))

    @classmethod
    def concatenate(cls, parts: Sequence[MakeUp]) -> MakeUp:
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))

    def __len__(self) -> int:
        return len(self.lengths)

    def take(self, rows: Ints | Bools) -> MakeUp:
        return MakeUp(*(values[rows] for values in vars(self).values()))

    @property
    def is_soft_masked(self) -> bool:
        """Case means nothing in a set that has only one."""
        return bool(self.masked.any() and (self.masked[self.lengths > 0] < 1).any())


def strata_of(targets: MakeUp, controls: MakeUp) -> tuple[Ints, Ints]:
    """The stratum of each, from 0 up, or -1 for one that is like none of the other set."""
    count = len(targets)
    odds = _log_odds(_measures(targets, controls), np.arange(count + len(controls)) < count)
    # A band of width w hides a bias of w² / 12 in log-odds. This keeps it under a third of a standard error.
    width = np.sqrt(4 * max(odds.std(), 1e-3) * np.sqrt(1 / count + 1 / len(controls)))
    shared = min(odds[:count].max(), odds[count:].max()) - max(odds[:count].min(), odds[count:].min())
    width = max(width, shared / _MOST_STRATA)
    bands = np.rint((odds - np.median(odds[:count])) / width)
    full = np.intersect1d(bands[:count], bands[count:])
    if not len(full):
        return np.full(count, -1), np.full(len(controls), -1)
    nearest = np.searchsorted((full[1:] + full[:-1]) / 2, bands)
    strata = np.where(np.abs(bands - full[nearest]) * width <= _FARTHEST_JOINED, nearest, -1)
    return strata[:count], strata[count:]


def known_and_gc(codes: Bytes, offsets: Ints) -> tuple[Ints, Floats]:
    """For each sequence, its number of A, C, G and T, and the share of C and G among those."""
    known = marked_in_each(codes < dna.UNKNOWN, offsets)
    strong = marked_in_each(codes == 1, offsets) + marked_in_each(codes == 2, offsets)
    return known, strong / np.maximum(known, 1)


def by_gc_outside(pools: Sequence[Pool], covers: Sequence[Array]) -> list[Ints]:
    """The strata of each pool, cut again by the GC content of the bases that are not covered; -1 as in `strata_of`.

    Targets with GC-rich sites are poorer in GC elsewhere than controls that match them as a whole.
    """
    cells = []
    for pool, cover in zip(pools, covers, strict=True):
        gc = np.zeros(len(pool))
        for rows, bases, own in blocks_of(pool.offsets):
            gc[rows] = known_and_gc(np.where(cover[bases], dna.UNKNOWN, pool.codes[bases]), own)[1]
        cells.append(pool.strata * 100 + (gc / _GC_STEP).astype(np.int64))
    shared = np.intersect1d(cells[0], cells[1])
    return [np.where(np.isin(own, shared), np.searchsorted(shared, own), -1) for own in cells]


def worth(targets: Ints, controls: Ints) -> float:
    """For strata as `strata_of` gives them: how many targets, with endless controls, would tell as much."""
    own, others = (np.bincount(strata[strata >= 0]) for strata in (targets, controls))
    return float((own * others / (own + others)).sum())


def _measures(targets: MakeUp, controls: MakeUp) -> Floats:
    """A row for each sequence: the measures in standard deviations, and their squares, since spreads differ too."""
    lengths, gc, cpg, tandem, masked, *shape = map(np.append, vars(targets).values(), vars(controls).values())
    steps = np.log(np.maximum(lengths, 1) / max(np.median(targets.lengths), 1)) / np.log(_LENGTH_STEP)
    cased = targets.is_soft_masked and controls.is_soft_masked
    shape = shape if len(targets) >= _FEWEST_FOR_SHAPE else []
    measures = np.column_stack((np.rint(steps), gc, np.sqrt(cpg), np.sqrt(tandem), masked * cased, *shape))
    measures = (measures - measures.mean(axis=0)) / np.maximum(measures.std(axis=0), 1e-9)
    return np.column_stack((np.ones(len(gc)), measures, np.minimum(measures**2, 25) / 2))


def _log_odds(measures: Floats, is_target: Bools) -> Floats:
    """By Newton's method, with steps cut short so that sets which hardly overlap cannot throw it off."""
    penalty = np.append(1e-9, np.full(measures.shape[1] - 1, _RIDGE))
    slopes = np.zeros(measures.shape[1])
    slopes[0] = np.log(is_target.sum() / (~is_target).sum())
    for _ in range(60):
        chance = (1 + np.tanh(measures @ slopes / 2)) / 2
        curvature = (measures.T * (chance * (1 - chance))) @ measures + np.diag(penalty)
        step = np.linalg.solve(curvature, measures.T @ (is_target - chance) - penalty * slopes)
        size = float(np.abs(step).max())
        slopes += step / max(size, 1)
        if size < 1e-4:
            break
    # Rounded, so that no stratum depends on the order of a sum.
    return measures @ slopes.round(3)
