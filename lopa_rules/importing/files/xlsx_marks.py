"""What a sheet's XML says beyond its values: formulas, errors, strikethrough, hidden rows, merges.

The XML is searched a few rows at a time and not parsed, which is several times faster and keeps memory
flat for a sheet that is formatted down to its last row.
"""

import html
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, NamedTuple

from lopa_rules.importing.errors import MAX_TEXT_BYTES, UnreadableFileError, check_cells
from lopa_rules.importing.files.runs import Run, standing_text
from lopa_rules.importing.values.cells import PLAIN, Marks, column_index, column_letter

_CHUNK = 1 << 22
_PREFIX = re.compile(rb"<(/?)\w+:")
_CELL = re.compile(
    rb'<c r="([A-Z]{1,3}+)(\d{1,9}+)"([^<>/]*+)>(?=<f|<v[^<>/]*+>[^<]|<is>)'
    rb"(?:<f([^<>]*?)(?:/>|>([^<]*)</f>))?(?:<v[^<>/]*+>([^<]*+)|(<is>))?"
)
_INLINE_RUNS = re.compile(rb'<c r="(\w+)"[^<>]*><is>(<r>(?:(?!</?c[ >]).)*?)</is>', re.S)
_UNADDRESSED = re.compile(rb'<c(?:>|\s(?!r="))')
_INDENTED = re.compile(rb">\s+<[cfvi]s?[ >]")
_ROW_OR_CELL = re.compile(rb"<(row|c)\b([^<>]*?)(/?)>")
_HIDDEN_ROW = re.compile(rb'<row ([^<>]*hidden="(?:1|true)"[^<>]*)>')
_HIDDEN_COLUMNS = re.compile(rb'<col ([^<>]*hidden="(?:1|true)"[^<>]*)>')
_MERGE = re.compile(rb'<mergeCell ref="([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)"')
_ATTRIBUTE = re.compile(rb'(\w+)="([^"]*)"')
_STRING = re.compile(rb"<si[ />]")
_TEXT = re.compile(rb"<t(?: [^<>]*)?>([^<]*)")
_STRIKE = re.compile(rb'<strike(?: val="(?:1|true)")? ?/?>')
_LONG_TEXT = 200
_MOST_MERGES = 1_000_000


class Style(NamedTuple):
    struck: bool
    number_format: str


@dataclass
class Strings:
    """The shared strings that need a second look, by their number."""

    runs: dict[bytes, list[Run]] = field(default_factory=dict)
    long: dict[bytes, int] = field(default_factory=dict)


@dataclass
class Scan:
    height: int = 0
    width: int = 0
    values: int = 0
    long_text_bytes: int = 0
    marks: dict[tuple[int, int], Marks] = field(default_factory=dict)
    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    """What to show in place of calamine's value."""
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    zero_results: list[tuple[int, int]] = field(default_factory=list)
    calculated_columns: set[int] = field(default_factory=set)

    def doubt_zeros(self) -> None:
        """xlsxwriter saves 0 for a result that it was not given. Among other results, a 0 is a real one."""
        for place in self.zero_results:
            if place[1] not in self.calculated_columns:
                self.marks[place] = self.marks[place]._replace(uncalculated=True)
                self.texts[place] = self.marks[place].formula


def shared_strings(archive: zipfile.ZipFile) -> Strings:
    strings = Strings()
    for part_info in (p for p in archive.infolist() if p.filename.lower() == "xl/sharedstrings.xml"):
        if part_info.file_size > MAX_TEXT_BYTES:
            raise UnreadableFileError(
                f"its cells hold more text than the limit of {MAX_TEXT_BYTES // 10**6} MB. Split the study."
            )
        seen = 0
        with archive.open(part_info) as part:
            for chunk in _chunks(part, b"</si>"):
                items = _STRING.split(chunk)[1:]
                for number, item in enumerate(items, seen):
                    if b"<r>" in item:
                        strings.runs[b"%d" % number] = _runs(item)
                    if len(item) > _LONG_TEXT:
                        strings.long[b"%d" % number] = len(item)
                check_cells(seen := seen + len(items), "")
    return strings


def scan_sheet(part: IO[bytes], name: str, styles: dict[bytes, Style], strings: Strings) -> Scan:
    scan = Scan()
    rows_seen = 0
    for chunk in _chunks(part, b"<row "):
        if b"<v" in chunk or b"<f" in chunk or b"<is" in chunk:
            if _UNADDRESSED.search(chunk) or _INDENTED.search(chunk):
                chunk = _regular(chunk, rows_seen)
            _scan_cells(scan, chunk, styles, strings)
            check_cells(scan.values, name)
            for attributes in _HIDDEN_ROW.findall(chunk) if b"hidden=" in chunk else ():
                scan.hidden_rows.add(int(dict(_ATTRIBUTE.findall(attributes)).get(b"r", 0)) - 1)
        rows_seen += chunk.count(b"<row")
        for attributes in _HIDDEN_COLUMNS.findall(chunk)[:1000]:
            span = dict(_ATTRIBUTE.findall(attributes))
            scan.hidden_columns.update(range(max(int(span[b"min"]), 1) - 1, min(int(span[b"max"]), 16384)))
        for left, top, right, bottom in _MERGE.findall(chunk):
            scan.merges.append(
                (int(top) - 1, column_index(left.decode()), int(bottom) - 1, column_index(right.decode()))
            )
        if len(scan.merges) > _MOST_MERGES:
            raise UnreadableFileError(
                f'sheet "{name}" has more merged ranges than the limit of {_MOST_MERGES:,}. Copy its filled '
                "cells into a new workbook."
            )
    return scan


