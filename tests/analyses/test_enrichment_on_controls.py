"""`motif enrichment` on Controls: DNA with nothing in it, DNA with planted sites, and their shadows."""

from pathlib import Path

import numpy as np
import pytest

from motiflab.base import dna
from motiflab.data.models.gapped import GappedModel
from motiflab.data.motifs import Motif
from tests.algorithms.test_controls import texts
from tests.analyses.study import is_storable
from tests.operations.test_new_controls import fasta
from tests.support import Lab, word_motif

SCAN = "All = new Motif Collection(%s)\nS = motifScanning on DNA with SimpleScanner {Motif Collection=All, %s}"
LONG = "TGGCCACCAGGTGGCGCTA"


def random_motifs(count=150):
    rng = np.random.default_rng(5)
    tilts = rng.choice([0.3, 1, 3], count)
    return {
        f"R{i}": Motif(f"R{i}", 100 * rng.dirichlet(0.15 * np.array([1, t, t, 1]), rng.integers(5, 13)))
        for i, t in enumerate(tilts)
    }


def analysed(words, motifs, controls="Shuffle:DNA", keys="", **settings):
    lab = Lab(fasta(words), **settings)
    lab.context.put({name: word_motif(motif) if isinstance(motif, str) else motif for name, motif in motifs.items()})
    return lab.run(f"C = new Controls({controls})\nA = analyze motif enrichment {{Controls=C{keys}}}")


def column(lab, heading):
    return dict(zip(lab["A"].table.names, lab["A"].table[heading].values, strict=True))


def planted(words, word, rows, start):
    return [own[:start] + word + own[start + len(word) :] if row in rows else own for row, own in enumerate(words)]


def worn(word, share, rng):
    return "".join(rng.choice(list("ACGT")) if rng.random() < share else base for base in word)


def assert_nothing(lab):
    table = lab["A"].table
    assert table.numbers("q-value").min() > 0.05
    assert table.numbers("Depletion q-value").min() > 0.05
    assert (table.numbers("p-value") < 0.05).mean() < 0.08


@pytest.mark.parametrize("seed", [1, 2])
def test_a_control_of_another_gc_content_gives_nothing_once_matched(lab, seed):
    Path("low.fa").write_text(fasta(texts(seed, 1500, 100, 0.42)))
    peaks = texts(seed + 10, 1500, 100, 0.55)
    matched = analysed(peaks, random_motifs(), 'File:"low.fa"')
    assert "matched controls" in matched["C"].summary()
    assert_nothing(matched)
    unmatched = analysed(peaks, random_motifs(), 'File:"low.fa", match=false')
    assert len(unmatched["A"].result("enriched")) > 20
    assert "differ in GC content" in unmatched.output("A in HTML format {Families in charts=0}")


@pytest.mark.parametrize(
    ("word", "twin", "places", "motif"),
    [("CG", "GC", range(0, 100, 5), "ACGT"), ("CA" * 6, "CTGAACTGCATG", [20], "CACACA")],
)
def test_more_cpg_or_repeats_at_one_gc_content_give_nothing_once_matched(lab, word, twin, places, motif):
    def drawn(seed, count):
        words = texts(seed, 1000, 100, 0.5)
        for start in places:
            words = planted(planted(words, word, range(count), start), twin, range(count, 1000), start)
        return words

    Path("other.fa").write_text(fasta(drawn(1, 200)))
    peaks, motifs = drawn(2, 800), {"M": motif}
    matched = analysed(peaks, motifs, 'File:"other.fa"')
    assert column(matched, "p-value")["M"] > 0.01
    assert column(matched, "Fold change")["M"] == pytest.approx(1, abs=0.2)
    assert column(analysed(peaks, motifs, 'File:"other.fa", match=false'), "p-value")["M"] < 1e-5


def test_gc_rich_windows_of_a_genome_give_nothing(lab):
    parts = texts(1, 6000, 100, 0.42, 0.08)
    Path("genome.fa").write_text(f">chr1\n{''.join(parts)}\n")
    rich = [part for part in parts[::3] if part.count("C") + part.count("G") > 48]
    found = analysed(rich, random_motifs(), "Genome:DNA", reference=Path("genome.fa"))
    assert "genome windows" in found["C"].summary()
    assert_nothing(found)


