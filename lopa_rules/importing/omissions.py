"""What a reading may have missed: rows that look like scenarios, and cells that would explain a result."""

from collections.abc import Iterator
from statistics import median

from lopa_rules.importing.building.records import Record, Records
from lopa_rules.importing.building.remarks import claimed_frequency, first_cells, remark
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Cell, column_index, filled
from lopa_rules.importing.values.packed import quantities
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.study.models import Remark, Scenario

_UNREAD_ROLES = ("ignore", "notes", "justification", "other_safeguards")


def rows_left_out(plan: Plan, records: Records, plans: list[Plan]) -> list[Remark]:
    marked = "marked as not going on to LOPA, yet"
    unplaced = "a number under the initiating frequency, but"
    return [
        *remark(
            first_cells(records.doubtful),
            f"A row is {marked} has layers and a result. It was not audited.",
            f"{{}} rows are {marked} have layers and a result. They were not audited.",
        ),
        *remark(
            list(_stray_frequencies(plan, records, plans)),
            f"A row has {unplaced} could not be read as a scenario. It was not audited.",
            f"{{}} rows have {unplaced} could not be read as scenarios. They were not audited.",
        ),
    ]


def _stray_frequencies(plan: Plan, records: Records, plans: list[Plan]) -> Iterator[str]:
    """In rows as full as a scenario's, which no record, total or other table has."""
    table, places = plan.table, plan.all("initiating_frequency")
    letter = table.columns[places[0]].letter if places and table.layout == "rows" else ""
    # With a row for each factor, all the numbers share the frequency's column.
    if not letter or not records.scenarios or sum(column.letter == letter for column in table.columns) > 1:
        return
    read = (*records.scenarios, *records.screened_out, *records.doubtful)
    taken = {(row[places[0]].sheet, row[places[0]].row) for record in read for row in record.rows}
    index = column_index(letter)
    strays = [
        cell
        for sheet in table.sheets
        for row in sheet.rows[max(table.header_rows, default=0) :]
        if index < len(row) and (sheet, (cell := row[index]).row) not in taken and cell.quantity
    ]
    if strays:
        beside = [at for at, column in enumerate(table.columns) if not column.letter]
        elsewhere = [cell for row in table.rows for at in beside if (cell := row[at])]
        elsewhere += (
            cell for other in plans if other is not plan for row in other.table.rows for cell in row
        )
        taken = {(cell.sheet, cell.row) for cell in elsewhere}
        usual = median(len(filled(r.rows[0])) - len(beside) for r in records.scenarios[:50])
        for cell in strays:
            is_full = len(filled(cell.sheet.rows[cell.row])) >= max(2, usual / 2)
            if is_full and (cell.sheet, cell.row) not in taken:
                yield cell.address


def explaining_cells(plan: Plan, records: list[Record], unreproduced: list[Scenario]) -> list[Remark]:
    """Where a stated result is off by exactly a number on its row that was not read."""
    disputed = {s.cell: s for s in unreproduced if s.stated.frequency}
    unread = [at for at, column in enumerate(plan.columns) if column.role in _UNREAD_ROLES]
    found = []
    for record in records if disputed else ():
        if scenario := disputed.get(record.first(plan.all("initiating_frequency")).address):
            cells = filled(row[at] for row in record.rows for at in unread)
            found += [cell.address for cell in cells if _would_explain(cell, scenario)]
    advice = (
        "If it is a layer or a modifier, move it to their columns, or give its column that role in a mapping."
    )
    return remark(
        found,
        f"A cell that was not read as a credit would explain its row's stated result. {advice}",
        f"{{}} cells that were not read as credits would each explain a stated result. {advice}",
    )


def _would_explain(cell: Cell, scenario: Scenario) -> bool:
    stated, frequency = scenario.stated.frequency, claimed_frequency(scenario)
    factors = (plain_value(number) for number in quantities(cell))
    return bool(stated and frequency and any(0 < f < 1 and stated.admits(frequency * f) for f in factors))
