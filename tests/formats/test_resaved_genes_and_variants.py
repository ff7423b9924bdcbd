"""Tables of genes and of variants that went through a spreadsheet, R or pandas give what the originals do."""

import csv
import io
from pathlib import Path

import pytest

from motiflab.base.source import Source
from motiflab.sources.gene_files import Gene, gene_file
from tests.support import Lab


def saved(rows, delimiter="\t", quoting=csv.QUOTE_MINIMAL):
    csv.writer(text := io.StringIO(), delimiter=delimiter, quoting=quoting).writerows(rows)
    return text.getvalue()


def numbered(rows, first):
    return [[number, *row] for number, row in enumerate(rows, first)]


HABITS = {
    "as it was": lambda header, rows: saved([["#" + header[0], *header[1:]], *rows]),
    "no #": lambda header, rows: saved([header, *rows]),
    "commas": lambda header, rows: saved([["#" + header[0], *header[1:]], *rows], ","),
    "semicolons and a title": lambda header, rows: saved([["From the lab"], header, *rows], ";"),
    "empty cells": lambda header, rows: saved([[*row, "", ""] for row in (header, *rows)]),
    "joined": lambda header, rows: saved([header, rows[0], header, *rows[1:]]),
    "whole numbers with a point": lambda header, rows: saved(
        [header, *([float(cell) if isinstance(cell, int) else cell for cell in row] for row in rows)]
    ),
    "R": lambda header, rows: saved([header, *numbered(rows, 1)], " ", csv.QUOTE_NONNUMERIC),
    "pandas": lambda header, rows: saved([["", *header], *numbered(rows, 0)], ","),
}
every_habit = pytest.mark.parametrize("habit", HABITS.values(), ids=HABITS)
GENES = [Gene("Ay", "1", 100, 700, 1), Gene("Bee", "2", 1100, 1900, -1)]
EXONS = "chrom strand txStart txEnd cdsStart cdsEnd exonCount exonStarts exonEnds"


def gene_rows(kind, gene):
    name, chromosome, start, end, strand = *gene[:4], " +-"[gene.strand]
    exons = [chromosome, strand, start, end, start + 9, end - 9, 2, f"{start},{end - 50},", f"{start + 50},{end},"]
    return {
        "chrom start end name score strand": [chromosome, start, end, name, 0, strand],
        f"name {EXONS}": [name, *exons],
        f"geneName name {EXONS}": [name, f"NM_{start}", *exons],
    }[kind]


@every_habit
@pytest.mark.parametrize("header", ["chrom start end name score strand", f"name {EXONS}", f"geneName name {EXONS}"])
def test_a_table_of_genes(habit, header):
    genes = gene_file(Source("genes.txt", habit(header.split(), [gene_rows(header, gene) for gene in GENES]).encode()))
    assert list(genes.find(["Ay", "Bee"]).genes.values()) == GENES


@pytest.mark.parametrize("header", ["#seqid", "seqid"])
def test_a_gff_annotation_may_have_a_header(header):
    text = f"{header} source type start end score strand phase attributes\n1 lab gene 101 700 . + . ID=g1;Name=Ay\n"
    assert gene_file(Source.of_text("genes.gff", text.replace(" ", "\t"))).find(["Ay"]).genes == {"Ay": GENES[0]}


@every_habit
@pytest.mark.parametrize("keys", ["", "format=VCF {Sample=Bob}"])
def test_a_table_of_variants(lab, habit, keys):
    header = ["CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", "Ann", "Bob"]
    rows = [
        ["1", 3, ".", "G", "A", 30, "PASS", "DP=3;AF=0.5", "GT:AD", "0|1:2,1", "1|1:0,3"],
        ["1", 5, 4711, "AC", "A,T", 9, "q10;s50", ".", "GT:AD", "1|2:0,1,1", "0/2:1,0,1"],
    ]
    lab = Lab(">chr1:1-12\nACGTACGTACGT\n")
    variants = lab.read("V", "Region Dataset", habit(header, rows), keys).regions
    assert [row[1:4] for row in lab.rows("V")] == [(2, 3, "SNV"), (4, 6, "deletion"), (4, 6, "deletion")]
    assert variants.score.tolist() == [30, 9, 9]
    calls = variants.user_property("genotype")
    assert " ".join(calls.texts[int(code)] for code in calls.numbers) == ("1|1 0/2 0/2" if keys else "0|1 1|2 1|2")


def test_a_variant_above_the_header_is_kept(lab):
    """As `sort` leaves it."""
    Path("v.vcf").write_text("1\t3\t.\tG\tA\nCHROM\tPOS\tID\tREF\tALT\nchr1\t5\t.\tA\tT\n")
    lab = Lab(">chr1:1-12\nACGTACGTACGT\n").run('V = new Region Dataset(File:"v.vcf")')
    assert [row[1] for row in lab.rows("V")] == [2, 4]