def test_repeats_and_duplicates_are_no_findings_against_shuffles():
    rng, [transposon] = np.random.default_rng(3), texts(9, 1, 300)
    words = texts(1, 900, 150)
    for row in range(150):
        start = rng.integers(200)
        words[row] = words[row][:50] + worn(transposon[start : start + 100], 0.12, rng)
    words[:75] = map(dna.reverse_complement, words[:75])
    words = planted(planted(words, "A" * 14, range(200, 400), 30), "CA" * 9, range(400, 550), 70) + [words[-1]] * 40
    motifs = {f"T{start}": transposon[start : start + 10] for start in range(60, 240, 20)}
    assert_nothing(analysed(words, motifs | {"Run": "AAAAAAAA", "Pairs": "CACACACA", "Copied": words[-1][20:32]}))


def test_a_slight_excess_over_shuffles_is_no_finding():
    """A tenth more of the sequences have the word, which is beyond doubt in so many."""
    words = planted(texts(1, 12_000, 60), "GATC", range(500), 20)
    found = analysed(words, {"Common": "GATC"}, "Shuffle:DNA, each=2")
    assert 1.1 < column(found, "Fold change")["Common"] < 1.3
    assert column(found, "p-value")["Common"] > 0.05


def test_against_shuffles_a_periodic_word_needs_a_greater_excess():
    words = planted(planted(texts(1, 3000, 60), "TATATA", range(110), 20), "TTATAA", range(110, 220), 20)
    p = column(analysed(words, {"Periodic": "TATATA", "Plain": "TTATAA"}), "p-value")
    assert p["Plain"] < 1e-6 < 1e-4 < p["Periodic"]


def test_short_motifs_are_tested_at_their_own_threshold():
    found = analysed(planted(texts(1, 200, 60), "TGACA", range(150), 20), {"Short": "TGACA", "Long": LONG})
    assert found["A"].result("independent").names == ("Short",)
    assert column(found, "Threshold")["Short"] == pytest.approx(4**-5)
    assert 150 <= column(found, "Target sequences")["Short"] < 165


@pytest.mark.parametrize("at_a_time", [10**6, 1])
@pytest.mark.parametrize("keys", ["", ", Site p-value=3e-4"])
def test_shadows_are_explained_and_partners_are_not(monkeypatch, keys, at_a_time):
    """With few sites at a time, the shadows are screened out as in a large set."""
    monkeypatch.setattr("motiflab.algorithms.shadows._SITES_AT_A_TIME", at_a_time)
    rng, words = np.random.default_rng(1), texts(1, 400, 120)
    words = [own[:50] + worn(LONG, 0.1, rng) + own[69:] if row < 300 else own for row, own in enumerate(words)]
    words = planted(words, "TGACTCAT", range(0, 400, 4), 69)
    motifs = {"Main": LONG, "Part": LONG[3:10], "Twin": dna.reverse_complement(LONG[1:]), "Partner": "TGACTCAT"}
    motifs = {name: Motif(name, word_motif(word).frequencies * 90 + 2.5) for name, word in motifs.items()}
    found = analysed(words, motifs | random_motifs(40), keys=keys)
    first = found["A"].table.names[0]
    assert found["A"].result("independent").names == (first, "Partner")
    explained = column(found, "Explained by")
    assert explained["Part"] == explained["Twin" if first == "Main" else "Main"] == first
    content = found["A"].content(found.context.workspace)
    assert content.tables[0]["Best motif"].values == (first, "Partner")
    assert "Part" in content.tables[0].children[0]["ID"].values
    assert "Partner is enriched independently" in content.finding
    assert is_storable(found["A"])


def test_a_shadow_is_no_finding_for_a_small_rest_of_its_excess():
    words = planted(planted(texts(1, 600, 60), LONG, range(550), 20), LONG[3:11], range(550, 600), 20)
    words = planted(words, "TTT", range(250), 25)
    assert column(analysed(words, {"Main": LONG, "Part": LONG[3:11]}), "Explained by") == {"Main": "", "Part": "Main"}


