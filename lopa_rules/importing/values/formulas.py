"""The cells that a formula works on, directly or through other formulas."""

import re
from collections.abc import Iterator, Mapping

from lopa_rules.importing.values.cells import Cell, Sheet, column_index

_REFERENCE = re.compile(
    r"(?<![\w!$:.'])(?:\$?(?:'([^']{1,60})'|(\w{1,40}))[!.])?"
    r"\$?([A-Z]{1,3})\$?(\d{1,7})(?::\$?([A-Z]{1,3})\$?(\d{1,7}))?(?![\w(!])"
)
_CHOOSING = re.compile(r'LOOKUP|INDEX|MATCH|SUMIF|COUNT|SUMPRODUCT|[=>]"[^"]', re.I)
_LARGEST_RANGE = 200
_NO_SHEETS: Mapping[str, Sheet] = {}


def operands(cell: Cell, sheets: Mapping[str, Sheet] = _NO_SHEETS) -> list[Cell]:
    """The filled cells that its formula names: on its own sheet, and on any of `sheets`."""
    return list({id(named): named for named in _references(cell, sheets) if named}.values())


def precedents(cell: Cell, sheets: Mapping[str, Sheet] = _NO_SHEETS) -> list[Cell]:
    """Its operands, theirs, and so on."""
    found: dict[int, Cell] = {}
    waiting = [cell]
    while waiting and len(found) < 2 * _LARGEST_RANGE:
        for named in operands(waiting.pop(), sheets):
            if id(named) not in found:
                found[id(named)] = named
                waiting.append(named)
    return list(found.values())


def chooses(cell: Cell) -> bool:
    """Whether its formula picks among the cells that it names, as a look-up does, or a test of a tick."""
    return bool(_CHOOSING.search(cell.marks.formula))


def _references(cell: Cell, sheets: Mapping[str, Sheet]) -> Iterator[Cell]:
    for quoted, bare, left, top, right, bottom in _REFERENCE.findall(cell.marks.formula[:2000]):
        name = quoted or bare
        sheet = cell.sheet if name in ("", cell.sheet.name) else sheets.get(name)
        rows = range(int(top) - 1, int(bottom or top))
        columns = range(column_index(left), column_index(right or left) + 1)
        if sheet and len(rows) * len(columns) <= _LARGEST_RANGE:
            yield from (named for r in rows for c in columns if (named := sheet.at(r, c)) is not None)
