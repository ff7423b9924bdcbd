"""The tests by which an enriched motif is a finding of its own, or is explained by a stronger one."""

from __future__ import annotations

import numpy as np

from motiflab.algorithms.enrichment import ExcessTest
from motiflab.algorithms.strata import by_gc_outside
from motiflab.analyses.enrichment.evidence import Evidence
from motiflab.analyses.enrichment.on_controls import ControlEvidence
from motiflab.analyses.enrichment.ranking import LEAST_KEPT, shadow_limit
from motiflab.base.arrays import Array, Bools, Floats, Ints

# Finer strata cost power. So a motif that keeps this share of its excess in them need not be significant there.
_ENOUGH_KEPT = 0.7


def explained_by(evidence: Evidence, enriched: Ints, family: Ints, threshold: float) -> Ints:
    """For each motif, the finding that explains it, or -1. `enriched` is in the order of significance."""
    if len(enriched) < 2:
        return np.full(len(family), -1)
    from motiflab.algorithms.shadows import explainers

    retest, found = _Retest(evidence, threshold), evidence.found
    amounts = (found.hits + found.other_hits).sum(axis=1)
    bases = [int(side.offsets[-1]) for side in (evidence.targets, evidence.controls)]
    screen = retest.screen if isinstance(evidence, ControlEvidence) else None
    keeps = retest.keeps if evidence.matched_pools else None
    return explainers(enriched, family, amounts, bases, evidence, retest.stands, screen, keeps)


class _Retest:
    """The methods are those that `explainers` takes."""

    def __init__(self, evidence: Evidence, threshold: float) -> None:
        self._evidence, self._threshold = evidence, threshold
        self._excess = evidence.test.excess(evidence.found.hits, evidence.found.other_hits)
        self._finer: dict[int, list[Ints]] = {}

    def stands(self, motif: int, left: list[Ints], findings: int) -> bool:
        hits, other_hits = self._evidence.targets.count(left[0]), self._evidence.controls.count(left[1])
        return bool(self._hold(np.array([motif]), hits[None], other_hits[None], findings)[0])

    def screen(self, motifs: Ints, covers: list[Array], findings: int) -> Ints:
        assert isinstance(self._evidence, ControlEvidence)
        hits, other_hits, finding = self._evidence.without(motifs, covers)
        return np.where(self._hold(motifs, hits, other_hits, findings), 0, finding)

    def keeps(self, motif: int, left: list[Ints], findings: int, covers: list[Array]) -> bool:
        """Among sequences that are also alike in GC outside the findings' sites."""
        if findings not in self._finer:
            self._finer = {findings: by_gc_outside(self._evidence.matched_pools, covers)}
        own, others = self._finer[findings]
        if not (count := int(own.max()) + 1):
            return True
        size, other_size, hits, other_hits = (
            np.bincount(strata + 1, minlength=count + 1)[1:] for strata in (own, others, own[left[0]], others[left[1]])
        )
        test, sides = ExcessTest(size, other_size), (self._evidence.targets, self._evidence.controls)
        before = _excess_share(self._evidence.test, sides[0].count(left[0]), sides[1].count(left[1]))
        log_p = test.log_pvalues(hits[None], other_hits[None], self._evidence.found.tries[motif])
        return _excess_share(test, hits, other_hits) >= _ENOUGH_KEPT * before or bool(self._pass(log_p, findings)[0])

    def _hold(self, motifs: Ints, hits: Ints, other_hits: Ints, findings: int) -> Bools:
        test = self._evidence.test
        log_p = test.take(motifs).log_pvalues(hits, other_hits, self._evidence.found.tries[motifs])
        return self._pass(log_p, findings) & (test.excess(hits, other_hits) >= LEAST_KEPT * self._excess[motifs])

    def _pass(self, log_p: Floats, findings: int) -> Bools:
        return np.exp(log_p) <= shadow_limit(self._threshold, findings, len(self._excess))


def _excess_share(test: ExcessTest, hits: Ints, other_hits: Ints) -> float:
    """Mantel and Haenszel's difference between the shares of targets and of controls with a site."""
    return float(test.excess(hits, other_hits) / (test.size * test.other_size / (test.size + test.other_size)).sum())
