"""How well the summed scores of a motif's sites explain a value of each sequence, such as its expression."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from motiflab.algorithms.strata import MakeUp
from motiflab.analyses.association.sums import HEADINGS, tested_sums
from motiflab.analyses.declare import AnalysisJob, Sequences, Snapshot, analysis, numbers
from motiflab.analyses.enrichment.on_tracks import scanned_dna
from motiflab.analyses.items import SORT_BY, IncludeMotifs, ItemTable
from motiflab.analyses.sites import RAW_COUNTS, Motifs, MotifTable, MotifTrack, count_columns, require_kind
from motiflab.analyses.summaries import warn_of_missing
from motiflab.analyses.wording import figure, labels_of, p_phrase, sentence, significant
from motiflab.base.arrays import Floats, Ints
from motiflab.base.errors import MotifLabError, counted, warn
from motiflab.base.text import number_text
from motiflab.data.groups import SequenceNumericMap
from motiflab.data.motifs import Motif
from motiflab.data.names import ALL_SEQUENCES
from motiflab.data.objects import DataObject, Kind
from motiflab.data.tracks import DnaTrack, TrackKind
from motiflab.data.workspace import Workspace
from motiflab.declarations.parameters import Key
from motiflab.queries.sites import TrackSites
from motiflab.report.cells import tabbed
from motiflab.report.content import Column, Content, ScatterPlot, Shows, Table

Values = Annotated[SequenceNumericMap, Key("Sequence values", "What is to be explained, such as expression.")]
Skip = Annotated[bool, Key("Skip non-regulated", "Leave out the sequences that have no site of the motif.")]
Normalize = Annotated[bool, Key("Normalize", "Scale the summed scores to run from 0 to 1.")]

_PERMUTATIONS = 200_000

_SLOPE, _FIT = "Regression coefficient", "R squared"

# The results of a single regression, and their labels in reports.
_LABELS = {
    "Regression coefficient": "Regression coefficient (beta)",
    "Intercept": "Intercept (alpha)",
    "Slope StdErr": "Regression coefficient StdErr",
    "Intercept StdErr": "Intercept StdErr",
    "R": "R",
    "R2": "R^2",
    "MSE": "Mean Square Error",
    "SSE": "Sum Squared Errors",
    "SSR": "Regression Sum Squares",
    "p-value": "Significance",
}


@dataclass(frozen=True, eq=False)
class Regressions(MotifTable):
    skipped: bool

    only_by_name = HEADINGS

    def results(self) -> Mapping[str, DataObject]:
        return self.table.maps(*(column.heading for column in self.table.columns[2:]))

    def content(
        self,
        workspace: Workspace,
        *,
        sort_by: Annotated[Literal["R2", "Regression coefficient", "Motif ID"], SORT_BY] = "R2",
        include: IncludeMotifs = None,
    ) -> Content:
        by = self.descending({"R2": (_FIT, _SLOPE), _SLOPE: (_SLOPE, _FIT)}.get(sort_by, ()))
        title = f"Regression of {self.inputs['Sequence values']} on each motif's scores"
        finding = self.leading(self.table.numbers(_FIT), "R squared")
        methods = f"{self.sites_phrase()}, each motif's scores were summed in each sequence. {_fitted(self.inputs)}"
        if self.table.columns[-1].heading in HEADINGS:  # a session of the first release has no tests
            p_values, q_values = map(self.table.numbers, ("p-value", "q-value"))
            how = f"associated with {self.inputs['Sequence values']} at q <= 0.05"
            finding = sentence(significant(labels_of(self.table.items), q_values <= 0.05, p_values, "motif", how))
            methods += (
                " The p-values compare high sums with low ones, adjusted for length and, where the DNA was at hand, for"
                " GC and CpG; q-values correct them for the number of motifs."
            )
        table = self.table.shown(self.table.columns, by, include)
        return self.report(title, table, finding=finding, methods=methods)

    def raw_data(self, content: Content) -> Iterator[str]:
        yield f"#Motif regression analysis with motifs {self.raw_source()} on {self.raw_sequences(self.sequences)}"
        yield f"#Sequence values were taken from '{self.inputs['Sequence values']}'"
        if self.skipped:
            yield "#Only sequences containing hits for a motif were included in the regression analysis for that motif"
        columns = tuple(column for column in content.table.columns if column.heading not in HEADINGS)
        content = replace(content, parts=(Table(columns),), main=0)
        yield from self.raw_rows(content, f"{RAW_COUNTS}, regression coefficient (beta), R^2")


@analysis("motif regression")
def regress_motifs(
    job: AnalysisJob,
    *,
    track: MotifTrack,
    motifs: Motifs,
    values: Values,
    sequences: Sequences = None,
    skip: Skip = False,
    normalize: Normalize = False,
    dna: Annotated[DnaTrack | None, Key("DNA track", "For GC and CpG; by default the DNA that was scanned.")] = None,
) -> Regressions:
    """For each motif, fit a line to the sequences' values against the summed scores of its sites in them.

    `Effect`, `p-value` and `q-value` are not the line's. They compare high sums with low ones among sequences of like
    GC, CpG and length, as `motif score association` does. RawData keeps MotifLab's columns, and lacks them.
    """
    require_kind(job, "Motif track", track, TrackKind.MOTIF)
    rows, y = job.rows(sequences), values.values_for(track.sequences.names)
    warn_of_missing(y[rows], job.inputs["Sequence values"])
    rows = rows[~np.isnan(y[rows])]
    sites = TrackSites.of(track, motifs.names, rows)
    # A point for each motif and sequence with a site; the many points at x = 0 are not spelt out.
    pairs, pair = np.unique(sites.code.astype(np.int64) * len(y) + sites.sequence, return_inverse=True)
    x = np.bincount(pair, _scores(job, sites)).astype(np.float64)
    motif, sequence = np.divmod(pairs, max(len(y), 1))
    with np.errstate(all="ignore"):
        slope, fit = _fit_lines(motif, x, y[sequence], sites.size, None if skip else y[rows], normalize)
    columns: tuple[Column, ...] = (
        *count_columns(sites),
        Column(_SLOPE, slope, Shows.NUMBER),
        Column(_FIT, fit, Shows.NUMBER),
    )
    workspace = job.context.workspace
    dna = dna or scanned_dna(track, workspace) or next(iter(workspace.all_of(DnaTrack).values()), None)
    if dna is None:
        warn("there is no DNA track, so the p-values are not adjusted for GC and CpG")
    rows = np.sort(rows)
    make_up = MakeUp(track.sequences.lengths, *np.zeros((6, len(y))))
    make_up = (MakeUp.of(dna.letters, dna.sequences.offsets, tandem=False) if dna else make_up).take(rows)
    columns += tested_sums(motif, np.searchsorted(rows, sequence), x, sites.size, y[rows], make_up, skip)
    return Regressions(ItemTable(Kind.MOTIF, job.context.motifs(motifs), columns), len(rows), skip)


def _fitted(inputs: Mapping[str, str]) -> str:
    scaled = ", scaled to run from 0 to 1," * (inputs.get("Normalize") == "true")
    skipped = ", leaving out the sequences without a site" * (inputs.get("Skip non-regulated") == "true")
    return f"{inputs['Sequence values']} was regressed on these sums{scaled} by least squares{skipped}."


def _scores(job: AnalysisJob, sites: TrackSites) -> Floats:
    """A site without a score adds nothing to the sum."""
    scores = sites.track.regions.score[sites.rows]
    warn_of_missing(scores, f"the scores of {job.inputs['Motif track']}")
    return np.where(np.isnan(scores), 0.0, scores)


def _fit_lines(
    line: Ints, x: Floats, y: Floats, size: int, every_y: Floats | None, normalize: bool
) -> tuple[Floats, Floats]:
    """The slope and R² of each line. With `every_y`, a line has the rest of those values at x = 0."""
    given = np.bincount(line, minlength=size)
    n = given if every_y is None else np.full(size, len(every_y))
    x_range = _ranges(line, x, np.where(n > given, 0.0, np.nan))
    mean_x = np.bincount(line, x, size) / n
    xx = np.bincount(line, (x - mean_x[line]) ** 2, size) + (n - given) * mean_x**2
    if every_y is None:
        varies = _ranges(line, y, np.full(size, np.nan)) != 0
        dy = y - (np.bincount(line, y, size) / n)[line]
        xy, yy = np.bincount(line, (x - mean_x[line]) * dy, size), np.bincount(line, dy**2, size)
    else:
        varies, mean_y = (every_y != every_y[:1]).any(), every_y.sum() / len(every_y)
        xy, yy = np.bincount(line, x * (y - mean_y), size), ((every_y - mean_y) ** 2).sum()
    slope = np.where(varies, xy / xx, 0.0) * (x_range if normalize else 1)
    fit = np.where(varies, np.minimum(xy**2 / (xx * yy), 1), np.nan)
    return np.where(x_range > 0, slope, np.nan), np.where(x_range > 0, fit, np.nan)


def _ranges(line: Ints, values: Floats, also: Floats) -> Floats:
    """The greatest less the least of each line's values, and of its value in `also` unless that is NaN."""
    least, greatest = np.where(np.isnan(also), np.inf, also), np.where(np.isnan(also), -np.inf, also)
    np.minimum.at(least, line, values)
    np.maximum.at(greatest, line, values)
    return greatest - least


