"""The look of every sheet of results: a title, a few lines, and a table with filters."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any, BinaryIO, NamedTuple

from xlsxwriter import Workbook

from lopa_rules.importing.files.own_reports import PROPERTY, SHEET_MARK
from lopa_rules.reporting.spreadsheets.cell_text import cell_text

Look = tuple[tuple[str, object], ...]

NAVY, INK, QUIET, LINE = "#1F4A73", "#1C2430", "#566070", "#D0D6DF"
FILLS = {
    "critical": "#F4A9A4", "major": "#FBD0A0", "minor": "#FFF0B3", "note": "#D6E6F7", "quiet": "#E3E6EA",
    "good": "#D5EDDD",
}  # fmt: skip

_MOST_LINKS = 65_530
_MOST_ROWS = 1_048_576
_LINE_HEIGHT, _PADDING, _TALLEST = 13.5, 5, 409
_TEXT_WIDTH = 150


def look(**properties: object) -> Look:
    return tuple(properties.items())


CENTRED = look(align="center")
FREQUENCY = look(align="center", num_format="0.0#E+00")
DATE = look(align="center", num_format="yyyy-mm-dd")
TO_FILL = look(bg_color="#FFFDF2")
_BODY = look(font_size=10, font_color=INK, valign="vcenter", text_wrap=True, border=1, border_color=LINE)
_HEADER = _BODY + look(bold=True, font_color="#FFFFFF", bg_color=NAVY)
_LINK = look(font_color="#0B57A4", underline=1)


class Styled(NamedTuple):
    value: str | float | None
    look: Look


class Link(NamedTuple):
    text: str
    sheet: str
    cell: str


Value = str | float | date | Styled | Link | None


def badge(word: str, tone: str) -> Styled:
    """The word says it; the colour only repeats it."""
    return Styled(word, look(bg_color=FILLS[tone], bold=tone in ("critical", "major"), align="center"))


def row_height(cells: Iterable[tuple[Value, float]]) -> float:
    """For these values in columns of these widths. Not every program fits a row to its wrapped text."""
    most = 1
    for value, width in cells:
        text = value[0] if isinstance(value, tuple) else value
        if isinstance(text, str):
            most = max(most, sum(_lines(line, width) for line in text.split("\n")))
    return min(_TALLEST, _LINE_HEIGHT * most + _PADDING)


def _lines(text: str, width: float) -> int:
    # An East Asian character takes three bytes and two places. A broken line leaves a few places empty.
    length = len(text) if text.isascii() else max(len(text), len(text.encode(errors="replace")) * 2 // 3)
    return 1 if length < width else math.ceil(length / max(width - 3, width * 0.7))


class Column(NamedTuple):
    header: str
    width: float
    look: Look = ()
    allows: dict[str, object] | None = None
    """What may be typed in it, as xlsxwriter's data validation."""


def _alignment(column: Column) -> Look:
    return CENTRED if CENTRED[0] in column.look else look(align="left", indent=1)


def _font_size(wanted: Look) -> float:
    return float(str(dict(wanted)["font_size"]))


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    lines: Sequence[str]
    columns: Sequence[Column]
    rows: Iterable[Sequence[Value]]


