"""The test of a discovered motif: its counts, its price for the search, its level on nothing, and its power."""

import itertools
import math
import re

import numpy as np
import pytest
from scipy.stats import nchypergeom_fisher

from motiflab.algorithms.controls import given, shuffled
from motiflab.algorithms.discovery.contrast import Contrast
from motiflab.algorithms.discovery.corpus import Corpus
from motiflab.algorithms.discovery.finder import find_motifs
from motiflab.algorithms.discovery.patterns import ZONES, CountedPieces, Pattern
from motiflab.algorithms.discovery.seeds import seed_frequencies
from motiflab.algorithms.statistics import log_odds_ratio_tail
from motiflab.base.arrays import offsets_of
from motiflab.base.dna import IUPAC, encode, reverse_complement
from tests.planting import Planted, plant, random_sequences
from tests.support import Lab

WORD = "GATTACGC"


def pattern_of(word, mismatches=0, zone=1.0):
    allowed = np.array([[base in IUPAC[code] for base in "ACGT"] for code in word])
    ranks = np.argsort(np.argsort(~allowed, axis=1, kind="stable"), axis=1)
    return Pattern(ranks, tuple(allowed.sum(axis=1).tolist()), mismatches, zone)


def contrast_of(sequences, others=None, match=False):
    random, track = np.random.default_rng(1), Lab(Planted(sequences, []).fasta)["DNA"]
    if others is None:
        return Contrast.of(shuffled(track, random, 1), None, random)
    return Contrast.of(given(track, Lab(Planted(others, []).fasta)["DNA"], match, random), None, random)


def pvalue(contrast, word):
    return contrast.figures(contrast.judge(seed_frequencies(word, np.full(4, 0.25))))["p-value"]


def first_motif(contrast):
    return find_motifs(contrast.sequences, contrast, 1, (6, 24))[0].figures


def with_gc(count, gc, seed, length=100):
    letters = np.random.default_rng(seed).choice(
        list("ACGT"), (count, length), p=np.array([1 - gc, gc, gc, 1 - gc]) / 2
    )
    return list(map("".join, letters))


@pytest.mark.parametrize(("table", "odds"), [((3, 10, 4, 90), 1.0), ((9, 10, 85, 90), 1.3), ((40, 50, 9, 900), 2.0)])
def test_the_tail_is_that_of_fishers_distribution(table, odds):
    hits, size, other_hits, other_size = table
    chances = nchypergeom_fisher.pmf(np.arange(hits, size + 1), size + other_size, size, hits + other_hits, odds)
    assert log_odds_ratio_tail(*table, odds) == pytest.approx(math.log(chances.sum()))


def test_the_shares_of_all_patterns_sum_to_less_than_one():
    def share(*traits):
        return math.exp(-pattern_of(*traits).cost)

    # Those of four columns have a fifth of the level. A pattern and its other strand are one test.
    words = {min(w, reverse_complement(w)) for w in map("".join, itertools.product("ACGTRYKMSW", repeat=4))}
    plain = sum(map(share, words))
    assert plain == pytest.approx(0.2 * (1 - 2**-5) / 8)
    variants = sum(share("AACG", mismatches, zone) for mismatches in range(4) for zone in ZONES) / share("AACG")
    runs = ["N" * length for length in range(47)]
    spaced = sum(share(f"A{a}A{b}C{c}G") for a in runs[:12] for b in runs[:12] for c in runs[:12]) / share("AACG")
    assert (variants, share(f"AA{runs[46]}CG") / share("AANCG")) == pytest.approx((3.75, 1 / 46))
    assert 0.1 < plain * variants * spaced < 0.2
    assert share("AACGT") / share("AACG") == pytest.approx(0.8 / 4)


