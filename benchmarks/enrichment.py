"""False findings, power and cost of `motiflab enrich`: `python -m benchmarks.enrichment [PART ...]`.

With `--before PYTHON`, the motiflab of that interpreter runs on the same inputs. Where its table has no
`Explained by`, the first enriched motif of each family counts as a finding.
"""

from __future__ import annotations

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks import peak_sets
from benchmarks.measure import ROOT, machine, print_table, time_command
from benchmarks.peak_sets import DATA, GENOME, NULLS, UNBOUND, fits, real_sets
from motiflab.declarations.context import Context
from tests.running import run_text

PEAKS = ROOT / "protocols/data/Gm12878.CTCF.top500.w200.fa"
Rows = list[dict[str, str]]

# All runs share one process, which spares the imports.
_RUN_ALL = """
import json, os, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
from motiflab.cli.main import main
sys.exit(any(main(arguments) for arguments in json.load(sys.stdin)))
"""


class Bench:
    def __init__(self, folder: Path, before: str | None, draws: int) -> None:
        self.folder, self.draws = folder, draws
        self.versions = {"now": sys.executable} | ({"before": before} if before else {})

    def tables(self, version: str, runs: list[tuple[list[str], str]]) -> list[Rows]:
        """For each list of arguments and JASPAR group."""
        files = [self.folder / f"{number}.tsv" for number in range(len(runs))]
        lines = [
            ["enrich", *arguments, "--motifs", f"JASPAR 2024 {group}", "--threads", "1", "-silent", "-o", str(file)]
            for (arguments, group), file in zip(runs, files, strict=True)
        ]
        command, folder = [self.versions[version], "-c", _RUN_ALL], ROOT if version == "now" else self.folder
        done = subprocess.run(command, input=json.dumps(lines), text=True, capture_output=True, cwd=folder)
        if done.returncode:
            raise SystemExit(done.stderr)
        return [list(csv.DictReader(file.read_text().splitlines(), delimiter="\t")) for file in files]

    def nulls(self) -> None:
        rows = []
        for name, (group, draw) in NULLS.items():
            runs = [(draw(self.folder, seed), group) for seed in range(self.draws)]
            counts = ([len(findings(table)) for table in self.tables(version, runs)] for version in self.versions)
            rows.append([name, *(f"{np.count_nonzero(own)} (at most {max(own)} findings)" for own in counts)])
        print_table([f"Draws of {self.draws} with a finding", *self.versions], rows)

    def cases(self) -> None:
        """Single inputs whose right answer is known."""
        peaks = {name: str(DATA / f"genome/{name}.narrowPeak") for name in ("Abf1", "Reb1", "Rap1")}
        runs = {
            "unbound.fa alone": ([str(UNBOUND)], "vertebrates"),
            "500 CTCF peaks": ([str(PEAKS)], "vertebrates"),
            **{f"{name} peaks": ([str(DATA / f"chip/{name}.fa")], "vertebrates") for name in ("STAT3", "SP1")},
            **{f"{name} in its genome": ([file, "--reference", str(GENOME)], "fungi") for name, file in peaks.items()},
            "Abf1 against Reb1": ([peaks["Abf1"], "--control", peaks["Reb1"], "--reference", str(GENOME)], "fungi"),
        }
        for version in self.versions:
            rows = [
                [
                    name,
                    len(enriched(table)),
                    _named(findings(table)),
                    _named([row for row in table[::-1] if float(row.get("Depletion q-value", 1)) <= 0.05]),
                    sum(row["Targets with a site"] == row["Controls with a site"] == "0" for row in table),
                ]
                for name, table in zip(runs, self.tables(version, list(runs.values())), strict=True)
            ]
            print_table([version, "Enriched", "Findings", "Depleted", "Motifs without any site"], rows)

    def power(self, folders: tuple[str, ...] = ("chip", "yeast")) -> None:
        for folder in folders:
            sets = list(real_sets(folder))
            self._firsts(folder, sets, [[str(peaks)] for _, peaks, _, _ in sets])

    def untuned(self) -> None:
        self.power(("peaks",))
        sets = [own for own in real_sets("peaks") if own[3] == "fungi"]
        self._firsts("yeast of peaks, --reference", sets, [[str(own[1]), "--reference", str(GENOME)] for own in sets])

    def dilution(self) -> None:
        sets = list(real_sets("chip"))
        self._firsts("10% peaks", sets, [peak_sets.diluted(self.folder, peaks) for _, peaks, _, _ in sets])
        self._firsts("Mixtures", *map(list, zip(*peak_sets.mixtures(self.folder), strict=True)))

    def _firsts(self, title: str, sets: list[tuple[str, Path, Path, str]], inputs: list[list[str]]) -> None:
        rows = []
        for version in self.versions:
            tables = self.tables(version, [(arguments, own[3]) for arguments, own in zip(inputs, sets, strict=True)])
            first, found, missed = 0, 0, []
            for (name, _, expected, group), table in zip(sets, tables, strict=True):
                first += (is_first := fits(_jaspar(group)[table[0]["ID"]], expected))
                found += any(fits(_jaspar(group)[row["ID"]], expected) for row in enriched(table))
                missed += [name] * (not is_first)
            median = np.median([len(findings(table)) for table in tables])
            rows.append([version, first, found, f"{median:g}", " ".join(missed)])
        headings = ["The first motif fits", "An enriched motif fits", "Median findings", "The first does not fit"]
        print_table([f"{title}, {len(sets)} sets", *headings], rows)

    def small(self) -> None:
        yeast = [str(DATA / "genome/Abf1.narrowPeak"), "--reference", str(GENOME)]
        runs = {
            "500 CTCF peaks": ([str(PEAKS)], "vertebrates"),
            "Abf1 in its genome": (yeast, "fungi"),
            "yeast/GCN4_YPD": ([str(DATA / "yeast/GCN4_YPD.fa")], "fungi"),
        }
        self._timed(runs, "report.html", 5)

    def linear(self) -> None:
        runs = {f"{n:,} peaks": (peak_sets.large(self.folder, n), "vertebrates") for n in (37_500, 75_000, 150_000)}
        self._timed(runs, "motifs.tsv", 1)

    def large(self) -> None:
        names = ("150,000 peaks", "150,000 in a genome")
        runs = {name: (peak_sets.large(self.folder, 150_000, "genome" in name), "vertebrates") for name in names}
        self._timed(runs, "motifs.tsv", 1)

    def _timed(self, runs: dict[str, tuple[list[str], str]], output: str, repeats: int) -> None:
        rows = []
        for name, (arguments, group) in runs.items():
            given = ("enrich", *arguments, "--motifs", f"JASPAR {group}", "-o", self.folder / output)
            for version, python in self.versions.items():
                used = time_command(*given, repeats=repeats, python=python)
                size = (self.folder / output).stat().st_size / 1e6
                rows.append(
                    [
                        name,
                        version,
                        f"{used.seconds:.1f}",
                        f"{used.cpu_seconds:.1f}",
                        f"{used.megabytes:.0f}",
                        f"{size:.1f}",
                    ]
                )
        print_table(["Input", "Version", "s", "CPU s", "MB", f"MB of {output}"], rows)


@cache
def _jaspar(group: str) -> dict[str, np.ndarray]:
    context = Context()
    run_text(f"Motifs = new Motif Collection(Collection:JASPAR 2024 {group})", context, "benchmark")
    return {name: motif.frequencies for name, motif in context.workspace.motifs.items()}


def enriched(table: Rows) -> Rows:
    return [row for row in table if float(row["q-value"]) <= 0.05]


def findings(table: Rows) -> Rows:
    return [row for row in enriched(table) if not row.get("Explained by", row["Family"] != row["ID"])]


def _named(rows: Rows) -> str:
    return f"{len(rows)}: {' '.join(row['Name'] for row in rows[:6])}" if rows else "0"


def main() -> None:
    parts = ("cases", "nulls", "power", "dilution", "untuned", "small", "linear", "large")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}; all by default")
    parser.add_argument("--before", metavar="PYTHON")
    parser.add_argument("--draws", type=int, default=20)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    print(machine(), end="\n\n")
    with tempfile.TemporaryDirectory() as folder:
        for part in options.parts or parts:
            getattr(Bench(Path(folder), options.before, options.draws), part)()
            sys.stdout.flush()


if __name__ == "__main__":
    main()
