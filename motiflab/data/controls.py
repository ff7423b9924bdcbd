"""Control DNA, and the targets as they are compared with it."""

from __future__ import annotations

import enum
from dataclasses import dataclass, replace

import numpy as np

from motiflab.base.arrays import Bytes, Ints, frozen, offsets_of, pieces
from motiflab.base.errors import MotifLabError, counted
from motiflab.data.objects import DataObject
from motiflab.data.sequences import SequenceSet


class Origin(enum.Enum):
    SHUFFLES = "shuffles"
    GENOME = "matched genome windows"
    PROMOTERS = "other promoters"
    MATCHED = "matched controls"
    GIVEN = "controls"

    @property
    def is_drawn(self) -> bool:
        """Then the controls have no middles of their own. Other peaks do, and so do promoters."""
        return self in (Origin.SHUFFLES, Origin.GENOME)


@dataclass(frozen=True, eq=False)
class Pool:
    """Sequences as codes, one after another. Each is compared only with sequences of its own stratum."""

    codes: Bytes
    offsets: Ints
    strata: Ints

    def __post_init__(self) -> None:
        object.__setattr__(self, "codes", frozen(self.codes))

    @classmethod
    def of(cls, codes: Bytes, offsets: Ints) -> Pool:
        return cls(codes, offsets, np.zeros(len(offsets) - 1, np.int64))

    def __len__(self) -> int:
        return len(self.strata)

    @property
    def lengths(self) -> Ints:
        return np.diff(self.offsets)

    def take(self, rows: Ints) -> Pool:
        lengths = self.lengths[rows]
        return Pool(pieces(self.codes, self.offsets[rows], lengths), offsets_of(lengths), self.strata[rows])


@dataclass(frozen=True, eq=False)
class Controls(DataObject, type_name="Controls"):
    """`sequences` are the targets that count, and `targets` has their DNA from base `starts` of each.

    That DNA may have been cut to the controls' length, or masked with N. Every stratum has targets and controls.
    Shuffle j is of target j modulo their number. `notes` say what was left out, for reports.
    """

    sequences: SequenceSet
    starts: Ints
    targets: Pool
    controls: Pool
    origin: Origin
    notes: tuple[str, ...] = ()

    @property
    def sizes(self) -> tuple[Ints, Ints]:
        """The targets in each stratum, and the controls."""
        return np.bincount(self.targets.strata), np.bincount(self.controls.strata)

    def rows(self, sequences: SequenceSet) -> Ints:
        """The places of the targets among `sequences`, which must still hold them all as they were."""
        rows = np.array([sequences.index.get(name, -1) for name in self.sequences.names], np.int64)
        if (rows < 0).any() or (sequences.lengths[rows] != self.sequences.lengths).any():
            raise MotifLabError("the Controls were made for other sequences", hint="make them again with 'new'")
        return rows

    def keeping(self, targets: Ints, controls: Ints) -> Controls:
        return replace(
            self,
            sequences=self.sequences.take(targets),
            starts=self.starts[targets],
            targets=self.targets.take(targets),
            controls=self.controls.take(controls),
        )

    def summary(self) -> str:
        controls = counted(len(self.controls), self.origin.value.removesuffix("s"))
        return f"{controls} for {counted(len(self.targets), 'target')}"