@dataclass(frozen=True, eq=False)
class Regression(Snapshot):
    """`names` are the sequences that give the points."""

    motif: Motif
    names: tuple[str, ...]
    x: Floats
    y: Floats
    statistics: Mapping[str, float]
    skipped: bool

    def results(self) -> Mapping[str, DataObject]:
        return numbers(self.statistics)

    def content(self, workspace: Workspace) -> Content:
        found, values = self.statistics, self.inputs["Sequence values"]
        rows = [*((label, found[name]) for name, label in _LABELS.items()), ("Data points", len(self.x))]
        line = (found[_SLOPE], found["Intercept"]) if np.isfinite(found[_SLOPE]) else None
        plot = ScatterPlot(self._motif_name(), self.x, self.y, "Summed site scores", values, line, self.names)
        points = (
            Column("Sequence", self.names),
            Column("Score", self.x, Shows.NUMBER),
            Column("Value", self.y, Shows.NUMBER),
        )
        title = f"Regression of {values} on the scores of {self._motif_name()}"
        return self.report(
            title,
            *(Table.of_values(rows, "Fit"), plot, Table(points, "Points")),
            finding=f"Over {counted(len(self.x), 'sequence')}, the slope of {values} on the scores of"
            f" {self._motif_name()} is {figure(found[_SLOPE])} (R squared {figure(found['R2'])},"
            f" {p_phrase(found['p-value'])}).",
            methods=f"The scores of the sites of {self._motif_name()} in {self.inputs['Motif track']} were summed in"
            f" each sequence. {_fitted(self.inputs)} The slope was tested by a two-sided t test; where values drawn at"
            " random gave so steep a slope clearly more often, that frequency was the p-value.",
        )

    def raw_data(self, content: Content) -> Iterator[str]:
        (fit, points), chosen = content.tables, self.inputs.get("Sequences", ALL_SEQUENCES)
        yield (
            f"#Single motif regression analysis with motif '{self._motif_name()}' from track"
            f" '{self.inputs['Motif track']}'" + f" in Sequence Collection '{chosen}'" * (chosen != ALL_SEQUENCES)
        )
        yield f"#Sequence values were taken from '{self.inputs['Sequence values']}'"
        if self.skipped:
            yield "#Only sequences containing hits for the motif were included in the regression analysis"
        yield ""
        yield from tabbed(fit["Statistic"], list(map(number_text, fit["Value"].numbers.tolist())))
        yield from tabbed(points["Score"], points["Value"])

    def _motif_name(self) -> str:
        name, short_name = self.motif.shown_name, self.motif.short_name
        return name if short_name in (None, "", name) else f"{name} - {short_name}"


