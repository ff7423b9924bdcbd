"""The genes of a GFF3 or GTF annotation, or of a table of transcripts: all of them, or some by name."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from motiflab.base.arrays import Bools, Ints
from motiflab.base.errors import counted, listed, warn
from motiflab.base.source import Source
from motiflab.base.strings import Strings
from motiflab.data.genes import Genes, is_main
from motiflab.data.regions import Regions
from motiflab.data.sequences import chromosome_key
from motiflab.formats.table import LIKE_NUMBER, UCSC_LINES, FieldTable
from motiflab.formats.tracks.gff_lines import GffLines
from motiflab.formats.tracks.recognition import is_gff_row, text_format

_GENE = re.compile(r"(?i)(\w+_|pseudo)?gene")
_TRANSCRIPT = re.compile(r"(?i)\w*(transcript|RNA)")
_PART = re.compile(r"(?i)exon|CDS")
# The headers of Ensembl, NCBI and GENCODE. A lifted GENCODE file names its own assembly last.
_ASSEMBLY = re.compile(r"(?m)^#!genome-build +(?:.* )?([\w-]+)\S* *$|^##?description:.*\b(GRC[a-z]\d+)")
_VERSIONED = re.compile(r"(?i)(ENS[A-Z]*\d+|[NX][MR]_\d+)\.\d+(_\d+)?")  # lifted GENCODE files add `_4`
_KIND_PREFIX = re.compile(r"^(gene|transcript|rna)[:-]")
# StringTie keeps the gene of the reference annotation under keys of its own.
_SYMBOLS = ("gene_name", "ref_gene_name", "name", "gene", "gene_symbol", "symbol")
_NUMBERS = ("ref_gene_id", "locus_tag", "hgnc_id", "mgi_id")
_BIOTYPES = ("gene_biotype", "gene_type", "biotype")
_SAMPLE = 40
_CODING = ("protein_coding", "gene", "mRNA", "transcript", "exon", "CDS")


class Gene(NamedTuple):
    """From 0, end excluded. It spans all its transcripts."""

    name: str
    chromosome: str
    start: int
    end: int
    strand: int
    coding: bool = True


@dataclass(frozen=True)
class FoundGenes:
    """The genes by the names that were asked for. `source` is for the log. `unclear` names fit several genes.

    `lengths` of chromosomes, their `aliases` and `assembly` are what the source says of its genome, if anything.
    """

    source: str
    genes: Mapping[str, Gene]
    lengths: Mapping[str, int] = field(default_factory=dict)
    assembly: str = ""
    aliases: Mapping[str, str] = field(default_factory=dict)
    unclear: frozenset[str] = frozenset()


def without_version(identifier: str) -> str:
    """Only Ensembl's and RefSeq's identifiers have one: `F10.1` and `F10.2` are two genes of the worm."""
    return found[1] if (found := _VERSIONED.fullmatch(identifier)) else identifier


def _listed_names(text: str) -> list[str]:
    """Yeast's `ADE5,7` is one name, and no list of two."""
    parts = text.split(",") if "," in text and not re.search(r",\d{1,2}$", text) else []
    return [_KIND_PREFIX.sub("", part) for part in (text, *parts)] + [text]


def _references(text: str) -> list[str]:
    """Of `GeneID:7,HGNC:HGNC:5,SGD:S01`. A bare number is Entrez's alone."""
    pairs = [part.partition(":") for part in text.split(",")]
    return [
        f"{base}:{own}" if own.isdecimal() and base not in ("GeneID", "NCBI_Gene") else own for base, _, own in pairs
    ]


@dataclass(frozen=True, eq=False)
class _Entries:
    """Lines of a file. Those with the same `owner`, chromosome and strand are parts of one gene or transcript."""

    spans: Regions
    chromosomes: tuple[str, ...]
    owner: Ints
    symbols: Strings
    coding: Bools

    def joined(self, label: Ints) -> tuple[Ints, Ints, Ints]:
        """For the parts of each owner that share a label: the first row, the start and the end."""
        spans = self.spans
        keys = (spans.strand, spans.sequence, label, self.owner)
        order = np.lexsort(keys)
        opens = np.flatnonzero(np.any([np.diff(key[order], prepend=-2) != 0 for key in keys], axis=0))
        start, end = np.minimum.reduceat(spans.start[order], opens), np.maximum.reduceat(spans.end[order], opens)
        return order[opens], start, end


