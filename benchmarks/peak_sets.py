"""Inputs for the benchmarks of `enrich` and `discover`: sets with nothing in them, diluted peaks, and large sets.

Each is a list of the arguments that both commands take. The files go into a folder, and depend only on the seed.
"""

from __future__ import annotations

import csv
import runpy
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.measure import SHARED, write_fasta

DATA = SHARED / "data"
GENOME = DATA / "genome/sacCer3_II_IV_XVI.fa"
UNBOUND = DATA / "peaks/unbound.fa"
_LETTERS = np.frombuffer(b"ACGT", np.uint8)


@cache
def records(path: Path) -> dict[str, bytes]:
    parts = (part.split(b"\n", 1) for part in path.read_bytes().split(b">")[1:])
    return {header.split()[0].decode(): letters.replace(b"\n", b"") for header, letters in parts}


@cache
def _judge() -> dict:
    return runpy.run_path(str(DATA / "match_motif.py"))


def matrix_in(path: Path) -> np.ndarray:
    return np.array(_judge()["read_meme"](path)[0][1])


def fits(frequencies: np.ndarray, expected: Path) -> bool:
    return bool(_judge()["score"]([("found", frequencies)], matrix_in(expected))[0]["match"])


def real_sets(folder: str) -> Iterator[tuple[str, Path, Path, str]]:
    """The name, peaks, expected matrix and JASPAR group of each set of `chip`, `yeast` or `peaks`."""
    with (DATA / folder / "index.tsv").open() as index:
        for entry in csv.DictReader(index, delimiter="\t"):
            group = "fungi" if folder == "yeast" or entry["set"].startswith("y_") else "vertebrates"
            yield entry["set"], DATA / folder / entry["file"], DATA / folder / entry["expected_file"], group


def _fasta(path: Path, sequences) -> str:
    return str(write_fasta(path, ((f"{path.stem}_{number}", bytes(own)) for number, own in enumerate(sequences))))


def _codes(rng: np.random.Generator, count: int, length: int, gc) -> np.ndarray:
    which = rng.integers(2, size=(count, length), dtype=np.uint8)
    return np.where(rng.random((count, length), np.float32) < gc, 1 + which, 3 * which)


def _windows(folder: Path, seed: int, tilt: float) -> list[str]:
    """2,000 windows of 200 bases. With a tilt, a window's chance grows that many nats for each point of GC."""
    rng, genome = np.random.default_rng(seed), records(GENOME)
    names, sizes = list(genome), np.array([len(letters) - 200 for letters in genome.values()])
    chromosomes = rng.choice(len(names), 40_000, p=sizes / sizes.sum())
    places = [(names[c], int(start)) for c, start in zip(chromosomes, rng.integers(sizes[chromosomes]), strict=True)]
    gc = np.array([sum(genome[name].count(base, at, at + 200) for base in (b"C", b"G")) / 2 for name, at in places])
    chosen = np.argsort(-(tilt * gc + rng.gumbel(size=len(gc))))[:2000]
    path = folder / f"windows_{tilt}_{seed}.bed"
    path.write_text("".join(f"{name}\t{at}\t{at + 200}\n" for name, at in map(places.__getitem__, chosen)))
    return [str(path), "--reference", str(GENOME)]


def _halves(folder: Path, seed: int) -> list[str]:
    sequences = list(records(UNBOUND).values())
    order = np.random.default_rng(seed).permutation(len(sequences))
    one, other = (_fasta(folder / f"half{i}_{seed}.fa", (sequences[row] for row in order[i::2])) for i in (0, 1))
    return [one, "--control", other]


def _unlike(folder: Path, seed: int, length: int) -> list[str]:
    rng = np.random.default_rng(seed)
    one, other = (
        _fasta(folder / f"gc{gc}_{length}_{seed}.fa", _LETTERS[_codes(rng, 2000, length, gc / 100)]) for gc in (55, 42)
    )
    return [one, "--control", other]


