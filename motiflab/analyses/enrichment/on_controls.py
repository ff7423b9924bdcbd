"""Evidence from `Controls`: both sets are scanned here, and no site is stored."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from motiflab.algorithms.enrichment import ExcessTest
from motiflab.algorithms.scanning.matrices import Spans
from motiflab.algorithms.strata import known_and_gc
from motiflab.analyses.enrichment.evidence import ComparedSet, Evidence, Placings, differences
from motiflab.base import dna
from motiflab.base.arrays import Array, Floats, Ints, offsets_of, pieces
from motiflab.base.errors import counted, listed
from motiflab.base.strings import Strings
from motiflab.data.columns import SiteLetters
from motiflab.data.controls import Controls, Origin, Pool
from motiflab.data.motifs import Motif
from motiflab.data.regions import Regions
from motiflab.data.sequences import SequenceSet
from motiflab.data.tracks import RegionTrack, TrackKind
from motiflab.programs.scanners.common import warn_of_unreachable

if TYPE_CHECKING:
    from motiflab.algorithms.scanning.cutoffs import Cutoffs

# The places of all motifs' sites are taken from at most so many targets, evenly spread.
MOST_PLACED = 5000
# Shares of the sequences: from which a finding's weaker sites are worth a scan, and how many controls may have one.
_COMMON, _WIDEST_REACH = 0.08, 0.5
# Another finding goes before the most significant one only if it accounts for this much more.
_HEAD_START = 0.1

_CONTROLS = {
    Origin.SHUFFLES: (
        "The controls were shuffles of the targets that keep the pairs of bases in each stretch of 100, with tandem"
        " repeats and later copies of interspersed repeats masked in both sets. The null hypothesis allowed for the"
        " excess that motifs have in unbound DNA over its shuffles."
    ),
    Origin.GENOME: "The controls were windows of the genome away from the targets, matched in {alike}.",
    Origin.PROMOTERS: "The controls were the same window around all other genes, matched in {alike}.",
    Origin.MATCHED: "The controls were matched to the targets in {alike}.",
    Origin.GIVEN: "The controls were taken as they were given.",
}
_CHOSEN = "Each motif got the threshold at which the sets differed most, and a p-value corrected for those tried."
_BY_EXCESS = "its excess of targets with a site, at the threshold where that is greatest"
_CENTRAL_DOUBLE = " and with sites in the middle half counted double"
_ALIKE = "length, GC, CpG and repeat content, and compared within strata of their propensity score"


class ControlEvidence(Evidence):
    """Without `pvalue`, each motif gets the threshold at which the sets differ most."""

    def __init__(
        self, motifs: tuple[Motif, ...], given: Controls, sequences: SequenceSet, pvalue: float | None, threads: int
    ) -> None:
        from motiflab.algorithms.scanning.levels import PSEUDOCOUNT, Forms

        self._names, self._given = tuple(motif.name for motif in motifs), given
        self._sequences, self._rows, self._pools = sequences, given.rows(sequences), (given.targets, given.controls)
        self.matched_pools = () if given.origin in (Origin.SHUFFLES, Origin.GIVEN) else self._pools
        self.targets, self.controls = map(_side, self._pools)
        self.test = ExcessTest.of(given, [motif.frequencies for motif in motifs], exact=pvalue is not None)
        self._scored = Forms.of(motifs)
        self._other_shares: Floats | None = None
        self._cutoffs, self._reaches = self._at_pvalue(pvalue, threads) if pvalue else self._at_best_levels(threads)

        count, forms = len(given.targets), self._scored
        self._placed = np.arange(min(count, MOST_PLACED)) * count // min(count, MOST_PLACED)
        self._best = self._best_in(np.arange(len(motifs)), self._placed)
        matrix, target, start, _ = self._best
        where = start, start + forms.matrices.widths[matrix], given.targets.lengths[target]
        self.placings = Placings.of(len(motifs), forms.motif[matrix], *where, given.sequences.strands[target])

        controls = self.controls.described(given.origin.value.removesuffix("s"), self.targets)
        self.compared = f"{self.targets.described('target', self.targets)} against {controls}"
        self.methods = (
            f"Overlapping and repeated sequences were counted once. {_CONTROLS[given.origin].format(alike=_ALIKE)}"
            f" Both strands were scored by log-odds (pseudocount {PSEUDOCOUNT:g}), and the sequences with at least one"
            f" site were compared by Fisher's test, one-sided. "
        ) + (f"A site had a p-value of at most {pvalue:g}." if pvalue else _CHOSEN)
        unlike = differences(self.targets, self.controls) if given.origin is Origin.GIVEN else ""
        self.warnings = [f"{unlike} Matching undoes that: leave out --no-match, or match=false."] if unlike else []
        widths, longest = np.minimum.reduceat(forms.matrices.widths, forms.first), given.targets.lengths.max()
        if too_wide := list(compress(self._names, widths > longest)):
            self.warnings.append(
                f"The longest target has {counted(longest, 'base')}, so {counted(len(too_wide), 'motif')} can have no"
                f" site there: {listed(too_wide, 'and', 8)}."
            )

    def _at_best_levels(self, threads: int) -> tuple[Cutoffs, Cutoffs]:
        from motiflab.algorithms.scanning.cutoffs import Cutoffs
        from motiflab.algorithms.scanning.levels import count_by_level, level_pvalues

        levels = self._scored.in_levels()
        counts = [count_by_level(levels, pool, threads) for pool in self._pools]
        level, self.found = self.test.best_cut(*counts)
        self.thresholds = level_pvalues(levels, level)
        weights = self.test.size / self.test.other_size / len(self._given.targets)
        self._other_shares = np.einsum("mls,s->ml", counts[1], weights)
        # Weaker sites than the threshold admits are still bound. They reach down to about where chance sites become as
        # common as the targets' own.
        share = np.minimum(self.found.hits.sum(axis=1) / len(self._given.targets), _WIDEST_REACH)
        reach = (counts[1].sum(axis=2) <= share[:, None] * len(self._given.controls)).sum(axis=1) - 1
        reach = np.where(share >= _COMMON, np.maximum(reach, level), level)
        return Cutoffs.at_levels(levels, level, threads), Cutoffs.at_levels(levels, reach, threads)

    def _at_pvalue(self, pvalue: float, threads: int) -> tuple[Cutoffs, Cutoffs]:
        from motiflab.algorithms.scanning.cutoffs import Cutoffs

        cutoffs = Cutoffs.at_pvalue(self._scored, pvalue, threads)
        unable = np.minimum.reduceat(cutoffs.limits, self._scored.first) == np.inf
        warn_of_unreachable(list(compress(self._names, unable)))
        self.found = self.test.compare(cutoffs.count(self._given.targets), cutoffs.count(self._given.controls))
        self.thresholds = np.full(len(self._names), pvalue)
        return cutoffs, cutoffs

    def spans(self, motifs: Ints) -> Iterator[Sequence[Spans]]:
        return zip(*map(self._cutoffs.take(motifs).spans, self._pools), strict=True)

    def weaker_spans(self, motif: int) -> Sequence[Spans] | None:
        own, weaker = (cutoffs.take(np.array([motif])) for cutoffs in (self._cutoffs, self._reaches))
        return None if own.limits[0] == weaker.limits[0] else [next(weaker.spans(pool)) for pool in self._pools]

    def without(self, motifs: Ints, covers: list[Array]) -> tuple[Ints, Ints, Ints]:
        """The hits and others' hits outside the covers, and the finding that most of a motif's best sites overlap."""
        from motiflab.algorithms.shadows import finding_under

        matrix, target, start, _ = self._best
        start = start + self._given.targets.offsets[target]
        under = finding_under(covers[0], start, start + self._scored.matrices.widths[matrix])
        overlaps = np.zeros((len(self._names), under.max(initial=0) + 1), np.int64)
        np.add.at(overlaps, (self._scored.motif[matrix], under), np.sign(under))
        hits, other_hits = map(self._cutoffs.take(motifs).count, self._pools, covers)
        return hits, other_hits, overlaps[motifs].argmax(axis=1)

    def leader(self, findings: Ints) -> tuple[int, str]:
        """The one that accounts for most targets. A few sites of a long motif can be more significant than that."""
        if self._other_shares is None or len(findings) < 2:
            return super().leader(findings)
        pool = self._given.targets.take(self._placed)
        whole, central = _shares_by_level(self._cutoffs.take(findings), pool)
        shares = whole, central if self._given.origin.is_drawn else None, self._other_shares[findings]
        excess = self.test.take(findings).least_excess(*shares, len(pool))
        excess[0] += _HEAD_START * abs(excess[0])
        return int(excess.argmax()), _BY_EXCESS + _CENTRAL_DOUBLE * self._given.origin.is_drawn

    def best_sites(self, enriched: Ints, independent: Ints) -> RegionTrack:
        """Of a large set, only the independent findings have their sites in every target."""
        pool, forms = self._given.targets, self._scored
        rest = self._best_in(independent, np.setdiff1d(np.arange(len(pool)), self._placed))
        matrix, target, start, strand = np.hstack((self._best[:, np.isin(forms.motif[self._best[0]], enriched)], rest))
        width = forms.matrices.widths[matrix]
        codes, start = pieces(pool.codes, pool.offsets[target] + start, width), start + self._given.starts[target]
        regions = Regions.of(
            self._rows[target],
            start,
            start + width,
            strand=strand,
            score=forms.scores(codes, matrix, strand),
            type=forms.motif[matrix],
            type_names=self._names,
        )
        letters = SiteLetters(Strings(dna.LETTERS[codes], offsets_of(width)[:-1], width), strand < 0)
        return RegionTrack(self._sequences, replace(regions, letters=letters), TrackKind.MOTIF)

    def _best_in(self, motifs: Ints, targets: Ints) -> Ints:
        found = self._cutoffs.take(motifs).best(self._given.targets.take(targets))
        found[0], found[1] = self._scored.rows(motifs)[found[0]], targets[found[1]]
        return found


def _shares_by_level(cutoffs: Cutoffs, pool: Pool) -> tuple[Floats, Floats]:
    """Of the sequences, for each motif and level: those with a site, and those whose best lies in the middle half."""
    from motiflab.algorithms.scanning.levels import LEVELS

    forms = cutoffs.forms
    weakest = cutoffs.at_levels(forms, np.full(len(forms.counts), LEVELS - 1), cutoffs.threads)
    matrix, sequence, start, strand = weakest.best(pool)
    width = forms.matrices.widths[matrix]
    level = -forms.scores(pieces(pool.codes, pool.offsets[sequence] + start, width), matrix, strand).astype(np.int64)
    is_central = np.abs((start + 0.5) / (pool.lengths[sequence] - width + 1) - 0.5) <= 0.25
    counts = np.zeros((2, len(forms.counts), LEVELS))
    np.add.at(counts, (is_central.astype(np.int64), forms.motif[matrix], level), 1)
    outer, central = counts.cumsum(axis=2)
    return (outer + central) / len(pool), central / len(pool)


def _side(pool: Pool) -> ComparedSet:
    return ComparedSet(pool.offsets, pool.strata, *known_and_gc(pool.codes, pool.offsets))
