"""Telling the text formats of tracks apart. One function decides, so no two formats claim a file."""

from __future__ import annotations

import re
from collections.abc import Callable

from motiflab.base.source import Source
from motiflab.formats.layouts import LAYOUTS, Layout
from motiflab.formats.table import LIKE_NUMBER, first_rows
from motiflab.formats.table_parts import layout_shown

# Spreadsheets, R and pandas quote it, drop its #, or put a cell before it.
_GAP = r'[\t ,;"]'
VCF_HEADER = rf"^{_GAP}*#? ?(?i:CHROM{_GAP}+POS{_GAP}+ID{_GAP}+REF{_GAP}+ALT(?:{_GAP}+QUAL.*|{_GAP}*))$"
_MARKS = {
    "VCF": rf'\A\s*"?##fileformat=VCF|{VCF_HEADER}',
    "CisML": r"<cis-element-search",
    "MATCH": r"^ *Inspecting sequence ID|^Search for sites by WeightMatrix",
    "ChIPMunk": r"^ *WORD\|\d",
    "ClusterBuster": r"^ *Location: *\d+ +to +\d+",
    "Clover": r"^ *\*\*\* Motif Instances|^ *>.*\n\s*\S.* \d+ +- +\d+ +[-+] ",
    "FIMO": r"(?i)^\W{0,3}(?:motif.id|pattern name)\W.*p.value|^# FIMO \(Find",
    "WIG": r"(?i)^[ \t]*(?:fixedStep|variableStep)\b",
    "narrowPeak": r"(?i)^track .*type=narrowPeak",
    "broadPeak": r"(?i)^track .*type=broadPeak",
}
_MARKED_HEAD = 20_000


def shows(*names: str) -> Callable[[Source], bool]:
    """A recogniser for a file in one of these formats."""
    return lambda source: text_format(source) in names


def marked_format(source: Source) -> str | None:
    """The format that a line of its own proves, which is far quicker to tell than a layout."""
    head = "" if source.is_binary else source.head[:_MARKED_HEAD]
    return next((name for name, mark in _MARKS.items() if re.search(mark, head, re.MULTILINE)), None)


def text_format(source: Source) -> str | None:
    """A file with no lines of data is `empty`, and a table of regions that does not start as BED does is `Location`."""
    if source.is_binary:
        return None
    if marked := marked_format(source):
        return marked
    if not (rows := first_rows(source)):
        return "empty"
    layout = layout_shown(source)
    for row in () if layout and layout not in LAYOUTS else rows:  # a header decides
        if is_gff_row(row):
            return _kind_of_gff(row)
        if _are_numbers(row, 3, 4, 6, 7) and row[5] in ("+", "-") and len(row) == 10 and not _are_numbers(row, 1):
            return "FIMO"  # its table, without the header
    if layout or any(_are_numbers(row, 1, 2) for row in rows):
        return _format_of(layout) if layout else "BED"
    return "GFF" if "##gff-version" in source.head[:_MARKED_HEAD] else None


def is_gff_row(row: list[str]) -> bool:
    return _are_numbers(row, 3, 4) and row[6:7] in (["+"], ["-"], ["."], ["?"]) and not _are_numbers(row, 2)


def _format_of(layout: Layout) -> str:
    if layout.name in ("narrowPeak", "broadPeak"):
        return layout.name
    return "BED" if layout.is_bed and not layout.proves_itself else "Location"


def _are_numbers(row: list[str], *positions: int) -> bool:
    return all(index < len(row) and LIKE_NUMBER.fullmatch(row[index]) for index in positions)


def _kind_of_gff(row: list[str]) -> str:
    attributes = " ".join(row[8:])
    if row[1] == "fimo" and row[2].endswith("motif") and 'type="' not in attributes:
        return "FIMO"
    if re.match(r'id "Mod\d', attributes):
        return "ModuleSearcher"
    return "GTF" if re.search(r'\bgene_id "', attributes) else "GFF"
