"""The result of an enrichment, and its report: findings and families, which open to motifs, which open to sites."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np

from motiflab.analyses.declare import TableSnapshot
from motiflab.analyses.enrichment.evidence import POSITION_BINS
from motiflab.analyses.items import IncludeMotifs, ItemTable, shown_name
from motiflab.base.arrays import Bools, Ints
from motiflab.base.errors import MotifLabError, counted, listed
from motiflab.data.columns import SiteLetters
from motiflab.data.groups import MotifPartition
from motiflab.data.objects import DataObject, Member
from motiflab.data.tracks import RegionTrack
from motiflab.data.workspace import Workspace
from motiflab.declarations.parameters import Key
from motiflab.report.cells import rounded_text
from motiflab.report.content import BarChart, Chart, Column, Content, LineChart, Note, Series, Shows, Table

EXPLAINED_BY = "Explained by"
_HEADINGS = {
    "Target sequences": "Targets with a site",
    "Target percent": "% of targets",
    "Control sequences": "Controls with a site",
    "Control percent": "% of controls",
}
_ONLY_FOR_MOTIFS = ("Targets with a site", "Controls with a site", "Central fold", "Threshold")
_NAMED = 3


def short_name(item: Member) -> str:
    return getattr(item, "short_name", None) or shown_name(item)


@dataclass(frozen=True, eq=False)
class Enrichment(TableSnapshot):
    """`table` has the leading finding, then the motifs from the most significant on. `family` numbers their families.

    `sites` has the best site of each significant motif in each target. `explainers` has the row that explains each
    row, or -1; without it, the first motif of a family explains the others.
    """

    table: ItemTable
    family: Ints
    significant: Bools
    sites: RegionTrack
    notes: tuple[Note, ...]
    explainers: Ints | None = None
    methods: str = ""

    def led_by(self, row: int, rule: str) -> Enrichment:
        """With that finding moved to the top, and a note of the rule by which it goes there."""
        assert self.explainers is not None
        order, table = np.append(row, np.delete(np.arange(len(self.table)), row)), self.table
        items = tuple(table.items[row] for row in order.tolist())
        text = "{} comes before the more significant {}, by {}.".format(*map(short_name, items[:2]), rule)
        return replace(
            self,
            table=replace(table, items=items, columns=tuple(column.take(order) for column in table.columns)),
            family=self.family[order],
            significant=self.significant[order],
            explainers=np.append(np.argsort(order), -1)[self.explainers[order]],
            notes=(*self.notes, Note(text)),
            methods=f"{self.methods} The first finding was chosen by {rule}.",
        )

    def results(self) -> Mapping[str, DataObject]:
        rows = np.arange(len(self.table))
        return {
            **self.table.maps(*(column.heading for column in self.table.columns if column.shows.is_numeric)),
            "enriched": self.table.collection(self.significant),
            "independent": self.table.collection(np.isin(rows, self._findings())),
            "representatives": self.table.collection(self.significant & np.isin(rows, self._heads())),
            "families": MotifPartition(dict(zip(self.table.names, self.table["Family"].values, strict=True))),
            "best sites": self.sites,
        }

    def summary(self) -> str:
        rows = self._findings()
        found = f"{self.significant.sum():,} of {counted(len(self.table), 'motif')} enriched"
        q = (rounded_text(value, Shows.P_VALUE) for value in self.table.numbers("q-value")[rows[:_NAMED]].tolist())
        named = ", ".join(
            f"{short_name(self.table.items[row])} (q-value {text})" for row, text in zip(rows, q, strict=False)
        )
        named += f" and {len(rows) - _NAMED:,} more" * (len(rows) > _NAMED)
        named += "; the first leads by its excess of targets, not by its q-value" * self._is_led()
        return f"{found}, {counted(len(rows), 'independent finding')}: {named}" if len(rows) else found

    def content(
        self,
        workspace: Workspace,
        *,
        rows: Annotated[
            Literal["Families", "Motifs"] | None,
            Key("Rows", "What the table has a row for: by default motifs with `Controls`, and families with tracks."),
        ] = None,
        sites: Annotated[int, Key("Sites", "How many of its best sites an enriched motif opens to.")] = 10,
        charted: Annotated[int, Key("Families in charts", "How many of the first findings are drawn.")] = 6,
        include: IncludeMotifs = None,
    ) -> Content:
        if min(sites, charted) < 0:
            raise MotifLabError("'Sites' and 'Families in charts' cannot be negative")
        rows = rows or ("Motifs" if "Controls" in self.inputs else "Families")
        columns = [
            replace(column, heading=_HEADINGS.get(column.heading, column.heading))
            for column in self.table.columns
            if column.heading != "Family" or rows == "Motifs"
        ]
        motifs = self.table.shown(columns, (np.arange(len(self.table)),))
        motifs = replace(motifs, children=self._site_tables(sites))
        kept = np.flatnonzero(np.isin(self.table.names, self.table.names if include is None else include.names))
        findings = self._findings()
        names = tuple(short_name(item) for item in self.table.items)
        explained = kept[self.significant[kept] & np.isin(self._explainers()[kept], kept)]
        first = [grouped(motifs, explained, self._explainers(), names, "Finding", "Independent findings")]
        first *= bool(len(explained)) and (rows == "Families" or "Controls" in self.inputs)
        table = replace(motifs.take(kept), title="Motifs")
        if rows == "Families":
            table = grouped(motifs, kept, self.family, self._labels(), "Family", "Families")
        parts = (*self.notes, *first, *self._charts(findings[:charted].tolist()), table)
        return self.report("Motif enrichment", *parts, main=len(first), finding=self._finding(), methods=self.methods)

    def _is_led(self) -> bool:
        p = self.table.numbers("p-value")
        return bool(p[0] > p.min())

    def _explainers(self) -> Ints:
        """For each row, the row that explains it, or its own."""
        if self.explainers is None:
            return self._heads()[self.family]
        return np.where(self.explainers < 0, np.arange(len(self.table)), self.explainers)

    def _findings(self) -> Ints:
        return np.flatnonzero(self.significant & (self._explainers() == np.arange(len(self.table))))

    def _finding(self) -> str:
        rows, tested = self._findings().tolist(), counted(len(self.table), "motif")
        if not rows:
            return f"None of the {tested} is enriched."
        shares = (self.table.numbers(f"{kind} percent")[rows[0]] for kind in ("Target", "Control"))
        names = [short_name(self.table.items[row]) for row in rows]
        text = "{} has a site in {:.3g}% of the targets and {:.3g}% of the controls".format(names[0], *shares)
        text += f" (q-value {rounded_text(self.table.numbers('q-value')[rows[0]], Shows.P_VALUE)})"
        if len(rows) > 1:
            text += (
                f"; {listed(names[1:], 'and', _NAMED)} {'is' if len(rows) == 2 else 'are'} enriched independently of it"
            )
        shadows = int(self.significant.sum()) - len(rows)
        return (
            f"{text}."
            + f" {'It explains' if len(rows) == 1 else 'These explain'} {counted(shadows, 'more enriched motif')}."
            * bool(shadows)
        )

    def _heads(self) -> Ints:
        return np.unique(self.family, return_index=True)[1]

    def _labels(self) -> list[str]:
        """What each family is called. One that is named after a motif gets that motif's short name."""
        short = {item.name: short_name(item) for item in self.table.items}
        return [short.get(name, name) for name in self.table["Family"].take(self._heads()).values]

    def _site_tables(self, most: int) -> tuple[Table | None, ...]:
        regions, sequences = self.sites.regions, self.sites.sequences
        motif = regions.type_codes_in(self.table.names)
        order = np.lexsort((-regions.score, motif))
        order = order[np.arange(len(order)) - np.searchsorted(motif[order], motif[order]) < most]
        shown = regions.take(order)
        length, strand = sequences.lengths[shown.sequence], sequences.strands[shown.sequence]
        start = np.where(strand < 0, length - shown.end, shown.start)
        words = (shown.letters or SiteLetters.none(len(shown))).texts().tolist()
        table = Table(
            (
                Column("Sequence", tuple(sequences[row].shown_name for row in shown.sequence.tolist())),
                Column("Start", start + 1, Shows.COUNT, help="From 1, along the sequence's own strand."),
                Column("End", start + shown.length, Shows.COUNT),
                Column("Strand", tuple(np.array([".", "+", "-"])[shown.strand * strand].tolist())),
                Column("Score", shown.score, Shows.NUMBER),
                Column("Site", tuple(words), Shows.WORD),
            ),
            "Best sites",
        )
        edges = np.searchsorted(motif[order], np.arange(len(self.table) + 1)).tolist()
        return tuple(table.take(range(low, high)) if high > low else None for low, high in pairwise(edges))

    def _charts(self, rows: list[int]) -> tuple[Chart, ...]:
        if not rows:
            return ()
        names = tuple(short_name(self.table.items[row]) for row in rows)
        bars = tuple(Series(f"{kind}s", self.table.numbers(f"{kind} percent")[rows]) for kind in ("Target", "Control"))
        x = (np.arange(POSITION_BINS) + 0.5) * 100 / POSITION_BINS - 50
        lines = tuple(
            Series(name, self.table["Positions"].values[row], x) for name, row in zip(names, rows, strict=True)
        )
        return (
            BarChart("The strongest findings", names, bars, y_label="Sequences with a site (%)"),
            LineChart("Where their best sites lie", lines, "Distance from the centre (% of the length)", "Targets"),
        )


def grouped(motifs: Table, rows: Ints, group: Ints, labels: Sequence[str], noun: str, title: str) -> Table:
    """A row for each group of those rows, with the numbers of its first motif. It opens to them all."""
    heads = rows[np.sort(np.unique(group[rows], return_index=True)[1])]
    best = motifs.take(heads)
    identifiers, names, _, *numbers, logos = motifs.columns
    if noun == "Finding":
        numbers = [column for column in numbers if column.heading not in (EXPLAINED_BY, "Depletion q-value", "Family")]
    brief = replace(motifs, title="Motifs", columns=(identifiers, names, logos, *numbers))
    members = tuple(brief.take(rows[group[rows] == number]) for number in group[heads].tolist())
    columns = (
        Column(noun, tuple(labels[number] for number in group[heads].tolist())),
        replace(best["ID"], heading="Best motif"),
        Column("Motifs", np.array(list(map(len, members))), Shows.COUNT, help="The number of motifs that it opens to."),
        best["Logo"],
        *(best[column.heading] for column in numbers if column.heading not in _ONLY_FOR_MOTIFS),
    )
    return Table(columns, title, best.items, members)
