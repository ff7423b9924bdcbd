"""What the discovery programs share: their usual keys, the way to a corpus, and the way back to motifs and sites."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import numpy as np

from motiflab.algorithms.discovery.background import markov, transitions_of
from motiflab.algorithms.discovery.corpus import WIDEST, Corpus, CorpusSites, FoundMotif
from motiflab.algorithms.markov import normalized
from motiflab.base import dna
from motiflab.base.arrays import Floats, Ints, owners
from motiflab.base.errors import MotifLabError, counted, listed, warn
from motiflab.base.log import log, progress
from motiflab.data.background import BackgroundModel
from motiflab.data.models.gapped import GappedModel
from motiflab.data.motifs import Motif
from motiflab.data.objects import Value
from motiflab.data.regions import Regions
from motiflab.data.tracks import DnaTrack, NumericTrack
from motiflab.declarations.parameters import Key
from motiflab.programs.declare import Findings, ProgramJob, require_range
from motiflab.programs.discovery.controls import Control, as_controls

if TYPE_CHECKING:
    from motiflab.algorithms.discovery.contrast import Contrast

NARROWEST = 3
_LEARNT_ORDER = 2

Number = Annotated[int, Key("Number of motifs", "The most motifs to return.")]
MinLength = Annotated[int | None, Key("Min motif length", "The shortest motif; 6 unless `Max motif length` is less.")]
MaxLength = Annotated[int | None, Key("Max motif length", "The longest motif; 24 unless `Min motif length` is more.")]
Priors = Annotated[
    NumericTrack | None,
    Key("Priors", "How likely a site is at each base, on any scale from 0 up. A window has the mean of its bases."),
]
Background = Annotated[
    BackgroundModel | None, Key("Background", "A Markov model. Without it, one of order 2 is learnt from the input.")
]
SkipRepeats = Annotated[bool, Key("Skip repeats", "Leave out poly-A runs and other short tandem repeats.")]


def lengths_between(shortest: int | None, longest: int | None) -> tuple[int, int]:
    for key, value in (("Min motif length", shortest), ("Max motif length", longest)):
        if value is not None:
            require_range({key: value}, NARROWEST, WIDEST)
    shortest = shortest or min(6, longest or 6)
    longest = longest or max(24, shortest)
    if shortest > longest:
        raise MotifLabError(f"'Min motif length' ({shortest}) is above 'Max motif length' ({longest})")
    return shortest, longest


def corpus_of(track: DnaTrack, width: int, prior: Floats | None = None, skip_repeats: bool = False) -> Corpus:
    """Refuses sequences in which a motif of that width has no place."""
    corpus = Corpus.of(track.codes, track.sequences.offsets, prior)
    if np.diff(np.flatnonzero(corpus.codes == dna.UNKNOWN), prepend=-1).max() <= width:
        raise MotifLabError(f"no sequence has {width} bases in a row without an N, so no motif of that length fits")
    if prior is not None and not corpus.window_priors(width).any():
        raise MotifLabError("the priors are 0 wherever a site could be", hint="add a little: increase Priors by 0.001")
    return corpus.without_tandem_repeats() if skip_repeats else corpus


def relative_priors(job: ProgramJob, priors: NumericTrack | None) -> Floats | None:
    """Scaled to a mean of 1."""
    if priors is None:
        return None
    values = job.priors(priors)
    if not (np.isfinite(values) & (values >= 0)).all():
        raise MotifLabError(
            f"Priors must be finite and not negative, but they range from {values.min():g} to {values.max():g}",
            hint="scale them first: normalize Priors from range [dataset.min, dataset.max] to range [0.001, 1]",
        )
    return values / values.mean() if values.any() else values


def background_of(corpus: Corpus, model: BackgroundModel | None) -> Floats:
    if model is None:
        return markov(corpus, transitions_of(corpus, _LEARNT_ORDER), corpus.bases)
    return markov(corpus, model.transitions, model.bases)


def contrast_for(job: ProgramJob, control: Control) -> tuple[Ints, Contrast]:
    """Which of the job's sequences to search, and the contrast that tests what is found."""
    from motiflab.algorithms.discovery.contrast import Contrast

    rows, controls = as_controls(control, source_of(job), job.rows, job.context)
    return rows, Contrast.of(controls, None, job.context.random())


def source_of(job: ProgramJob) -> DnaTrack:
    """The DNA of all sequences."""
    track = job.dna_track or job.sources[0]
    assert isinstance(track, DnaTrack)
    return track


def _tested(motif: FoundMotif, contrast: Contrast) -> FoundMotif:
    """With its p-value, and what goes with that. Of a gapped motif, the commoner form is tested."""
    matrix = np.delete(motif.matrix, motif.gap[0], axis=0) if motif.gap and motif.gap[1] < 0.5 else motif.matrix
    return replace(motif, figures={**motif.figures, **contrast.figures(contrast.judge(normalized(matrix)))})


def first_of(motifs: Iterable[FoundMotif], number: int) -> list[FoundMotif]:
    """So many motifs of a method that finds one after another, by falling score."""
    require_range({"Number of motifs": number}, 1)
    found = []
    with progress("Finding motifs", number) as advance:
        for motif in itertools.islice(motifs, number):
            found.append(motif)
            advance(1)
    return sorted(found, key=lambda motif: -motif.figures["score"])


def findings(corpus: Corpus, found: Sequence[FoundMotif], wanted: int, rows: Ints, test: Contrast | None) -> Findings:
    """`rows` are the corpus's sequences among those of the job. Without `test`, the motifs have their p-values."""
    found = [_tested(motif, test) if test else motif for motif in found if len(motif.sites)]
    if len(found) < wanted:
        warn(f"found {counted(len(found), 'motif')}, not {wanted}: the sequences hold no more")
    if not found:
        return Findings()
    tell_of_chance([motif.figures for motif in found])
    motifs = tuple(_motif(corpus, motif, rank) for rank, motif in enumerate(found, 1))
    sites = CorpusSites.concatenate([motif.sites for motif in found])
    sequence = corpus.sequence_of(sites.start)
    start = sites.start - corpus.offsets[sequence]
    regions = Regions.of(
        rows[sequence],
        start,
        start + sites.width,
        strand=np.where(sites.reverse, -1, 1),
        score=sites.score,
        type=owners(np.array([len(motif.sites) for motif in found])),
        type_names=[motif.name for motif in motifs],
    )
    return Findings(regions, motifs)


def tell_of_chance(figures: Sequence[Mapping[str, Value]]) -> None:
    weak = [str(rank) for rank, own in enumerate(figures, 1) if not own["significant"]]
    if weak and len(weak) == len(figures):
        warn("no motif is significant (p <= 0.01): those returned may well be chance")
    elif weak:
        log.info(f"not significant, and so perhaps chance: motif {listed(weak, 'and')} of {len(figures)}")


def _motif(corpus: Corpus, found: FoundMotif, rank: int) -> Motif:
    sequences = len(np.unique(corpus.sequence_of(found.sites.start)))
    figures = {"rank": rank, "sites": len(found.sites), "sequences": sequences, **found.figures}
    if found.gap is None:
        return Motif(f"found{rank}", found.matrix, properties=figures)
    return replace(GappedModel(found.matrix, *found.gap).motif(f"found{rank}", figures), site_count=len(found.sites))