class Book:
    """A workbook that is marked as a report. Text goes in through `write` only, which never interprets it."""

    def __init__(self, file: BinaryIO, kind: str, day: date) -> None:
        self._book = Workbook(file, {"in_memory": True})
        self._book.set_properties({"author": "lopa-rules", "created": datetime.combine(day, time())})
        self._book.set_custom_property(PROPERTY, kind)
        self._formats: dict[Look, Any] = {}

    def close(self) -> None:
        self._book.close()

    def format(self, wanted: Look) -> Any:
        if wanted not in self._formats:
            self._formats[wanted] = self._book.add_format(dict(wanted))
        return self._formats[wanted]

    def plain_sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.set_margins(0.4, 0.4, 0.5, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&8&F, &A&R&8Page &P of &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def titled_sheet(self, name: str, title: str, widths: Sequence[float]) -> Any:
        """Its first two rows are taken."""
        sheet = self.plain_sheet(name)
        sheet.hide_gridlines(2)
        sheet.set_tab_color(NAVY)
        for at, width in enumerate(widths):
            sheet.set_column(at, at, width)
        self.write(sheet, 0, 0, SHEET_MARK, look(font_size=8, font_color=QUIET))
        self.write(sheet, 1, 0, title, look(font_size=16, bold=True, font_color=NAVY, valign="vcenter"))
        sheet.set_row(1, 26)
        return sheet

    def write(self, sheet: Any, row: int, column: int, value: Value, wanted: Look = ()) -> None:
        if isinstance(value, Styled):
            wanted += value.look
            value = value.value
        if isinstance(value, Link):
            if sheet.hlink_count < _MOST_LINKS:
                wanted += _LINK
                name = value.sheet.replace("'", "''")
                sheet.write_url(row, column, f"internal:'{name}'!{value.cell}")
            value = value.text
        if value is None or value == "":
            sheet.write_blank(row, column, None, self.format(wanted))
        elif isinstance(value, str):
            sheet.write_string(row, column, cell_text(value), self.format(wanted))
        elif isinstance(value, date):
            sheet.write_datetime(row, column, value, self.format(wanted + DATE))
        elif math.isfinite(value):
            sheet.write_number(row, column, value, self.format(wanted))
        else:
            sheet.write_string(row, column, "unknown", self.format(wanted))

    def paragraph(self, sheet: Any, row: int, text: str, widths: Sequence[float], extra: Look = ()) -> None:
        """Across about a screen's width. Excel does not fit a row to merged cells, so that is done here."""
        span = max(2, sum(sum(widths[: at + 1]) <= _TEXT_WIDTH for at in range(len(widths))))
        wanted = look(font_size=10, font_color=INK, text_wrap=True, valign="vcenter") + extra
        scale = _font_size(wanted) / 10
        sheet.merge_range(row, 0, row, span - 1, "", self.format(wanted))
        self.write(sheet, row, 0, text, wanted)
        sheet.set_row(row, min(_TALLEST, scale * row_height([(text, sum(widths[:span]) / scale)])))

    def table(self, sheet: Any, top: int, columns: Sequence[Column], rows: Iterable[Sequence[Value]]) -> int:
        """Gives its last row."""
        for at, column in enumerate(columns):
            self.write(sheet, top, at, column.header, _HEADER + _alignment(column))
        sheet.set_row(top, row_height((column.header, column.width) for column in columns))
        looks, last = [_BODY + _alignment(column) + column.look for column in columns], top
        widths = [column.width * 10 / _font_size(each) for column, each in zip(columns, looks, strict=True)]
        for last, values in enumerate(rows, top + 1):
            if last == _MOST_ROWS - 1:
                self.write(sheet, last, 0, "The sheet is full. The JSON report holds the rest.")
                break
            sheet.set_row(last, row_height(zip(values, widths, strict=True)))
            for at, (value, wanted) in enumerate(zip(values, looks, strict=True)):
                self.write(sheet, last, at, value, wanted)
        return last

    def add(self, page: Page) -> Any:
        widths = [column.width for column in page.columns]
        sheet = self.titled_sheet(page.name, page.title, widths)
        for row, line in enumerate(page.lines, 2):
            self.paragraph(sheet, row, line, widths)
        top = len(page.lines) + 3
        sheet.set_row(top - 1, 6)
        last = self.table(sheet, top, page.columns, page.rows)
        # The last line is left to the filter buttons, which would hide the words.
        sheet.set_row(top, row_height((each.header, each.width) for each in page.columns) + _LINE_HEIGHT)
        sheet.freeze_panes(top + 1, 0)
        sheet.repeat_rows(top)
        if last == top:
            self.paragraph(sheet, top + 1, "None.", widths, look(italic=True))
            return sheet
        sheet.autofilter(top, 0, last, len(widths) - 1)
        for at, column in enumerate(page.columns):
            if column.allows:
                sheet.data_validation(top + 1, at, last, at, dict(column.allows))
        return sheet