class _Index:
    """The genes of each name in one column."""

    def __init__(
        self, entries: _Entries, column: Strings, names_in: Callable[[str], list[str]] = _listed_names
    ) -> None:
        codes, texts = column.factorize()
        joined = entries.joined(codes)
        rows, start, end = (part[column.lengths[joined[0]] > 0] for part in joined)
        chromosomes = np.array(entries.chromosomes, object)[entries.spans.sequence[rows]]
        numbers = (start, end, entries.spans.strand[rows], entries.coding[rows])
        genes = map(Gene, entries.symbols.take(rows).tolist(), chromosomes, *(column.tolist() for column in numbers))
        self.exact: dict[str, list[Gene]] = {}
        for code, gene in zip(codes[rows].tolist(), genes, strict=True):
            for name in set(names_in(texts[code])):
                self.exact.setdefault(name, []).append(gene)

    @cached_property
    def loose(self) -> dict[str, list[Gene]]:
        found: dict[str, list[Gene]] = {}
        for name, genes in self.exact.items():
            found.setdefault(without_version(name).lower(), []).extend(genes)
        return found


class GeneFile:
    """`stages` gives the columns to look in, the surest first. Later ones are read only if names are left."""

    def __init__(self, source: Source) -> None:
        self.source = source

    def stages(self) -> Iterator[list[_Index]]:
        raise NotImplementedError

    def everything(self) -> Genes:
        raise NotImplementedError

    def described(self, genes: Mapping[str, Gene]) -> FoundGenes:
        return FoundGenes(self.source.name, genes)

    def find(self, names: Iterable[str]) -> FoundGenes:
        """A name such as `MSTRG.7|ACT1` or `TP53|7157` is also what all its known parts have in common."""
        names = list(names)
        known = self._loci_of(dict.fromkeys([*names, *(part for name in names for part in name.split("|") if part)]))
        found = {name: own for name in names if (own := known.get(name) or _shared(map(known.get, name.split("|"))))}
        symbols = {name: dict.fromkeys(gene.name for gene in loci) for name, loci in found.items() if len(loci) > 1}
        unclear = {name: own for name, own in symbols.items() if len(own) > 1 and name not in own}
        if unclear:
            choices = (f"{name} ({listed(own, 'or', 4)})" for name, own in unclear.items())
            warn(f"left out {counted(len(unclear), 'name')} of several genes: {listed(choices, 'and', 50)}")
        if copied := [name for name in symbols if name not in unclear]:
            places = (f"{name} ({(g := found[name][0]).chromosome}:{g.start + 1}-{g.end})" for name in copied)
            warn(
                f"{self.source.name} has several genes for {counted(len(copied), 'name')}, and the first is taken: "
                + listed(places, "and", 50)
            )
        genes = {name: loci[0] for name, loci in found.items() if name not in unclear}
        return replace(self.described(genes), unclear=frozenset(unclear))

    def _loci_of(self, names: Iterable[str]) -> dict[str, list[Gene]]:
        """The same spelling comes first, since `Dl` and `dl` are two genes of the fly."""
        left, found, stages = list(names), dict[str, list[Gene]](), self.stages()
        while left and (indexes := next(stages, None)):
            for is_exact, index in ((is_exact, index) for is_exact in (True, False) for index in indexes):
                for name in left:
                    if own := index.exact.get(name) if is_exact else index.loose.get(without_version(name).lower()):
                        found[name] = _loci(own)
                left = [name for name in left if name not in found]
        return found


def _shared(parts: Iterable[list[Gene] | None]) -> list[Gene]:
    """The loci of the narrowest part that overlap one of each other part."""

    def overlaps(gene: Gene, others: list[Gene]) -> bool:
        return any(o.chromosome == gene.chromosome and o.start < gene.end and gene.start < o.end for o in others)

    known = sorted(filter(None, parts), key=lambda loci: sum(gene.end - gene.start for gene in loci))
    return [gene for loci in known[:1] for gene in loci if all(overlaps(gene, others) for others in known)]


