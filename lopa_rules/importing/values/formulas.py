"""The cells that a formula names, directly or through other formulas."""

import re
from collections.abc import Iterator

from lopa_rules.importing.values.cells import Cell, column_index

_REFERENCE = re.compile(
    r"(?<![\w!$:.])\$?([A-Z]{1,3})\$?(\d{1,7})(?::\$?([A-Z]{1,3})\$?(\d{1,7}))?(?![\w(!])"
)
_LARGEST_RANGE = 200


def named_cells(cell: Cell) -> list[Cell]:
    """Every cell of its own sheet that a formula depends on."""
    found: dict[int, Cell] = {}
    waiting = [cell]
    while waiting and len(found) < 10 * _LARGEST_RANGE:
        for named in _references(waiting.pop()):
            if id(named) not in found:
                found[id(named)] = named
                waiting.append(named)
    return list(found.values())


def _references(cell: Cell) -> Iterator[Cell]:
    for left, top, right, bottom in _REFERENCE.findall(cell.marks.formula):
        rows = range(int(top) - 1, int(bottom or top))
        columns = range(column_index(left), column_index(right or left) + 1)
        if len(rows) * len(columns) <= _LARGEST_RANGE:
            yield from (named for r in rows for c in columns if (named := cell.sheet.at(r, c)) is not None)