def _scan_cells(scan: Scan, chunk: bytes, styles: dict[bytes, Style], strings: Strings) -> None:
    cells = _CELL.findall(chunk)
    if not cells:
        return
    scan.values += len(cells)
    scan.height = max(scan.height, *map(int, {cell[1] for cell in cells}))
    columns = {letters: column_index(letters.decode()) for letters in {cell[0] for cell in cells}}
    scan.width = max(scan.width, max(columns.values()) + 1)
    # A sheet has few distinct attribute strings, so each is looked at once.
    looks = {attributes: _look(attributes, styles) for attributes in {cell[2] for cell in cells}}
    inline_runs = {at: _runs(item) for at, item in _INLINE_RUNS.findall(chunk)} if b"<r>" in chunk else {}
    for letters, row, attributes, formula_attributes, formula, value, inline in cells:
        kind, marks = looks[attributes]
        text, runs = "", None
        if formula or formula_attributes:
            source = "=" + html.unescape(formula.decode(errors="replace"))
            uncalculated = not value and not inline and kind != b"str"
            marks = Marks(source, uncalculated, marks.struck, marks.number_format)
            text = source if uncalculated else ""
            if value == b"0" and kind != b"b":
                scan.zero_results.append((int(row) - 1, columns[letters]))
            elif value:
                scan.calculated_columns.add(columns[letters])
        if kind == b"s":
            runs = strings.runs.get(value)
            scan.long_text_bytes += strings.long.get(value, 0)
        elif kind == b"e":
            text = value.decode(errors="replace") or "#N/A"
        elif inline:
            runs = inline_runs.get(letters + row)
        if runs:
            text, struck = standing_text(runs, in_struck_cell=marks.struck)
            marks = marks._replace(struck=struck)
        if marks is not PLAIN:
            scan.marks[int(row) - 1, columns[letters]] = marks
        if text:
            scan.texts[int(row) - 1, columns[letters]] = text


def _look(attributes: bytes, styles: dict[bytes, Style]) -> tuple[bytes, Marks]:
    named = dict(_ATTRIBUTE.findall(attributes))
    style = styles.get(named.get(b"s", b"0"))
    return named.get(b"t", b""), Marks("", False, *style) if style else PLAIN


def _runs(item: bytes) -> list[Run]:
    runs = []
    # What follows <rPh is a guide to pronunciation. A run with no font of its own has its cell's.
    for run in item.partition(b"<rPh")[0].split(b"<r>"):
        text = html.unescape(b"".join(_TEXT.findall(run)).decode(errors="replace")).replace("_x000D_", "")
        struck = bool(_STRIKE.search(run)) if b"<rPr" in run else None
        runs.append(Run(text, struck, b'"superscript"' in run))
    return runs


def _chunks(part: IO[bytes], boundary: bytes) -> Iterator[bytes]:
    """The XML in pieces that end just before `boundary`, without namespace prefixes."""
    held = b""
    prefixed = None
    while block := part.read(_CHUNK):
        held += block
        if prefixed is None:
            if b"<!DOCTYPE" in held or b"<!ENTITY" in held:
                raise UnreadableFileError(
                    "it declares XML entities, which Excel never does. Save it anew in Excel."
                )
            prefixed = re.search(rb"<\w+:(?:worksheet|sst)\b", held[:2000]) is not None
        if prefixed:
            held = _PREFIX.sub(rb"<\1", held)
        cut = max(held.rfind(boundary), held.rfind(b"<mergeCell "), held.rfind(b"<row>"))
        if cut > 0:
            yield held[:cut]
            held = held[cut:]
        elif len(held) > 8 * _CHUNK:
            raise UnreadableFileError(
                "one of its rows or texts is over the limit of 32 MB. Save it anew in Excel."
            )
    yield held


def _regular(chunk: bytes, rows_seen: int) -> bytes:
    """The XML as Excel writes it. Some exporters indent it, reorder attributes or leave out addresses."""
    row, column = rows_seen, -1

    def addressed(match: re.Match[bytes]) -> bytes:
        nonlocal row, column
        attributes = match[2].replace(b"'", b'"')
        given = re.search(rb'\sr="([A-Z]{0,3})(\d+)"', attributes)
        others = attributes.replace(given[0], b"") if given else attributes
        if match[1] == b"row":
            row, column = int(given[2]) if given else row + 1, -1
            return b'<row r="%d"%s%s>' % (row, others, match[3])
        column = column_index(given[1].decode()) if given else column + 1
        return b'<c r="%s%d"%s%s>' % (column_letter(column).encode(), row, others, match[3])

    return _ROW_OR_CELL.sub(addressed, re.sub(rb">\s+<(?!/t>)", b"><", chunk))
