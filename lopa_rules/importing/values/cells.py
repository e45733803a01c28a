"""A workbook as a grid of cells, whatever file it came from."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache, cached_property, lru_cache
from itertools import islice, repeat
from typing import NamedTuple

from lopa_rules.importing.errors import UnreadableFileError
from lopa_rules.importing.values.quantities import Quantity, read_quantity

_ERROR = re.compile(
    # Excel words its errors in the user's language when it saves a CSV: #BEZUG!, #¡VALOR!, #N/D.
    r"#(?:[¡¿]?[A-ZÀ-Ý/0]{3,12}[!?]|N/[AD]|NV|GETTING_DATA|#+)|(?:Err|Fehler):\d{3}"
)
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_UNSEEN = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u200b": None, "\ufeff": None, "\u00ad": None}
)
_COMMA_NUMBER = re.compile(r"(?<![\d,.])(?:0,\d|\d+,\d{1,2}(?![\d,])|\d,\d+[eE])")
_POINT_NUMBER = re.compile(r"(?<![\d,.])(?:0\.\d|\d\.\d+[eE])")


class Marks(NamedTuple):
    """What a cell carries besides its value."""

    formula: str = ""
    uncalculated: bool = False
    """A formula whose result was never saved."""
    struck: bool = False
    number_format: str = ""


PLAIN = Marks()


def telling_format(code: str) -> str:
    """A number format if it shows a percentage or a power of ten. A quoted "%" scales nothing."""
    code = _LITERAL.sub("", code)
    return code if "%" in code or "E+" in code.upper() else ""


class Cell:
    """One cell. Every place of a merged range holds the same object, that of its first cell."""

    __slots__ = ("column", "marks", "row", "sheet", "value")

    def __init__(self, value: str | float | date, sheet: "Sheet", row: int, column: int) -> None:
        self.value = value
        self.sheet = sheet
        self.row = row
        self.column = column
        self.marks = PLAIN

    def __bool__(self) -> bool:
        return self.value != ""

    def __repr__(self) -> str:
        return f"<{self.address} {self.value!r}>"

    @property
    def address(self) -> str:
        return f"{self.sheet.prefix}{column_letter(self.column)}{self.row + 1}"

    @property
    def text(self) -> str:
        value = self.value
        if isinstance(value, str):
            return value
        if isinstance(value, float):
            if "%" in self.marks.number_format:
                return f"{value * 100:.10g}%"
            return _figure(value) if value else f"{value:g}"  # to a cache, 0 and -0 are one
        return value.isoformat()

    @property
    def quantity(self) -> Quantity | None:
        value = self.value
        if isinstance(value, str):
            return (
                None
                if not value or self.marks.uncalculated
                else read_quantity(value, self.sheet.decimal_comma)
            )
        if isinstance(value, float):
            return Quantity(value, "as_is") if "%" in self.marks.number_format else _plain(value)
        return None

    @property
    def fault(self) -> str | None:
        """Why a cell that should hold a number holds none, if the spreadsheet itself is the cause."""
        if self.marks.uncalculated:
            return "is a formula with no saved result (open the workbook in Excel and save it again)"
        if isinstance(self.value, str) and self.value[:1] in "#EF" and _ERROR.fullmatch(self.value):
            return "is a spreadsheet error"
        return None

    def holding(self, text: str) -> "Cell":
        """A part of this cell's text, at the same address."""
        part = Cell(text.strip(), self.sheet, self.row, self.column)
        part.marks = self.marks
        return part


@dataclass(eq=False)
class Sheet:
    name: str
    """Empty for a file that has no sheets."""
    rows: list[list[Cell]] = field(default_factory=list, repr=False)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)

    @classmethod
    def of(cls, name: str, values: Sequence[Sequence[object]]) -> "Sheet":
        sheet = cls(name)
        width = max(map(len, values), default=0)
        tidy = _Tidied()
        for r, row in enumerate(values):
            # To a dictionary, 0 and -0 are one, and so are 1 and True.
            tidied = [tidy[v] if type(v) is str or (type(v) is float and v) else _tidy(v) for v in row]
            tidied += [""] * (width - len(row))
            sheet.rows.append(list(map(Cell, tidied, repeat(sheet), repeat(r), range(width))))
        return sheet

    @cached_property
    def prefix(self) -> str:
        return f"{self.name}!" if self.name else ""

    @cached_property
    def decimal_comma(self) -> bool:
        """Whether numbers typed as text on this sheet use a comma for the decimal mark."""
        texts = (c.value for row in self.rows for c in row if isinstance(c.value, str) and c.value)
        sample = "\n".join(islice(texts, 3000))
        return len(_COMMA_NUMBER.findall(sample)) > len(_POINT_NUMBER.findall(sample))

    def at(self, row: int, column: int) -> Cell | None:
        inside = 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row])
        return self.rows[row][column] if inside else None

    def merge(self, ranges: Iterable[tuple[int, int, int, int]]) -> None:
        """Each range is its top, left, bottom and right."""
        room = 4 * sum(map(len, self.rows))
        for top, left, bottom, right in ranges:
            if (first := self.at(top, left)) is None or right < left:
                continue
            for row in self.rows[top : bottom + 1]:
                # Some writers leave values under a merge; nobody who opens the sheet sees them.
                width = min(right + 1, len(row)) - left
                row[left : left + width] = [first] * width
                room -= width
            if room < 0:
                raise UnreadableFileError(
                    "its merged cells overlap many times over. Open it in Excel, let Excel repair it, "
                    "and save it anew."
                )


NO_CELL = Cell("", Sheet(""), 0, 0)
"""Stands where a reshaped table has a gap that no cell of the sheet corresponds to."""


def filled(cells: Iterable[Cell]) -> list[Cell]:
    """The cells that hold something, a merged one once."""
    return list({id(cell): cell for cell in cells if cell.value != ""}.values())


@cache
def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


@cache
def column_index(letters: str) -> int:
    return (
        sum((ord(c) - ord("A") + 1) * int(26**place) for place, c in enumerate(reversed(letters.upper()))) - 1
    )


# A study has the same few numbers in most of its cells.
_plain = lru_cache(maxsize=4096)(Quantity)
_figure = lru_cache(maxsize=4096)("{:.10g}".format)


class _Tidied(dict[object, str | float | date]):
    """What many cells repeat is tidied once, and held once."""

    def __missing__(self, value: object) -> str | float | date:
        tidied = self[value] = _tidy(value)
        return tidied


def _tidy(value: object) -> str | float | date:
    if isinstance(value, str):
        if not value.isascii():
            value = value.translate(_UNSEEN)
        return (value.replace("\r\n", "\n").replace("\r", "\n") if "\r" in value else value).strip()
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, (float, int)):
        return float(value) if -1e300 < value < 1e300 else "#NUM!"
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return f"{value.total_seconds() / 60:g} min"
    return "" if value is None else str(value)