@analysis("single motif regression")
def regress_motif(
    job: AnalysisJob,
    *,
    track: MotifTrack,
    motif: Annotated[Motif, Key("Motif", "The motif whose sites are scored.")],
    values: Values,
    sequences: Sequences = None,
    skip: Skip = False,
    normalize: Normalize = False,
) -> Regression:
    """Fit a line to the sequences' values against the summed scores of one motif's sites, and test its slope."""
    require_kind(job, "Motif track", track, TrackKind.MOTIF)
    rows, layout = job.rows(sequences), track.sequences
    y = values.values_for(layout.names)
    warn_of_missing(y[rows], job.inputs["Sequence values"])
    if not len(rows := rows[~np.isnan(y[rows])]):
        raise MotifLabError("there are no sequences with a value to fit a line to")
    sites = TrackSites.of(track, [motif.name], rows)
    scores = _scores(job, sites)
    rows = rows[np.isin(rows, sites.sequence)] if skip else rows
    x, y = np.bincount(sites.sequence, scores, len(layout))[rows].astype(np.float64), y[rows]
    if normalize and len(x) and np.ptp(x) > 0:
        x = (x - x.min()) / np.ptp(x)
    statistics = {**_line_statistics(x, y), "Motif count": len(scores), "Motif score sum": float(scores.sum())}
    return Regression(motif, tuple(layout[row].shown_name for row in rows.tolist()), x, y, statistics, skip)


