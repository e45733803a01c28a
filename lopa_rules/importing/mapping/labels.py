"""Forms and columns of scenarios, cut by a mapping's own labels where the vocabulary knows none of them."""

from collections import Counter
from typing import NamedTuple

from lopa_rules.importing.layouts.tables import Column, Table, combined, numbered
from lopa_rules.importing.mapping.model import TableMapping
from lopa_rules.importing.mapping.places import name_of
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet, column_letter, filled


class _Line(NamedTuple):
    label: Cell
    """That of the line above, where this one has none."""
    values: list[Cell]
    continues: bool


def table_by_labels(sheet: Sheet, wanted: TableMapping) -> Table | None:
    names = {name_of(column.header) for column in wanted.columns if column.header}
    lines = _lines(sheet, names)
    opening = next((name for line in lines if (name := name_of(line.label.text)) in names), None)
    runs: list[list[_Line]] = []
    for line in lines:
        if not line.continues and name_of(line.label.text) == opening:
            runs.append([])
        if runs:
            runs[-1].append(line)
    build = _form if wanted.layout == "forms" else _columns
    tables = [table for run in runs if (table := build(sheet, run, wanted)).columns and table.rows]
    return combined(tables) if tables else None


def _lines(sheet: Sheet, names: set[str]) -> list[_Line]:
    texts = {cell.text for row in sheet.rows for cell in row if isinstance(cell.value, str)}
    labels = {text for text in texts if name_of(text) in names}
    margins = Counter(cell.column for row in sheet.rows for cell in filled(row) if cell.value in labels)
    if margins.total() < 2:
        return []
    margin = margins.most_common(1)[0][0]
    lines: list[_Line] = []
    for number, row in enumerate(sheet.rows):
        above = lines[-1].label if lines else None
        is_first = True
        for cell in filled(row):
            if cell.row != number:
                continue
            if cell.value in labels or cell.column == margin:
                lines.append(_Line(cell, [], continues=False))
            elif cell.column < margin or (is_first and above is None):
                continue
            elif is_first and above is not None:
                lines.append(_Line(above, [cell], continues=True))
            else:
                lines[-1].values.append(cell)
            is_first = False
    return lines


def _label(line: _Line) -> str:
    return " ".join(line.label.text.split()).rstrip(":")


def _form(sheet: Sheet, lines: list[_Line], wanted: TableMapping) -> Table:
    """A label that a form repeats more often than the mapping lists it begins further rows of one column."""
    listed = Counter((name_of(column.header), column.column.upper()) for column in wanted.columns)
    cells: dict[Column, dict[int, Cell]] = {}
    seen: Counter[str] = Counter()
    for line in lines:
        name = name_of(line.label.text)
        times = max((count for (own, _), count in listed.items() if own == name), default=1)
        # Two entries without letters are a line's two values, if it has two.
        times = 1 if listed[name, ""] == len(line.values) else times
        depth, occurrence = divmod(seen[name], times)
        seen[name] += 1
        for cell in line.values:
            column = Column(column_letter(cell.column), _label(line), occurrence=occurrence)
            cells.setdefault(column, {})[depth] = cell
    depth = 1 + max((row for column in cells.values() for row in column), default=0)
    rows = [[column.get(row, NO_CELL) for column in cells.values()] for row in range(depth)]
    return Table("forms", [sheet], list(cells), rows, [0])


def _columns(sheet: Sheet, lines: list[_Line], wanted: TableMapping) -> Table:
    lines = [line for line in lines if line.values]

    def values(*roles: str) -> list[Cell]:
        names = {name_of(column.header) for column in wanted.columns if column.role in roles}
        return [cell for line in lines if name_of(line.label.text) in names for cell in line.values]

    frequencies = values("initiating_frequency", "error_probability")
    counted = {cell.column for cell in frequencies if cell.quantity or cell.fault}
    # Left of the first number stand units and remarks; a cause further right is one with no frequency yet.
    caused = {cell.column for cell in values("cause") if cell.column >= min(counted, default=0)}
    places = sorted(counted | caused)
    rows = [
        [NO_CELL if (cell := sheet.rows[line.values[0].row][at]) is line.label else cell for line in lines]
        for at in places
    ]
    columns = numbered(Column("", _label(line)) for line in lines)
    return Table("columns", [sheet], columns, rows, list(range(len(rows))))
