"""Reading a table of many lines, a column at a time. A bad value is reported with its line and field."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

import numpy as np

from motiflab.base.arrays import Bools, Bytes, Floats, Ints, offsets_of
from motiflab.base.errors import MotifLabError, counted, warn
from motiflab.base.source import Source
from motiflab.base.strings import Strings
from motiflab.base.text import BOOLEAN_WORDS
from motiflab.data.columns import PropertyColumn
from motiflab.data.sequences import FARTHEST
from motiflab.formats.fields import sample_lines, split_fields, starts_with, trimmed, words_of
from motiflab.formats.numbers import parse_floats, parse_whole

UCSC_LINES = ("#", "track ", "track\t", "browser ", "browser\t")

MISSING = ("", ".", "na", "n/a", "#n/a", "nan", "null", "none", "<na>")
_MISSING_WORDS = Strings.of([*MISSING, *map(str.upper, MISSING), "NaN", "None"]).word()
_OPENS_MISSING = np.isin(np.arange(256), _MISSING_WORDS & np.uint64(0xFF))
FAILED_FORMULA = re.compile(r"#(DIV/0!|VALUE!|REF!|NUM!|NAME\?|N/A)")
# With any decimal or thousands mark.
LIKE_NUMBER = re.compile(r"[-+]?(?:\d{1,3}(?: \d{3})+(?:[.,]\d+)?|\d[\d.,]*)(?:[eE][-+]?\d+)?")
MOST_HEADER_ROWS = 3
STRANDS = {
    **dict.fromkeys(("+", "1", "+1", "1.0", "direct", "d", "plus", "forward"), 1),
    **dict.fromkeys(("-", "-1", "-1.0", "reverse", "r", "minus", "\u2013"), -1),
    **dict.fromkeys(("", ".", "?", "0", "0.0", "*", "na", "nan", "undetermined"), 0),
}
_STRAND_OF_BYTE = np.array([STRANDS.get(chr(byte), 9) for byte in range(256)], np.int8)
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(?:(?:,\d{3})+|(?: \d{3})+)")
_ONE_POINT_GROUP = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True, eq=False)
class FieldTable:
    """Row r is line `line_numbers[r]` of the file, and has `widths[r]` of `fields`, from `first[r]` on.

    Before those it has `indents[r]` empty ones.
    """

    source: Source
    fields: Strings
    first: Ints
    widths: Ints
    line_numbers: Ints
    indents: Ints
    _openings: dict[int, Bytes] = field(default_factory=dict, init=False)

    @classmethod
    def read(cls, source: Source, *, skip: Sequence[str] = ("#",), skip_lines: int = 0) -> FieldTable:
        """Blank lines are left out, and so are those that start with one of `skip`. See `split_fields`."""
        fields, first, widths, indents = split_fields(source, tuple(skip))
        whole = cls(source, fields, first, widths, np.arange(1, len(first) + 1), indents)
        keep = (widths > 0) & (whole.line_numbers > skip_lines)
        suspects = np.flatnonzero(keep & np.isin(whole.openings(0), [ord(prefix[0]) for prefix in skip], kind="sort"))
        lines = whole.take(suspects).rest(0)
        for prefix in skip:
            keep[suspects[starts_with(lines, prefix)]] = False
        return whole.take(keep)

    @classmethod
    def of_rows(cls, source: Source, found: Sequence[tuple[int, Sequence[str]]]) -> FieldTable:
        """From line numbers with their fields, for files that are cut up in some other way."""
        widths = np.array([len(fields) for _, fields in found], np.int64)
        fields = Strings.of(chain((cell for _, fields in found for cell in fields), "\n"))
        lines = np.array([line for line, _ in found], np.int64)
        return cls(source, fields, offsets_of(widths)[:-1], widths, lines, np.zeros_like(lines))

    def __len__(self) -> int:
        return len(self.first)

    def take(self, rows: Ints | Bools | slice) -> FieldTable:
        if isinstance(rows, np.ndarray) and rows.dtype == bool and rows.all():
            return self
        columns = (self.first, self.widths, self.line_numbers, self.indents)
        return FieldTable(self.source, self.fields, *(column[rows] for column in columns))

    def shifted(self, count: Ints | int) -> FieldTable:
        """Without that many fields at the start of each row. Less than 0 brings back empty ones."""
        return replace(self, first=self.first + count, widths=self.widths - count, indents=np.zeros_like(self.indents))

    def split_at(self, separators: str) -> FieldTable:
        """The same lines cut again, with any run of `separators` between their fields."""
        words, widths = words_of(self.rest(0), separators)
        fields = Strings.concatenate([trimmed(words), words.take(slice(1))])
        return FieldTable(
            self.source, fields, offsets_of(widths)[:-1], widths, self.line_numbers, np.zeros_like(widths)
        )

    def openings(self, index: int) -> Bytes:
        """The first byte of that field in each row; any byte where it is empty or absent."""
        if index not in self._openings:
            self._openings[index] = self.fields.buffer.take(self.fields.starts[self._places(index)], mode="clip")
        return self._openings[index]

    def is_missing(self, index: int) -> Bools:
        """Which rows have an empty field there, or a mark such as `NA`."""
        found = _OPENS_MISSING.take(self.openings(index))
        texts = self.take(found).column(index)
        found[found] = (texts.lengths < 8) & np.isin(texts.word(), _MISSING_WORDS)
        return found | (self.widths <= index) | (self.fields.lengths[self._places(index)] == 0)

    def opens_number(self, index: int) -> Bools:
        """Which rows have a field there that starts with a digit, after any sign."""
        openings = self.openings(index)
        found = openings - np.uint8(ord("0")) < 10
        signed = (openings == ord("+")) | (openings == ord("-"))
        found[signed] = self.fields.buffer.take(self.take(signed).column(index).starts + 1, mode="clip") - ord("0") < 10
        return found & (self.widths > index)

    def is_text(self, index: int) -> Bools:
        """Which rows have something there that is neither missing nor a number in any spelling."""
        bad = ~parse_floats(self.column(index), not_finite=True)[1] & ~self.is_missing(index)
        codes, words = self.column(index).take(bad).factorize()
        bad[bad] = np.array([not LIKE_NUMBER.fullmatch(w) for w in words], bool)[codes]
        return bad

    def error(self, row: int, message: str, hint: str | None = None) -> MotifLabError:
        return self.source.error(message, int(self.line_numbers[row]), hint)

    def refuse(self, bad: Bools, message: Callable[[int], str], hint: str | None = None) -> None:
        """Raise an error for the first row at `bad`, if there is one."""
        if bad.any():
            raise self.error(row := int(np.argmax(bad)), message(row), hint)

    def row(self, row: int) -> list[str]:
        return self.fields.take(slice(self.first[row], self.first[row] + self.widths[row])).tolist()

    def below_header(self, *positions: int, is_expected: bool = False) -> tuple[FieldTable, list[str]]:
        """Without the title and header rows, and the fields of the last of them.

        They are the rows at the top that have no number in any of the fields at `positions`.
        There is a warning, but for one row in a format whose header `is_expected`.
        """
        top = 0
        while top < min(len(self), MOST_HEADER_ROWS):
            fields = self.row(top)
            numbers = [index < len(fields) and bool(re.match(r"[-+]?\d", fields[index])) for index in positions]
            if any(numbers):
                break
            top += 1
        header = self.row(top - 1) if top else []
        if not top or (top == len(self) and "start" not in "".join(header).lower()):
            return self, []
        if top > is_expected:
            warn(self.error(0, f"{counted(top, 'line')} taken as a header: {' '.join(header)[:80]}"))
        return self.take(slice(top, None)), header

    def without_repeats_of(self, header: list[str]) -> FieldTable:
        """Joined files have their header more than once."""
        if len(header) < 2:
            return self
        return self.take(~(starts_with(self.column(0), header[0]) & starts_with(self.column(1), header[1])))

    def require_width(self, least: int, layout: str) -> FieldTable:
        """The same rows, but for a last line that was cut off before it had the fields it needs."""
        if self.is_cut_off:
            outcome = "it is skipped" if self.widths[-1] < least else "its last field may be incomplete"
            warn(self.error(-1, f"the file seems to be cut off in this line; {outcome}"))
            if self.widths[-1] < least:
                return self.take(slice(-1)).require_width(least, layout)
        self.refuse(
            self.widths < least, lambda row: f"the line has {self.widths[row]} of the {least} fields it needs: {layout}"
        )
        return self

    def column(self, index: int) -> Strings:
        """Empty for the rows that are too short."""
        own = self.fields.take(self._places(index))
        if index < self._stride:
            return Strings(own.buffer, own.starts.copy(), own.lengths.copy())
        return own if (has := self.widths > index).all() else own.blank(~has)

    def _places(self, index: int) -> Ints | slice:
        """Where a column is among `fields`. A row that is too short gets any place."""
        if index < self._stride:
            return slice(self.first[0] + index, self.first[-1] + index + 1, self._stride)
        return self.first + index if (has := self.widths > index).all() else np.where(has, self.first + index, 0)

    @cached_property
    def _stride(self) -> int:
        """The width of all rows, if they follow each other with no gap; else 0. Such columns are quicker to take."""
        width = int(self.widths[0]) if len(self) else 0
        return width if (self.widths == width).all() and (np.diff(self.first) == width).all() else 0

    def rest(self, index: int) -> Strings:
        """Each row from that field to the end of its line."""
        start, last = self.column(index), self.fields.take(self.first + self.widths - 1)
        return Strings(start.buffer, start.starts, last.starts + last.lengths - start.starts).blank(
            self.widths <= index
        )

    def floats(self, index: int, what: str, missing: float | None = None) -> Floats:
        """`missing` stands for an empty field, `.` or `NA`; without it they are errors."""
        values, is_number = parse_floats(self.column(index), not_finite=True)
        is_number &= ~np.isnan(values)
        if is_number.all():
            return values
        values[~is_number] = 0
        others = self.take(~is_number)
        codes, words = others.column(index).factorize()
        absent = np.array([missing is not None and word.lower().lstrip("-") in MISSING for word in words])[codes]
        # `1,250` alone could be either; another value of the column must show that the comma is a decimal sign.
        commas = [word for word in words if "," in word]
        decimal = not all(map(_GROUPED.fullmatch, commas)) and (values == np.floor(values)).all()
        respelt = (_ungrouped(word).replace(",", "." if decimal else ",") for word in words)
        numbers, mended = parse_floats(Strings.of(respelt))
        others.refuse(
            ~(mended[codes] | absent),
            lambda row: f"the {what} (field {index + 1}) is '{words[codes[row]]}', which is not a number",
            "write numbers with a decimal point, and with no commas" if commas else None,
        )
        values[~is_number] = np.where(absent, missing or 0.0, numbers[codes])
        return values

    def scores(self, index: int, what: str = "score") -> Floats:
        """One that is absent among others is missing. Regions that have none at all get 0, as new ones do."""
        values = self.floats(index, what, missing=np.nan)
        return np.zeros(len(values)) if np.isnan(values).all() else values

    def integers(self, index: int, what: str) -> Ints:
        """Positions and lengths. `1,200`, `1 200`, `1200.0` and, with a warning, `1.2e+03` are read too."""
        values, plain = parse_whole(self.column(index))
        if not plain.all():
            values[~plain] = self.take(~plain)._spelt_otherwise(index, f"{what} (field {index + 1})")
        self.refuse(np.abs(values) > FARTHEST, lambda row: f"the {what} (field {index + 1}) is too large")
        return values

    def strands(self, index: int, *, may_be_other: bool = False) -> Ints:
        """With `may_be_other`, a column that has no + or - at all holds something else, and a slip is no strand."""
        column = self.column(index)
        if (column.lengths == 1).all() and (signs := _STRAND_OF_BYTE[column.buffer[column.starts]]).max(initial=0) < 9:
            return signs
        codes, texts = column.factorize()
        values = np.array([strand_of(text) for text in texts], np.int8)[codes]
        if may_be_other and (values == 9).any() and not {"+", "-"} & {*texts}:
            row = int(np.argmax(values == 9))
            warn(self.error(row, f"field {index + 1} is '{texts[codes[row]][:40]}', so no region has a strand"))
            return np.zeros_like(values)
        if may_be_other and are_slips(int((values == 9).sum()), len(self)):
            row = int(np.argmax(values == 9))
            warn(self.error(row, f"the strand (field {index + 1}) is '{texts[codes[row]][:40]}', and is left out"))
            return np.where(values == 9, 0, values)
        self.refuse(
            values == 9, lambda row: f"the strand (field {index + 1}) is '{texts[codes[row]]}', but must be +, - or ."
        )
        return values

    @property
    def is_cut_off(self) -> bool:
        """The last row is shorter than all others, and the file ends in it."""
        is_short = self.source.ends_in_a_line and len(self) > 1 and self.widths[-1] < self.widths[:-1].min()
        return bool(is_short and self.line_numbers[-1] == self.source.data.count(b"\n"))

    def _spelt_otherwise(self, index: int, what: str) -> Ints:
        codes, words = self.column(index).factorize()
        numbers, is_number = parse_floats(
            Strings.of(re.sub("[, ]", "", w) if _GROUPED.fullmatch(w) else w for w in words)
        )
        for bad, problem in (
            (~is_number, "is not a number"),
            (np.array([bool(_ONE_POINT_GROUP.fullmatch(word)) for word in words]), "may or may not be thousands"),
            (numbers != np.floor(numbers), "is not a whole number of bases"),
        ):
            for row in np.flatnonzero(bad[codes])[:1].tolist():
                raise self.error(row, f"the {what} is '{words[codes[row]]}', which {problem}")
        for row in np.flatnonzero(np.array(["e" in word.lower() for word in words])[codes])[:1].tolist():
            warn(self.error(row, f"the {what} {words[codes[row]]} has an exponent, so it may have been rounded"))
        return np.clip(numbers, -2 * FARTHEST, 2 * FARTHEST).astype(np.int64)[codes]


def _ungrouped(word: str) -> str:
    return word.replace(" ", "") if LIKE_NUMBER.fullmatch(word) else word


def are_slips(bad: int, total: int) -> bool:
    """Whether so few of a file's records are bad that the others can be trusted without them."""
    return 0 < bad <= max(1, total // 100) and total - bad > 1


def strand_of(text: str) -> int:
    """9 for a text that is no strand. MotifLab takes any word after a sign, and bedtools merges strands to `+,-`."""
    if {"+", "-"} <= {*text.split(",")}:
        return 0
    is_signed = text.startswith(("+", "-")) and not text[1:2].isdigit()
    return STRANDS.get(text[0] if is_signed else text.lower(), 9)


def first_rows(source: Source) -> list[list[str]]:
    """The fields of enough lines to get past a header and tell formats apart."""
    lines = sample_lines(source, UCSC_LINES)[: MOST_HEADER_ROWS + 1]
    return [[cell.strip() for cell in line.split("\t" if "\t" in line else None)] for line in lines]


def parse_cells(texts: Strings) -> PropertyColumn:
    """Each text as an integer, a float, a boolean or itself. Among numbers, `NA` is missing."""
    whole, is_whole = parse_whole(texts)
    if is_whole.all():
        return PropertyColumn.of_array(whole)
    values, is_number = parse_floats(texts)
    is_number &= np.isfinite(values)
    codes, distinct = texts.blank(is_number).factorize()
    words = BOOLEAN_WORDS | dict.fromkeys(("na", "nan", ".") * bool(is_number.any()))
    column = PropertyColumn.of_cells(words.get(text.lower(), text or None) for text in distinct).take(codes)
    if is_number.any():
        column = column.where(
            is_number, PropertyColumn.of_array(values).where(is_whole, PropertyColumn.of_array(whole))
        )
    return column
