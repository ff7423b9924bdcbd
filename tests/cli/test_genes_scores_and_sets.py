"""`enrich` on gene lists, scores and sets as people have them, in the invented study and in yeast."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import motiflab
from motiflab.base.dna import reverse_complement
from motiflab.cli.main import main

STUDY = Path(__file__).parents[2] / "protocols/study"
GENOME = {"reference": "genome.fa", "annotation": "genes.gtf"}
OPTIONS = "--reference genome.fa --annotation genes.gtf"


@pytest.fixture(autouse=True)
def study(own_directory):
    shutil.copytree(STUDY, ".", dirs_exist_ok=True)


def table(file):
    return pd.read_csv(file, sep="\t")


def status(arguments):
    return main(["enrich", "--motifs", "my.meme", *shlex.split(f"{OPTIONS} -o out.tsv {arguments}")])


def enrich(arguments):
    assert status(arguments) == 0
    return table("out.tsv")


def findings(rows):
    return rows[(rows["q-value"] <= 0.05) & (rows["Explained by"].isna() | rows["Explained by"].eq(""))]


def chromosomes():
    records = (record.split() for record in Path("genome.fa").read_text().split(">")[1:])
    return {name: "".join(lines) for name, *lines in records}


def test_genes_are_compared_with_all_other_promoters():
    first = enrich("genes.txt -o page.html").iloc[0]
    assert (first["Name"], first["Controls with a site"]) == ("NFKB1", 0)
    assert "245 other promoters" in Path("page.html").read_text()


@pytest.mark.parametrize(("window", "count"), [("=-260,-30", 1), (" -260,-30", 1), ("=-500,-300", 0), ("=1,300", 0)])
def test_the_promoter_is_the_given_window(window, count):
    assert len(findings(enrich(f"genes.txt --promoter{window}"))) == count


def test_a_promoter_for_peaks_is_warned_of(capsys):
    for file in ("genes.txt", "liver.bed"):
        enrich(f"{file} --promoter=-300,50")
        assert ("has no effect" in capsys.readouterr().err) == (file == "liver.bed")


def test_symbols_systematic_names_and_numbers_may_be_mixed():
    line = "{}\tx\tgene\t{}\t{}\t.\t+\t.\tID=ORF{n};Name=Sym{n};Dbxref=GeneID:70{n}\n"
    places = (row.split("\t") for row in Path("genes.gtf").read_text().splitlines())
    Path("genes.gff3").write_text("".join(line.format(p[0], p[3], p[4], n=p[8][-5:-2]) for p in places))
    numbers = re.findall(r"\d+", Path("genes.txt").read_text())
    names = [("ORF", "SYM", "70")[row % 3] + number for row, number in enumerate([*numbers, *numbers[:2]])]
    Path("up.csv").write_text('"","baseMean","log2FoldChange"\n' + "".join(f'"{name}",9,1.5\n' for name in names))
    mixed = enrich("up.csv --annotation genes.gff3")
    assert mixed["Targets with a site"].tolist() == enrich("genes.txt")["Targets with a site"].tolist()


def test_random_gene_lists_find_nothing():
    genes, random = table("expression.tsv")["gene"], np.random.default_rng(1)
    lists = (random.choice(genes, 40, replace=False).tolist() for _ in range(6))
    draws = [motiflab.enrich(own, "JASPAR 2024 fungi", **GENOME).to_pandas() for own in lists]
    assert sum(bool(len(findings(rows))) for rows in draws) <= 1
    assert 0.003 < np.mean([rows["p-value"] <= 0.05 for rows in draws]) < 0.06


def test_targets_are_the_counted_sites_with_their_distance_along_the_gene():
    """Every second gene is turned, and keeps its TSS."""
    lines = [line.split("\t") for line in Path("genes.gtf").read_text().splitlines()]
    tss = {line[8].split('"')[1]: (int(line[3]), 1 - 2 * (row % 2)) for row, line in enumerate(lines)}
    for line in lines[1::2]:
        line[3:7] = str(int(line[3]) - 400), line[3], ".", "-"
    Path("genes.gtf").write_text("".join("\t".join(line) + "\n" for line in lines))
    first = enrich("genes.txt --promoter=-300,300 --targets targets.tsv").iloc[0]
    targets, genome = table("targets.tsv"), chromosomes()
    assert len(targets) == first["Targets with a site"] > 40
    for _, row in targets.iterrows():
        letters, (at, strand) = genome[row["Chromosome"]][row["Start"] - 1 : row["End"]], tss[row["Gene"]]
        assert row["Site"] == (letters if row["Strand"] == "+" else reverse_complement(letters))
        assert row["Distance to TSS"] == ((row["Start"] + row["End"]) // 2 - at) * strand


def test_peaks_get_their_nearest_gene():
    assert set(findings(enrich("peaks.narrowPeak --targets targets.tsv"))["Name"]) == {"GATA4", "KLF1"}
    targets = table("targets.tsv")
    assert set(targets["Name"]) == {"GATA4", "KLF1"}
    assert targets["Gene"].tolist() == [f"gene{int(name[4:]):03}" for name in targets["Sequence"]]
    assert targets["Distance to TSS"].between(650, 850).all()


def test_targets_are_a_table_whatever_the_suffix_and_may_be_none():
    enrich("other.bed --targets targets.list")
    assert "Gene" in (targets := table("targets.list"))
    assert targets.empty


def test_a_score_may_be_wherever_people_have_it():
    peaks = pd.read_csv("peaks.narrowPeak", sep="\t", header=None)
    headers, letters = (Path("peaks.fa").read_text().split()[start::2] for start in (0, 1))
    frame = pd.DataFrame({"baseMean": 5, "log2FoldChange": peaks[6].values}, [header[1:] for header in headers])
    frame.to_csv("wide.csv", sep=";", decimal=",")
    frame["log2FoldChange"].to_csv("two.tsv", sep="\t")
    for file, form in (("bare.fa", "{} {}\n{}\n"), ("keyed.fa", "{} n=3 lfc={}\n{}\n")):
        Path(file).write_text("".join(map(form.format, headers, peaks[6], letters)))
    expected = enrich("peaks.narrowPeak --score SIGNALVALUE")
    assert findings(expected)["Name"].tolist() == ["KLF1"]
    ways = "peaks.fa --score two.tsv", "peaks.fa --score wide.csv:log2FoldChange", "bare.fa --score score"
    results = [enrich(way) for way in (*ways, "keyed.fa --score lfc")]
    results.append(motiflab.enrich("peaks.fa", "my.meme", score=frame["log2FoldChange"]).to_pandas())
    for rows in results:
        assert rows["Effect"].tolist() == pytest.approx(expected["Effect"].tolist())


def test_scores_in_python_may_follow_the_rows():
    genes = table("expression.tsv").sample(frac=1, random_state=1)
    expected = enrich("expression.tsv --score log2FC")["Effect"].tolist()
    for given, score in ((genes, genes["log2FC"]), (genes["gene"], genes["log2FC"]), (genes, genes["log2FC"].values)):
        rows = motiflab.enrich(given, "my.meme", score=score, **GENOME).to_pandas()
        assert rows["Effect"].tolist() == pytest.approx(expected)
    with pytest.raises(motiflab.MotifLabError, match="other rows"):
        motiflab.enrich(genes, "my.meme", score=genes["log2FC"].sort_values(), **GENOME)
    with pytest.raises(motiflab.MotifLabError, match="2 values for 300"):
        motiflab.enrich("peaks.fa", "my.meme", score=[1, 2])
    groups = genes.groupby(np.where(genes["log2FC"] > 1, "up", "rest"))
    assert motiflab.enrich(groups, "my.meme", **GENOME).to_python()[0]["Highest in"] == "up"


def test_a_column_of_a_table_of_genes_is_its_own_score():
    changes = pd.read_csv("expression.tsv", sep="\t", index_col=0)["log2FC"]
    first = motiflab.enrich(changes, "my.meme", **GENOME).to_python()[0]
    assert (first["Name"], round(first["Effect"])) == ("NFKB1", 2)


def test_a_table_of_genes_with_gaps(capsys):
    Path("de.csv").write_text(Path("expression.tsv").read_text().replace("\t0.33", "\tNA").replace("FC", "FoldChange"))
    first = enrich("de.csv --score log2FC").iloc[0]
    assert (first["Name"], round(first["Effect"])) == ("NFKB1", 2)
    assert "with no log2FoldChange" in capsys.readouterr().err


@pytest.mark.parametrize("score", ["", "genes.tsv:"])
def test_a_column_with_no_number_is_not_called_absent(capsys, score):
    table("expression.tsv").assign(padj=np.nan).to_csv("genes.tsv", sep="\t", index=False, na_rep="NA")
    assert status(f"genes.tsv --score {score}padj") == 1
    assert "padj has a number for none of the sequences: each is NA" in capsys.readouterr().err


def test_sets_keep_the_names_of_their_files():
    shutil.move("liver.bed", "CD4+.bed")
    shutil.move("blood.bed", "CD4-.bed")
    rows = enrich("CD4+.bed CD4-.bed skin.bed --motifs HNF4A,SPI1 --targets targets.tsv")
    assert dict(findings(rows)[["Name", "Highest in"]].values) == {"HNF4A": "CD4+", "Spi1": "CD4-"}
    assert table("targets.tsv").groupby("Name")["Set"].agg(lambda own: own.mode()[0]).tolist() == ["CD4+", "CD4-"]


@pytest.mark.parametrize(
    ("given", "sequences"),
    [("genes.txt", "-s genes.txt"), ("expression.tsv --score log2FC", "-s expression.tsv"), ("peaks.fa other.bed", "")],
)
def test_the_shown_protocol_gives_the_same_bytes(capsys, given, sequences):
    enrich(f"{given} --targets targets.tsv")
    capsys.readouterr()
    enrich(f"{given} --targets targets.tsv --show-protocol")
    Path("shown.mlp").write_text(capsys.readouterr().out)
    assert main(f"run shown.mlp {sequences} {OPTIONS}".split()) == 0
    assert Path("Result.tsv").read_bytes() == Path("out.tsv").read_bytes()
    assert Path("Result2.tsv").read_bytes() == Path("targets.tsv").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("expression.tsv --score fold_enrichment", "no column 'fold_enrichment'"),
        ("peaks.narrowPeak --score qValue", "qValue has a number for none"),
        ("sites.bed --score score", "all scores are equal"),
        ("peaks.fa --score absent.tsv", "no file absent.tsv"),
        ("peaks.fa --score expression.tsv", "none of its names"),
        ("expression.tsv", "give only the genes that changed"),
        ("genes.txt --promoter=100,-500", "upstream is negative"),
        ("genes.txt --annotation liver.bed", "no annotation of genes"),
        ("liver.bed liver.bed", "the same sequences"),
        ("liver.bed blood.bed --score score", "goes with one file"),
        ("liver.bed blood.bed --control other.bed", "one more set"),
    ],
)
def test_mistakes_are_named(capsys, arguments, said):
    assert status(arguments) == 1
    assert said in capsys.readouterr().err


def test_yeast_has_its_known_factors(shared):
    folder = shared / "data/genome"
    yeast = {"reference": folder / "sacCer3_II_IV_XVI.fa", "annotation": folder / "genes.gff3"}
    ribosomal = re.findall(r"Name=(RP[LSP]\d+[AB]?)\b", yeast["annotation"].read_text())
    assert motiflab.enrich(ribosomal, "JASPAR 2024 fungi", **yeast).to_python()[0]["Name"] == "RAP1"
    factors = ("Abf1", "Reb1", "Rap1")
    files = [folder / f"{name}.narrowPeak" for name in factors]
    rows = motiflab.enrich(files, "JASPAR 2024 fungi", **yeast).to_pandas()
    assert dict(findings(rows)[["Highest in", "Name"]].values) == {name: name.upper() for name in factors}
