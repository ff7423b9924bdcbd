"""In peaks, a factor's own sites gather around the middle. That helps to find them, and to tell them from chance."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from motiflab.algorithms.discovery.corpus import Corpus
from motiflab.algorithms.discovery.mixture import SiteWindows
from motiflab.algorithms.discovery.refinement import FitLimits, step
from motiflab.base.arrays import Floats

# Three quarters of them do, with a spread that is this share of the length: wide in ChIP-seq, narrow in ChIP-exo.
_SHARE, _WIDE, _NARROW = 0.75, 0.15, 0.06
_LOG_CHANCES = np.log([0.5, 0.3, 0.2])


@dataclass(frozen=True, eq=False)
class Middles:
    """The same windows with three priors on a site's place. `dna` has only the middles left."""

    even: SiteWindows
    wide: SiteWindows
    narrow: SiteWindows
    dna: Corpus

    @classmethod
    def of(cls, windows: SiteWindows) -> Middles:
        corpus, spans = windows.corpus, windows.corpus.lengths + 1
        place = np.arange(len(corpus.codes)) + 1 - np.repeat(corpus.offsets[:-1], spans)
        away = np.abs(place / np.repeat(spans, spans) - 0.5)

        def centred(spread: float) -> SiteWindows:
            bell = np.exp(-0.5 * (away / spread) ** 2) / (spread * math.sqrt(2 * math.pi))
            return replace(windows, corpus=replace(corpus, prior=1 - _SHARE + _SHARE * bell))

        return cls(windows, centred(_WIDE), centred(_NARROW), corpus.masked(away > 1.5 * _WIDE))

    def evidence(self, frequencies: Floats, limits: FitLimits) -> float:
        """The log Bayes factor for a matrix's sites gathering, against their lying anywhere. It is -0.7 at least."""
        gains = np.array([step(own, frequencies, limits).gain for own in (self.even, self.wide, self.narrow)])
        return float(np.logaddexp.reduce(gains + _LOG_CHANCES) - gains[0])
