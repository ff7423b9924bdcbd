"""In peaks, a factor's own sites gather around the middle. That helps to find them, and to tell them from chance."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from motiflab.algorithms.discovery.corpus import Corpus
from motiflab.algorithms.discovery.mixture import SiteWindows
from motiflab.algorithms.discovery.refinement import MatrixFit
from motiflab.base.arrays import Floats

# Three quarters of them do, with a spread that is this share of the length: wide in ChIP-seq, narrow in ChIP-exo.
_SHARE, _WIDE, _NARROW = 0.75, 0.15, 0.06
# That a motif's sites lie anywhere, and that they have each of those spreads.
_LOG_CHANCES = np.log([0.5, 0.3, 0.2])


def middles_of(windows: SiteWindows) -> tuple[SiteWindows, Corpus]:
    """The windows with a prior for the middle, and the DNA without its ends."""
    corpus, spans = windows.corpus, windows.corpus.lengths + 1
    place = np.arange(len(corpus.codes)) + 1 - np.repeat(corpus.offsets[:-1], spans)
    away = np.abs(place / np.repeat(spans, spans) - 0.5)
    return replace(windows, corpus=replace(corpus, prior=_prior(away, _WIDE))), corpus.masked(away > 1.5 * _WIDE)


def gathering(fit: MatrixFit) -> float:
    """The log Bayes factor for the sites gathering, against their lying anywhere. The fit must know of no middles."""
    (sites, chances), corpus = fit.scan.likely_sites(fit.rate), fit.scan.windows.corpus
    row = corpus.sequence_of(sites.start)
    away = (sites.start - corpus.offsets[row] + 0.5) / (corpus.lengths[row] - sites.width + 1) - 0.5
    gains = (np.log1p(chances * (_prior(away, spread) - 1)).sum() for spread in (_WIDE, _NARROW))
    return float(np.logaddexp.reduce(_LOG_CHANCES + np.array([0, *gains])))


def _prior(away: Floats, spread: float) -> Floats:
    return 1 - _SHARE + _SHARE * np.exp(-0.5 * (away / spread) ** 2) / (spread * math.sqrt(2 * math.pi))
