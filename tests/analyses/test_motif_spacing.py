from pathlib import Path

import numpy as np
import pytest

import motiflab
from motiflab.base.dna import reverse_complement
from motiflab.cli.main import main
from tests.planting import Planted, plant, random_sequences

PRIMARY, PARTNER, PALINDROME = "ATGCAAATC", "CTTTGTTC", "TGACGTCA"
OTHERS = {f"w{number}": word for number, word in enumerate(random_sequences(40, 6, seed=9))} | {"Run": "AAAAA"}


def findings(sequences, primary=PRIMARY, partners=None):
    rows = motiflab.spacing(sequences, primary, {**(partners or {"P": PARTNER}), **OTHERS}).to_python()
    return [row for row in rows if row["q-value"] <= 0.05]


def place(row):
    return row["ID"], row["Side"], row["Strand"], row["Gap"]


def peaks(*pairs, primary=PRIMARY, count=150, seed=1):
    return plant(random_sequences(count, 120, seed), [primary, primary, *pairs], seed=seed).sequences


@pytest.mark.parametrize("gap", [0, 1, 17])
@pytest.mark.parametrize("strand", ["same", "opposite"])
@pytest.mark.parametrize("side", ["upstream", "downstream"])
def test_a_planted_pair_is_found_where_it_is(side, strand, gap):
    parts = [PRIMARY, "N" * gap, PARTNER if strand == "same" else reverse_complement(PARTNER)]
    best = findings(peaks("".join(parts if side == "downstream" else parts[::-1])))[0]
    assert place(best) == ("P", side, strand, gap)
    assert 50 <= best["Sequences"] <= 52


def test_a_palindrome_has_no_side_or_strand():
    before, after = PARTNER + "NNN" + PALINDROME, PALINDROME + "NNN" + reverse_complement(PARTNER)
    best = findings(peaks(before, after, primary=PALINDROME, count=160), PALINDROME)[0]
    assert (*place(best), best["Sequences"]) == ("P", "either", "opposite", 3, 80)
    best = findings(peaks(PRIMARY + "NN" + PALINDROME), partners={"P": PALINDROME})[0]
    assert (*place(best), best["Sequences"]) == ("P", "downstream", "either", 2, 50)


def test_faint_ends_may_overlap():
    assert place(findings(peaks(PARTNER + "N" + PRIMARY), f"NN{PRIMARY}", {"P": f"NNN{PARTNER}N"})[0])[1:] == (
        "upstream", "same", -2,
    )  # fmt: skip


def test_a_part_of_the_partner_is_explained_by_it_and_another_gap_is_not():
    pairs = [PRIMARY + "NN" + PARTNER] * 2 + [PRIMARY + "N" * 6 + PARTNER]
    found = {
        place(row): row["Explained by"] for row in findings(peaks(*pairs), partners={"P": PARTNER, "Half": "TTGTTC"})
    }
    assert sorted(gap for (*_, gap), cause in found.items() if not cause) in ([2, 6], [2, 8], [4, 6], [4, 8])
    assert len(found) >= 4


def test_only_the_primary_gives_next_to_no_findings():
    """The partners include a half of the primary, and a word that overlaps itself."""
    draws = (findings(peaks(count=600, seed=seed), partners={"Half": PRIMARY[:6]}) for seed in range(20))
    assert sum(map(bool, draws)) <= 2


def test_p_values_with_nothing_planted_are_not_too_small():
    from motiflab.algorithms.spacing import Core, PartnerSearch
    from motiflab.data.motifs import iupac_frequencies

    random = np.random.default_rng(1)
    flanks = random.integers(4, size=(2, 20_000, 40), dtype=np.uint8)
    flanks[np.arange(40) >= random.integers(41, size=(2, 20_000, 1))] = 4
    counts = PartnerSearch(flanks, [Core.of(iupac_frequencies(w)) for w in OTHERS.values()], 1e-3, 30, 1).counts()
    pvalues = counts.tested()[0][counts.room > 0]
    assert 0.01 < (pvalues <= 0.05).mean() <= 0.05


def test_a_partner_that_is_only_near_is_no_finding():
    pairs = [PRIMARY + "N" * gap + PARTNER for gap in range(40)]
    assert findings(plant(random_sequences(800, 250), pairs).sequences) == []


