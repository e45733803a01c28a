"""A marked-up copy of an xlsx or xlsm workbook, which keeps its formulas and formatting."""

import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from io import BytesIO
from typing import Any, BinaryIO

from openpyxl import load_workbook
from openpyxl.comments import Comment
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import PatternFill
from openpyxl.styles.colors import Color
from openpyxl.utils import range_boundaries

from lopa_rules.importing.files.own_reports import PROPERTY, SHEET_MARK
from lopa_rules.reporting.spreadsheets.cell_text import LONGEST, cell_text
from lopa_rules.reporting.spreadsheets.marks import AUTHOR, OPENING, Mark, Place, note_size
from lopa_rules.reporting.spreadsheets.pages import FILLS, INK
from lopa_rules.reporting.spreadsheets.saved_results import save_with_results

# What to call it, the parts of the archive that hold it, and what to count in them.
_FEATURES = {
    "macros": (r"xl/(vbaProject\.bin|macrosheets/[^/]+)", b""),
    "charts": (r"xl/charts/chart[^/]*\.xml", b""),
    "pictures": (r"xl/drawings/[^/]+\.xml", rb"<(?:\w+:)?pic[ >]"),
    "pictures in cells, headers or footers": (
        r"xl/(worksheets|richData)/[^/]+\.xml", rb"<legacyDrawingHF |<picture |<rv "
    ),
    "shapes and text boxes": (r"xl/drawings/[^/]+\.xml", rb"<(?:\w+:)?(?:sp|cxnSp)[ >]"),
    "pivot tables": (r"xl/pivotTables/[^/]+\.xml", b""),
    "slicers": (r"xl/(slicers|timelines)/[^/]+\.xml", b""),
    "links to other workbooks": (r"xl/externalLinks/[^/]+\.xml", b""),
    "data connections": (r"xl/connections\.xml", b""),
    "buttons and other controls": (r"xl/(ctrlProps|activeX)/[^/]+\.xml", b""),
    "embedded files": (r"xl/embeddings/[^/]+", b""),
    "the threads of comments (their text is kept as notes)": (r"xl/threadedComments/[^/]+\.xml", b""),
    "digital signatures": (r"_xmlsignatures/[^/]+\.xml", b""),
    "sparklines": (r"xl/worksheets/[^/]+\.xml", rb"<x14:sparklineGroup[ >]"),
    "some drop-down lists": (r"xl/worksheets/[^/]+\.xml", rb"<x14:dataValidation[ >]"),
    "some conditional formats": (r"xl/worksheets/[^/]+\.xml", rb"<x14:cfRule[ >]"),
}  # fmt: skip
_RANGE = re.compile(rb'(?:mergeCell|hyperlink) [^<>]*?ref="([A-Z]+\d+:[A-Z]+\d+)"')
_MOST_CELLS_IN_RANGES = 2_000_000
_STYLES = ("font", "fill", "border", "alignment", "number_format")


class UneditableError(Exception):
    """The workbook can be read, but only its cells can be copied."""


@contextmanager
def _openpyxl() -> Iterator[None]:
    # It warns of what it drops, which `losses` reports; and it has no error class of its own.
    with warnings.catch_warnings(action="ignore"):
        try:
            yield
        except Exception as error:
            raise UneditableError from error