def gene_file(source: Source, attributes: Callable[[], FieldTable] | None = None) -> GeneFile:
    head = FieldTable.read(Source.of_text(source.name, source.head), skip=UCSC_LINES)
    rows = list(map(head.row, range(min(len(head), _SAMPLE))))
    # R and pandas number the rows. UCSC's bins are numbers too, but do not count up.
    numbers = [row[0] for row in rows if row[0].isdecimal()]
    is_numbered = len(numbers) > 1 and numbers in ([str(n + one) for n in range(len(numbers))] for one in (0, 1))
    for shift in (1, 0) if is_numbered else (0, 1):
        lines = ["\t".join(map(_plain, row[shift:])) for row in rows if not shift or row[0].isdecimal()]
        if layout := next((own for own in _TABLES if any(map(re.compile(own.pattern).match, lines))), None):
            return GeneTable(source, layout.shifted(shift), attributes)
    if text_format(source) in ("BED", "Location", "narrowPeak", "broadPeak") and not any(map(is_gff_row, rows)):
        hint = "give GFF3, GTF, genePred, refFlat, or BED with names and strands"
        raise source.error("this table of regions is no annotation of genes", hint=hint)
    return Annotation(source)


def _plain(cell: str) -> str:
    """For telling layouts apart, a number in any spelling is as good as any other."""
    return "0" if LIKE_NUMBER.fullmatch(cell) else cell


def _loci(candidates: list[Gene]) -> list[Gene]:
    """Overlapping transcripts make one gene. Copies on alternative contigs, and Y's copies of X, do not count.

    Nor does a pseudogene or an RNA that has the name of a coding gene.
    """
    if len(candidates) == 1:
        return candidates
    candidates = [gene for gene in candidates if is_main(gene.chromosome)] or candidates
    candidates = [gene for gene in candidates if gene.coding] or candidates
    loci: list[Gene] = []
    for gene in sorted(candidates, key=lambda g: (g.chromosome, not g.strand, g.strand, g.name, g.start)):
        if loci and (last := loci[-1])[:2] == gene[:2] and last.strand == gene.strand and gene.start < last.end:
            loci[-1] = last._replace(end=max(last.end, gene.end))
        else:
            loci.append(gene)
    if {chromosome_key(gene.chromosome) for gene in loci} == {"X", "Y"}:
        return [gene for gene in loci if chromosome_key(gene.chromosome) == "X"]
    return loci