@pytest.mark.parametrize(
    ("word", "mismatches", "zone"), [("NGATWCN", 0, 1), ("GRNNTACGC", 1, 0.5), ("ACGTAC", 2, 0.25)]
)
def test_hits_are_the_pieces_with_a_site_on_either_strand(word, mismatches, zone):
    sequences = [letters[: 20 + 3 * n] + "N" + letters[:7] for n, letters in enumerate(random_sequences(150, 500))]
    corpus = Corpus.of(encode("".join(sequences)), offsets_of(list(map(len, sequences))))
    pieces, text = CountedPieces.of(corpus, zone, 60), "N".join(sequences)

    def hits(word):
        word = word.strip("N")
        middles = [
            window.start() + len(word) // 2
            for window in re.finditer(f"(?=([ACGT]{{{len(word)}}}))", text)
            for read in (window[1], reverse_complement(window[1]))
            if sum(base not in IUPAC[code] for base, code in zip(read, word, strict=True)) <= mismatches
        ]
        return int((np.searchsorted(middles, pieces.end) > np.searchsorted(middles, pieces.first)).sum())

    found = pieces.hits(pattern_of(word, mismatches, zone))
    assert 0 < found[3, len(IUPAC[word[3]]) - 1] == hits(word) < len(pieces)
    assert found[2, 3] == hits(word[:2] + "N" + word[3:])
    assert (pieces.end - pieces.first).sum() == pytest.approx(zone * corpus.lengths.sum(), rel=0.02)


def test_the_best_motif_of_noise_is_not_significant():
    chances = [first_motif(contrast_of(random_sequences(30, 60, seed)))["p-value"] for seed in range(12)]
    assert min(chances) > 0.01 and np.median(chances) > 0.5


def test_a_sharp_motif_in_twelve_of_thirty_sequences_is_confirmed():
    for seed in range(3):
        figures = first_motif(contrast_of(plant(random_sequences(30, 100, seed), [WORD], 0.4, seed=seed).sequences))
        assert figures["p-value"] < 1e-4 and figures["pattern"][:8] in (WORD, reverse_complement(WORD))


def test_a_control_that_is_poorer_in_gc_makes_no_finding_unless_it_is_taken_as_it_is():
    own, others = with_gc(300, 0.55, 1), with_gc(1500, 0.42, 2)
    assert not first_motif(contrast_of(own, others, match=True))["significant"]
    assert pvalue(contrast_of(own, others), "GGCGCC") < 1e-4


def test_shorter_controls_make_no_finding():
    assert pvalue(contrast_of(random_sequences(1500, 80), random_sequences(6000, 20, seed=2)), "GATTC") == 1


def test_a_slight_excess_over_shuffles_is_no_finding():
    # Five letters occur by chance in a sixth of these sequences, so that this is a third more.
    assert pvalue(contrast_of(plant(random_sequences(12_000, 100), ["GATCA"], 0.06).sequences), "GATCA") == 1


def test_a_word_that_repeats_itself_needs_a_greater_excess():
    simple, other = (contrast_of(plant(random_sequences(2000, 100), [w], 0.1).sequences) for w in ("TATATA", "GATCAT"))
    assert pvalue(simple, "TATATA") == 1 and pvalue(other, "GATCAT") < 1e-6


def test_copies_of_one_stretch_count_once():
    copies = plant(random_sequences(100, 100), random_sequences(1, 50, seed=7), 0.3).sequences
    assert (
        pvalue(contrast_of(copies, random_sequences(400, 100, seed=3)), random_sequences(1, 50, seed=7)[0][20:30]) == 1
    )


@pytest.mark.parametrize("others", [None, with_gc(2000, 0.45, 9, 200)], ids=["shuffles", "a file"])
def test_gc_rich_middles_are_no_motif_and_hide_none(others):
    parts = (with_gc(1000, gc, seed, length) for seed, gc, length in ((1, 0.41, 75), (2, 0.57, 50), (3, 0.41, 75)))
    peaks = list(map("".join, zip(*parts, strict=True)))
    contrast = contrast_of(peaks, others, match=bool(others))
    assert pvalue(contrast, "GGCC") == pvalue(contrast, "CCGGC") == 1
    assert not first_motif(contrast)["significant"]
    found = first_motif(contrast_of(plant(peaks, ["TGATTAATGC"], 0.05).sequences, others, match=bool(others)))
    assert found["significant"] and re.search("GATTA|TAATC", found["pattern"])
