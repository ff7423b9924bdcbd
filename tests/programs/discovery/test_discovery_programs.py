"""The discovery programs on sequences with planted sites."""

import itertools
import logging
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from motiflab.algorithms.discovery.seeds import WordCounts
from motiflab.base.dna import IUPAC, reverse_complement
from motiflab.data.groups import SequenceCollection
from motiflab.data.tracks import NumericTrack
from tests.planting import Planted, plant, random_sequences
from tests.support import PEAKS, Lab

WORD, OTHER = "GATTACGC", "CTGGTCCA"
QUICK = {"MotifFinder": "", "EM": "", "PRIORITY": ", Trials=4", "BinomialSampler": "", "GappedPWM": ", Seeds=6"}
every_program = pytest.mark.parametrize("program", QUICK)


def discover(data, program, keys="", number=1, clause="", **settings):
    lab = data if isinstance(data, Lab) else Lab(data.fasta, **settings)
    keys = f"Number of motifs={number}{QUICK[program]}{keys and ', ' + keys}"
    lab.run(f"[S, M] = motifDiscovery on DNA with {program} {{{keys}}} {clause}")
    return lab, [lab[name] for name in lab["M"].names]


def spells(motif, word):
    consensus = motif.consensus.upper()
    return word in consensus or reverse_complement(word) in consensus


@every_program
def test_a_planted_word_is_found_with_its_sites_and_no_site_has_an_n(program):
    planted = plant([letters[:30] + "NNNN" + letters[34:] for letters in random_sequences(60, 80)], [WORD], 0.8)
    lab, (motif,) = discover(planted, program)
    assert spells(motif, WORD) and planted.recall(lab.rows("S")) > 0.9
    sites = [planted.sequences[row][start:end] for row, start, end, *_ in lab.rows("S")]
    read = [site if row[4] > 0 else reverse_complement(site) for site, row in zip(sites, lab.rows("S"), strict=True)]
    assert not any("N" in site for site in sites) and len(sites) == motif.properties["sites"] < 62
    assert max(sum(word in site for site in read) for word in (WORD, reverse_complement(WORD))) >= 44


@every_program
def test_the_seed_alone_decides_the_result(program):
    noise = Planted(random_sequences(20, 60), [])
    first, again = (discover(noise, program, threads=threads)[0] for threads in (1, 3))
    assert first.rows("S") == again.rows("S") != []


@pytest.mark.parametrize("program", ["MotifFinder", "EM", "BinomialSampler", "GappedPWM"])
def test_the_commoner_of_two_motifs_comes_first(program):
    planted = plant(plant(random_sequences(100, 100), [OTHER], 0.4, seed=3).sequences, [WORD], 0.9)
    _, (first, second) = discover(planted, program, number=2)
    assert spells(first, WORD) and spells(second, OTHER)


@every_program
@pytest.mark.parametrize(
    "sequences", [["ACGTTGCATGCAGGCTAGCTA", "AC"], ["A" * 50] * 3, ["ACGGTCAGTCATGCCA"] * 2, ["N" * 9, "GATC" * 9]]
)
def test_next_to_no_dna_gives_few_motifs_and_no_failure(program, sequences):
    lab, motifs = discover(Planted(sequences, []), program, number=5)
    assert sum(motif.properties["sites"] for motif in motifs) == len(lab.rows("S"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("MotifFinder {Number of motifs=0}", "'Number of motifs' must be at least 1"),
        ("MotifFinder {Min motif length=12, Max motif length=8}", "is above 'Max motif length'"),
        ("MotifFinder {Control=DNA}", "holds all the sequences"),
        ("MotifFinder {Control=AllSequences}", "holds all the sequences"),
        ("MotifFinder {Control=Nothing}", "'Nothing' is no DNA Sequence Dataset"),
        ("EM {Min motif length=40}", "no sequence has 40 bases"),
        ("EM {Priors=Negative}", "not negative"),
        ("EM {Priors=Zero}", "priors are 0 wherever"),
        ("PRIORITY {Priors=Negative}", "from 0 to 1"),
        ("PRIORITY {Scaling factor=0.7}", "from 0 to 0.5"),
        ("BinomialSampler {Mismatches=8}", "from 0 to 7"),
        ("GappedPWM {Max motif length=6, Word length=8}", "from 4 to 6"),
    ],
)
def test_bad_keys_are_explained(call, message):
    lab = Lab().run("Negative = new Numeric Dataset(-1)\nZero = new Numeric Dataset(0)")
    assert message in lab.error(f"[S, M] = motifDiscovery on DNA with {call}")


