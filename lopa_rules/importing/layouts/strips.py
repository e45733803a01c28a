"""Chains of boxes and event trees, turned so that each box is a line as in a form."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from lopa_rules.importing.layouts.lines import Line, is_figure, lines_of
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet

_TALLEST, _WIDEST, _MOST_LINES = 6, 30, 3000


class Turned(NamedTuple):
    sheet: Sheet
    origins: dict[tuple[int, int], Cell]


def turned(sheet: Sheet) -> Turned | None:
    """None if it has no strip."""
    lines = list(lines_of(sheet)) if len(sheet.rows) <= _MOST_LINES else []
    rows: list[list[Cell]] = []
    count = 0
    for _, numbered in groupby(enumerate(lines), lambda each: each[1].row - each[0]):
        for is_strip, run in _runs([line for _, line in numbered]):
            rows += _turn(run) if is_strip else [line.own for line in run]
            count += is_strip
        rows.append([])
    if not count:
        return None
    own = Sheet.of(sheet.name, [[cell.value for cell in row] for row in rows])
    origins = {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row) if cell}
    for (r, c), cell in origins.items():
        own.rows[r][c].marks = cell.marks._replace(formula="")
    return Turned(own, origins)


def _runs(band: list[Line]) -> Iterator[tuple[bool, list[Line]]]:
    """A strip is a few wide lines with words over figures, between any titles and results."""
    wide = [at for at, line in enumerate(band) if len(line.own) > 2]
    numbers = [at for at in wide if 2 * sum(map(is_figure, band[at].own)) > len(band[at].own)]
    top, bottom = (wide[0], numbers[-1] + 1) if numbers else (0, 0)
    is_strip = 2 <= bottom - top <= _TALLEST and len(numbers) <= 2 and top < numbers[0]
    if not is_strip or any(len(line.own) > _WIDEST for line in band):
        yield False, band
    else:
        yield from ((False, band[:top]), (True, band[top:bottom]), (False, band[bottom:]))


def _turn(strip: list[Line]) -> list[list[Cell]]:
    """A gap wider than those between its boxes sets labels and their values apart, and these stay lines."""
    at = {(cell.row, cell.column): cell for line in strip for cell in line.own}
    columns = sorted({column for _, column in at})
    steps = [b - a for a, b in pairwise(columns)]
    end = len(columns) - 2 if len(steps) > 3 and steps[-2] > max(steps[:-2]) else len(columns)
    boxes = [[at.get((line.row, column), NO_CELL) for line in strip] for column in columns[:end]]
    beside = [[at.get((line.row, column), NO_CELL) for column in columns[end:]] for line in strip]
    return boxes + [row for row in beside if any(row)]
