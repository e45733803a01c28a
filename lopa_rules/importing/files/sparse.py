"""Sheets built cell by cell, for formats that skip, repeat and span cells."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from lopa_rules.importing.errors import check_cells, check_spread
from lopa_rules.importing.values.cells import PLAIN, Marks, Sheet


@dataclass
class _Draft:
    name: str
    hidden: bool
    height: int = 0
    width: int = 0
    cells: dict[tuple[int, int], tuple[object, Marks]] = field(default_factory=dict)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)


class SparseSheets:
    def __init__(self) -> None:
        self._drafts = [_Draft("", hidden=False)]
        self._cells_before = 0

    def begin(self, name: str, *, hidden: bool = False) -> None:
        self._cells_before += self._drafts[-1].height * self._drafts[-1].width
        self._drafts.append(_Draft(name, hidden))

    def put(
        self, row: int, column: int, value: object, marks: Marks = PLAIN, down: int = 1, across: int = 1
    ) -> None:
        draft = self._drafts[-1]
        if row >= draft.height or column >= draft.width:
            draft.height, draft.width = max(draft.height, row + 1), max(draft.width, column + 1)
            check_cells(self._cells_before + draft.height * draft.width, draft.name)
        draft.cells[row, column] = value, marks
        if down > 1 or across > 1:
            draft.merges.append((row, column, row + down - 1, column + across - 1))

    def hide_row(self, row: int) -> None:
        self._drafts[-1].hidden_rows.add(row)

    def hide_columns(self, columns: Iterable[int]) -> None:
        self._drafts[-1].hidden_columns.update(columns)

    def finish(self) -> list[Sheet]:
        return [_sheet(draft) for draft in self._drafts if draft.cells]


def _sheet(draft: _Draft) -> Sheet:
    check_spread(draft.height, draft.width, len(draft.cells), draft.name)
    values: list[list[object]] = [[""] * draft.width for _ in range(draft.height)]
    for (row, column), (value, _) in draft.cells.items():
        values[row][column] = value
    sheet = Sheet.of(draft.name, values)
    sheet.hidden = draft.hidden
    sheet.hidden_rows, sheet.hidden_columns = draft.hidden_rows, draft.hidden_columns
    for (row, column), (_, marks) in draft.cells.items():
        sheet.rows[row][column].marks = marks
    sheet.merge(draft.merges)
    return sheet