@pytest.mark.parametrize("program", ["PRIORITY", "EM", "MotifFinder"])
def test_priors_reveal_a_motif_too_weak_to_find_without(program):
    planted = plant(random_sequences(30, 2000), [WORD], noise=0.3, seed=4)
    lab = Lab(planted.fasta)
    lab["P"] = NumericTrack(lab.context.sequences, planted.priors(0.05, 0.0001))
    assert planted.recall(discover(lab, program)[0].rows("S")) < 0.25
    assert planted.recall(discover(lab, program, "Priors=P")[0].rows("S")) > 0.55


def test_motiffinder_finds_ctcf_in_the_example_peaks():
    _, (motif,) = discover(Lab(PEAKS.read_text()), "MotifFinder")
    assert spells(motif, "GGGGGC") or spells(motif, "AGRKGGC") or spells(motif, "AGRGGGC")
    assert motif.properties["p-value"] < 1e-50 and motif.properties["sequences"] > 400


def test_motiffinder_finds_a_spaced_motif_among_poly_a_and_copies():
    sequences = plant(random_sequences(80, 200), ["A" * 20], noise=0.12, seed=5).sequences
    sequences = plant(sequences, random_sequences(1, 60, seed=6), 0.3, seed=7).sequences
    _, (motif,) = discover(plant(sequences, ["CGGNNNNNNNNNNNCCG"], 0.7), "MotifFinder")
    assert motif.consensus.upper()[:3] + motif.consensus.upper()[14:] == "CGGCCG"
    assert motif.properties["significant"]


def test_motiffinder_calls_nothing_significant_in_noise(caplog):
    with caplog.at_level(logging.WARNING, "motiflab"):
        found = [discover(Planted(random_sequences(100, 100, seed), []), "MotifFinder")[1] for seed in range(6)]
    assert min(motif.properties["p-value"] for motifs in found for motif in motifs) > 0.01
    assert "no motif is significant" in caplog.text


@pytest.mark.parametrize("program", ["MotifFinder", "BinomialSampler"])
@pytest.mark.parametrize("control", ["Others", '"others.fa"', "Made"])
def test_a_motif_that_the_control_shares_is_passed_over(program, control):
    common = plant(random_sequences(300, 80), [OTHER], seed=3).sequences
    others, own = Planted(common[:200], []), plant(common[200:], [WORD], 0.5)
    Path("others.fa").write_text(others.fasta)
    lab = Lab(Planted(others.sequences + own.sequences, []).fasta)
    lab["Others"], lab["Own"] = (SequenceCollection(lab.context.sequences.names[s]) for s in (np.s_[:200], np.s_[200:]))
    lab.run("Made = new Controls(Collection:Others)")
    clause = "" if control == "Others" else "in collection Own"
    _, (motif,) = discover(
        lab, program, f"Control={control}" + ", Candidates=5" * (program != "MotifFinder"), 1, clause
    )
    assert spells(motif, WORD) and min(row[0] for row in lab.rows("S")) >= 200


def test_em_gives_one_at_most_one_or_any_number_of_sites():
    twice = plant(plant(random_sequences(40, 150), [WORD]).sequences, [WORD], seed=3).sequences
    data = Planted(twice + random_sequences(20, 150, seed=4), [])
    counts = {}
    for model in ("OOPS", "ZOOPS", "Any"):
        lab, (motif,) = discover(data, "EM", f"Occurrences={model}")
        counts[model] = np.bincount([row[0] for row in lab.rows("S")], minlength=60)
        assert spells(motif, WORD)
    assert (counts["OOPS"] == 1).all()
    assert (counts["ZOOPS"][:40] == 1).all() and counts["ZOOPS"][40:].sum() < 4
    assert (counts["Any"][:40] >= 2).sum() > 30 and counts["Any"][40:].sum() < 8


