"""The columns of an action list or a register that say how an action or a test ended."""

import re
from collections.abc import Iterable
from functools import lru_cache

from lopa_rules.importing.values.cells import Cell

_HEADERS = {
    # Detection passes over a column that says "Pending" in every row, as holding nothing.
    "status": r"(action|recommendation)?status",
    "completed": r"(date|actual)?(closed|completed|done|closure|closeout)(date|on)?|actualcompletion(date)?",
    "resolution": r"(resolution|disposition|(management)?response|actiontaken|reason)(notes?|comments?)?",
    "test_result": r"(last)?(proof)?(test|inspection)(result|outcome)s?|resultof(last)?test|result|passfail",
}


def follow_up_cells(headers: Iterable[str], cells: Iterable[Cell], *fields: str) -> dict[str, Cell]:
    """Those of a row's cells that hold these fields."""
    named = ((_field(header), cell) for header, cell in zip(headers, cells, strict=True) if cell)
    return {field: cell for field, cell in named if field in fields}


@lru_cache(maxsize=1024)
def _field(header: str) -> str:
    letters = "".join(filter(str.isalpha, header.lower()))
    return next((field for field, pattern in _HEADERS.items() if re.fullmatch(pattern, letters)), "")
