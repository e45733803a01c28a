"""A sheet as lines of cells, and what each cell is by itself: a figure, a label, or words."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lopa_rules.importing.values.answers import is_word
from lopa_rules.importing.values.cells import Cell, Sheet, filled
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.numbers import remarked_quantity
from lopa_rules.study.tags import read_tags

MEASURES = frozenset({
    "pfd", "probability", "rrf", "credit", "factor", "frequency", "per_year", "years_between", "percent",
    "log", "per_hour", "per_month",
})  # fmt: skip
OUTCOMES = frozenset(
    {"target", "mitigated", "unmitigated", "total", "gap", "ratio", "required", "after_actions"}
)

_JOINT = re.compile(r"[=:→←►▶➔⇒>|/│─└├┤┐┘↓↑▼*·+\s-]*[=:→←►▶➔⇒>|│─└├┤┐┘↓▼*·+][=:→>─\s-]*")
_PREFIX = re.compile(
    r"([^:\n：]{2,45}?)\s*(?:[:：\n]|\s[-–—]\s)\s*(\S.*)|([A-Z]{1,3}[- ]?\d{1,2})\s+(\D.{4,})", re.S
)
_RANK = re.compile(r"(\w+) ([A-Z]\d?)")
_NUMBERED_LAYER = re.compile(r"^I?PL ?\d\b")
_CODE = re.compile(r"(?!I?PL|CM|IE|EC)[A-Z]{1,4}-\d+")
_COUNTER = re.compile(r"\(?(?:\d{1,3}(?:\.\d{1,2})*[a-z]?|[a-zA-Z]|[ivx]{2,4})[.)]?")
_NUMBERED = re.compile(r"[A-Za-z]{2,}[ _]?[1-9]$|.?/ ?[^\d ]|\[\d\]|[PFpf] ?\d$")


class Line(NamedTuple):
    row: int
    cells: list[Cell]
    """Those that hold something, from left to right. One that is merged down is on each of its lines."""

    @property
    def own(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.row == self.row]


def lines_of(sheet: Sheet) -> Iterator[Line]:
    """Without the arrows and signs that join boxes, or the boxes that are not ticked."""
    for number, row in enumerate(sheet.rows):
        cells = [
            c for c in filled(row) if not (len(c.text) < 6 and _JOINT.fullmatch(c.text)) and c.text[0] != "☐"
        ]
        if any(cell.text == "☐" for cell in row[:2]) and not any(cell.text[:1] in "☑☒" for cell in cells):
            continue
        for at in reversed(range(1, len(cells) - 1)):
            if cells[at].text in ("x", "X", "×") and is_figure(cells[at - 1]) and is_figure(cells[at + 1]):
                del cells[at]
        if any(cell.row == number for cell in cells):
            yield Line(number, cells)


def without_line_numbers(lines: list[Line]) -> list[Line]:
    """A form may count its lines in a column left of its labels."""
    counted = [
        (a, b)
        for line in lines
        for a, b in pairwise(line.own[:3])
        if a.text.isdigit() and not is_figure(b) and a.column
    ]
    column = Counter(a.column for a, _ in counted).most_common(1)[0][0] if counted else None
    counted = [(a, b) for a, b in counted if a.column == column]
    steps = sum(int(b.text) == int(a.text) + 1 for (a, _), (b, _) in pairwise(counted))
    if steps < max(6, 0.7 * len(counted)) or sum(reads_as_label(b.text) for _, b in counted) < 0.4 * len(
        counted
    ):
        return lines
    numbers = {id(a) for a, _ in counted}
    return [Line(line.row, [cell for cell in line.cells if id(cell) not in numbers]) for line in lines]


def is_figure(cell: Cell) -> bool:
    """A number, with or without a remark, or what stands for one that is broken or awaited."""
    if not isinstance(cell.value, str):
        return isinstance(cell.value, float)
    if cell.quantity:
        return not _NUMBERED.match(cell.value)
    is_awaited = is_word(cell, "unknown") or (
        len(cell.value) < 40 and cell.value[:3] in ("TBD", "TBC", "TBA")
    )
    return bool(cell.fault or is_awaited or remarked_quantity(cell))


def is_counter(cell: Cell) -> bool:
    """The 3, 2.1 or (a) that numbers a line."""
    return not cell.marks.formula and not cell.text.startswith("0") and bool(_COUNTER.fullmatch(cell.text))


@lru_cache(maxsize=1 << 14)
def reads_as_label(text: str) -> bool:
    said = sense(text)
    is_known = said.coverage >= 0.6 and bool(said.concepts - {"person"}) and len(text) < 75
    return (is_known and not _CODE.fullmatch(text) and not read_tags(_NUMBERED_LAYER.sub("", text))) or (
        text.endswith(":") and len(text) < 45
    )


def parted(cell: Cell) -> tuple[str, Cell | None]:
    """The label and the words of "Cause: the pump trips". For any other cell, no label."""
    if (rank := _RANK.fullmatch(cell.text)) and sense(rank[1]).concepts == {"severity"}:
        return rank[1], cell.holding(rank[2])
    match = _PREFIX.fullmatch(cell.text) if isinstance(cell.value, str) else None
    label = (match[1] or match[3]) if match else ""
    is_unit = match and (
        match[2].startswith("(")
        if match[2]
        else reads_as_label(cell.text) and label[-1].isdigit() and label.startswith("IPL")
    )
    if (
        match
        and not is_unit
        and reads_as_label(label)
        and sense(label).concepts - {"layer_kind", "named_modifier", "measure"}
    ):
        return label, cell.holding(match[2] or match[4])
    return "", None


def span(cell: Cell) -> range:
    """The columns that it covers."""
    row, end = cell.sheet.rows[cell.row], cell.column + 1
    while end < len(row) and row[end] is row[cell.column]:
        end += 1
    return range(cell.column, end)


def tidy(text: str) -> str:
    return " ".join(text.split()).rstrip(": ")