def test_priority_on_a_single_strand_reads_that_of_each_sequence():
    planted = plant(random_sequences(30, 60), [WORD], strands=[1])
    fasta = "".join(
        f">s{i}|chr1:101-160|{'Reverse' if i % 2 else 'Direct'} strand\n{letters}\n"
        for i, letters in enumerate(planted.sequences)
    )
    lab, (motif,) = discover(Lab(fasta), "PRIORITY", "Strand=Single, Allow 0 occurrences=false")
    assert motif.consensus == WORD
    expected = [(i, 60 - end, 60 - start, -1) if i % 2 else (i, start, end, 1) for i, start, end, _ in planted.sites]
    assert [(*row[:3], row[4]) for row in lab.rows("S")] == expected


@pytest.mark.parametrize("keys", ["Sampling=Sites", "Background type=PSSM", "Motif length=6, Mismatches=0"])
def test_binomial_sampler_variants_find_the_word(keys):
    _, (motif,) = discover(plant(random_sequences(60, 80), [WORD], noise=0.05), "BinomialSampler", keys)
    assert spells(motif, WORD) or any(spells(motif, WORD[i : i + 6]) for i in range(3))


@pytest.mark.parametrize("tenths", [3, 8])
def test_gapped_pwm_recovers_the_optional_base_and_keeps_it_through_a_file(tenths):
    planted = plant(random_sequences(150, 60), ["TGACGACCATTG"] * tenths + ["TGACGCCATTG"] * (10 - tenths), noise=0.05)
    lab, (motif,) = discover(planted, "GappedPWM")
    described = motif.properties["gapped consensus"], motif.properties["optional position"]
    assert described in (("TGACG(A)CCATTG", 6), ("CAATGG(T)CGTCA", 7))
    assert spells(motif, "TGACGACCATTG" if tenths > 5 else "TGACGCCATTG")
    assert motif.properties["optional share"] == pytest.approx(tenths / 10, abs=0.05)

    assert f">{motif.properties['optional share']:.0%}<" in lab.output("M in SVG format")

    other = Lab(planted.fasta)
    other.read("M", "Motif Collection", lab.output("M in MotifLabMotif format"))
    assert other[motif.name].information == motif.information != replace(motif, model=None).information
    other.run("S = motifScanning on DNA with SimpleScanner {Motif Collection=M, Threshold=85}")
    exact = {(s, start, end) for s, start, end, _ in planted.sites} & {row[:3] for row in other.rows("S")}
    assert len(exact) > 130 and {end - start for _, start, end in exact} == {11, 12}


def spelt(pattern, count):
    random = np.random.default_rng(1)
    return ["".join(random.choice(list(IUPAC[code])) for code in pattern) for _ in range(count)]


def test_gapped_pwm_finds_the_longer_form_of_stat5_in_one_site_of_twenty():
    _, (motif,) = discover(
        plant(random_sequences(500, 100), spelt("TTCYNRGAA", 475) + ["TTCCAAGGAA"] * 25), "GappedPWM"
    )
    assert motif.width == 9 and motif.properties["optional share"] == pytest.approx(0.05, abs=0.02)


def test_gapped_pwm_holds_both_halves_of_p53():
    sites = spelt("RRRCWWGYYYRRRCWWGYYY", 120) + spelt("RRRCWWGYYYNRRRCWWGYYY", 30)
    _, (motif,) = discover(plant(random_sequences(150, 70), sites), "GappedPWM")
    # An extra Y before YYY is an extra R after RRR on the other strand, so several places fit alike.
    assert motif.width == 20 and 8 <= motif.properties["optional position"] <= 14


