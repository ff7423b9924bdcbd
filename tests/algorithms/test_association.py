"""The test of sites against a score, held to plain references and to input with nothing in it."""

import numpy as np
import pytest
from pytest import approx

from motiflab.algorithms.adjustment import Adjustment, normal_scores
from motiflab.algorithms.association import Associations, Outcome
from motiflab.algorithms.scanning.levels import LEVELS
from motiflab.algorithms.strata import MakeUp


def made_up(count, random):
    gc, cpg = random.beta(9, 9, count), random.beta(1, 20, count)
    return MakeUp(random.integers(100, 600, count), gc, cpg, *np.zeros((4, count)))


def levels_of(pull, motifs, random):
    """Better sites where `pull` is high, and a weak one in every sequence."""
    noisy = pull + random.normal(size=(motifs, len(pull)))
    return ((-noisy).argsort().argsort() * LEVELS // len(pull)).astype(np.uint8)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_tail_is_that_of_draws_from_each_stratum(sign):
    """Few sites and a skewed outcome, for which a normal tail is ten times too low."""
    random, strata, counts = np.random.default_rng(1), np.repeat([0, 1], 500), np.array([9, 3])
    outcome = Outcome.of(sign * random.exponential(1 + 2.0 * strata), Adjustment(strata, np.empty((1000, 0))))
    sums = sum(random.choice(outcome.left[strata == own], (400_000, n)).sum(axis=1) for own, n in enumerate(counts))
    for tail in (0.05, 0.001):
        edge = sign * np.quantile(sign * sums, 1 - tail)
        p = np.exp(outcome.log_pvalues(np.array([edge]), counts[None]))[0]
        assert 0.9 * 2 * tail < p < 2 * 2 * tail


@pytest.mark.parametrize(
    "pull",
    [
        lambda made: 0 * made.gc,
        lambda made: 10 * made.gc,
        lambda made: 80 * (made.gc - 0.5) ** 2,
        lambda made: 8 * np.sqrt(made.cpg),
        lambda made: 2 * np.log(made.lengths),
    ],
    ids=["nothing", "GC", "both ends of GC", "CpG", "length"],
)
def test_what_make_up_causes_in_scores_and_sites_gives_even_p_values(pull):
    random, p = np.random.default_rng(2), []
    for _ in range(4):
        made = made_up(1000, random)
        outcome = Outcome.of(normal_scores(pull(made) + random.normal(size=1000)), Adjustment.of(made))
        p += np.exp(Associations.of(levels_of(pull(made), 200, random), [outcome]).log_p[:, 0]).tolist()
    assert 0.01 < np.mean(np.array(p) <= 0.05) < 0.07
    assert min(p) > 0.02 / len(p)


def test_an_effect_is_the_coefficient_of_least_squares():
    random = np.random.default_rng(3)
    made = made_up(400, random)
    adjustment, has_site = Adjustment.of(made), random.random(400) < made.gc**2
    values = 5 * made.gc - 0.8 * has_site + random.normal(0, 0.3, 400)
    levels = np.where(has_site, 0, LEVELS).astype(np.uint8)[None]
    effect = Associations.of(levels, [Outcome.of(values, adjustment)]).effects(levels, adjustment)[0, 0]
    design = np.column_stack((has_site, adjustment.basis, adjustment.strata[:, None] == np.unique(adjustment.strata)))
    assert effect == approx(np.linalg.lstsq(design, values)[0][0])
    assert effect == approx(-0.8, abs=0.1)


def test_normal_scores_keep_order_and_ties_and_tame_outliers():
    scores = normal_scores(np.array([np.inf, 2, 2, -5, 3]))
    assert scores[1] == scores[2]
    assert scores[3] < scores[1] < scores[4] < scores[0] == approx(-scores[3])
    assert (scores.mean(), scores.std()) == approx((0, 1))
