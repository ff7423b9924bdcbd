"""Seeds, backgrounds and columns, each by itself."""

import math
from fractions import Fraction

import numpy as np
import pytest

from motiflab.algorithms.discovery.background import adaptive, markov, transitions_of
from motiflab.algorithms.discovery.binomial import significant_patterns
from motiflab.algorithms.discovery.columns import judged
from motiflab.algorithms.discovery.corpus import Corpus, CorpusSites, word_letters
from motiflab.algorithms.discovery.gapped_seeds import common_words, edit_distances, gap_positions
from motiflab.algorithms.discovery.mixture import SiteWindows
from motiflab.algorithms.discovery.network import PositionNetwork, expand
from motiflab.algorithms.discovery.seeds import WordCounts, seed_frequencies, shapes_for
from motiflab.algorithms.matching import likeness
from motiflab.algorithms.statistics import log_binomial_tail
from motiflab.base.arrays import offsets_of
from motiflab.base.dna import decode, encode, reverse_complement
from tests.planting import plant, random_sequences

EVEN = np.full(4, 0.25)


def corpus_of(*sequences):
    return Corpus.of(encode("".join(sequences)), offsets_of([len(letters) for letters in sequences]))


@pytest.mark.parametrize(("hits", "trials"), [(0, 10), (1, 1), (3, 400), (60, 400), (400, 400), (900, 1000)])
def test_the_binomial_tail_is_exact_even_below_the_smallest_float(hits, trials):
    tail = Fraction(sum(math.comb(trials, k) * 9 ** (trials - k) for k in range(hits, trials + 1)), 10**trials)
    expected = math.log(tail.numerator) - math.log(tail.denominator)
    assert log_binomial_tail(hits, trials, 0.1) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("word", ["GATTACAG", "CGGNNNNNNNNNNNCCG"])
def test_the_best_seed_is_the_planted_word(word):
    corpus = corpus_of(*plant(random_sequences(100, 100), [word], 0.6).sequences)
    expected = WordCounts.of(corpus_of(*random_sequences(800, 100, seed=9)), shapes_for(corpus, 24))
    assert expected.seeds(corpus, 5)[0] in (word, reverse_complement(word))


def test_the_adaptive_background_expects_more_a_in_stretches_rich_in_it():
    corpus = corpus_of(*plant(random_sequences(200, 100), ["A" * 24], noise=0.25, strands=[1]).sequences)
    single = markov(corpus, transitions_of(corpus, 2), corpus.bases)
    assert adaptive(corpus, 2).sum() > single.sum() + 300


def test_a_chance_column_is_drawn_to_the_background_and_a_sharp_one_is_not():
    evidence, means = judged(np.array([[7.0, 4, 5, 4], [19, 0, 1, 0]]), EVEN)
    assert evidence[0] < 0 < 15 < evidence[1]
    assert means[0, 0] < 0.29 and means[1, 0] > 0.9


def test_likeness_gives_the_frame_that_lines_sites_up():
    corpus = corpus_of("CCCCGATTACAGGCCCC")
    first, second = seed_frequencies("GATTACAGG", EVEN), seed_frequencies(reverse_complement("TTACAGGC"), EVEN)
    cosine, shift, reverse = likeness(first, second)
    assert (round(cosine, 3), shift, reverse) == (round(7 / math.sqrt(72), 3), 2, True)
    site = CorpusSites.of(np.array([6]), 8, np.array([True]) ^ reverse, np.zeros(1)).reframed(-shift, 9)
    assert decode(corpus.letters(site.start, site.reverse, 9)[0]) == "GATTACAGG"


def test_pattern_significance_is_the_binomial_tail_of_both_strands():
    corpus = corpus_of("AACAACAAC", "GTT")
    words = corpus.segments(3)[1]
    background = np.sort(np.append(words.ravel(), np.arange(64)))
    (pattern, significance), *_ = significant_patterns(words, background, 2)
    tail = sum(math.comb(16, k) * (5 / 80) ** k * (75 / 80) ** (16 - k) for k in range(4, 17))
    assert decode(word_letters(np.array([pattern]), 3)[0]) == "AAC"
    assert significance == pytest.approx(-math.log10(tail))


def test_the_network_expands_breadth_first_and_repeats_positions():
    graph = np.zeros((5, 5))
    for first, second, statistic in [(0, 1, 9), (1, 2, 8), (0, 2, 1), (2, 3, 2)]:
        graph[first, second] = graph[second, first] = statistic
    layers = [(1, ()), (0, (1,)), (2, (1,)), (0, (2,)), (1, (0, 2)), (2, (0,)), (3, (2,)), (4, ())]
    assert expand(graph, 2) == layers
    assert (1, (0,)) in expand(graph, 1)


def test_the_network_learns_a_dependence_that_the_plain_background_cannot():
    letters = np.random.default_rng(1).integers(4, size=(5000, 4)).astype(np.uint8)
    letters[:, 3] = letters[:, 0]
    plain, network = (PositionNetwork.learn(letters, edges, 1).log_chances(letters).mean() for edges in (0, 1))
    assert (plain, network) == pytest.approx((4 * math.log(0.25), 3 * math.log(0.25)), abs=0.02)


def test_words_rank_by_sequences_before_occurrences_and_near_ones_are_dropped():
    corpus = corpus_of("GGATC", "NGATCCN", "GGATCA", "AAAAAAAAAAAA")
    seeds = common_words(corpus, 5, 2, 10)
    assert [(decode(seed.letters), seed.occurrences) for seed in seeds] == [("GATCC", 3), ("AAAAA", 8)]
    words = np.array([encode(word) for word in ("AACCGT", "ACGGTT", "ACCGTC", "AACTGT", "CCGAAA")])
    assert edit_distances(words, words[0], 3).tolist() == [0, 0, 1, 1, 3]
    assert list(gap_positions(8)) == [2, 3, 4, 5, 6]


def test_overlapping_windows_are_one_site_even_across_the_border_of_two_groups():
    letters = "C" * 18 + "GATAGATAGATA" + "C" * 18
    corpus = Corpus.of(encode(letters), np.array([0, len(letters)]))
    windows = SiteWindows(corpus, np.full(len(corpus.codes), -np.log(4)), np.array([0, 20, len(corpus.codes)]))
    sites, chances = windows.scan(seed_frequencies("GATAGATA", np.full(4, 0.25))).likely_sites(1.0)
    assert sites.start.tolist() in ([18], [22]) and chances.tolist() == [1.0]
