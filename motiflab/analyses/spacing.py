"""Preferred spacings between a primary motif and its partners."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, NamedTuple

import numpy as np

from motiflab.analyses.declare import AnalysisJob, Sequences, Snapshot, analysis
from motiflab.analyses.items import name_columns
from motiflab.base.arrays import Floats, Ints
from motiflab.base.dna import complement_codes
from motiflab.base.errors import MotifLabError, counted, did_you_mean, listed
from motiflab.base.log import log
from motiflab.data.groups import MotifCollection
from motiflab.data.motifs import Motif
from motiflab.data.objects import DataObject
from motiflab.data.tracks import DnaTrack
from motiflab.data.workspace import Workspace
from motiflab.declarations.context import Context
from motiflab.declarations.parameters import Key
from motiflab.formats.motifs.common import WORD, frequencies_of_words
from motiflab.report.content import Bars, Column, Content, MarkedBars, Note, Shows, Table
from motiflab.sources import jaspar
from motiflab.sources.collections import from_jaspar

if TYPE_CHECKING:
    from motiflab.algorithms.spacing import Core, Surroundings

SIGNIFICANT = 0.05
_FARTHEST = 1000
_MOST_CHARTS = 20


@dataclass(frozen=True, eq=False)
class Spacings(Snapshot):
    """`table` has a row for each finding, and for the best gap of every other partner. `partners` are their motifs.

    Each of `charts` belongs to one of the first independent findings.
    """

    primary: Motif
    partners: tuple[Motif, ...]
    table: tuple[Column, ...]
    charts: tuple[MarkedBars, ...]
    sequences: int
    anchored: int
    distinct: int
    tests: int

    def _table(self) -> Table:
        return Table((*name_columns(self.partners), *self.table), items=self.partners)

    def results(self) -> Mapping[str, DataObject]:
        significant = self._table().take(np.flatnonzero(self._table()["q-value"].numbers <= SIGNIFICANT))
        return {"partners": MotifCollection(tuple(dict.fromkeys(motif.name for motif in significant.items)))}

    def content(self, workspace: Workspace) -> Content:
        table, primary = self._table(), self.primary.factor_name
        is_unexplained = np.array([not text for text in table["Explained by"].values], bool)
        leading = table.take(np.flatnonzero((table["q-value"].numbers <= SIGNIFICANT) & is_unexplained))
        finding = f"No partner prefers a spacing from {primary} in {counted(self.distinct, 'sequence')}."
        if len(leading):
            finding = (
                f"{counted(len(leading), 'independent spacing')} from {primary} at q ≤ {SIGNIFICANT}; the strongest is "
                f"{self.charts[0].title}, in {leading['Sequences'].numbers[0]:,.0f} of {self.distinct:,} sequences."
            )
        used = Note(
            f"{self.anchored:,} of {counted(self.sequences, 'sequence')} have a site of {primary}, and "
            f"{self.anchored - self.distinct:,} of those were left out as near copies of others."
        )
        logos = Column("Logo", leading.items, Shows.LOGO)
        first = [Table((*leading.columns[:-1], logos), "Independent findings", leading.items)] * bool(len(leading))
        every = Table(table.columns, "All findings, and the best spacing of every other partner", table.items)
        parts = (used, *first, *self.charts, every)
        return self.report(f"Spacing around {primary}", *parts, main=len(first), finding=finding, methods=self._methods)

    @property
    def _methods(self) -> str:
        given = {key: self.inputs.get(key) for key in ("Primary p-value", "Partner p-value", "Max gap")}
        return (
            f"Sequences were aligned on their best site of {self.primary.factor_name} "
            f"(p ≤ {given['Primary p-value']}), "
            "which was masked, and those whose flanks were alike beyond chance in more than one site's width, as "
            "copies of a repeat are, were counted once. For each partner motif, side, strand and gap up to "
            f"{given['Max gap']} bases, the sequences with a site there "
            f"(p ≤ {given['Partner p-value']}) were compared by exact conditional binomial tests with the nearby gaps "
            f"and with all gaps, and the higher p-value was taken. The {self.tests:,} tests were corrected together "
            "by Bonferroni's method."
        )


class _Cell(NamedTuple):
    """A place in the counts, whose strand and gap are those of the cores as read outwards."""

    partner: int
    side: int
    inwards: int
    gap: int


@dataclass(frozen=True, eq=False)
class _Geometry:
    """Says where a cell is in terms of the whole matrices, as a reader sees them."""

    primary: Core
    partners: Sequence[Core]

    def is_upstream(self, cell: _Cell) -> bool:
        return cell.side == 0 and not self.primary.is_palindrome

    def side(self, cell: _Cell) -> str:
        return "either" if self.primary.is_palindrome else "upstream" if cell.side == 0 else "downstream"

    def strand(self, cell: _Cell) -> str:
        is_same = bool(cell.inwards) == self.is_upstream(cell)
        return "either" if self.partners[cell.partner].is_palindrome else "same" if is_same else "opposite"

    def gap(self, cell: _Cell) -> int:
        partner = self.partners[cell.partner]
        own = self.primary.before if self.is_upstream(cell) else self.primary.after
        return cell.gap - own - (partner.after if cell.inwards else partner.before)

    def end(self, cell: _Cell) -> int:
        return cell.gap + self.partners[cell.partner].width

    def panel(self, cell: _Cell) -> str:
        return f"{self.side(cell).replace('either', 'either side')}, {self.strand(cell)} strand"


@analysis("motif spacing")
def motif_spacing(
    job: AnalysisJob,
    *,
    dna: Annotated[DnaTrack, Key("DNA track", "The sequences, such as peaks.")],
    primary: Annotated[
        Motif | MotifCollection, Key("Primary", "The motif whose best site in each sequence is the anchor.")
    ],
    motifs: Annotated[Motif | MotifCollection, Key("Motifs", "The partners to test.")],
    factor: Annotated[str, Key("Factor", "The primary's name in that collection or in JASPAR, or a consensus.")] = "",
    farthest: Annotated[int, Key("Max gap", "The most bases between the two sites.")] = 100,
    primary_p: Annotated[float, Key("Primary p-value", "The highest of a site of the primary.")] = 3e-4,
    partner_p: Annotated[float, Key("Partner p-value", "The highest of a site of a partner.")] = 1e-3,
    sequences: Sequences = None,
) -> Spacings:
    """Test every partner, side, strand and gap around the primary's best sites, corrected for all of them.

    `Gap` counts the bases between the two matrices, and is negative where only faint ends of them overlap.
    """
    from motiflab.algorithms.spacing import Core, PartnerSearch, near_copies, surroundings

    if not 1 <= farthest <= _FARTHEST:
        raise MotifLabError(f"'Max gap' must be from 1 to {_FARTHEST:,}, not {farthest}")
    if not (0 < primary_p <= 0.1 and 0 < partner_p <= 0.1):
        raise MotifLabError("the p-value of a site must be above 0, and at most 0.1")
    anchor, partners = _chosen(job.context.motifs(primary), factor, job.context), job.context.motifs(motifs)
    dna = dna if sequences is None else dna.take(job.rows(sequences))
    geometry = _Geometry(Core.of(anchor.frequencies), [Core.of(motif.frequencies) for motif in partners])
    reach, threads = farthest + max((core.width for core in geometry.partners), default=1), job.context.settings.threads
    around = surroundings(dna.codes, dna.sequences.offsets, geometry.primary, primary_p, reach, threads)
    if not (anchored := len(around.sites)):
        count = counted(len(dna.sequences), "sequence")
        raise MotifLabError(
            f"none of the {count} has a site of the primary motif, {anchor.factor_name}",
            hint=f"a site needs p <= {primary_p:g}; see whether this is the motif of these sequences",
        )
    around = around.take(~near_copies(around.flanks))
    distinct = len(around.sites)
    log.info(f"{anchor.factor_name} has a site in {counted(anchored, 'sequence')}, of which {distinct:,} are distinct")
    around = around.folded() if geometry.primary.is_palindrome else around

    search = PartnerSearch(around.flanks, geometry.partners, partner_p, farthest, threads)
    counts = search.counts()
    (p, expected), is_tested = counts.tested(), counts.room > 0
    # Bonferroni's: one real spacing is found by dozens of like motifs, which would let chance ones pass a step-up rule.
    q = np.where(is_tested, np.minimum(p * is_tested.sum(), 1), 1)
    rows = _rows(np.where(is_tested, p, np.inf), q, counts.found)
    cells = [_Cell(*place) for place in np.transpose(np.unravel_index(rows, search.shape)).tolist()]
    supporting = search.sequences_of(rows[q.flat[rows] <= SIGNIFICANT])
    causes = _causes(cells, supporting, around, geometry)

    def label(cell: _Cell) -> str:
        gap = geometry.gap(cell)
        return f"{partners[cell.partner].factor_name} at a gap of {gap}, {geometry.panel(cell)}"

    def chart(cell: _Cell, own: Ints) -> MarkedBars:
        panels, rate = [], counts.found[cell.partner].sum() / counts.room[cell.partner].sum()
        for side, inwards in np.argwhere(is_tested[cell.partner].any(axis=2)).tolist():
            place, start = (cell.partner, side, inwards), _Cell(cell.partner, side, inwards, 0)
            gaps = np.flatnonzero(is_tested[place])
            marked = q[place][gaps] <= SIGNIFICANT
            x = gaps + geometry.gap(start)
            panels.append(
                Bars(geometry.panel(start), x, counts.found[place][gaps], marked, rate * counts.room[place][gaps])
            )
        panels.sort(key=lambda bars: (bars.label.endswith("opposite strand"), bars.label.startswith("down")))
        logo, spans = _joint_logo(around, own, cell, geometry, (anchor.factor_name, partners[cell.partner].factor_name))
        return MarkedBars(label(cell), tuple(panels), "Gap (bases)", "Sequences", f"q ≤ {SIGNIFICANT}", logo, spans)

    independent = [index for index, cause in enumerate(causes) if cause is None]
    explained = [label(cells[cause]) if cause is not None else "" for cause in causes]
    table = (
        Column("Side", tuple(map(geometry.side, cells)), help="Of the partner, along the primary's strand."),
        Column("Strand", tuple(map(geometry.strand, cells)), help="Of the partner, relative to the primary's."),
        Column("Gap", np.array([*map(geometry.gap, cells)]), Shows.COUNT, help="The bases between the two matrices."),
        Column("Sequences", counts.found.flat[rows], Shows.COUNT, help="Those with the partner's site exactly there."),
        Column("Expected", expected.flat[rows], Shows.NUMBER, help="From the counts at the other gaps."),
        Column("p-value", p.flat[rows], Shows.P_VALUE, help="Of this one gap."),
        Column("q-value", q.flat[rows], Shows.P_VALUE, help="Corrected for all partners, sides, strands and gaps."),
        Column("Explained by", (*explained, *[""] * (len(rows) - len(explained))), help="A finding on the same bases."),
    )
    charts = tuple(chart(cells[index], supporting[index]) for index in independent[:_MOST_CHARTS])
    named = tuple(partners[cell.partner] for cell in cells)
    return Spacings(anchor, named, table, charts, len(dna.sequences), anchored, distinct, int(is_tested.sum()))


def _chosen(motifs: Sequence[Motif], factor: str, context: Context) -> Motif:
    fitting = [m for m in motifs if factor.lower() in ("", m.name.lower(), m.shown_name.lower(), m.factor_name.lower())]
    if not fitting and factor.partition(".")[0].lower() in map(str.lower, jaspar.factor_names()):
        fitting = list(context.motifs(from_jaspar("JASPAR", factor, context)))
    if not fitting and len(factor) > 4 and WORD.fullmatch(factor):
        return Motif(factor, frequencies_of_words([factor]))
    if not fitting:
        missing = f"there is no motif {factor} to be the primary" if factor else "the primary's collection is empty"
        raise MotifLabError(missing, hint=did_you_mean(factor, (motif.factor_name for motif in motifs)))
    if len({motif.factor_name.lower() for motif in fitting}) > 1:
        message = (
            f"the primary must be one motif, but there are {listed((motif.factor_name for motif in fitting), 'and', 5)}"
        )
        raise MotifLabError(message, hint="name one of them with Factor=, or give a file with only that one")
    if len({motif.properties.get("taxon") for motif in fitting}) > 1:
        own = listed((f"{motif.shown_name} ({motif.properties.get('taxon')})" for motif in fitting), "and")
        raise MotifLabError(f"{factor} is a factor in several groups: {own}", hint="give the primary's identifier")
    if len(fitting) > 1:
        log.info(f"of {listed((m.shown_name for m in fitting), 'and')}, the first is the primary")
    return fitting[0]


def _rows(p: Floats, q: Floats, found: Ints) -> Ints:
    """The flat cells of the table, best first. A p-value too small for a float ranks by its count."""
    size = int(np.prod(p.shape[1:]))
    best = p.reshape(-1, size).argmin(axis=1) + np.arange(len(p)) * size
    rows = np.union1d(best[p.flat[best] <= 1], np.flatnonzero(q <= SIGNIFICANT))
    return rows[np.lexsort((-found.flat[rows], p.flat[rows]))]


def _causes(
    cells: Sequence[_Cell], supporting: Sequence[Ints], around: Surroundings, geometry: _Geometry
) -> list[int | None]:
    """For each finding, an independent one above it that it overlaps, and whose letters its own sequences lean to."""

    def excess(cell: _Cell, rows: Ints) -> Floats:
        letters = around.flanks[cell.side, rows, cell.gap : geometry.end(cell)]
        return (letters[:, :, None] == np.arange(4)).mean(axis=0) - 0.25

    causes: list[int | None] = []
    independent: dict[int, Floats] = {}
    for index, (cell, own) in enumerate(zip(cells, supporting, strict=False)):
        explaining = (
            other
            for other, pattern in independent.items()
            if cells[other].side == cell.side
            and max(cell.gap, cells[other].gap) < min(geometry.end(cell), geometry.end(cells[other]))
            and 3 * (excess(cells[other], own) * pattern).sum() > (pattern**2).sum()
        )
        causes.append(cause := next(explaining, None))
        if cause is None:
            independent[index] = excess(cell, own)
    return causes


def _joint_logo(
    around: Surroundings, rows: Ints, cell: _Cell, geometry: _Geometry, names: tuple[str, str]
) -> tuple[Motif, tuple[tuple[int, int, str], ...]]:
    """The letters of both sites and the gap, on the primary's strand."""
    own, width = geometry.primary.width, geometry.primary.width + geometry.end(cell)
    site, flank = around.sites[rows], around.flanks[cell.side, rows, : geometry.end(cell)]
    spans = ((0, own, names[0]), (own + cell.gap, width, names[1]))
    letters = np.hstack((site, flank))
    if geometry.is_upstream(cell):
        letters = np.hstack((complement_codes(flank[:, ::-1]), site))
        spans = ((width - own, width, names[0]), (0, width - own - cell.gap, names[1]))
    return Motif("Joint", (letters[:, :, None] == np.arange(4)).sum(axis=0)), spans
