"""Which enriched motifs are findings of their own, and which are the shadow of a stronger one.

From the most significant on, each motif is tested again without its sites that overlap a site of a finding above it.
A partner that binds beside such a site keeps its own, and stays a finding.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

import numpy as np

from motiflab.algorithms.jit import kernel
from motiflab.algorithms.scanning.matrices import Spans
from motiflab.base.arrays import Array, Ints

# Sites are found for several motifs in one pass: for as many as have about so many sequences with a site in all.
_SITES_AT_A_TIME = 1_500_000


class SiteFinder(Protocol):
    def spans(self, motifs: Ints) -> Iterable[Sequence[Spans]]:
        """For each of those motifs, its sites in each set."""

    def weaker_spans(self, motif: int) -> Sequence[Spans] | None:
        """The same with the sites under its threshold that a finding also accounts for, if any are known."""


def explainers(
    ranked: Ints,
    family: Ints,
    amounts: Ints,
    bases: Sequence[int],
    finder: SiteFinder,
    stands: Callable[[int, list[Ints], int], bool],
    screen: Callable[[Ints, list[Array], int], Ints] | None = None,
    keeps: Callable[[int, list[Ints], int, list[Array]], bool] | None = None,
) -> Ints:
    """For each motif, the finding that explains it, or -1. Only the `ranked` ones are looked at, in that order.

    `bases` has the size of each set of DNA, the targets first, and `amounts` each motif's sequences with a site.
    `stands` judges a motif by the sequences of each set in which it has a site left, and by the number of findings so
    far. A finding explains the rest of its family.

    A large set has hundreds of shadows, whose sites take long to list. So `screen` gets all remaining motifs, the
    covers and the most findings that there may be. It gives the finding that explains each, from 1, or else 0.

    `keeps` is a last test, with the covers too, of whether the findings' sites account for a motif from afar.
    """
    explained = np.full(len(family), -1)
    # For each base, the first finding that has a site there, from 1.
    covers: list[Array] = [np.zeros(size, np.uint8) for size in bases]
    findings: list[int] = []
    of_family: dict[int, int] = {}
    screened = 0
    while len(ranked := ranked[~np.isin(family[ranked], list(of_family))]):
        if screen and len(findings) > 2 * screened and amounts[ranked].sum() > _SITES_AT_A_TIME:
            by, screened = screen(ranked, covers, len(findings) + len(ranked)), len(findings)
            explained[ranked], ranked = np.array([-1, *findings])[by], ranked[by == 0]
            continue
        count = max(int(np.searchsorted(np.cumsum(amounts[ranked]), _SITES_AT_A_TIME)), 1)
        batch, ranked = ranked[:count], ranked[count:]
        for motif, spans in zip(batch.tolist(), finder.spans(batch), strict=True):
            if family[motif] in of_family:
                continue
            under = [finding_under(cover, own.start, own.end) for cover, own in zip(covers, spans, strict=True)]
            left = [_distinct(own.sequence[found == 0]) for own, found in zip(spans, under, strict=True)]
            if under[0].any() and not stands(motif, left, len(findings)):
                explained[motif] = findings[int(np.bincount(under[0])[1:].argmax())]
                continue
            if findings and keeps and not keeps(motif, left, len(findings), covers):
                explained[motif] = max(findings, key=amounts.__getitem__)
                continue
            findings.append(motif)
            of_family[family[motif]] = motif
            covers = [cover.astype(np.min_scalar_type(len(findings)), copy=False) for cover in covers]
            for cover, own in zip(covers, finder.weaker_spans(motif) or spans, strict=True):
                _claim(cover, own.start, own.end, len(findings))
            explained[(family == family[motif]) & (explained < 0)] = motif
            explained[motif] = -1
    return explained


def _distinct(rising: Ints) -> Ints:
    return rising[np.diff(rising, prepend=-1) > 0]


@kernel
def finding_under(cover: Array, starts: Ints, ends: Ints) -> Ints:
    """The first finding that each site overlaps, or 0."""
    found = np.zeros(len(starts), np.int64)
    for site in range(len(starts)):
        for base in range(starts[site], ends[site]):
            if cover[base] and not 0 < found[site] < cover[base]:
                found[site] = cover[base]
    return found


@kernel
def _claim(cover: Array, starts: Ints, ends: Ints, finding: int) -> None:
    for site in range(len(starts)):
        for base in range(starts[site], ends[site]):
            if not cover[base]:
                cover[base] = finding
