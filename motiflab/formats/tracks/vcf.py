"""VCF: variants as regions."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import dropwhile
from typing import Annotated

import numpy as np

from motiflab.base.arrays import Bools, Ints, owners, ranges
from motiflab.base.errors import counted, did_you_mean, warn
from motiflab.base.log import log
from motiflab.base.source import Source
from motiflab.data.columns import PropertyColumn
from motiflab.data.regions import Regions
from motiflab.data.tracks import RegionTrack
from motiflab.declarations.parameters import Key
from motiflab.formats.declare import Reading, declare_format
from motiflab.formats.fields import separator_in, split_cells
from motiflab.formats.table import FieldTable
from motiflab.formats.tracks.placement import overlapping_pairs, report_unplaced
from motiflab.formats.tracks.recognition import VCF_HEADER, marked_format

VCF = declare_format(
    "VCF",
    "vcf",
    "Variants: a region over the reference allele for each alternative, with the properties `id`, `ref`, `alt` and "
    "`filter`, and a sample's `genotype`. One that has the allele gives `haplotypes` (1, 2, 3 for both, or 0 if "
    "unphased) and `phase set`.",
)

_TYPES = ("SNV", "MNV", "insertion", "deletion")
_FIRST_SAMPLE = 9
_IUPAC = "ACGTNRYSWKMBDHV"
_SYMBOL = r"[*.-]|<[^>\s]+>"
# The third field of a record is no number, as that of BED is.
_RECORD = re.compile(
    rf"(#.*\s+)*+\S+[\t ]+\d+[\t ]+(?!\d+\s)\S+[\t ]+([ACGTN]+|\*)[\t ]+([ACGTN]+|{_SYMBOL})(,|\s|$)", re.IGNORECASE
)
_HEADER = re.compile(VCF_HEADER.encode(), re.MULTILINE)


@VCF.recogniser
def is_vcf(source: Source) -> bool:
    return marked_format(source) == "VCF" or bool(_RECORD.match(source.head.lstrip()))


@VCF.reader(RegionTrack)
def read_vcf(
    job: Reading,
    *,
    sample: Annotated[str, Key("Sample", "Whose genotypes give the haplotypes; by default the first's.")] = "",
) -> RegionTrack:
    sequences = job.context.sequences
    variants, chromosomes, unusable = _variants(job.source, sample)
    rows, targets, known = overlapping_pairs(sequences, variants.sequence, chromosomes, variants.start, variants.end)
    report_unplaced(job.source, sequences, rows, known, chromosomes, "variant")
    # In a run in parts, the others may lie in other parts.
    outside = (np.bincount(rows, minlength=len(variants)) == 0) & (not sequences.whole)
    skipped = Regions.concatenate([unusable, left_out(variants, chromosomes, {"outside the sequences": outside})])
    return RegionTrack(
        sequences, variants.take(rows).moved(targets, -sequences.starts[targets]), left_out=skipped or None
    )


def left_out(genomic: Regions, chromosomes: Sequence[str], reasons: Mapping[str, Bools]) -> Regions:
    """The variants that one of the reasons holds for, as `RegionTrack.left_out` has them."""
    reason = np.select(list(reasons.values()), list(range(len(reasons))), -1)
    rows = genomic.take(reason >= 0)
    names = {name: rows.user_property(name) for name in ("id", "ref", "alt")}
    told = {
        "chromosome": PropertyColumn.of_texts(rows.sequence, chromosomes),
        "reason": PropertyColumn.of_texts(reason[reason >= 0], reasons),
    }
    return replace(rows, properties=names | told)


def genomic_variants(source: Source) -> tuple[Regions, tuple[str, ...]]:
    """The variants with genomic coordinates, and the chromosomes that their `sequence` indexes."""
    return _variants(source, "")[:2]


def _variants(source: Source, sample: str) -> tuple[Regions, tuple[str, ...], Regions]:
    """As `genomic_variants`, and those that have no plain letters."""
    table, samples = _records(source)
    ref_code, refs = table.column(3).factorize()
    refs = tuple(map(str.upper, refs))
    is_iupac = np.array([_is_dna(ref, _IUPAC) for ref in refs], bool)
    is_symbol = np.array([bool(re.fullmatch(_SYMBOL, ref)) for ref in refs], bool)
    table.refuse(
        ~(is_iupac | is_symbol)[ref_code], lambda row: f"the reference allele '{refs[ref_code[row]]}' is not DNA"
    )
    alt_code, alt_fields = table.column(4).factorize()
    alleles = [field.upper().split(",") for field in alt_fields]
    alts = [allele for listed in alleles for allele in listed]
    counts = np.array(list(map(len, alleles)), np.int64)
    line = owners(counts[alt_code])
    alt = ranges((np.cumsum(counts) - counts)[alt_code], counts[alt_code])
    number = ranges(np.ones(len(table), np.int64), counts[alt_code])

    start = table.integers(1, "position")[line] - 1
    ref_length, alt_length = (
        np.array(list(map(len, texts)), np.int64)[codes] for texts, codes in ((refs, ref_code[line]), (alts, alt))
    )
    kind = np.select([alt_length > ref_length, alt_length < ref_length, ref_length > 1], [2, 3, 1], 0)
    chromosome, chromosomes = table.column(0).factorize()
    properties = {
        "id": _optional_text(table, 2).take(line),
        "ref": PropertyColumn.of_texts(ref_code[line], refs),
        "alt": PropertyColumn.of_texts(alt, alts),
        "filter": _optional_text(table, 6).take(line),
        **_phases(table, _sample_column(source, samples, sample), line, number),
    }
    quality = table.scores(5, "quality")[line]
    variants = Regions.of(chromosome[line], start, start + ref_length, score=quality, type=kind, type_names=_TYPES)
    has_letters = np.array([_is_dna(allele, _IUPAC) for allele in alts], bool)[alt] & is_iupac[ref_code[line]]
    if skipped := int(np.count_nonzero(~has_letters)):
        warn(f"{source.name}: skipped {counted(skipped, 'allele')} with no letters, such as <DEL>, * or .")
    plain_ref, plain_alt = (np.array([_is_dna(allele) for allele in texts], bool) for texts in (refs, alts))
    usable = plain_ref[ref_code[line]] & plain_alt[alt]
    if len(ambiguous := line[has_letters & ~usable]):
        skipped_ones = f"skipped {counted(len(ambiguous), 'variant')} with an IUPAC code such as R in REF or ALT"
        warn(table.error(int(ambiguous[0]), f"{skipped_ones}, the first in this line"))
    variants = variants.with_properties(properties)
    reasons = {"an allele has no letters": ~has_letters, "an allele has an IUPAC code": ~usable}
    return variants.take(usable), chromosomes, left_out(variants, chromosomes, reasons)


def _is_dna(allele: str, letters: str = "ACGTN") -> bool:
    return bool(allele) and not allele.strip(letters)


def _optional_text(table: FieldTable, index: int) -> PropertyColumn:
    codes, texts = table.column(index).factorize()
    return PropertyColumn.of_cells(None if text in ("", ".") else text for text in texts).take(codes)


def _records(source: Source) -> tuple[FieldTable, list[str]]:
    """The lines of variants from CHROM on, and the names of the samples."""
    table, samples = FieldTable.read(source, skip=("#", '"#')), []
    if found := _HEADER.search(source.data):
        text = found[0].decode()
        header = list(dropwhile(lambda cell: not cell, split_cells(text, separator_in(text))))
        is_title = (table.line_numbers < source.line_at(found.start())) & ~table.opens_number(1)
        table, samples = table.take(~is_title).without_repeats_of(header), header[_FIRST_SAMPLE:]
        first = table.row(0) if len(table) else []
        # Where R or pandas has numbered the rows, REF is one field later.
        is_dna = [_is_dna(cell.upper(), _IUPAC) for cell in first[3:5]]
        if is_dna == [False, True] and (first[0] + first[2]).isdecimal():
            table = table.shifted(1)
    return table.require_width(5, "CHROM, POS, ID, REF and ALT"), samples


def _sample_column(source: Source, names: list[str], sample: str) -> int:
    if sample and sample not in names:
        raise source.error(f"it has no sample '{sample}'", hint=did_you_mean(sample, names))
    if len(names) > 1 and not sample:
        log.info(f"{source.name}: the haplotypes are those of {names[0]}, the first of {len(names):,} samples")
    return _FIRST_SAMPLE + (names.index(sample) if sample else 0)


def _phases(table: FieldTable, column: int, line: Ints, number: Ints) -> dict[str, PropertyColumn]:
    """`line` and `number` are each allele's row of the table, and its place among that row's alternatives."""
    if table.widths.max(initial=0) <= column:
        return {}
    layouts, calls = (
        PropertyColumn.of_texts(*table.column(index).factorize()) for index in (_FIRST_SAMPLE - 1, column)
    )
    keys = np.array((layouts.numbers[line], calls.numbers[line], number), np.int64)
    packed = np.ravel_multi_index(tuple(keys), keys.max(axis=1, initial=0) + 1)  # sorts far faster than rows do
    _, first, case_of = np.unique(packed, return_index=True, return_inverse=True)
    found = [
        _phase(layouts.texts[layout], calls.texts[call], allele) for layout, call, allele in keys[:, first].T.tolist()
    ]
    return {
        name: PropertyColumn.of_cells(phase[i] for phase in found).take(case_of)
        for i, name in enumerate(("genotype", "haplotypes", "phase set"))
    }


def _phase(layout: str, call: str, allele: int) -> tuple[str | None, int | None, str | None]:
    fields = dict(zip(layout.split(":"), call.split(":"), strict=False))
    written = fields.get("GT") or None
    genotype = (written or "").lstrip("/|")  # from VCF 4.4 on, the first allele may have a separator too
    carried = [part == str(allele) for part in re.split("[/|]", genotype)]
    if all(carried):
        return written, 3, None
    if not any(carried):
        return written, None, None
    if "/" in genotype or len(carried) != 2:
        return written, 0, None
    return written, 1 + carried[1], None if fields.get("PS", ".") == "." else fields["PS"]