def test_no_motif_is_both_enriched_and_depleted(lab):
    """The targets have more of the best word, and the controls far more of the second best."""
    Path("other.fa").write_text(fasta(planted(texts(2, 400, 60), "TGACTCAC", range(190), 20)))
    frequencies = word_motif("TGACTCAT").frequencies * 100
    frequencies[-1] = 0, 30, 0, 70
    words = planted(texts(1, 400, 60), "TGACTCAT", range(30), 20)
    found = analysed(words, {"M": Motif("M", frequencies)}, 'File:"other.fa"')
    assert column(found, "Fold change")["M"] < 0.3
    assert column(found, "Depletion q-value")["M"] < 1e-20
    assert column(found, "q-value")["M"] > 0.5


def test_a_given_pvalue_counts_the_sites_of_a_scan(lab):
    Path("other.fa").write_text(fasta(texts(2, 80, 90)))
    found = analysed(texts(1, 60, 90), random_motifs(30), 'File:"other.fa", match=false', ", Site p-value=1e-3")
    found.run(SCAN % ("R*", 'Threshold type="p-value", Threshold=1e-3'))
    sites = found.rows("S")
    expected = {name: len({site[0] for site in sites if site[3] == name}) for name in random_motifs(30)}
    assert column(found, "Target sequences") == expected
    assert set(column(found, "Threshold").values()) == {1e-3}


def test_best_sites_lie_where_they_were_planted_in_cut_targets(lab, monkeypatch):
    monkeypatch.setattr("motiflab.analyses.enrichment.on_controls.MOST_PLACED", 25)
    Path("short.fa").write_text(fasta(texts(2, 600, 100)))
    words = planted(texts(1, 60, 200), "ATGAGTCAGC", range(1, 60), 95)
    found = analysed([words[1], *words], {"M": "GCTGACTCAT"}, 'File:"short.fa"')
    found["Sites"] = found["A"].result("best sites")
    found.run(SCAN % ("M", "Threshold=100"))
    scanned = [row for row in found.rows("S") if row[0] != 2]
    assert [row[:5] for row in found.rows("Sites")] == [row[:5] for row in scanned]
    assert [row[5] for row in found.rows("Sites")] == pytest.approx([row[5] for row in scanned])
    assert set(found["Sites"].regions.letters.texts().tolist()) == {"GCTGACTCAT"}
    assert column(found, "Central p-value")["M"] < 1e-20


def test_both_forms_of_a_gapped_motif_count():
    words = planted(planted(texts(1, 100, 60), "TTCCAGGAA", range(40), 20), "TTCCTAGGAA", range(40, 80), 20)
    motif = GappedModel(word_motif("TTCCTAGGAA").frequencies, 4, 0.5).motif("Gapped", {})
    found = analysed(words, {"Gapped": motif})
    assert column(found, "Target sequences")["Gapped"] == len(found["A"].result("best sites").regions) == 80


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("A = analyze motif enrichment {}", "give 'Controls'"),
        ("A = analyze motif enrichment {Controls=C, Match controls=true}", "leave out 'Match controls'"),
        ("A = analyze motif enrichment {Controls=C, Site p-value=2}", "at most 1"),
        ("crop_sequences by 3\nA = analyze motif enrichment {Controls=C}", "made for other sequences"),
        ("E = new Motif Collection\nA = analyze motif enrichment {Controls=C, Motifs=E}", "no motifs"),
    ],
)
def test_mistakes(lines, message):
    assert message in analysed(texts(1, 5, 60), {"M": "ACGTAC"}).error(lines)


def test_a_motif_that_is_longer_than_every_target_is_named(lab):
    found = analysed(texts(1, 50, 12, 0.5), {"Long": LONG, "Short": LONG[:12]})
    assert column(found, "p-value")["Long"] == 1
    assert "12 bases, so 1 motif can have no site there: Long." in found.output("A in HTML format")