def test_gapped_pwm_puts_no_optional_base_before_a_faint_flank():
    sites = spelt("TGACGCCATRY", 200) + spelt("TGACGCCATNRY", 200)
    _, (motif,) = discover(plant(random_sequences(400, 40), sites), "GappedPWM")
    assert spells(motif, "TGACGCCAT") and motif.model is None


@pytest.mark.parametrize(("words", "keys"), [(["TGACGCCATTG"], ""), (["TGACGACCATTG", "TGACGCCATTG"], "Gap=false")])
def test_gapped_pwm_gives_a_plain_matrix_if_no_gap_is_there_or_wanted(words, keys):
    _, (motif,) = discover(plant(random_sequences(100, 60), words, noise=0.05), "GappedPWM", keys)
    assert motif.model is None and "optional position" not in motif.properties


def test_motiffinder_parts_two_motifs_that_one_matrix_would_blend():
    planted = plant(random_sequences(400, 80), ["AACAGCTGTC"] * 2 + ["AACATATGTC"], noise=0.03)
    _, (first, second) = discover(planted, "MotifFinder", number=2)
    assert spells(first, "CAGCTG") and spells(second, "CATATG")
    assert second.properties["sites"] == pytest.approx(133, abs=25) and second.properties["significant"]


@pytest.mark.parametrize("noise", [0.2, 0.35])
def test_motiffinder_makes_no_finding_of_a_worn_transposon(noise):
    sequences = plant(random_sequences(200, 200), random_sequences(1, 120, seed=6), 0.3, noise=noise, seed=7).sequences
    _, found = discover(plant(sequences, [WORD], 0.6), "MotifFinder", number=2)
    assert spells(found[0], WORD) and [motif.properties["significant"] for motif in found] == [True, False]


def test_motiffinder_finds_a_motif_in_short_sequences_and_calls_only_that_significant():
    _, (first, *others) = discover(plant(random_sequences(100, 12), [WORD]), "MotifFinder", number=3)
    assert spells(first, WORD) and first.properties["p-value"] < 1e-10
    assert not any(motif.properties["significant"] for motif in others)


def test_motiffinder_finds_the_motif_that_makes_up_half_of_a_small_set():
    _, (motif,) = discover(plant(random_sequences(14, 14), ["TAATTAG"], noise=0.1), "MotifFinder")
    assert spells(motif, "TAATTA")


def test_a_common_motif_leaves_no_echo_in_the_background_of_the_next():
    _, (first, *others) = discover(plant(random_sequences(1000, 20), [WORD], 0.5), "MotifFinder", number=2)
    assert spells(first, WORD) and all(motif.properties["score"] < 10 for motif in others)


def test_motiffinder_returns_no_matrix_that_says_nothing():
    _, found = discover(Planted(random_sequences(200, 6), []), "MotifFinder", number=8)
    assert all(motif.information >= 2.5 and motif.properties["score"] < 10 for motif in found)


def test_motiffinder_says_when_much_of_the_dna_is_copies(caplog):
    with caplog.at_level(logging.WARNING, "motiflab"):
        discover(Planted(random_sequences(10, 100) * 2, []), "MotifFinder")
    assert "10 of the 20 targets count" in caplog.text


def test_motiffinder_searches_a_sample_of_one_long_sequence_and_finds_sites_in_all(monkeypatch):
    searched, real = [], WordCounts.seeds
    monkeypatch.setattr("motiflab.algorithms.discovery.contrast.MOST_BASES", 15_000)
    monkeypatch.setattr("motiflab.algorithms.discovery.finder._BLOCK", 25_000)
    monkeypatch.setattr(WordCounts, "seeds", lambda *given: searched.append(len(given[1].codes)) or real(*given))
    whole = "".join(plant(random_sequences(200, 300), [WORD + "AG"]).sequences)
    lab, (motif,) = discover(Planted([whole], []), "MotifFinder")
    assert sum(WORD in whole[a:b] + reverse_complement(whole[a:b]) for _, a, b, *_ in lab.rows("S")) >= 200
    assert max(searched) < 25_000 and spells(motif, WORD) and motif.properties["sites"] >= 200


