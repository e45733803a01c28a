"""A marked-up copy built from a study's cells, for files that are not xlsx."""

import re
from collections.abc import Iterable
from typing import Any

from lopa_rules.importing.values.cells import Cell, Sheet, filled
from lopa_rules.reporting.spreadsheets.cell_text import LONGEST
from lopa_rules.reporting.spreadsheets.marks import AUTHOR, Mark, Place, note_size
from lopa_rules.reporting.spreadsheets.pages import CENTRED, LINE, Book, look, row_height

_LONGEST_NAME = 31
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\\x00-\x1f]")
_CELL = look(font_size=10, valign="top", text_wrap=True, border=1, border_color=LINE)
_LONE_TEXT = look(font_size=10, valign="top")


def free_name(wanted: str, taken: Iterable[str]) -> str:
    """A sheet name that Excel accepts, and that no other sheet has."""
    used = {name.lower() for name in taken}
    name = stem = _NOT_IN_NAMES.sub(" ", wanted)[:_LONGEST_NAME].strip("'") or "Study"
    count = 1
    while name.lower() in used:
        count += 1
        name = f"{stem[: _LONGEST_NAME - 6]} ({count})"
    return name


def copy_names(sheets: Iterable[Sheet]) -> dict[str, str]:
    names: dict[str, str] = {}
    for sheet in sheets:
        names[sheet.name] = free_name(sheet.name, names.values())
    return names


def rebuilding_losses(sheets: Iterable[Sheet]) -> list[str]:
    cells = (cell for sheet in sheets for row in sheet.rows for cell in row)
    is_cut = any(isinstance(cell.value, str) and len(cell.value) > LONGEST for cell in cells)
    return [f"text beyond {LONGEST:,} characters in a cell"] * is_cut


def rebuild(book: Book, source: Sheet, name: str, marked: dict[Place, Mark]) -> None:
    sheet = book.plain_sheet(name)
    ends = {id(cell): (r, c) for r, row in enumerate(source.rows) for c, cell in enumerate(row)}
    widths: dict[int, int] = {}
    for r, row in enumerate(source.rows):
        # A title or a footnote runs on over the empty cells beside it.
        is_table = len(filled(row)) > 1
        for c, cell in enumerate(row):
            if (cell.row, cell.column) == (r, c):
                _write(book, sheet, cell, ends[id(cell)], is_table, marked.get(Place(source.name, r, c)))
                if is_table and ends[id(cell)][1] == c:
                    widths[c] = max(widths.get(c, 0), _width(cell.text))
    for column in {*widths, *source.hidden_columns}:
        sheet.set_column(
            column, column, widths.get(column), None, {"hidden": column in source.hidden_columns}
        )
    for r, row in enumerate(source.rows):
        wrapped = [cell for cell in filled(row) if ends[id(cell)] == (r, cell.column) and cell.row == r]
        height = row_height((cell.value, widths[cell.column]) for cell in wrapped if len(wrapped) > 1)
        sheet.set_row(r, height, None, {"hidden": r in source.hidden_rows})
    if source.hidden:
        sheet.hide()


def _width(text: str) -> int:
    return min(40, max(9, len(text) // 2, min(len(text), 14) + 2))


def _write(
    book: Book, sheet: Any, cell: Cell, end: tuple[int, int], is_table: bool, mark: Mark | None
) -> None:
    is_merged = end != (cell.row, cell.column)
    wanted = _CELL if is_table or is_merged else _LONE_TEXT
    if not isinstance(cell.value, str):
        wanted += CENTRED
    if cell.marks.struck:
        wanted += look(font_strikeout=True)
    if cell.marks.number_format:
        wanted += look(num_format=cell.marks.number_format)
    if mark:
        wanted += look(bg_color=mark.colour, bold=True)
        width, height = note_size(mark.note)
        options = {"author": AUTHOR, "width": width, "height": height}
        sheet.write_comment(cell.row, cell.column, mark.note, options)
    if is_merged and not _overlaps(cell, end):
        sheet.merge_range(cell.row, cell.column, *end, "", book.format(wanted))
    book.write(sheet, cell.row, cell.column, cell.value, wanted)


def _overlaps(cell: Cell, end: tuple[int, int]) -> bool:
    """Only a damaged file has such ranges, and Excel would refuse them."""
    rows = cell.sheet.rows[cell.row : end[0] + 1]
    return any(other is not cell for row in rows for other in row[cell.column : end[1] + 1])
