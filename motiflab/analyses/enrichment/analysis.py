"""The declaration of `motif enrichment`, and the steps from the evidence to its result."""

from __future__ import annotations

from typing import Annotated

import numpy as np

from motiflab.algorithms.statistics import qvalues
from motiflab.analyses.declare import AnalysisJob, analysis
from motiflab.analyses.enrichment.evidence import Evidence
from motiflab.analyses.enrichment.independence import explained_by
from motiflab.analyses.enrichment.on_controls import ControlEvidence
from motiflab.analyses.enrichment.on_tracks import TrackEvidence, scanned_dna
from motiflab.analyses.enrichment.ranking import (
    Families,
    Threshold,
    as_notes,
    motifs_to_test,
    q_column,
    ranked_table,
)
from motiflab.analyses.enrichment.snapshot import Enrichment
from motiflab.analyses.items import ordered
from motiflab.analyses.significance import check_threshold
from motiflab.analyses.sites import require_kind
from motiflab.base.arrays import Ints
from motiflab.base.errors import MotifLabError, counted, listed, warn
from motiflab.data.controls import Controls
from motiflab.data.groups import MotifCollection, MotifPartition, SequenceCollection
from motiflab.data.motifs import Motif
from motiflab.data.tracks import DnaTrack, RegionTrack, TrackKind
from motiflab.declarations.parameters import Key
from motiflab.report.content import Column, Note, Shows

_Set = SequenceCollection | None
_FOR_TRACKS = (
    "Motif track",
    "Control track",
    "Target set",
    "Control set",
    "Match controls",
    "DNA track",
    "Control DNA",
)


@analysis("motif enrichment")
def motif_enrichment(
    job: AnalysisJob,
    *,
    controls: Annotated[
        Controls | None, Key("Controls", "The targets and their controls, made by `new Controls`.")
    ] = None,
    motifs: Annotated[
        MotifCollection | None, Key("Motifs", "The motifs to test; by default those of the tracks, or all.")
    ] = None,
    pvalue: Annotated[
        float | None, Key("Site p-value", "With `Controls`, one threshold for all motifs; else each gets its best.")
    ] = None,
    track: Annotated[
        RegionTrack | None, Key("Motif track", "Sites that you have found, instead of `Controls`.")
    ] = None,
    control_track: Annotated[
        RegionTrack | None, Key("Control track", "The sites of the same scan on control DNA, such as a shuffle.")
    ] = None,
    target_set: Annotated[
        _Set, Key("Target set", "By default all sequences; with one track, all but the controls.")
    ] = None,
    control_set: Annotated[
        _Set, Key("Control set", "By default the targets' own sequences; with one track, all the others.")
    ] = None,
    match: Annotated[bool | None, Key("Match controls", "For tracks: compare only sequences of like make-up.")] = None,
    dna: Annotated[DnaTrack | None, Key("DNA track", "For GC content; by default the DNA that was scanned.")] = None,
    control_dna: Annotated[DnaTrack | None, Key("Control DNA", "The same for the control track.")] = None,
    families: Families = None,
    threshold: Threshold = 0.05,
) -> Enrichment:
    """Find the motifs that more targets than controls have a site of, and which of them are findings of their own.

    Give `Controls`; or two tracks; or one track and two sets of sequences. The p-value is from Fisher's test,
    one-sided, and the q-value corrects it for all the motifs. `Explained by` names the stronger motif whose family or
    sites account for an enriched one. There is a warning if unmatched sets differ in GC content or length.
    """
    check_threshold(threshold)
    context, workspace = job.context, job.context.workspace
    if controls is not None:
        if unused := [f"'{key}'" for key in _FOR_TRACKS if key in job.inputs]:
            raise MotifLabError(f"'Controls' has the targets and the controls, so leave out {listed(unused, 'and')}")
        models = motifs_to_test(job, motifs, pvalue)
        scanned = ControlEvidence(models, controls, context.sequences, pvalue, context.settings.threads)
        return _result(models, scanned, families, threshold, controls.notes)
    if track is None:
        raise MotifLabError("give 'Controls', or a 'Motif track'", hint="first write: C = new Controls(Shuffle:DNA)")
    if pvalue is not None:
        raise MotifLabError("'Site p-value' goes with 'Controls': the sites of a track have their threshold already")

    other = control_track or track
    require_kind(job, "Motif track", track, TrackKind.MOTIF)
    require_kind(job, "Control track", other, TrackKind.MOTIF)
    rows = _rows(job, target_set, control_set, one_track=other is track)
    dna = dna or scanned_dna(track, workspace) or (_only_dna(job) if other is track else None)
    control_dna = control_dna or (dna if other is track else scanned_dna(other, workspace))
    if motifs is None:
        types = dict.fromkeys(track.regions.type_names + other.regions.type_names)
        motifs = MotifCollection(tuple(name for name in types if name in workspace.motifs))
    models, both = context.motifs(motifs), (dna, control_dna) if dna and control_dna else None
    return _result(models, TrackEvidence(motifs.names, (track, other), rows, both, bool(match)), families, threshold)