class Annotation(GeneFile):
    """Only the attributes of whole genes are read, if the file has lines for them: the rest is most of the work."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self._lines = lines = GffLines.read(source)
        shown, self._chromosomes = lines.located()
        self._spans = replace(shown, start=shown.start - 1)
        self._feature, self._features = lines.table.column(2).factorize()
        gene, transcript, part = map(self._is, (_GENE, _TRANSCRIPT, _PART))
        # Without a line for the whole gene, as in UCSC's and StringTie's files, its parts show where it is.
        strays = (transcript & ~self._follows(gene)) | (part & ~self._follows(gene | transcript))
        if lines.is_gff3 and (gene.any() or transcript.any()):
            rows = np.flatnonzero(strays & (gene.any() | part))
            strays[rows[self._at(rows).attribute("parent").lengths > 0]] = False
        self._gene_rows = np.flatnonzero(gene | strays if (gene | strays).any() else ~gene)
        self._is_gene = gene[self._gene_rows]
        # The parts of BRAKER's transcripts may have other names than the transcripts' own lines.
        is_bare = transcript.any() and self._at(np.flatnonzero(transcript)[:1]).attribute("group").lengths.any()
        self._transcript_rows = np.flatnonzero(transcript if transcript.any() and not is_bare else transcript | part)

    def _is(self, kind: re.Pattern[str]) -> Bools:
        return np.array([bool(kind.fullmatch(feature)) for feature in self._features], bool)[self._feature]

    def _follows(self, is_whole: Bools) -> Bools:
        """Which lines lie inside the last such line before them."""
        spans, last = self._spans, np.maximum.accumulate(np.where(is_whole, np.arange(len(is_whole)), -1))
        is_beside = (spans.sequence[last] == spans.sequence) & (spans.strand[last] == spans.strand)
        return np.asarray((last >= 0) & is_beside & (spans.start[last] <= spans.start) & (spans.end <= spans.end[last]))

    def _at(self, rows: Ints) -> GffLines:
        return replace(self._lines, table=self._lines.table.take(rows))

    def _entries(self, rows: Ints, identifiers: Strings, symbols: Strings) -> _Entries:
        owner = np.where(identifiers.lengths > 0, identifiers.factorize()[0], len(rows) + np.arange(len(rows)))
        return _Entries(
            self._spans.take(rows), self._chromosomes, owner, symbols.otherwise(identifiers), np.ones(len(rows), bool)
        )

    @cached_property
    def _genes(self) -> tuple[GffLines, Strings, _Entries]:
        lines = self._at(self._gene_rows)
        parents = lines.attribute("parent").blank(self._is_gene)  # that of a gene is its operon
        identifiers = lines.attribute("gene_id", "geneid").otherwise(parents).otherwise(lines.attribute("id"))
        if (bare := lines.attribute("group")).lengths.any():  # AUGUSTUS writes `g1`, and `g1.t1` for its transcript
            identifiers = identifiers.otherwise(Strings.of(re.sub(r"\.t\d+$", "", name) for name in bare.tolist()))
        codes, kinds = lines.attribute(*_BIOTYPES).otherwise(lines.table.column(2)).factorize()
        genes = self._entries(self._gene_rows, identifiers, lines.attribute(*_SYMBOLS))
        return lines, identifiers, replace(genes, coding=np.array([kind in _CODING for kind in kinds], bool)[codes])

    def stages(self) -> Iterator[list[_Index]]:
        lines, identifiers, genes = self._genes
        columns = [identifiers, *map(lines.attribute, ("id", *_SYMBOLS, *_NUMBERS))]
        yield [_Index(genes, column) for column in columns if column.lengths.any()] or [_Index(genes, identifiers)]
        yield [_Index(genes, lines.attribute("dbxref", "db_xref"), _references)]
        parts = self._at(self._transcript_rows)
        own = parts.attribute("transcript_id", "id", "group")
        transcripts = self._entries(self._transcript_rows, own, parts.attribute("gene_name", "gene", "name"))
        others = (parts.attribute("transcript_name", "name"), parts.attribute("reference_id"))
        yield [_Index(transcripts, column) for column in (own, *others)]
        of_genes = (parts.attribute("gene_name", "gene"), parts.attribute("gene_id"))
        yield [_Index(replace(transcripts, symbols=column), column) for column in of_genes]
        yield [_Index(genes, lines.attribute(key)) for key in ("alias", "gene_synonym", "old_locus_tag")]

    def everything(self) -> Genes:
        lines, _, genes = self._genes
        # A locus that StringTie has merged is as many genes as it has names. Its new transcripts belong to none.
        known = lines.attribute("ref_gene_id", "gene_name")
        rows, start, end = genes.joined(known.factorize()[0])
        kept = (known.lengths[rows] > 0) | ~np.isin(genes.owner[rows], genes.owner[known.lengths > 0])
        rows = rows[kept]
        return Genes.of(
            genes.symbols.take(rows).tolist(), self._chromosomes, genes.spans.sequence[rows],
            start[kept], end[kept], genes.spans.strand[rows], genes.coding[rows],
        )  # fmt: skip

    def described(self, genes: Mapping[str, Gene]) -> FoundGenes:
        data, stated = self.source.data, _ASSEMBLY.search(self.source.head)
        regions = re.findall(rb"\n##sequence-region\s+(\S+)\s+1\s+(\d{1,12})(?=\s)", b"\n" + data[: 1 << 22])
        # NCBI goes by accessions, and says which chromosome each is.
        whole = self._at(np.flatnonzero(self._is(re.compile("region"))))
        columns = (whole.table.column(0), whole.attribute("genome"), whole.attribute("chromosome"))
        aliases = {
            accession: {"chromosome": number, "mitochondrion": "MT"}[kind]
            for accession, kind, number in zip(*(column.tolist() for column in columns), strict=True)
            if kind == "mitochondrion" or (kind == "chromosome" and number)
        }
        lengths = {name.decode(errors="replace"): int(length) for name, length in regions}
        return FoundGenes(self.source.name, genes, lengths, stated[1] or stated[2] if stated else "", aliases)


class _TableLayout(NamedTuple):
    """The start of a line, and the places of the fields. That of the CDS has its end after it."""

    pattern: str
    gene: int
    transcript: int
    chromosome: int
    strand: int
    start: int
    cds: int

    def shifted(self, count: int) -> _TableLayout:
        return _TableLayout(self.pattern, *(place + count for place in self[1:]))


_GENE_PRED = r"\S+\t\S+\t[-+](\t\d+){5}\t[\d,]+\t[\d,]+"
_TABLES = (
    _TableLayout(rf"\d+\t{_GENE_PRED}\t\S+\t", 12, 1, 2, 3, 4, 6),  # as in UCSC's database, with a bin
    _TableLayout(rf"\S+\t{_GENE_PRED}$", 0, 1, 2, 3, 4, 6),  # refFlat
    _TableLayout(rf"{_GENE_PRED}\t-?\d+\t", 11, 0, 1, 2, 3, 5),
    _TableLayout(_GENE_PRED, 0, 0, 1, 2, 3, 5),
    _TableLayout(r"\S+\t\d+\t\d+\t[^\t\n]+\t\S+\t[-+]\t\d+\t\d+\t\S+\t\d+\t", 3, 3, 0, 5, 1, 6),  # BED12
    _TableLayout(r"\S+\t\d+\t\d+\t[^\t\n]+\t\S+\t[-+]", 3, 3, 0, 5, 1, 1),
)


class GeneTable(GeneFile):
    """A line for each transcript: genePred, refFlat or BED.

    `attributes` reads GENCODE's table of that name, which has the identifier of each transcript's gene.
    """

    def __init__(self, source: Source, at: _TableLayout, attributes: Callable[[], FieldTable] | None) -> None:
        super().__init__(source)
        table, header = FieldTable.read(source, skip=UCSC_LINES).below_header(at.start, is_expected=True)
        table = table.without_repeats_of(header)
        table = table.require_width(max(at[1:]) + 1, "those of its other lines")
        codes, chromosomes = table.column(at.chromosome).factorize()
        edges = (table.integers(at.start, "start"), table.integers(at.start + 1, "end"))
        spans, rows = Regions.of(codes, *edges, strand=table.strands(at.strand)), np.arange(len(table))
        # A coding gene also spans its transcripts that do not code.
        self._entries = _Entries(spans, chromosomes, rows, table.column(at.gene), np.ones(len(rows), bool))
        self._coding = table.integers(at.cds, "start of the CDS") < table.integers(at.cds + 1, "end of the CDS")
        self._transcripts, self._attributes = table.column(at.transcript), attributes

    def stages(self) -> Iterator[list[_Index]]:
        yield [_Index(self._entries, self._entries.symbols)]
        yield [_Index(self._entries, self._transcripts)]
        if self._attributes:
            table = self._attributes()
            gene_of = dict(zip(table.column(4).tolist(), table.column(0).tolist(), strict=True))
            yield [_Index(self._entries, Strings.of(gene_of.get(name, "") for name in self._transcripts.tolist()))]

    def everything(self) -> Genes:
        spans, symbols = self._entries.spans, self._entries.symbols
        codes = symbols.factorize()[0]
        order = np.lexsort((spans.start, spans.strand, spans.sequence, codes))
        # A gene is the transcripts of one name that overlap.
        keys: Sequence[Ints] = (codes[order], spans.sequence[order], spans.strand[order])
        lane = np.cumsum(np.any([np.diff(key, prepend=-2) != 0 for key in keys], axis=0)) * (
            spans.end.max(initial=0) + 1
        )
        reach = np.maximum.accumulate(spans.end[order] + lane)
        first = np.flatnonzero(spans.start[order] + lane >= np.append(0, reach[:-1]))
        rows, names = order[first], symbols.take(order[first]).tolist()
        return Genes.of(
            names, self._entries.chromosomes, spans.sequence[rows], spans.start[rows],
            np.maximum.reduceat(spans.end[order], first), spans.strand[rows],
            np.logical_or.reduceat(self._coding[order], first),
        )  # fmt: skip
