"""From the marked cells of one scenario, the others: each part by the same label or the same offset."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from lopa_rules.importing.errors import UnreadableFileError
from lopa_rules.importing.layouts.lines import is_figure, tidy
from lopa_rules.importing.mapping.model import ColumnMapping, TableMapping
from lopa_rules.importing.values.addresses import Address, read_address, sheet_named
from lopa_rules.importing.values.answers import is_empty
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet, filled
from lopa_rules.study.prose import key

Parts = list[list[Cell]]
"""One scenario's cells, for each mark."""
_COUNT = re.compile(r"\d+")
_LONGEST_LIST, _FARTHEST_LABEL = 60, 3


def _stem(text: str) -> str:
    """ "Cause 2:" is the same label as "Cause 1"."""
    return _COUNT.sub("", key(tidy(text)))[:80].strip()


@dataclass
class Mark:
    entry: ColumnMapping
    address: Address
    label: str = ""
    """The words that stand left of it or over it, in the scenario that was marked."""

    @property
    def row(self) -> int:
        return self.address.rows.start

    @property
    def column(self) -> int:
        return self.address.columns.start


class _Labels:
    """Where each text stands on a sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self._places: defaultdict[str, list[Cell]] = defaultdict(list)
        for cell in filled(cell for row in sheet.rows for cell in row):
            if not is_figure(cell):
                self._places[_stem(cell.text)].append(cell)

    def rows(self, label: str, column: int) -> list[tuple[int, Cell]]:
        """The rows that this label is for in that column: its own, or the one under it."""
        cells = self._places.get(_stem(label), ()) if _stem(label) else ()
        return [(cell.row + (cell.column == column), cell) for cell in cells if cell.column <= column]


class Marked:
    def __init__(self, sheets: list[Sheet], wanted: TableMapping) -> None:
        self._sheets, self._wanted = sheets, wanted
        self.marks = [Mark(c, address, c.header) for c in wanted.columns if (address := read_address(c.cell))]
        self._start = next(mark for mark in self.marks if mark.entry.role == "initiating_frequency")
        self._name = self._start.address.sheet or next(iter(wanted.sheets), "")
        self._moving = [mark for mark in self.marks if not self._is_fixed(mark)]
        self._labels: dict[Sheet, _Labels] = {}
        if not self._start.label:
            for mark in self._moving:
                mark.label = mark.label or self._label_of(mark)

    def _is_fixed(self, mark: Mark) -> bool:
        return bool(mark.address.sheet) and key(mark.address.sheet) != key(self._name)

    @cached_property
    def _home(self) -> Sheet:
        sheet = sheet_named(self._sheets, self._name) if self._name else next(iter(self._sheets), None)
        cell = sheet.at(self._start.row, self._start.column) if sheet else None
        if sheet is None or not cell:
            place = self._start.entry.cell + f" on sheet {self._name}" * (
                not self._start.address.sheet and bool(self._name)
            )
            raise UnreadableFileError(
                f"the mapping marks {place} as an initiating frequency, and there is nothing there. Check "
                "the address, and name its sheet in `sheets`."
            )
        return sheet

    def _label_of(self, mark: Mark) -> str:
        """The nearest words to its left that are no part of the scenario, or else those over it."""
        sheet = self._home
        own = {
            (r, c)
            for each in self._moving
            for r in each.address.rows[:_LONGEST_LIST]
            for c in each.address.columns
        }
        left = [sheet.at(mark.row, column) for column in reversed(range(mark.column))]
        is_row = sum(each.row == mark.row for each in self._moving) > 3
        above = [sheet.at(row, mark.column) for row in reversed(range(mark.row))]
        texts = (c for c in left * (not is_row) + above if c and (c.row, c.column) not in own)
        return next(
            (
                tidy(c.text)[:200]
                for c in texts
                if not is_figure(c) and not is_empty(c) and _stem(c.text) and self._is_label(c, mark)
            ),
            "",
        )

    def _is_label(self, cell: Cell, mark: Mark) -> bool:
        """Over a column of words, each would pass for the label of the next."""
        return (
            cell.column < mark.column
            or mark.row - cell.row <= _FARTHEST_LABEL
            or mark is self._start
            or not self._home.at(cell.row - 1, cell.column)
        )

    def scenarios(self) -> Iterator[Parts]:
        if self._wanted.only:
            self._check_labels()
            start = self._home.rows[self._start.row][self._start.column]
            yield [self._cells(mark, start, mark.row, len(mark.address.rows)) for mark in self.marks]
            return
        for sheet in self._sheets:
            self._labels = {sheet: _Labels(sheet)}
            starts = self._starts(sheet)
            rows = sorted({start.row for start in starts})
            for start in starts:
                before, after = bisect_left(rows, start.row), bisect_right(rows, start.row)
                room = range(
                    rows[before - 1] + 1 if before else 0, rows[after] if rows[after:] else len(sheet.rows)
                )
                yield [self._found(mark, start, room) for mark in self.marks]

    def _check_labels(self) -> None:
        for mark in self._moving:
            if mark.entry.header and _stem(mark.entry.header) != _stem(self._label_of(mark)):
                raise UnreadableFileError(
                    f'the mapping expects "{mark.entry.header}" beside {mark.entry.cell}. Have cells moved? '
                    "Correct the address."
                )

    @cached_property
    def _width(self) -> int:
        """Of a scenario that is taller than it is wide, and so may have others beside it; 0 otherwise."""
        columns = [c for mark in self._moving if not mark.address.holds_column for c in mark.address.columns]
        rows = {mark.row for mark in self._moving}
        width = max(columns) - min(columns) + 1 if columns else 0
        return width * (width < min(3, len(rows)))

    def _starts(self, sheet: Sheet) -> list[Cell]:
        """Beside each like label, or in a list under it."""
        column, found = self._start.column, list[Cell]()
        for row, label in self._labels[sheet].rows(self._start.label, column):
            if label.column == column:
                found += self._listed(sheet, row)
            elif row < len(sheet.rows):
                step = self._width or len(sheet.rows[row])
                found += sheet.rows[row][
                    column - (column - label.column - 1) // step * step * bool(self._width) :: step
                ]
        if not self._start.label and sheet is self._home:
            found = [row[column] for row in sheet.rows[self._start.row :]]
        marked = {
            (mark.row, mark.column)
            for mark in self.marks
            if mark is not self._start and not self._is_fixed(mark)
        }
        is_home = not self._start.entry.header and sheet is self._home
        own = [sheet.rows[self._start.row][column]] if is_home else []
        others = (
            c
            for c in found
            if (c.quantity or is_figure(c) or self._is_worded)
            and not (is_home and (c.row, c.column) in marked)
        )
        return sorted(
            filled([*own, *filter(self._has_cause, others)]), key=lambda cell: (cell.row, cell.column)
        )

    @cached_property
    def _is_worded(self) -> bool:
        """Whether the frequency stands in a sentence."""
        return self._start.address == next((m.address for m in self.marks if m.entry.role == "cause"), None)

    def _listed(self, sheet: Sheet, top: int) -> Iterator[Cell]:
        """Down a column, until other words head it."""
        for row in (row for row in sheet.rows[top:] if self._start.column < len(row)):
            cell = row[self._start.column]
            is_heading = (
                cell and cell.column == self._start.column and not is_figure(cell) and not is_empty(cell)
            )
            if (
                is_heading
                and not self._is_worded
                and (_stem(cell.text) == _stem(self._start.label) or len(self._wide_row(row)) < 2)
            ):
                return
            yield cell

    def _wide_row(self, row: list[Cell]) -> list[Cell]:
        """A row of words over a row of figures has the words of its other parts too."""
        is_worded = any(m.row == self._start.row - 1 and m.column == self._start.column for m in self._moving)
        return filled(row) if is_worded else []

    def _has_cause(self, start: Cell) -> bool:
        """A total has a figure in the same column, and no cause."""
        cause = next(
            (m for m in self._moving if m.entry.role == "cause" and abs(m.row - self._start.row) < 2), None
        )
        return cause is None or any(self._cells(cause, start, cause.row + start.row - self._start.row, 1))

    def _found(self, mark: Mark, start: Cell, room: range) -> list[Cell]:
        """`room` is the rows between the frequencies above and below."""
        height, offset = len(mark.address.rows), mark.row - self._start.row
        if self._is_fixed(mark) or mark.address.holds_row:
            return self._cells(mark, start, mark.row, height)
        row: int | None = start.row + offset
        if offset and mark.label:
            row = self._labelled_row(mark, start, room)
        if row is None:
            return []
        return self._cells(mark, start, row, self._length(mark, start, row, room) if height > 1 else 1)

    def _labelled_row(self, mark: Mark, start: Cell, room: range) -> int | None:
        """On the same side of the frequency. A list of causes shares what stands above and below it."""
        labels, offset = self._labels[start.sheet], mark.row - self._start.row
        is_listed = any(c.column == start.column for _, c in labels.rows(self._start.label, start.column))
        places = labels.rows(mark.label, mark.column)
        if is_listed and any(
            cell.column == mark.column and row <= start.row and offset > -2 for row, cell in places
        ):
            return start.row + offset  # It is under the list's own heading.
        own = [
            (row, cell)
            for row, cell in places
            if (row - start.row) * offset > 0 and (is_listed or row in room)
        ]
        numbered = [(row, cell) for row, cell in own if key(tidy(cell.text)) == key(mark.label)]
        own = numbered if numbered or _COUNT.search(mark.label[-3:]) else own
        twins = [
            m
            for m in self._moving
            if (m.label, m.column) == (mark.label, mark.column) and (m.row - self._start.row) * offset > 0
        ]
        rows = sorted({row for row, _ in own}, key=lambda row: abs(row - start.row))
        rank = sum(abs(twin.row - self._start.row) < abs(offset) for twin in twins)
        return rows[rank] if rank < len(rows) else None

    def _length(self, mark: Mark, start: Cell, top: int, room: range) -> int:
        """A list runs to the next line with another label or a blank one, or to the next scenario."""
        sheet, lines = start.sheet, [m for m in self._moving if m.address.rows == mark.address.rows]
        margin = min(m.column for m in lines)
        later = {_stem(m.label) for m in self._moving if m.row >= mark.address.rows.stop} - {""}
        for row in range(top + 1, min(top + _LONGEST_LIST, max(room.stop, top + 1))):
            cells = [cell for cell in filled(sheet.rows[row]) if cell.row == row]
            labels = {_stem(cell.text) for cell in cells if cell.column < margin and not is_figure(cell)}
            is_other = labels - {_stem(mark.label), ""} and row - top >= len(mark.address.rows) * (
                sheet is self._sheet_of_marks and top == mark.row
            )
            if not cells or is_other or not later.isdisjoint(_stem(cell.text) for cell in cells):
                return row - top
        return max(1, min(_LONGEST_LIST, room.stop - top))

    @cached_property
    def _sheet_of_marks(self) -> Sheet | None:
        return None if self._start.entry.header else self._home

    def _cells(self, mark: Mark, start: Cell, top: int, height: int) -> list[Cell]:
        sheet = sheet_named(self._sheets, mark.address.sheet) if self._is_fixed(mark) else start.sheet
        if sheet is None:
            raise UnreadableFileError(f"the mapping marks {mark.entry.cell}, and there is no such sheet.")
        is_held = mark.address.holds_column or self._is_fixed(mark)
        shift = 0 if is_held else start.column - self._start.column
        places = (
            (r, c + shift)
            for r in range(top, top + min(height, _LONGEST_LIST))
            for c in mark.address.columns[:_LONGEST_LIST]
        )
        cells = [cell if (cell := sheet.at(*place)) is not None else NO_CELL for place in places]
        return cells if mark.entry.value is None else [cells[0].holding(mark.entry.value)]
