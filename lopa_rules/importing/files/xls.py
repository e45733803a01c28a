"""The xls format of Excel 97 to 2003, through xlrd, which sees errors, strikethrough and hidden rows."""

import io
from itertools import pairwise
from typing import Any

from lopa_rules.importing.errors import UnreadableFileError, check_cells, check_spread
from lopa_rules.importing.files.runs import Run, standing_text
from lopa_rules.importing.values.cells import Cell, Marks, Sheet, telling_format

_LOCKED = "the workbook is protected by a password. Open it in Excel and save a copy without one."
# The author's record as xlwt writes it. xlwt saves an empty text as the result of every formula.
_BY_XLWT = b"\x5c\x00\x70\x00None "
_BLANK_TYPES = bytes((0, 6))
# xlrd does not give a formula's text.
_UNCALCULATED = "=…"


def read_xls(content: bytes) -> list[Sheet]:
    import xlrd

    # Excel wraps a password-protected xlsx in this older container.
    if "EncryptedPackage".encode("utf-16-le") in content or "EncryptionInfo".encode("utf-16-le") in content:
        raise UnreadableFileError(_LOCKED)
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, logfile=io.StringIO(), ragged_rows=True
        )
        sheets: list[Sheet] = []
        cells = 0
        for source in book.sheets():
            sheets.append(_sheet(book, source, cells, _BY_XLWT in content[:2000]))
            cells += sum(map(len, sheets[-1].rows))
    except UnreadableFileError:
        raise
    except Exception as error:  # xlrd fails on a damaged file with whatever its parser trips over
        if "encrypted" in str(error):
            raise UnreadableFileError(_LOCKED) from None
        raise UnreadableFileError(
            "this is a damaged, cut short or password-protected workbook, or another Office document. "
            "Open it in Excel and save it as xlsx without a password."
        ) from None
    return sheets


def _sheet(book: Any, source: Any, cells_before: int, never_calculated: bool) -> Sheet:
    values: list[list[object]] = []
    for r in range(source.nrows):
        kinds = source.row_types(r).tobytes().rstrip(_BLANK_TYPES)
        values.append(
            [_value(book, cell, never_calculated) for cell in source.row_slice(r, 0, len(kinds))]
            if kinds
            else []
        )
    while values and not values[-1]:
        values.pop()
    width = max(map(len, values), default=0)
    check_cells(cells_before + len(values) * width, source.name)
    check_spread(len(values), width, sum(len(row) - row.count("") for row in values), source.name)
    sheet = Sheet.of(source.name, values)
    sheet.hidden = source.visibility != 0
    sheet.hidden_rows = {number for number, info in source.rowinfo_map.items() if info.hidden}
    sheet.hidden_columns = {number for number, info in source.colinfo_map.items() if info.hidden}
    for cell in (cell for row in sheet.rows for cell in row if cell):
        _mark(book, source, cell)
    sheet.merge((top, left, bottom - 1, right - 1) for top, bottom, left, right in source.merged_cells)
    return sheet


def _mark(book: Any, source: Any, cell: Cell) -> None:
    style = book.xf_list[source.cell_xf_index(cell.row, cell.column)]
    code = book.format_map[style.format_key].format_str if style.format_key in book.format_map else ""
    struck = bool(book.font_list[style.font_index].struck_out)
    if changes := source.rich_text_runlist_map.get((cell.row, cell.column)):
        text = source.cell_value(cell.row, cell.column)
        fonts = [(0, style.font_index), *changes, (len(text), 0)]
        cell.value, struck = standing_text(
            Run(text[start:end], bool(book.font_list[font].struck_out), book.font_list[font].escapement == 1)
            for (start, font), (end, _) in pairwise(fonts)
        )
    uncalculated = cell.value == _UNCALCULATED
    cell.marks = Marks(_UNCALCULATED * uncalculated, uncalculated, struck, telling_format(code or ""))


def _value(book: Any, cell: Any, never_calculated: bool) -> object:
    import xlrd

    if never_calculated and cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
        return _UNCALCULATED
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_900_000:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment
    return cell.value