def _humped(folder: Path, seed: int, has_control: bool) -> list[str]:
    """2,000 sequences whose GC content rises from 40% to 55% at the centre."""
    rng, gc = np.random.default_rng(seed), 0.4 + 0.15 * np.exp(-0.5 * ((np.arange(200) - 100) / 25) ** 2)
    peaks = _fasta(folder / f"hump_{seed}.fa", _LETTERS[_codes(rng, 2000, 200, gc)])
    control = _fasta(folder / f"flat_{seed}.fa", _LETTERS[_codes(rng, 4000, 200, gc.mean())])
    return [peaks, *["--control", control] * has_control]


# For each kind of null: the JASPAR group that goes with it, and a draw from a folder and a seed.
NULLS: dict[str, tuple[str, Callable[[Path, int], list[str]]]] = {
    "random genome windows": ("fungi", lambda folder, seed: _windows(folder, seed, 0)),
    "GC-rich genome windows": ("fungi", lambda folder, seed: _windows(folder, seed, 0.3)),
    "halves of unbound.fa": ("vertebrates", _halves),
    "55% GC against 42%, 100 bases": ("vertebrates", lambda folder, seed: _unlike(folder, seed, 100)),
    "55% GC against 42%, 200 bases": ("vertebrates", lambda folder, seed: _unlike(folder, seed, 200)),
    "GC-rich centres against shuffles": ("vertebrates", lambda folder, seed: _humped(folder, seed, False)),
    "GC-rich centres against even DNA": ("vertebrates", lambda folder, seed: _humped(folder, seed, True)),
}


def diluted(folder: Path, peaks: Path) -> list[str]:
    """100 of the peaks among 900 unbound windows."""
    return [_fasta(folder / f"diluted_{peaks.stem}.fa", _blend(1, {peaks: 100, UNBOUND: 900}))]


def mixtures(folder: Path) -> Iterator[tuple[tuple[str, Path, Path, str], list[str]]]:
    """Five small sets for each of `chip`: 45 of its peaks, 15 of another factor and 120 unbound windows."""
    sets = list(real_sets("chip"))
    for (number, (name, peaks, *rest)), step in product(enumerate(sets), range(1, 6)):
        other, others = sets[(number + 3 * step) % len(sets)][:2]
        sequences = _blend(step, {peaks: 45, others: 15, UNBOUND: 120})
        yield (f"{name}+{other}", peaks, *rest), [_fasta(folder / f"{name}_{other}.fa", sequences)]


def _blend(seed: int, counts: dict[Path, int]) -> list[bytes]:
    """So many of each file, cut to their central 100 bases, in a random order."""
    rng, chosen = np.random.default_rng(seed), []
    for path, count in counts.items():
        own = list(records(path).values())
        chosen += [own[row][len(own[row]) // 2 - 50 :][:100] for row in rng.choice(len(own), count, replace=False)]
    return [chosen[row] for row in rng.permutation(len(chosen))]


# The factor, the share of the large set that has its site, and the site's usual start.
PLANTED = (("CTCF", 0.4, 90), ("JUND", 0.15, 40), ("GABPA", 0.1, 150))


def large(folder: Path, count: int, in_genome: bool = False) -> list[str]:
    """Peaks of 200 bases and varied GC content with the `PLANTED` sites: as FASTA, or as a tenth of a genome."""
    rng = np.random.default_rng(1)

    def windows() -> np.ndarray:
        return _codes(rng, count, 200, rng.normal(0.46, 0.07, (count, 1)))

    codes = windows()
    for name, share, start in PLANTED:
        rows = np.flatnonzero(rng.random(count) < share)
        starts = start + rng.integers(-20, 20, len(rows))
        for offset, column in enumerate(matrix_in(DATA / f"chip/{name}.expected.meme")):
            codes[rows, starts + offset] = rng.choice(4, len(rows), p=column / column.sum())
    if not in_genome:
        return [_fasta(folder / f"large{count}.fa", _LETTERS[codes])]
    genome = _LETTERS[np.hstack([codes, *(windows() for _ in range(9))])]
    write_fasta(folder / f"genome{count}.fa", [("chr1", genome.tobytes())])
    (folder / f"large{count}.bed").write_text(
        "".join(f"chr1\t{at}\t{at + 200}\n" for at in range(0, 2000 * count, 2000))
    )
    return [str(folder / f"large{count}.bed"), "--reference", str(folder / f"genome{count}.fa")]