class EditedCopy:
    def __init__(self, content: bytes) -> None:
        self._original = zipfile.ZipFile(BytesIO(content))
        with _openpyxl():
            if _cells_in_ranges(self._original) > _MOST_CELLS_IN_RANGES:
                raise ValueError("openpyxl makes an object for each cell of a range.")
            book: Any = load_workbook(BytesIO(content), rich_text=True)
            # It keeps one of a link's addresses, and Excel calls the file damaged if another is referred to.
            for link in book._external_links:
                link.externalBook.id = link.file_link.Id = "rId1"
        self._book = book
        self._book.template = False
        # openpyxl would ask for a recalculation, which marks saved results as not to be trusted.
        if self._book.calculation and b"fullCalcOnLoad" not in self._original.read("xl/workbook.xml"):
            self._book.calculation.fullCalcOnLoad = None
        for sheet in self._book.worksheets:
            # `sheet.iter_rows` would create every cell up to the last one that has a format.
            cells = sheet._cells
            if (1, 1) in cells and cells[1, 1].value == SHEET_MARK:
                self._book.remove(sheet)
            for cell in cells.values():
                if cell.comment:
                    _unmark(cell)

    @property
    def sheet_names(self) -> list[str]:
        return list(self._book.sheetnames)

    def mark(self, marked: dict[Place, Mark]) -> None:
        sheets = {sheet.title: sheet for sheet in self._book.worksheets}
        for place, mark in marked.items():
            if place.sheet in sheets:
                _mark(sheets[place.sheet].cell(place.row + 1, place.column + 1), mark)

    def save(self, file: BinaryIO, kind: str, added_sheets: Callable[[list[str]], bytes]) -> list[str]:
        """`added_sheets` is told what was lost, and gives a workbook of sheets to add. Gives the losses."""
        properties = self._book.custom_doc_props
        properties.props = [each for each in properties.props if each.name != PROPERTY]
        properties.append(StringProperty(name=PROPERTY, value=kind))
        lost = self._losses()
        added = [self._adopt(sheet) for sheet in load_workbook(BytesIO(added_sheets(lost))).worksheets]
        # With two sheets selected, Excel would type into both.
        for sheet in self._book.worksheets:
            sheet.sheet_view.tabSelected = sheet is added[0]
        self._book.active = added[0]
        save_with_results(_saved(self._book), self._original, file)
        return lost

    def _losses(self) -> list[str]:
        before, kept = _features(self._original), Counter[str]()
        for sheet in self._book._sheets:
            kept["charts"] += len(sheet._charts)
            kept["pictures"] += len(getattr(sheet, "_images", ()))
            kept["pivot tables"] += len(getattr(sheet, "_pivots", ()))
        kept["links to other workbooks"] = len(self._book._external_links)
        # It draws a chart anew from the parts that it knows.
        redrawn = ["some formatting of charts"] * (0 < before["charts"] <= kept["charts"])
        return [*(before - kept), *redrawn]

    def _adopt(self, source: Any) -> Any:
        sheet = self._book.create_sheet(source.title)
        styles: dict[int, Any] = {}
        for area in source.merged_cells.ranges:
            sheet.merged_cells.add(area.coord)
        for (row, column), old in source._cells.items():
            cell = sheet.cell(row, column, old.value)
            # Given a text, openpyxl takes "=1+1" for a formula and "#N/A" for an error.
            cell.data_type = old.data_type
            if old.hyperlink:
                cell.hyperlink = copy(old.hyperlink)
            if old.style_id not in styles:
                for name in _STYLES:
                    setattr(cell, name, copy(getattr(old, name)))
                styles[old.style_id] = cell._style
            cell._style = copy(styles[old.style_id])
        for letter, old in source.column_dimensions.items():
            new = sheet.column_dimensions[letter]
            new.min, new.max, new.width = old.min, old.max, old.width
        for row, old in source.row_dimensions.items():
            sheet.row_dimensions[row].height = old.height
        for name in "views auto_filter sheet_properties page_setup page_margins HeaderFooter".split():
            setattr(sheet, name, getattr(source, name))
        sheet.print_title_rows = source.print_title_rows
        return sheet


def _saved(book: Any) -> zipfile.ZipFile:
    content = BytesIO()
    with _openpyxl():
        book.save(content)
    return zipfile.ZipFile(content)


def _cells_in_ranges(archive: zipfile.ZipFile) -> int:
    parts = (archive.read(name) for name in archive.namelist() if name.startswith("xl/worksheets/"))
    bounds: Iterator[Any] = (range_boundaries(ref.decode()) for part in parts for ref in _RANGE.findall(part))
    return sum((right - left + 1) * (bottom - top + 1) for left, top, right, bottom in bounds)


def _features(archive: zipfile.ZipFile) -> Counter[str]:
    counts = Counter[str]()
    for part in archive.namelist():
        wanted = {name: sign for name, (parts, sign) in _FEATURES.items() if re.fullmatch(parts, part)}
        content = archive.read(part) if any(wanted.values()) else b""
        for name, sign in wanted.items():
            counts[name] += len(re.findall(sign, content)) if sign else 1
    return counts


def _note(text: str, author: str) -> Comment:
    width, height = note_size(text)
    return Comment(text, author, height, width)


def _mark(cell: Any, mark: Mark) -> None:
    own = cell.comment
    text = f"{own.text}\n\n{mark.note}" if own else mark.note
    cell.comment = _note(cell_text(text) if len(text) > LONGEST else text, own.author if own else AUTHOR)
    # A solid fill does not show its second colour, which keeps the cell's own for `_unmark`.
    before = copy(cell.fill.fgColor) if getattr(cell.fill, "patternType", None) == "solid" else Color()
    cell.fill = PatternFill("solid", fgColor="FF" + mark.colour[1:], bgColor=before)
    if _is_pale(cell.font.color):
        font = copy(cell.font)
        font.color = "FF" + INK[1:]
        cell.font = font


def _is_pale(colour: Any) -> bool:
    if colour is None:
        return False
    if colour.type == "rgb":
        return sum(bytes.fromhex(colour.rgb[-6:])) > 3 * 170
    return (colour.type, colour.value) in (("theme", 0), ("theme", 2), ("indexed", 1), ("indexed", 9))


def _unmark(cell: Any) -> None:
    """Take off the marks of an earlier audit, so that a corrected copy can be marked up again."""
    own, was_marked, _ = cell.comment.text.partition(OPENING)
    own = own.rstrip() if was_marked else own
    cell.comment = _note(own, cell.comment.author) if own else None
    colour = getattr(cell.fill, "fgColor", None)
    if was_marked and colour and colour.type == "rgb" and f"#{colour.rgb[-6:]}" in FILLS.values():
        before = copy(cell.fill.bgColor)
        had_none = before.value in ("00000000", 64)
        cell.fill = PatternFill() if had_none else PatternFill("solid", fgColor=before)
