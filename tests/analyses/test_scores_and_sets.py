"""`motif score association`, `motif set comparison` and the p-values of `motif regression`, on simulated DNA."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import false_discovery_control

import motiflab
from motiflab.base.errors import MotifLabError
from motiflab.data.groups import SequenceNumericMap, SequencePartition
from tests.analyses.study import is_storable
from tests.planting import plant, random_sequences
from tests.programs.module_support import lab_of, put_motifs
from tests.support import word_motif

AP1, ETS, GATA = "TGACTCAGCA", "ACCGGAAGTG", "AGATAAGGCT"


def words(count=150):
    """Of all GC contents."""
    random = np.random.default_rng(1)
    shares = np.linspace(0.05, 0.45, count)
    return {f"W{n}": "".join(random.choice(list("ACGT"), 7, p=[0.5 - s, s, s, 0.5 - s])) for n, s in enumerate(shares)}


def uneven_dna(count, random, length=150):
    strong = random.random((count, length)) < random.uniform(0.25, 0.75, (count, 1))
    letters = np.array(list("ATCG"))[2 * strong + random.integers(2, size=strong.shape)]
    return list(map("".join, letters)), strong.mean(axis=1)


def scored(sequences, scores, motifs, **options):
    named = {f"s{number}": letters for number, letters in enumerate(sequences)}
    return by_id(motiflab.enrich(named, motifs, score=dict(zip(named, scores, strict=True)), **options))


def by_id(analysis):
    return {row["ID"]: row for row in analysis.to_python()}


def findings(rows):
    return {name for name, row in rows.items() if row["q-value"] <= 0.05 and not row["Explained by"]}


def with_sites(sequences, word, share, seed):
    planted = plant(sequences, [word], share, seed=seed)
    return planted.sequences, np.isin(np.arange(len(sequences)), [site[0] for site in planted.sites])


def assert_nothing(draws):
    p = np.array([[row["p-value"] for row in rows.values()] for rows in draws])
    assert 0.005 < np.mean(p <= 0.05) < 0.07
    assert sum(bool(findings(rows)) for rows in draws) <= 1


def test_a_score_that_depends_on_gc_alone_finds_nothing():
    random = np.random.default_rng(2)
    sequences, gc = uneven_dna(600, random)
    assert_nothing([scored(sequences, gc + random.normal(0, spread, 600), words()) for spread in (0.05, 0.1, 0.2) * 2])


def test_a_score_that_is_gc_itself_finds_nothing_and_says_why(caplog):
    sequences, gc = uneven_dna(600, np.random.default_rng(2))
    assert not findings(scored(sequences, gc, words()))
    assert "tell nearly all" in caplog.text


@pytest.mark.parametrize(("parts", "lean"), [(3, 0), (3, 5), (8, 0)])
def test_parts_that_differ_in_gc_at_most_do_not_differ(parts, lean):
    random = np.random.default_rng(3)
    sequences, gc = uneven_dna(600, random)
    orders = (np.array(sequences)[np.argsort(lean * gc + random.normal(size=600))] for _ in range(4))
    assert_nothing([by_id(motiflab.enrich(own.reshape(parts, -1).tolist(), words())) for own in orders])


def test_longer_sequences_and_copies_make_no_difference():
    longer, copied = random_sequences(150, 400, 1), random_sequences(100, 100, 2)
    assert not findings(by_id(motiflab.enrich([longer, copied + copied[:3] * 20], words())))
    assert not findings(scored(copied + copied[:1] * 30, [*range(100), *range(100, 130)], words()))


def test_effects_have_their_sign_and_shadows_their_explanation():
    random = np.random.default_rng(4)
    sequences, gc = uneven_dna(600, random)
    sequences, up = with_sites(sequences, AP1, 0.3, 1)
    sequences, down = with_sites(sequences, ETS, 0.3, 2)
    sequences, _ = with_sites(sequences, GATA, 0.3, 3)
    scores = 5 * gc + up - down + random.normal(0, 0.7, 600)
    motifs = {"Up": AP1, "Part": AP1[:6], "Down": ETS, "Bystander": GATA, **words(20)}
    rows = scored(sequences, scores, motifs)
    assert findings(rows) == {"Up", "Down"}
    assert (rows["Up"]["Effect"], rows["Down"]["Effect"]) == approx((1 / scores.std(), -1 / scores.std()), abs=0.2)
    assert rows["Part"]["Explained by"] == "Up"
    assert rows["Up"]["Median with a site"] == approx(np.median(scores[up]), abs=0.15)
    p, q = ([row[column] for row in rows.values()] for column in ("p-value", "q-value"))
    assert q == approx(false_discovery_control(p), rel=1e-9, abs=0)
    turned = scored(sequences, -np.exp(scores), motifs)["Up"]
    assert turned["Effect"] == approx(-rows["Up"]["Effect"])
    assert turned["p-value"] == approx(rows["Up"]["p-value"], rel=1e-3, abs=0)


def test_a_motif_that_only_keeps_company_with_the_cause_is_explained():
    random = np.random.default_rng(5)
    sequences, cause = with_sites(random_sequences(600, 150), AP1, 0.4, 1)
    company = random.random(600) < np.where(cause, 0.6, 0.15)
    sequences = [letters + (GATA if has else "CTTCACGGTA") for letters, has in zip(sequences, company, strict=True)]
    rows = scored(sequences, 2 * cause + random.normal(size=600), {"Cause": AP1, "Company": GATA}, pvalue=2e-6)
    assert rows["Company"]["q-value"] < 1e-5
    assert rows["Company"]["Explained by"] == "Cause"


def three_sets(*sites, sizes=(100, 100, 100)):
    """From a word and its share for each set."""
    pairs = enumerate(zip(sites, sizes, strict=True))
    return {"abc"[n]: with_sites(random_sequences(size, 100, n), *own, n)[0] for n, (own, size) in pairs}


def test_each_set_gets_its_own_factor_even_from_one_family():
    relative = "ACCGGAAGTA"
    sets = three_sets((AP1, 0.6), (ETS, 0.6), (relative, 0.6))
    sets = {name: [f"{letters}{GATA}" for letters in own] for name, own in sets.items()}
    rows = by_id(motiflab.enrich(sets, {"A": AP1, "B": ETS, "C": relative, "Everywhere": GATA, **words(20)}))
    assert {name: rows[name]["Highest in"] for name in findings(rows)} == {"A": "a", "B": "b", "C": "c"}
    assert rows["B"]["Family"] == rows["C"]["Family"]
    assert (rows["A"]["a percent"], rows["A"]["b percent"]) == approx((60, 0), abs=3)
    assert rows["A"]["a log2 fold"] > 1 > -1 > rows["A"]["b log2 fold"]


def test_relatives_are_both_findings_though_a_large_set_lacks_both():
    """B's sites are in two sets, and A's in one of those."""
    relative = "ACCGGAAGTA"
    sets = three_sets((ETS, 0.9), (relative, 0.6), (ETS, 0), sizes=(100, 100, 600))
    sets["a"] = [relative * (row % 3 == 0) + letters[10 * (row % 3 == 0) :] for row, letters in enumerate(sets["a"])]
    rows = by_id(motiflab.enrich(sets, {"A": ETS, "B": relative}, pvalue=2e-6))
    assert list(rows) == ["A", "B"]
    assert findings(rows) == {"A", "B"}


def test_a_small_set_can_be_the_highest():
    sets = three_sets((AP1, 0.9), (AP1, 0.4), (AP1, 0), sizes=(30, 600, 600))
    assert by_id(motiflab.enrich(sets, {"A": AP1}))["A"]["Highest in"] == "a"


@pytest.fixture
def planted():
    """The first third of the sequences has the site, and high values."""
    random = np.random.default_rng(6)
    sequences, gc = uneven_dna(600, random)
    lab = lab_of([*plant(sequences[:200], [AP1], 0.8).sequences, *sequences[200:]])
    put_motifs(lab, [replace(word_motif(w), name=n) for n, w in {"Up": AP1, **words()}.items()])
    names, noise = lab.context.sequences.names, random.normal(0, 0.1, 600)
    lab["Gc"] = SequenceNumericMap(dict(zip(names, gc + noise, strict=True)))
    lab["Values"] = SequenceNumericMap(dict(zip(names, gc + noise + 0.2 * (np.arange(600) < 200), strict=True)))
    lab["Thirds"] = SequencePartition({name: f"third{row // 200}" for row, name in enumerate(names)})
    return lab


def test_a_regression_has_p_values_that_gc_does_not_fool(planted):
    planted.run("Sites = motifScanning on DNA with SimpleScanner {Motif Collection=Motifs, Threshold=85}")
    line = "R = analyze motif regression {Motif track=Sites, Motifs=Motifs, Sequence values=%s}"
    table = planted.run(line % "Gc")["R"].table
    assert table.numbers("R squared").max() > 0.1
    assert np.nanmin(table.numbers("q-value")) > 0.05
    table = planted.run(line % "Values")["R"].table
    assert np.array(table.names)[table.numbers("q-value") < 0.001].tolist() == ["Up"]
    assert table.numbers("Effect")[table.names.index("Up")] > 0.5


@pytest.mark.parametrize(
    ("call", "result", "expected"),
    [
        (
            "score association {Scores=Values}",
            '"positive" from A as Motif Collection',
            ["Up"],
        ),
        (
            'set comparison {Sets=Thirds, Labels="<b>+; b-; c"}',
            '"own motifs" from A as Motif Partition',
            {"Up": "third0"},
        ),
    ],
)
def test_in_the_language(planted, call, result, expected):
    planted.run(f"A = analyze motif {call}\nGot = extract {result}\nT = analyze motif targets {{Findings=A}}")
    assert (planted["Got"].cluster_of if "Sets" in call else list(planted["Got"].names)) == expected
    assert len(planted.output("T in TSV format").splitlines()) == approx(160, abs=10)
    assert is_storable(planted["A"])
    assert is_storable(planted["T"])
    page = planted.output("A in HTML format")
    assert "log2 observed/expected" in page
    assert "<b>+" not in page


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("score association", "either 'Column' or 'Scores'"),
        ("score association {Scores=Values, Bins=1}", "from 2 to 50"),
        ("score association {Scores=Same}", "all scores are equal"),
        ("set comparison {Sets=None}", "0 clusters"),
        ('set comparison {Sets=Thirds, Labels="a; a; b"}', "3 different names"),
    ],
)
def test_mistakes_are_named(planted, call, message):
    planted["Same"], planted["None"] = SequenceNumericMap({}, 3.0), SequencePartition()
    assert message in str(planted.error(f"A = analyze motif {call}"))


def test_too_few_sequences_are_refused():
    with pytest.raises(MotifLabError, match="at least 10"):
        scored(random_sequences(9, 50), range(9), {"A": AP1})
    with pytest.raises(MotifLabError, match="at least 10"):
        motiflab.enrich([random_sequences(4, 50, 1), random_sequences(4, 50, 2)], {"A": AP1})


@pytest.mark.parametrize("shape", [(-1, 1, 1, -1), (-1, -1, 1, 1)], ids=["hump", "slope"])
def test_a_score_that_goes_with_uneven_gc_finds_nothing(shape):
    random = np.random.default_rng(3)
    scores = random.random(3000)
    strong = random.random((3000, 160)) < 0.5 + 0.15 * scores[:, None] * np.repeat(shape, 40)
    sequences = map("".join, np.array(list("ATCG"))[2 * strong + random.integers(2, size=strong.shape)])
    rows = scored(list(sequences), scores, {"Strong": "GCCGGC", "Stronger": "CCCGC", "Weak": "ATTAA"})
    assert min(row["p-value"] for row in rows.values()) > 0.01
