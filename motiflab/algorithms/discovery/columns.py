"""Judging the columns of a count matrix: which say something, and whether they blend two motifs."""

from __future__ import annotations

import math

import numpy as np

from motiflab.algorithms.markov import normalized
from motiflab.algorithms.matching import likeness
from motiflab.base.arrays import Bytes, Floats, Ints

# A column is like the background, or it is drawn from one of these Dirichlet distributions:
# one that favours nothing, and for each base one that all but demands it.
_DIRICHLETS = np.vstack((np.full(4, 1.0), 0.25 + 7 * np.eye(4)))
_LOG_SHARES = np.log([0.25, 0.35, 0.1, 0.1, 0.1, 0.1])

# The nats a site that a reported column must earn beside a motif of the usual nats, and beside the strongest.
_FLANK_COST, _USUAL_NATS, _HIGHEST_FLANK_COST = 0.05, 7.0, 0.3
# So many columns on each side may earn them by composition alone, but no fewer nats than this.
_MARGIN, _MARGIN_COST = 3, 0.04

_STEPS = 25
_PSEUDOCOUNT = 0.5
# Nearly every motif has some dependence between its columns. Two kinds must be well fitted, and unlike.
_GAIN_A_SITE = 0.15
_GAIN_A_COLUMN = 4.0
_SMALLEST_SHARE = 0.15
_MOST_ALIKE = 0.75


def log_beta(values: Floats) -> Floats:
    """The logarithm of the multivariate beta function, along the last axis."""
    terms = np.concatenate((values, values.sum(axis=-1, keepdims=True)), axis=-1)
    logs = np.fromiter(map(math.lgamma, terms.ravel().tolist()), np.float64, terms.size).reshape(terms.shape)
    return logs[..., :-1].sum(axis=-1) - logs[..., -1]


def judged(counts: Floats, bases: Floats) -> tuple[Floats, Floats]:
    """The log Bayes factor of each column against `bases`, and the mean of its frequencies given its counts.

    A column that may well be chance is drawn to the background, so that spacers and flanks fit no noise.
    """
    updated = counts[:, None] + _DIRICHLETS
    betas = log_beta(np.concatenate((_DIRICHLETS[None], updated)))
    factors = betas[1:] - betas[0] - (counts @ np.log(bases))[:, None]
    joint = np.column_stack((np.zeros(len(counts)), factors)) + _LOG_SHARES
    evidence = np.logaddexp.reduce(joint, axis=1)
    shares = np.exp(joint - evidence[:, None])
    means = (shares[:, 1:, None] * updated / updated.sum(axis=2, keepdims=True)).sum(axis=1)
    return evidence, means + shares[:, :1] * bases


def best_stretch(gains: Floats, narrowest: int, widest: int) -> slice:
    """The run of columns with the greatest sum."""
    sums = np.append(0.0, np.cumsum(gains))
    widths = np.arange(len(sums)) - np.arange(len(sums))[:, None]
    totals = np.where((widths >= min(narrowest, len(gains))) & (widths <= widest), sums - sums[:, None], -np.inf)
    return slice(*divmod(int(np.argmax(totals)), len(sums)))


def with_flanks(counts: Floats, bases: Floats, narrowest: int, widest: int) -> slice:
    """The columns to report, of a count matrix that runs past the motif.

    Faint flanks help a short motif to tell bound DNA from other, but add only noise to one that says much already.
    Sites in GC-rich peaks have GC-rich flanks. Those say nothing within the peaks, but they do in a scan of the genome.
    """
    sites, evidence = counts.sum(axis=1).max(), judged(counts, bases)[0]
    cost = sites * min(_FLANK_COST * (evidence.clip(0).sum() / sites / _USUAL_NATS) ** 3, _HIGHEST_FLANK_COST)
    own = best_stretch(evidence - cost, narrowest, widest)
    gains = np.full(len(counts), -sites * len(counts) * 10.0)
    near = slice(max(own.start - _MARGIN, 0), own.stop + _MARGIN)
    gains[near] = judged(counts[near], np.full(4, 0.25))[0] - max(cost, _MARGIN_COST * sites)
    gains[own] = sites * 10.0
    return best_stretch(gains, narrowest, widest)


def apportioned(amounts: Floats, totals: Floats) -> Floats:
    """Whole counts in the proportions of each column that sum to its total, by the largest remainders."""
    exact = normalized(amounts + 1e-9) * totals[:, None]
    whole = np.floor(exact)
    rank = np.argsort(np.argsort(whole - exact, axis=1, kind="stable"), axis=1)
    return np.asarray(whole + (rank < (totals - whole.sum(axis=1))[:, None]))


def information(frequencies: Floats) -> Floats:
    """The bits of each column."""
    return (frequencies * np.log2(4 * np.maximum(frequencies, 1e-12))).sum(axis=-1)


def kinds_of(letters: Bytes) -> list[tuple[Ints, Floats]]:
    """The rows and the frequencies of each kind of site: two if they are a blend, as of CAGCTG and CATATG."""
    count, width = letters.shape
    needed = _GAIN_A_SITE * count + _GAIN_A_COLUMN * width
    if count < needed:
        return []
    present = (letters[:, :, None] == np.arange(4)).reshape(count, -1).astype(np.float64)
    # The first guess divides the sites along the direction in which they vary most.
    centred = present - present.mean(axis=0)
    side = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -1] > 0
    shares = np.where(np.stack((side, ~side)), 0.9, 0.1)
    for _ in range(_STEPS):
        matrices = normalized((shares @ present).reshape(2, width, 4) + _PSEUDOCOUNT)
        chances = np.exp(np.log(matrices).reshape(2, -1) @ present.T) * shares.mean(axis=1, keepdims=True)
        shares = chances / chances.sum(axis=0)
    totals = present.sum(axis=0)
    gain = np.log(chances.sum(axis=0)).sum() - totals @ np.log(np.maximum(totals, 1) / count)
    kinds: list[tuple[Ints, Floats]] = [
        (np.flatnonzero(shares.argmax(axis=0) == kind), matrices[kind]) for kind in range(2)
    ]
    if gain < needed or min(len(rows) for rows, _ in kinds) < _SMALLEST_SHARE * count:
        return []
    return kinds if likeness(*matrices)[0] < _MOST_ALIKE else []
