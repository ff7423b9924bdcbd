"""Enrichment that is only a difference in GC content or length."""

import re

import numpy as np
import pytest

from motiflab.algorithms.enrichment import ExcessTest
from motiflab.algorithms.strata import MakeUp, strata_of
from motiflab.analyses.enrichment.evidence import ComparedSet, differences
from tests.support import Lab, word_motif

SCAN = """Motifs = new Motif Collection(Rich, Planted)
Sites = motifScanning on DNA with SimpleScanner {Motif Collection=Motifs}
Targets = new Sequence Collection(t*)"""
ANALYZE = "A = analyze motif enrichment {Motif track=Sites, Target set=Targets%s}"


def study(*controls):
    """300 targets of 65% GC and 200 bp, a third with a planted word; controls are (number, GC, length)."""
    rng = np.random.default_rng(27)

    def records(prefix, count, gc, length):
        letters = rng.choice(list("ACGT"), (count, length), p=np.array([1 - gc, gc, gc, 1 - gc]) / 2)
        if prefix == "t":
            letters[::3, 50:58] = list("TGACTCAT")
        return "".join(f">{prefix}{number}\n{''.join(row)}\n" for number, row in enumerate(letters))

    lab = Lab(records("t", 300, 0.65, 200) + "".join(records(f"c{n}_", *kind) for n, kind in enumerate(controls)))
    lab["Rich"], lab["Planted"] = word_motif("GGGCGGC"), word_motif("TGACTCAT")
    return lab.run(SCAN)


def test_row_27_biased_controls_are_warned_of_and_matching_is_offered(caplog):
    lab = study((300, 0.40, 1000)).run(ANALYZE % "")
    for text in (caplog.text, lab.output("A in HTML format {Families in charts=0}"), lab.output("A in RawData format")):
        for expected in ("GC content (6", "length (200 bp against 1,000 bp)", "Match controls=true"):
            assert expected in text
    assert "is like any target" in lab.error(ANALYZE % ", Match controls=true")


def test_row_27_matching_removes_the_false_motif_and_keeps_the_true_one(caplog):
    lab = study((1500, 0.35, 200), (300, 0.65, 200), (50, 0.4, 1000))
    assert lab.run(ANALYZE % "")["A"].result("enriched").names == ("Planted", "Rich")
    caplog.clear()
    assert lab.run(ANALYZE % ", Match controls=true")["A"].result("enriched").names == ("Planted",)
    assert "differ in" not in caplog.text


def test_row_27_the_dna_behind_a_control_track_is_found(caplog):
    lab = study().run("""Model = new Background Model(SNF:0.3,0.2,0.2,0.3)
        Other = new DNA Sequence Dataset(Model)
        Control = motifScanning on Other with SimpleScanner {Motif Collection=Motifs}
        A = analyze motif enrichment {Motif track=Sites, Control track=Control}""")
    assert re.search(r"GC content \(6[45].\d% against (39|40).\d%\)", caplog.text)
    lab.run("delete Other\nA = analyze motif enrichment {Motif track=Sites, Control track=Control}")
    assert "GC content was not compared" in caplog.text


@pytest.mark.parametrize(("count", "is_told"), [(300, False), (5000, True)])
def test_row_27_large_sets_are_warned_of_smaller_differences(count, is_told):
    rng, rows = np.random.default_rng(1), np.zeros(count, int)
    sides = (
        ComparedSet(rows, rows, rng.poisson(bp, count), rng.normal(gc, 0.07, count))
        for gc, bp in ((0.515, 214), (0.5, 200))
    )
    found = differences(*sides)
    assert ("GC content" in found, "mean length" in found) == (is_told, is_told)


def test_row_27_matched_controls_give_even_p_values_for_motifs_that_only_follow_gc_content():
    rng = np.random.default_rng(2)
    sets = [
        MakeUp(rng.poisson(200, n), rng.normal(gc, 0.07, n), *np.zeros((5, n))) for n, gc in ((2000, 0.5), (6000, 0.43))
    ]
    members = [strata[:, None] == np.arange(strata.max() + 1) for strata in strata_of(*sets)]
    sites = [rng.random((1000, len(own))) < 0.2 * (own.gc / 0.5) ** 4 for own in sets]
    hits = (1.0 * own @ member for own, member in zip(sites, members, strict=True))
    p = np.exp(ExcessTest(*(member.sum(axis=0) for member in members)).log_pvalues(*hits))
    assert 0.4 < (p < 0.5).mean() < 0.6
    assert 0.02 < (p < 0.05).mean() < 0.08
