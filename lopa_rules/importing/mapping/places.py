"""Where each column of a mapping is in a table, and whether the table is the one that the mapping means."""

from collections import defaultdict

from lopa_rules.importing.layouts.tables import Column
from lopa_rules.importing.mapping.model import TableMapping
from lopa_rules.importing.values.cells import column_index
from lopa_rules.study.prose import key

ALIKE = 0.7
"""The share of a mapping's columns that a table must have."""


def name_of(text: str) -> str:
    return key(text).rstrip(":")


def places(columns: list[Column], wanted: TableMapping) -> list[int | None]:
    """For each column of the mapping, its place among `columns`. Headers decide, and then letters."""
    found: list[int | None] = [None] * len(wanted.columns)
    asked: defaultdict[str, list[int]] = defaultdict(list)
    for number, column in enumerate(wanted.columns):
        asked[name_of(column.header)].append(number)
    by_header: defaultdict[str, list[int]] = defaultdict(list)
    by_label: defaultdict[str, list[int]] = defaultdict(list)
    for at, own in enumerate(columns):
        by_header[name_of(own.header)].append(at)
        by_label[name_of(own.label)].append(at)
    offered = {name: by_header[name] or by_label[name] for name in asked if name}
    # The third "PFD" of the mapping is the third of the sheet, wherever it has moved to.
    for name, candidates in offered.items():
        if len(candidates) == len(asked[name]):
            for number, at in zip(_left_to_right(wanted, asked[name]), candidates, strict=True):
                found[number] = at if at not in found else None
    shifts = {
        column_index(column.column): column_index(columns[at].letter) - column_index(column.column)
        for column, at in zip(wanted.columns, found, strict=True)
        if at is not None and column.column and columns[at].letter and wanted.layout == "rows"
    }
    for by_letter in (True, False):
        for number, column in enumerate(wanted.columns):
            if found[number] is None and (column.column if by_letter else column.header):
                free = [
                    at for at in offered.get(name_of(column.header), range(len(columns))) if at not in found
                ]
                if by_letter:
                    moved = _moved(column_index(column.column), shifts)
                    free = [at for at in free if column_index(columns[at].letter) == moved]
                found[number] = free[0] if free else None
    return found


def _left_to_right(wanted: TableMapping, numbers: list[int]) -> list[int]:
    if wanted.layout != "rows" or not all(wanted.columns[number].column for number in numbers):
        return numbers
    return sorted(numbers, key=lambda number: column_index(wanted.columns[number].column))


def _moved(index: int, shifts: dict[int, int]) -> int:
    """A column has moved as far as its nearest neighbour to the left."""
    neighbour = max((known for known in shifts if known <= index), default=min(shifts, default=index))
    return index + shifts.get(neighbour, 0)


def likeness(columns: list[Column], wanted: TableMapping) -> float:
    """The share of the mapping's headers that are among `columns`."""
    pairs = [(c, at) for c, at in zip(wanted.columns, places(columns, wanted), strict=True) if c.header]
    if not pairs:
        return 0
    if wanted.layout != "rows":  # forms leave out what a scenario does not have
        count = sum(at is not None for _, at in pairs)
        return count / max(1, min(len(pairs), len(columns))) + 0.2
    # Headings and totals beside the grid have no letter, and come and go from study to study.
    in_grid = [at for column, at in pairs if column.column] or [at for _, at in pairs]
    return sum(at is not None for at in in_grid) / len(in_grid)
