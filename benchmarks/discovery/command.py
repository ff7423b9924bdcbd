"""False findings, power and cost of `motiflab discover`, beside another version of it."""

from __future__ import annotations

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks import peak_sets
from benchmarks.measure import ROOT, print_table, time_command, write_fasta
from benchmarks.peak_sets import NULLS, UNBOUND, fits, real_sets, records
from motiflab.base.dna import encode
from motiflab.data.motifs import Motif
from motiflab.declarations.context import Context
from tests.running import run_text

# All runs share one process, which spares the imports.
_RUN_ALL = """
import json, os, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
from motiflab.cli.main import main
sys.exit(any(main(arguments) for arguments in json.load(sys.stdin)))
"""


@dataclass
class Command:
    """`versions` has a Python for each. Results that `folder` holds already are not made again."""

    folder: Path
    versions: dict[str, str]
    draws: int

    def motifs(self, version: str, runs: dict[str, list[str]]) -> list[list[Motif]]:
        """For each name and its arguments, best first."""
        files = [self.folder / f"{version} {name}.mlx".replace("%", "") for name in runs]
        lines = [
            ["discover", *arguments, "--known", "JASPAR nematodes", "--threads", "1", "-silent", "-o", str(file)]
            for arguments, file in zip(runs.values(), files, strict=True)
            if not file.exists()
        ]
        python = self.versions[version]
        folder = ROOT if python == sys.executable else self.folder
        done = subprocess.run(
            [python, "-c", _RUN_ALL], input=json.dumps(lines), text=True, capture_output=True, cwd=folder
        )
        if done.returncode:
            raise SystemExit(done.stderr)
        return [_read(file) for file in files]

    def nulls(self) -> None:
        rows = []
        for name, (_, draw) in NULLS.items():
            runs = {f"{name} {seed}": draw(self.folder, seed) for seed in range(self.draws)}
            rows.append([name, *(sum(map(_has_finding, self.motifs(version, runs))) for version in self.versions)])
        print_table([f"Draws of {self.draws} with a significant motif", *self.versions], rows)
        alone = [self.motifs(version, {"unbound": [str(UNBOUND)]})[0] for version in self.versions]
        print_table(
            ["Significant", *self.versions],
            [["unbound.fa alone", *([m.consensus for m in own if m.properties["significant"]] for own in alone)]],
        )

    def power(self, folders: tuple[str, ...] = ("chip", "yeast")) -> None:
        for folder in folders:
            self._ranks(folder, {name: ([str(peaks)], expected) for name, peaks, expected, _ in real_sets(folder)})

    def untuned(self) -> None:
        self.power(("peaks",))

    def dilution(self) -> None:
        sets = {
            name: (peak_sets.diluted(self.folder, peaks), expected) for name, peaks, expected, _ in real_sets("chip")
        }
        self._ranks("10% peaks", sets)
        self._ranks("Mixtures", {own[0]: (arguments, own[2]) for own, arguments in peak_sets.mixtures(self.folder)})

    def _ranks(self, title: str, sets: dict[str, tuple[list[str], Path]]) -> None:
        rows = []
        for version in self.versions:
            results = self.motifs(version, {f"{title} {name}": arguments for name, (arguments, _) in sets.items()})
            right = {
                name: [motif for motif in motifs if fits(motif.frequencies, expected)][:1]
                for (name, (_, expected)), motifs in zip(sets.items(), results, strict=True)
            }
            missed = [name for name, own in right.items() if not own or own[0].properties["rank"] > 1]
            counts = len(sets) - len(missed), sum(map(len, right.values())), sum(map(_has_finding, right.values()))
            rows.append([version, *counts, " ".join(missed)])
        headings = ["The first motif fits", "One of three fits", "It is significant", "The first does not fit"]
        print_table([f"{title}, {len(sets)} sets", *headings], rows)

    def held_out(self, folder: str = "chip") -> None:
        """The first motif of every second peak tells the other peaks from unbound.fa."""
        runs, others = {}, {}
        for name, peaks, _, group in real_sets(folder):
            if group == "vertebrates":
                own = list(records(peaks).items())
                runs[f"half {name}"] = [str(write_fasta(self.folder / f"half_{name}.fa", own[::2]))]
                others[name] = [letters for _, letters in own[1::2]]
        areas = [
            [_area(motifs[0], peaks) for motifs, peaks in zip(self.motifs(version, runs), others.values(), strict=True)]
            for version in self.versions
        ]
        table = np.column_stack((areas, np.mean(areas, axis=1))).T
        rows = ([name, *(f"{area:.3f}" for area in row)] for name, row in zip([*others, "mean"], table, strict=True))
        print_table([f"AUROC, {folder}", *self.versions], rows)

    def held_out_untuned(self) -> None:
        self.held_out("peaks")

    def many_peaks(self) -> None:
        runs = {f"{count:,} peaks": peak_sets.large(self.folder, count) for count in (37_500, 150_000)}
        runs["150,000 in a genome"] = peak_sets.large(self.folder, 150_000, in_genome=True)
        rows = []
        for name, arguments in runs.items():
            given = ("discover", *arguments, "--known", "JASPAR vertebrates", "-o", self.folder / "report.html")
            for version, python in self.versions.items():
                used = time_command(*given, repeats=1, python=python)
                rows.append([name, version, f"{used.seconds:.1f}", f"{used.cpu_seconds:.1f}", f"{used.megabytes:.0f}"])
        print_table(["Input", "Version", "s", "CPU s", "MB"], rows)


def _read(file: Path) -> list[Motif]:
    if "#ID" not in file.read_text():
        return []
    context = Context()
    run_text(f'Motifs = new Motif Collection(File:"{file}")', context, "benchmark")
    return sorted(context.workspace.motifs.values(), key=lambda motif: motif.properties["rank"])


def _has_finding(motifs: list[Motif]) -> bool:
    return any(motif.properties["significant"] for motif in motifs)


def _area(motif: Motif, peaks: list[bytes]) -> float:
    """By the best log-odds against even bases, on either strand of the middle 100 bases."""
    weights = np.pad(np.log(4 * (0.99 * motif.frequencies + 0.0025)), ((0, 0), (0, 1)))

    def best(sequences) -> np.ndarray:
        codes = np.minimum([encode(own[len(own) // 2 - 50 :][:100].decode()) for own in sequences], 4)
        strands = np.stack((codes, np.where(codes < 4, 3 - codes, 4)[:, ::-1]))
        starts = 101 - len(weights)
        return sum(column[strands[:, :, j : j + starts]] for j, column in enumerate(weights)).max(axis=(0, 2))

    own, unbound = best(peaks), np.sort(best(records(UNBOUND).values()))
    return float((unbound.searchsorted(own) + unbound.searchsorted(own, "right")).mean() / 2 / len(unbound))
