"""Whatever else in the file looks like scenarios, and is in none."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from statistics import median

from lopa_rules.importing.building.remarks import first_cells, remark
from lopa_rules.importing.building.study import Part
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Cell, Sheet, column_index, filled
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.study.models import Remark

Taken = set[tuple[Sheet, int]]
_LONGEST_SUM, _MOST_CELLS, _MANY = 14, 20_000, 1000


def omissions(sheets: list[Sheet], parts: list[Part], plans: list[Plan]) -> list[Remark]:
    """`sheets` are those that were not left alone on purpose."""
    taken: Taken = set()
    for part in parts:
        read = (*part.records.scenarios, *part.records.left_out)
        places = [
            at
            for at, column in enumerate(part.plan.columns)
            if column.role != "ignore" or part.plan.table.layout != "rows"
        ]
        # A large table is a row to a scenario, or has all its rows in the frequency's column.
        places = (
            places
            if len(read) < _MANY
            else [0, *part.plan.all("initiating_frequency"), *(g.lead for g in part.plan.groups[:2])]
        )
        taken |= {(row[at].sheet, row[at].row) for record in read for row in record.rows for at in places}
    side = (plan.table for plan in plans if plan.holds != "scenarios")
    taken |= {(cell.sheet, cell.row) for table in side for row in table.rows for cell in row if cell}
    strays = [cell for part in parts for cell in _stray_frequencies(part, taken)]
    taken |= {(cell.sheet, cell.row) for cell in strays}
    known = {f"{s.stated.frequency.number:.1e}" for p in parts for _, s in p.blocks if s.stated.frequency}
    marked = "marked as not going on to LOPA, yet"
    unplaced = "a number under the initiating frequency, but"
    return [
        *remark(
            first_cells(record for part in parts for record in part.records.doubtful),
            f"A row is {marked} has layers and a result. It was not audited.",
            f"{{}} rows are {marked} have layers and a result. They were not audited.",
        ),
        *remark(
            [cell.address for cell in strays],
            f"A row has {unplaced} could not be read as a scenario. It was not audited.",
            f"{{}} rows have {unplaced} could not be read as scenarios. They were not audited.",
        ),
        *(each for sheet in sheets for each in _unread_sums(sheet, taken, known)),
    ]


def _stray_frequencies(part: Part, taken: Taken) -> Iterator[Cell]:
    """In rows as full as a scenario's, which no record, total or other table has."""
    table, places = part.plan.table, part.plan.all("initiating_frequency")
    letter = table.columns[places[0]].letter if places and table.layout == "rows" else ""
    # With a row for each factor, all the numbers share the frequency's column.
    if (
        not letter
        or not part.blocks
        or table.steps
        or sum(column.letter == letter for column in table.columns) > 1
    ):
        return
    index, beside = column_index(letter), sum(not column.letter for column in table.columns)
    usual = median(len(filled(record.rows[0])) - beside for record, _ in part.blocks[:50])
    for sheet in table.sheets:
        for row in sheet.rows[min(table.header_rows, default=0) :]:
            if (
                index < len(row)
                and (sheet, (cell := row[index]).row) not in taken
                and cell.quantity
                and (cell.row >= max(table.header_rows, default=0) or cell.quantity.shown % 1)
            ):
                cells = filled(row)
                if len(cells) >= max(2, usual / 2) and any(
                    (len(other.text) > 8 or len(cells) > 3) and not other.quantity for other in cells
                ):
                    yield cell


def _unread_sums(sheet: Sheet, taken: Taken, known: set[str]) -> list[Remark]:
    """A frequency and its factors that multiply out to a result which no scenario has, across or down."""
    free = (cell for number, row in enumerate(sheet.rows) if (sheet, number) not in taken for cell in row)
    numbers = [
        cell for cell in filled(islice((c for c in free if c.value != ""), _MOST_CELLS)) if cell.quantity
    ]
    down = sorted(numbers, key=lambda cell: cell.column)
    lines = (
        *(list(own) for _, own in groupby(numbers, lambda c: c.row)),
        *(list(own) for _, own in groupby(down, lambda c: c.column)),
    )
    found = [(start, f"{result:.1e}") for line in lines for start, result in _sums(line)]
    is_summary = sum(result in known for _, result in found) > len(found) / 2 and not any(
        own is sheet for own, _ in taken
    )
    where = f"on sheet {sheet.name}" if sheet.name else "in this file"
    return remark(
        [] if is_summary else [start.address for start, _ in found],
        f"A sum {where} looks like a scenario, and was not audited.",
        f"{{}} sums {where.replace('{', '(').replace('}', ')')} look like scenarios, and were not audited.",
    )


def _is_called_a_result(cell: Cell) -> bool:
    """Down a list of PFDs, some are the product of others by chance."""
    left = (other.text for other in filled(cell.sheet.rows[cell.row][: cell.column]) if len(other.text) < 60)
    return bool(cell.marks.formula) or any(
        sense(text).concepts & {"mitigated", "total", "frequency", "per_year"} for text in left
    )


def _sums(cells: Iterable[Cell]) -> Iterator[tuple[Cell, float]]:
    line = [(cell, value) for cell in cells if cell.quantity and (value := plain_value(cell.quantity)) > 0]
    at = 0
    while at < len(line):
        (start, product), factors = line[at], list[float]()
        at += 1
        for step, (cell, value) in enumerate(line[at : at + _LONGEST_SUM] if 1e-3 <= product <= 10 else ()):
            # A scale of powers of ten multiplies out too: 0.1, 0.01, 0.001.
            is_scale = all(math.isclose(f, line[at - 1][1] / 10 ** (n + 1)) for n, f in enumerate(factors))
            if (
                len(factors) > 1
                and math.isclose(product, value, rel_tol=0.05)
                and not is_scale
                and (cell.row == start.row or _is_called_a_result(cell))
            ):
                yield start, value
                at += step + 1
                break
            if value > 1 or value < 1e-4 or cell.row - start.row > 2 * _LONGEST_SUM:
                break
            product, factors = product * value, factors + [value] * (value < 1)