@pytest.mark.parametrize("controls", ["Shuffle:DNA", 'File:"other.fa"'])
def test_the_finding_that_accounts_for_most_targets_comes_first(lab, controls):
    Path("other.fa").write_text(fasta(texts(2, 8000, 100)))
    words = planted(planted(texts(1, 200, 100), LONG[:14], range(30), 43), "GATAAG", range(150, 200), 47)
    motifs = {"Long": LONG[:14], "Part": LONG[2:11], "Short": "GATAAG"}
    found = analysed(words, motifs | random_motifs(20), controls)
    result, p = found["A"], found["A"].table.numbers("p-value")
    assert result.table.names[:3] == ("Short", "Long", "Part")
    assert p[1] < p[0] and (np.diff(p[1:]) >= 0).all()
    assert result.result("independent").names == ("Short", "Long")
    assert result.table["Explained by"].values[:3] == ("", "", "Long")
    assert result.explainers[:3].tolist() == [-1, -1, 1]
    assert column(found, "Target sequences")["Long"] == 30
    page = found.output("A in HTML format {Families in charts=0}")
    assert "Short comes before the more significant Long" in page and "first finding was chosen by" in page
    assert ("counted double" in page) == (controls == "Shuffle:DNA")
    assert "not by its q-value" in result.summary()

    fixed = analysed(words, motifs, controls, ", Site p-value=3e-4")["A"]
    assert (np.diff(fixed.table.numbers("p-value")) >= 0).all()


def test_of_two_findings_the_one_in_the_middles_comes_first_unless_the_controls_are_peaks_too(lab):
    words = planted(planted(texts(1, 600, 100), "TGACTCAT", range(200), 4), "CCGGAAGT", range(440, 600), 46)
    motifs = {"Outer": "TGACTCAT", "Central": "CCGGAAGT"}
    assert analysed(words, motifs)["A"].table.names == ("Central", "Outer")
    Path("other.fa").write_text(fasta(texts(2, 3000, 100)))
    assert analysed(words, motifs, 'File:"other.fa"')["A"].table.names == ("Outer", "Central")


def test_a_near_tie_leaves_the_most_significant_first():
    words = planted(planted(texts(1, 1000, 100), LONG[:14], range(300), 43), "GATAAGC", range(680, 1000), 46)
    found = analysed(words, {"Long": LONG[:14], "Short": "GATAAGC"})
    assert found["A"].table.names == ("Long", "Short")
    assert "not by its q-value" not in found["A"].summary()
    assert "comes before" not in found.output("A in HTML format {Families in charts=0}")


@pytest.mark.parametrize("shape", [(-1, 1, 1, -1), (-1, -1, 1, 1)], ids=["hump", "slope"])
def test_uneven_gc_gives_nothing_once_matched(lab, shape):
    Path("even.fa").write_text(fasta(texts(1, 6000, 100, 0.45)))
    parts = (texts(seed, 6000, 25, 0.45 + 0.07 * sign) for seed, sign in enumerate(shape, 2))
    peaks, motifs = list(map("".join, zip(*parts, strict=True))), {"Strong": "GCCGGC", "Stronger": "CCCGC"}
    assert min(column(analysed(peaks, motifs, 'File:"even.fa"'), "p-value").values()) > 0.01
    assert min(column(analysed(peaks, motifs, 'File:"even.fa", match=false'), "p-value").values()) < 1e-4


def test_gc_rich_sites_explain_the_at_rich_words_that_matching_makes_look_enriched(lab):
    Path("other.fa").write_text(fasta(texts(1, 8000, 100, 0.45, 0.07)))
    peaks = planted(texts(2, 2000, 100, 0.4, 0.05), "GGGGCGGGGC", range(1600), 45)
    peaks = planted(peaks, "TTATGCAA", range(0, 2000, 12), 10)
    found = analysed(peaks, {"Main": "GGGGCGGGGC", "Weak": "AATTA", "Partner": "TTATGCAA"}, 'File:"other.fa"')
    assert column(found, "q-value")["Weak"] < 0.01
    assert column(found, "Explained by") == {"Main": "", "Partner": "", "Weak": "Main"}


def test_near_copies_of_one_peak_count_once(lab):
    rng, words = np.random.default_rng(1), texts(1, 300, 120)
    Path("other.fa").write_text(fasta(texts(2, 2000, 120)))
    peaks = words + [worn(words[0], 0.025, rng) for _ in range(20)]
    found = analysed(peaks, {"Copied": words[0][50:60]}, 'File:"other.fa"')
    assert 300 <= len(found["C"].targets) <= 302
    assert column(found, "p-value")["Copied"] > 0.01