def _only_dna(job: AnalysisJob) -> DnaTrack | None:
    tracks = list(job.context.workspace.all_of(DnaTrack).values())
    return tracks[0] if len(tracks) == 1 else None


def _rows(job: AnalysisJob, target_set: _Set, control_set: _Set, one_track: bool) -> tuple[Ints, Ints]:
    targets = job.rows(target_set)
    controls = targets if control_set is None else job.rows(control_set)
    if one_track:
        if target_set is None and control_set is None:
            raise MotifLabError(
                "there is nothing to compare the sites with",
                hint="give a 'Control track' that is not the motif track, or a 'Target set' and a 'Control set'",
            )
        targets = np.setdiff1d(targets, controls) if target_set is None else targets
        controls = np.setdiff1d(job.rows(None), targets) if control_set is None else controls
        if shared := len(np.intersect1d(targets, controls)):
            warn(f"the controls are taken without the {counted(shared, 'sequence')} that are targets too")
            controls = np.setdiff1d(controls, targets)
    for noun, rows in (("targets", targets), ("controls", controls)):
        if not len(rows):
            raise MotifLabError(f"there are no sequences among the {noun}")
    return targets, controls


def _result(
    motifs: tuple[Motif, ...],
    evidence: Evidence,
    given: MotifPartition | None,
    threshold: float,
    notes: tuple[str, ...] = (),
) -> Enrichment:
    for text in evidence.warnings:
        warn(text)
    columns, found = _columns(evidence, threshold), evidence.found
    significant = np.array(list(map(bool, columns["q-value"].markup)), bool)
    order = ordered([motif.name for motif in motifs], found.log_p, -found.log_depletion_p, -found.hits.sum(axis=1))
    enriched = order[significant[order]]
    table, family, explainers = ranked_table(
        motifs,
        order,
        columns.values(),
        given,
        lambda own: np.where(significant, explained_by(evidence, enriched, own, threshold), -1),
    )
    findings = np.flatnonzero(significant[order] & (explainers < 0))
    sites = evidence.best_sites(enriched, order[findings])
    said = as_notes([evidence.compared, *notes])
    methods = (
        f"{evidence.compared} were tested for {counted(len(motifs), 'motif')}. {evidence.methods} A motif was enriched"
        f" at a false discovery rate of {threshold:g} (Benjamini and Hochberg). It was an independent finding unless it"
        " was of the family of a stronger one, or lost its excess once the sites that overlap a stronger one's were"
        " set aside."
    )
    warnings = (Note(text, True) for text in evidence.warnings)
    result = Enrichment(table, family, significant[order], sites, (*said, *warnings), explainers, methods)
    leader, rule = evidence.leader(order[findings])
    return result.led_by(int(findings[leader]), rule) if leader else result


def _columns(evidence: Evidence, threshold: float) -> dict[str, Column]:
    test, found = evidence.test, evidence.found
    hits, other_hits = found.hits, found.other_hits
    share = 100 * hits.sum(axis=1) / test.size.sum()
    control_share = 100 * (other_hits * test.size / test.other_size).sum(axis=1) / test.size.sum()
    with np.errstate(divide="ignore", invalid="ignore"):
        fold = share / control_share
    central_fold, central_p = evidence.placings.centrality()
    q = qvalues(np.exp(found.log_p))
    columns = (
        Column("Target sequences", hits.sum(axis=1), Shows.COUNT),
        Column("Target percent", share, Shows.PERCENT, help="The targets with at least one site."),
        Column("Control sequences", other_hits.sum(axis=1), Shows.COUNT),
        Column("Control percent", control_share, Shows.PERCENT, help="The controls with a site, by weight."),
        Column("Fold change", fold, Shows.NUMBER, help="The share of the targets over that of the controls."),
        Column("p-value", np.exp(found.log_p), Shows.P_VALUE, help="Fisher's test, one-sided."),
        q_column(q, (q <= threshold) & (test.excess(hits, other_hits) > 1e-9)),
        Column(
            "Central fold", central_fold, Shows.NUMBER, help="Best sites in the central window, over those expected."
        ),
        Column("Central p-value", central_p, Shows.P_VALUE, help="Whether the best sites gather at the centre."),
        Column(
            "Positions",
            tuple(evidence.placings.histograms()),
            Shows.HISTOGRAM,
            help="The best sites, from start to end.",
        ),
        Column("Threshold", evidence.thresholds, Shows.P_VALUE, help="The highest p-value of a site that counts."),
        Column(
            "Depletion q-value",
            qvalues(np.exp(found.log_depletion_p)),
            Shows.P_VALUE,
            help="The same as the q-value, for fewer targets than controls with a site.",
        ),
    )
    return {column.heading: column for column in columns}