def test_masking_a_common_motif_does_not_make_noise_significant():
    for seed in range(4):
        planted = plant(random_sequences(800, 20, seed), [WORD + "TA"], 0.8, seed=seed + 99)
        _, (first, *others) = discover(planted, "MotifFinder", number=3)
        assert first.properties["significant"] and not any(motif.properties["significant"] for motif in others)


def test_em_on_one_long_sequence_points_to_any_number_of_sites(caplog):
    one = Planted(["".join(plant(random_sequences(60, 80), [WORD], 0.8).sequences)], [])
    assert discover(one, "EM")[1] == [] and "Occurrences=Any" in caplog.text
    assert spells(discover(one, "EM", "Occurrences=Any")[1][0], WORD)


@pytest.mark.parametrize("program", [*QUICK, "LasagnaChIP"])
def test_every_program_tests_its_motif_against_the_controls(program):
    sequences = plant(random_sequences(120, 50), [WORD + "AG"], 0.9).sequences
    Path("others.fa").write_text(Planted(sequences[30:], []).fasta)
    lab = Lab(Planted(sequences[:30], []).fasta).run('Shared = new Controls(File:"others.fa", match=false)')
    lab.run("Shuffles = new Controls(Shuffle:DNA)")
    for control, is_significant in (("Shuffles", True), ("Shared", False)):
        keys = f"Number of motifs=1, Control={control}{QUICK.get(program, ', Scope=0')}"
        (motif,) = lab.context.motifs(lab.run(f"[S, M] = motifDiscovery on DNA with {program} {{{keys}}}")["M"])
        assert motif.properties["significant"] is is_significant


def test_controls_follow_a_later_mask_and_refuse_other_dna():
    planted = plant(plant(random_sequences(60, 80), [OTHER], 0.6, seed=3).sequences, [WORD])
    lab = discover(planted, "MotifFinder")[0].run("C = new Controls(Shuffle:DNA)")
    find = "[S, M] = motifDiscovery on %s with MotifFinder {Number of motifs=1, Control=C}"
    lab.run(f'Masked = mask DNA with "N" where inside S\n{find % "Masked"}')
    assert spells(lab.context.motifs(lab["M"])[0], OTHER)
    assert "made for other DNA" in lab.run('Other = mask DNA with "A" where inside S').error(find % "Other")


@pytest.mark.parametrize("has_flanks", [True, False])
def test_motiffinder_keeps_faint_flanks_only_if_they_help(has_flanks):
    # Each base of a flank is the planted one in 55% of the sites, which is 0.3 bits.
    flanked = plant(random_sequences(600, 12), ["CAGNNNNNNTGC" if has_flanks else "N"], noise=0.6, strands=[1])
    words = [site[:3] + "GATTAC" + site[9:] for site in flanked.sequences]
    _, (motif,) = discover(plant(random_sequences(600, 100, 5), words), "MotifFinder")
    assert spells(motif, "GATTAC") and motif.width == (12 if has_flanks else 6)


def test_common_codons_are_no_finding_and_hide_no_motif():
    random = np.random.default_rng(1)
    codons = list(map("".join, itertools.product("ACGT", repeat=3)))
    # As in much used genes, the first base is often G, the second seldom, and the third often C or T.
    usual = np.einsum("i,j,k", [0.3, 0.1, 0.4, 0.2], [0.35, 0.25, 0.1, 0.3], [0.2, 0.3, 0.15, 0.35]).ravel()
    genes = random.choice(codons, (300, 34), p=random.dirichlet(100 * usual))
    planted = plant(list(map("".join, genes)), [WORD], 0.15)
    _, (first, *others) = discover(planted, "MotifFinder", number=3)
    assert spells(first, WORD) and first.properties["significant"] and not first.properties["coding"]
    assert any(motif.properties["coding"] for motif in others)
    assert not any(motif.properties["significant"] for motif in others)