@pytest.mark.parametrize("primary", [PRIMARY, PALINDROME])
def test_copies_of_a_repeat_count_once(primary):
    random, (left, right) = np.random.default_rng(1), random_sequences(2, 50, seed=5)

    def diverged(text):
        return "".join(random.choice(list("ACGT")) if random.random() < 0.12 else letter for letter in text)

    copies = [diverged(left) + primary + diverged(right[:9]) + PARTNER + diverged(right[9:]) for _ in range(40)]
    copies = [reverse_complement(copy) if number % 2 else copy[number // 2 :] for number, copy in enumerate(copies)]
    assert findings(peaks(primary=primary) + copies, primary) == []


def letters(random, count):
    return "".join(random.choice(list("ACGT"), count))


def mutated(random, text, changes, indels):
    def fate(letter):
        if random.random() < indels:
            return random.choice(["", letter + letters(random, 1)])
        return random.choice(list("ACGT".replace(letter, ""))) if random.random() < changes else letter

    return "".join(map(fate, text))


def between(random, left, right, primary=PRIMARY):
    """The primary and its neighbours in the middle of random DNA, on either strand."""
    text = (letters(random, 96) + left)[-96:] + primary + (right + letters(random, 96))[:96]
    return reverse_complement(text) if random.random() < 0.5 else text


@pytest.mark.parametrize("primary", [PRIMARY, PALINDROME])
@pytest.mark.parametrize(
    ("before", "after", "indels"),
    [((20, 96), (20, 96), 0), ((10, 10), (96, 96), 0.015), ((0, 0), (45, 45), 0), ((25, 25), (25, 25), 0.015)],
    ids=["cut anywhere", "ends near the site", "one side only", "short"],
)
def test_fragments_of_a_repeat_count_once(primary, before, after, indels):
    random = np.random.default_rng(1)
    left, right = letters(random, 96), letters(random, 9) + PARTNER + letters(random, 79)
    sequences = [between(random, "", "", primary) for _ in range(400)]
    for _ in range(100):
        parts = left[96 - random.integers(*before, endpoint=True) :], right[: random.integers(*after, endpoint=True)]
        sequences.append(between(random, *(mutated(random, part, 0.12, indels) for part in parts), primary))
    assert findings(sequences, primary) == []


def test_a_repeat_that_starts_away_from_the_primary_counts_once():
    random = np.random.default_rng(1)
    element = letters(random, 20) + PARTNER + letters(random, 22)
    copies = [between(random, "", letters(random, 40) + mutated(random, element, 0.1, 0)) for _ in range(100)]
    assert findings([between(random, "", "") for _ in range(400)] + copies) == []


@pytest.mark.parametrize("gap", [0, 30])
@pytest.mark.parametrize("count", [50, 250])
@pytest.mark.parametrize(("word", "changes"), [("TGGCCACCAGGGGGCGCTA", 0.1), ("GATGACGTTACC", 0)])
def test_sequences_that_share_a_long_partner_are_no_copies(word, changes, count, gap):
    random = np.random.default_rng(1)
    sequences = [between(random, "", letters(random, gap) + mutated(random, word, changes, 0)) for _ in range(count)]
    sequences += [between(random, "", "") for _ in range(500 - count)]
    best = findings(sequences, partners={"P": word})[0]
    assert place(best) == ("P", "downstream", "same", gap)
    assert best["Sequences"] >= 0.9 * count


def test_copies_are_found_among_very_many_strangers():
    from motiflab.algorithms.spacing import near_copies

    random = np.random.default_rng(1)
    flanks, rows = random.integers(4, size=(2, 100_000, 60), dtype=np.uint8), np.arange(100_000)
    is_inherited = (rows % 100 == 0)[:, None] & (random.random((100_000, 60)) < 0.85)
    flanks[1] = np.where(is_inherited, flanks[1, 0], flanks[1])
    is_copy = near_copies(flanks)
    assert not is_copy[0]
    assert is_copy[rows % 100 == 0].sum() >= 980
    assert is_copy[rows % 100 != 0].sum() <= 10


def test_the_command_draws_each_finding_and_its_protocol_gives_the_same_table(capsys):
    Path("peaks.fa").write_text(Planted(peaks(PARTNER + "N" + PRIMARY), []).fasta)
    Path("m.txt").write_text(f">Oct\n{PRIMARY}\n>Sox\n{PARTNER}\n")
    command = ["spacing", "peaks.fa", "--primary", "oct", "--motifs", "m.txt", "-silent"]
    assert main([*command, "-o", "s.tsv", "-o", "s.html", "-o", "s.svg"]) == 0
    header, first = (line.split("\t") for line in Path("s.tsv").read_text().splitlines()[:2])
    assert {"ID", "Name", "Side", "Strand", "Gap", "Sequences", "p-value", "q-value"} <= set(header)
    assert first[:6] == ["Sox", "Sox", "upstream", "same", "1", "50"]
    assert "Sox at a gap of 1, upstream, same strand" in Path("s.html").read_text()
    assert main([*command, "--show-protocol"]) == 0
    Path("p.mlp").write_text(capsys.readouterr().out)
    assert main(["run", "p.mlp", "-s", "peaks.fa", "-silent"]) == 0
    assert Path("Result.tsv").read_text() == Path("s.tsv").read_text()


def test_the_joint_logo_shows_both_sites():
    lab = motiflab.Session({f"s{n}": letters for n, letters in enumerate(peaks(PARTNER + "NN" + PRIMARY))})
    lab.put("M", {"Oct": PRIMARY, "Sox": PARTNER}, "Motif Collection")
    lab.run("A = analyze motif spacing {DNA track=DNA, Primary=Oct, Motifs=M}")
    chart = lab._context.workspace.get("A").charts[0]
    assert chart.logo.consensus == f"{PARTNER}nn{PRIMARY}"
    assert chart.spans == ((10, 19, "Oct"), (0, 8, "Sox"))


@pytest.mark.parametrize(
    ("sequences", "primary", "message"),
    [
        (["CC" * 30] * 3 + ["ACGT"], "ATGCAAATC", "none of the 4 sequences has a site of the primary"),
        (["ACGT"], "Abf1", r"several groups: .*fungi.*plants"),
        (["ACGT"], "Sax", "no motif Sax"),
        (["ACGT"], {"a": "ACGT", "b": "GGGG"}, "must be one motif"),
    ],
)
def test_mistakes(sequences, primary, message):
    with pytest.raises(motiflab.MotifLabError, match=message):
        motiflab.spacing(sequences, primary, {"Sox": PARTNER})


def test_sox_lies_beside_oct4_in_real_peaks(shared):
    best = motiflab.spacing(shared / "data/chip/POU5F1.fa", "POU5F1", "JASPAR 2024 vertebrates").to_python()[0]
    assert best["Name"].upper().startswith("SOX")
    assert (best["Side"], best["Gap"] <= 2, best["q-value"] < 1e-20) == ("upstream", True, True)


def test_a_primary_that_is_no_partner_comes_from_jaspar():
    assert place(findings(peaks(PARTNER + "NNNNNN" + PRIMARY), "POU5F1")[0])[:3] == ("P", "upstream", "same")