def _line_statistics(x: Floats, y: Floats) -> dict[str, float]:
    from scipy.special import stdtr

    if len(x) < 2 or not np.ptp(x) > 0:
        return dict.fromkeys(_LABELS, np.nan)
    with np.errstate(all="ignore"):
        dx, dy = x - x.mean(), (y - y.mean()) * (np.ptp(y) != 0)
        xx, freedom = dx @ dx, len(x) - 2
        slope = dx @ dy / xx
        r = np.clip(dx @ dy / np.sqrt(xx * (dy @ dy)), -1, 1)
        errors = ((dy - slope * dx) ** 2).sum()
        mean_error = errors / freedom if freedom else np.nan
        slope_error = np.sqrt(mean_error / xx)
        found = (
            *(slope, y.mean() - slope * x.mean(), slope_error, slope_error * np.sqrt((x**2).mean())),
            *(r, r**2, mean_error, errors, slope**2 * xx, 2 * stdtr(freedom, -abs(slope / slope_error))),
        )
    statistics = dict(zip(_LABELS, map(float, found), strict=True))
    return statistics | {"p-value": _checked_by_permutation(statistics["p-value"], x - x.mean(), dy)}


def _checked_by_permutation(p_value: float, dx: Floats, dy: Floats) -> float:
    """The t test fails where a few sequences have the sites and the values are skewed, as signals are.

    So the values are permuted, and if such a slope is clearly commoner than the test says, its frequency is the
    p-value. Each rotation of a permutation is another, and one Fourier transform gives the slopes of them all.
    """
    from scipy.special import bdtrc

    if not p_value < 0.05:
        return p_value
    random = np.random.default_rng(0)
    permuted = random.permuted(np.tile(dy, (1 + _PERMUTATIONS // len(dy), 1)), axis=1)
    slopes = np.fft.irfft(np.fft.rfft(permuted) * np.fft.rfft(random.permutation(dx)), len(dy))
    as_steep, draws = int(np.count_nonzero(np.abs(slopes) >= abs(dx @ dy) * (1 - 1e-9))), slopes.size
    return (as_steep + 1) / (draws + 1) if as_steep and bdtrc(as_steep - 1, draws, 2 * p_value) < 1e-3 else p_value