def test_telling_flanks_far_from_a_motif_are_no_reading_frame():
    # As around the core of CTCF, some bases on each side are favoured.
    sites = plant(random_sequences(400, 42), ["GNNTNCA" + "N" * 28 + "TGNANNC"], noise=0.45, strands=[1]).sequences
    words = [site[:17] + WORD + site[25:] for site in sites]
    _, (motif,) = discover(plant(random_sequences(400, 80, 5), words), "MotifFinder", "Max motif length=10")
    assert spells(motif, WORD) and motif.properties["significant"] and not motif.properties["coding"]


def at(sequences, word, rows, starts):
    sequences = list(sequences)
    for row, start in zip(rows, itertools.cycle(starts)):
        sequences[row] = sequences[row][:start] + word + sequences[row][start + len(word) :]
    return sequences


def test_a_motif_at_the_very_middles_comes_before_a_commoner_one():
    sequences = at(random_sequences(200, 100), WORD, range(56), [45, 46, 47])
    sequences = at(sequences, OTHER, range(138, 200), range(22, 71, 3))
    _, (first, second) = discover(Planted(sequences, []), "MotifFinder", number=2)
    assert spells(first, WORD) and spells(second, OTHER)


def test_a_motif_in_the_middles_of_the_controls_too_does_not_come_first(lab):
    sequences = at(random_sequences(400, 100), WORD, range(400), [45, 46, 47])
    Path("other.fa").write_text(Planted(sequences[200:], []).fasta.replace(">", ">other"))
    peaks = Lab(Planted(at(sequences[:200], OTHER, range(40), [3, 14, 70, 88]), []).fasta)
    _, (first, _) = discover(peaks.run('C = new Controls(File:"other.fa")'), "MotifFinder", "Control=C", number=2)
    assert spells(first, OTHER)


def test_the_matrix_of_a_weak_motif_keeps_the_variants_that_are_no_sure_sites():
    rng, sequences = np.random.default_rng(2), random_sequences(1000, 100)
    truth = 0.8 * np.eye(4)[["ACGT".index(base) for base in WORD]] + 0.05
    for row in range(500):
        word = "".join(rng.choice(list("ACGT"), p=column) for column in truth)
        sequences = at(sequences, word, [row], [rng.integers(93)])
    lab, (motif,) = discover(Planted(sequences, []), "MotifFinder")
    assert motif.consensus.upper() in (WORD, reverse_complement(WORD))
    sites = [(sequences[row][start:end], strand) for row, start, end, _, strand, *_ in lab.rows("S")]
    read = np.array([list(site if strand > 0 else reverse_complement(site)) for site, strand in sites])
    assert 0.85 < motif.frequencies.max(axis=1).mean() < (read == list(motif.consensus.upper())).mean() - 0.01


@pytest.mark.parametrize("program", ["MotifFinder", "EM", "GappedPWM"])
def test_a_meme_file_has_the_number_of_sites(program):
    lab, (motif,) = discover(plant(random_sequences(60, 80), ["TTCCAGGAAT", "TTCCGGAAT"], 0.9), program)
    assert (program == "GappedPWM") == (motif.model is not None)
    assert f"nsites= {motif.properties['sites']} " in lab.output("M in MEME_Minimal_Motif format")


def test_once_codons_are_found_a_slight_excess_over_shuffles_is_no_finding():
    random, codons = np.random.default_rng(1), list(map("".join, itertools.product("ACGT", repeat=3)))
    usual = np.einsum("i,j,k", [0.3, 0.1, 0.4, 0.2], [0.35, 0.25, 0.1, 0.3], [0.2, 0.3, 0.15, 0.35]).ravel()
    genes = list(map("".join, random.choice(codons, (3000, 34), p=usual)))
    plain = random_sequences(3000, 102)
    for sequences, is_found in ((plain, True), (genes, False)):
        _, motifs = discover(plant(sequences, ["CTGGTA"], 0.06), "MotifFinder", number=2)
        assert any(motif.properties["significant"] for motif in motifs) == is_found
