"""MotifFinder: enriched words are refined into matrices, the best is masked, and the search goes on."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from motiflab.algorithms.discovery.background import adaptive
from motiflab.algorithms.discovery.columns import apportioned, information, kinds_of, with_flanks
from motiflab.algorithms.discovery.contrast import Contrast, PatternVerdict
from motiflab.algorithms.discovery.corpus import Corpus, CorpusSites, FoundMotif
from motiflab.algorithms.discovery.middles import gathering, middles_of
from motiflab.algorithms.discovery.mixture import SiteWindows, weighted_counts
from motiflab.algorithms.discovery.refinement import PIECE, SEEDS, FitLimits, MatrixFit, contest, step
from motiflab.algorithms.discovery.seeds import WordCounts, seed_frequencies
from motiflab.algorithms.markov import normalized
from motiflab.algorithms.matching import likeness
from motiflab.base.arrays import Floats, blocks_of
from motiflab.data.controls import Origin
from motiflab.data.objects import Value

_ORDER = 2
_BLOCK = 1_000_000
# No Markov model fits a genome: many a word is somewhat commoner everywhere than the model says. A vague motif
# with many sites gains from that, so each site must earn this many nats.
_SITE_COST = 0.15
# The nats of a fit that count beyond those that the control bears out.
_BENEFIT_OF_DOUBT = 5.0
# Some seeds are taken from the middles of peaks, and fitted there. Larger sets need no such help.
_MIDDLE_SEEDS = 8
_MIDDLE_COST = 2.0
_MOST_BASES_FOR_MIDDLE = 500_000
# A fit is not tested if its likelihood falls this far short of half the promise of the best.
_RIVAL = 20.0
# A short motif that is very common bends the background, and so has little likelihood. Unless some fit has this much,
# the most enriched words also have a contest of their own, which the control decides.
_CLEAR, _ENRICHED_SEEDS = 30.0, 4
_DUPLICATE = 0.8
_REACH = 6
# A matrix that says less is no motif, however short.
_FEWEST_BITS = 3.0
# Sites that are still alike this far beyond the motif lie in copies of a repeat, such as a transposon.
_FAR_FLANK = (6, 24)
_REPEAT_BITS = 0.25
_REPEAT_DISCOUNT = 0.1
# Sites that lie in one reading frame are common codons. The evidence for that: in all; and in each flank, for
# each base and as a share of all that its columns differ by.
_FRAME_NATS, _FRAME_NATS_A_BASE, _FRAME_SHARE = 18.0, 0.004, 0.25


@dataclass(frozen=True, eq=False)
class _ChosenMotif:
    """`frequencies` and `rate` find its sites. The reported `counts` start at the column `first` of those."""

    frequencies: Floats
    rate: float
    first: int
    counts: Floats
    score: float
    figures: dict[str, Value]


def find_motifs(
    corpus: Corpus,
    contrast: Contrast,
    number: int,
    widths: tuple[int, int],
    advance: Callable[[float], None] = lambda _: None,
) -> list[FoundMotif]:
    """At most `number` motifs of the contrast, best first, with their sites in the corpus."""
    limits = FitLimits(*widths, lowest_rate=min(0.1, 40 / (len(contrast.sequences.pieces(PIECE)) - 1)))
    expected = contrast.expected(limits.widest)
    motifs, searches = list[_ChosenMotif](), 0
    for _ in range(2 * number + 2):
        # The background is learnt again: the words of a masked motif had bent it, and others would stand out.
        windows = _windows_of(contrast.sequences)
        if not (fits := _finalists(windows, expected, contrast, limits)):
            break
        verdicts = {fits[0]: contrast.judge(fits[0].frequencies)}
        rivals = [fit for fit in fits[1:] if _likelihood(fit, windows) > verdicts[fits[0]].promise / 2 - _RIVAL]
        verdicts |= {fit: contrast.judge(fit.frequencies) for fit in rivals}
        central = {fit: _centrality(fit, windows, contrast, limits) for fit in verdicts}
        merits = {fit: _merit(fit, windows, verdict.promise, central[fit]) for fit, verdict in verdicts.items()}
        fit = max(merits, key=lambda fit: (not fit.is_vague, merits[fit]))
        if not len(sites := fit.sites()):
            break
        if all(likeness(motif.frequencies, fit.frequencies)[0] < _DUPLICATE for motif in motifs):
            flanks = _far_flanks(sites, windows.corpus, len(fit.frequencies))
            repeat, coding = _in_repeat(flanks, windows.corpus.bases), _in_frame(flanks)
            kinds = _kinds(fit, sites)
            for (own, frequencies), (others, _) in zip(kinds, kinds[::-1], strict=True):
                # One kind must not be borne out by the sites of the other.
                verdict = verdicts[fit] if own is sites else contrast.without(others).judge(frequencies)
                if coding and contrast.origin is Origin.SHUFFLES:
                    # Shuffles have no reading frame, so they cannot tell whether codons are enriched.
                    verdict = PatternVerdict()
                score = _merit(fit, windows, verdict.promise, central[fit])
                score = min(score, _REPEAT_DISCOUNT * score) if repeat or coding else score
                figures = contrast.figures(verdict) | {"score": score, "repeat": repeat, "coding": coding}
                plain = step(windows, frequencies, limits)
                alone = plain if own is sites else step(windows.without(others), frequencies, limits)
                first, counts = _matrix(own, alone, limits)
                if information(normalized(counts)).sum() >= _FEWEST_BITS:
                    motifs.append(_ChosenMotif(frequencies, plain.calling_rate, first, counts, score, figures))
            contrast = replace(contrast, has_codons=True) if coding else contrast
            searches += (is_plain := not repeat and not coding)
            advance(is_plain)
        if searches == number:
            break
        contrast = contrast.without(CorpusSites.concatenate((sites, fit.sites(windows))))
    motifs = sorted(motifs, key=lambda motif: -motif.score)[:number]
    blocks = zip(*_sites_in_blocks(corpus, motifs), strict=True) if motifs else ()
    return [
        FoundMotif(m.counts, CorpusSites.concatenate(parts), m.figures) for m, parts in zip(motifs, blocks, strict=True)
    ]


def _windows_of(corpus: Corpus) -> SiteWindows:
    return SiteWindows(corpus, adaptive(corpus, _ORDER), corpus.pieces(PIECE))


def _finalists(windows: SiteWindows, expected: WordCounts, contrast: Contrast, limits: FitLimits) -> list[MatrixFit]:
    corpus = windows.corpus
    seeds = [(windows, seed) for seed in expected.seeds(corpus, SEEDS)]
    if corpus.prior is None and contrast.has_middles and len(corpus.codes) <= _MOST_BASES_FOR_MIDDLE:
        central, middles = middles_of(windows)
        seeds += [(central, seed) for seed in expected.seeds(middles, _MIDDLE_SEEDS)]

    starts = [(own, seed_frequencies(seed, corpus.bases, limits.narrowest)) for own, seed in seeds]

    def merit(fit: MatrixFit) -> float:
        return _merit(fit, windows, contrast.glance(fit.frequencies))

    # A motif of the control is none of its shuffles, so only real DNA must be asked about each candidate.
    if contrast.origin is not Origin.SHUFFLES:
        return contest(starts, limits, merit)
    fits = contest(starts, limits, lambda fit: _likelihood(fit, windows))
    if fits and _likelihood(fits[0], windows) < _CLEAR:
        enriched = contest(starts[:_ENRICHED_SEEDS], limits, merit)[0]
        fits += [enriched] * all(likeness(fit.frequencies, enriched.frequencies)[0] < _DUPLICATE for fit in fits)
    return fits


def _likelihood(fit: MatrixFit, plain: SiteWindows) -> float:
    return fit.evidence - _SITE_COST * fit.expected_sites - _MIDDLE_COST * (fit.scan.windows is not plain)


def _centrality(fit: MatrixFit, plain: SiteWindows, contrast: Contrast, limits: FitLimits) -> float:
    """It says nothing against other peaks, which may have the same motif in their own middles."""
    if plain.corpus.prior is not None or not contrast.has_middles or not contrast.origin.is_drawn:
        return 0.0
    return gathering(fit if fit.scan.windows is plain else step(plain, fit.frequencies, limits))


def _merit(fit: MatrixFit, plain: SiteWindows, promise: float, centrality: float = 0.0) -> float:
    """The test alone is coarse. The likelihood and the centrality favour whatever the background model misses."""
    most = max(promise, 0) + _BENEFIT_OF_DOUBT
    return promise + min(_likelihood(fit, plain), most) + min(centrality, most)


def _kinds(fit: MatrixFit, sites: CorpusSites) -> list[tuple[CorpusSites, Floats]]:
    kinds = kinds_of(fit.scan.windows.corpus.letters(sites.start, sites.reverse, len(fit.frequencies)))
    return [(sites.take(rows), frequencies) for rows, frequencies in kinds] or [(sites, fit.frequencies)]


def _matrix(sites: CorpusSites, fit: MatrixFit, limits: FitLimits) -> tuple[int, Floats]:
    """The column of the sites at which the reported motif starts, which may be before the first, and its counts.

    They sum to the called sites. Those were chosen for fitting well, so the shares are of all sites, by their chances.
    """
    wide, corpus = len(fit.frequencies) + 2 * _REACH, fit.scan.windows.corpus
    called, likely = (
        weighted_counts(corpus, own.reframed(-_REACH, wide), chances, wide)
        for own, chances in ((sites, np.ones(len(sites))), fit.scan.likely_sites(fit.rate))
    )
    kept = with_flanks(called, corpus.bases, limits.narrowest, limits.widest)
    return kept.start - _REACH, apportioned(likely[kept], called[kept].sum(axis=1))


def _sites_in_blocks(corpus: Corpus, motifs: list[_ChosenMotif]) -> Iterator[list[CorpusSites]]:
    """For each block, the sites of each motif that no better motif has taken."""
    cut = corpus.cut(_BLOCK)
    for _, bases, offsets in blocks_of(cut.offsets, _BLOCK):
        block = Corpus(cut.codes[bases], offsets, None if cut.prior is None else cut.prior[bases])
        windows, found = _windows_of(block.without_tandem_repeats()), []
        for motif in motifs:
            sites = windows.scan(motif.frequencies).sites(motif.rate)
            windows = windows.without(sites)
            sites = sites.reframed(motif.first, len(motif.counts)).within(block)
            found.append(replace(sites, start=sites.start + bases.start))
        yield found


def _far_flanks(sites: CorpusSites, corpus: Corpus, width: int) -> Floats:
    """The count matrices of a stretch on each side, well away from the sites."""
    near, far = _FAR_FLANK
    counts = weighted_counts(corpus, sites.reframed(-far, width + 2 * far), np.ones(len(sites)), width + 2 * far)
    return np.stack((counts[: far - near], counts[near - far :]))


def _in_repeat(flanks: Floats, bases: Floats) -> bool:
    # The pseudocounts keep a few sites from looking alike by chance.
    frequencies = normalized(flanks + 8 * bases)
    return bool((frequencies * np.log2(frequencies / bases)).sum(axis=2).mean(axis=1).max() > _REPEAT_BITS)


def _in_frame(flanks: Floats) -> bool:
    """Whether the bases on both sides differ between the three places of a codon. At a start codon one side does.

    A motif's own wide flanks differ from column to column too, but do not repeat.
    """

    def differences(counts: Floats) -> Floats:
        mean = normalized(counts.sum(axis=1, keepdims=True) + 1)
        return np.asarray((counts * np.log(np.maximum(normalized(counts + 1e-9), 1e-9) / mean)).sum(axis=(1, 2)))

    nats = differences(flanks.reshape(2, -1, 3, 4).sum(axis=1))
    least = np.maximum(_FRAME_NATS_A_BASE * flanks.sum(axis=(1, 2)), _FRAME_SHARE * differences(flanks))
    return bool(nats.sum() > _FRAME_NATS and (nats > least).all())
