"""Whether each scenario's block was cut in the right place."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lopa_rules.importing.building.study import Part
from lopa_rules.importing.values.cells import Cell, filled
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.importing.verification.doubts import Doubt, quoted
from lopa_rules.importing.verification.results import Check, target_of

_LIKE_TARGETS = {"target", "gap", "ratio", "previous", "generic", "total"}


def second_frequencies(part: Part) -> Iterator[Doubt]:
    """Two scenarios run together."""
    places = part.plan.all("initiating_frequency")
    for record, scenario in part.blocks:
        if len(record.rows) > 1 or len(places) > 1:
            cells = [cell for cell in record.filled(places) if cell.quantity]
            for cell in (cell for cell in cells if cell.value != cells[0].value):
                question = f"is {quoted(cell.text)} the frequency of another cause? It was not audited."
                yield Doubt((id(part), "frequencies"), cell.address, question, scenario)


def missed_frequencies(parts: Sequence[Part]) -> Iterator[Doubt]:
    """A figure that stands as the initiating frequencies of blocks do, and that began no scenario."""
    starts = [
        (part, record.first(part.plan.all("initiating_frequency")), scenario)
        for part in parts
        for record, scenario in part.blocks
    ]
    known = {(cell.sheet, cell.row, cell.column) for _, cell, _ in starts}
    known |= {
        (c.sheet, c.row, c.column)
        for p in parts
        for r in p.records.left_out
        for c in r.filled(p.plan.all("initiating_frequency"))
    }
    starts = [each for each in starts if each[0].plan.table.layout == "blocks"]
    usual = {
        mark
        for mark, count in Counter(_landmark(cell) for _, cell, _ in starts).items()
        if count > 1 and mark[1]
    }
    for sheet in dict.fromkeys(cell.sheet for _, cell, _ in starts) if usual else ():
        cells = filled(
            row[column] for row in sheet.rows for column in {at for at, _ in usual} if column < len(row)
        )
        for cell in (
            c for c in cells if c.quantity and (sheet, c.row, c.column) not in known and _landmark(c) in usual
        ):
            _, _, nearest = min(
                (each for each in starts if each[1].sheet is sheet),
                key=lambda each: (each[1].row > cell.row, abs(each[1].row - cell.row)),
            )
            question = (
                f"is {quoted(cell.text)} the initiating frequency of another scenario? It was not audited."
            )
            yield Doubt("missed", cell.address, question, nearest)


def _landmark(cell: Cell) -> tuple[int, str]:
    """Its column, and the label on its line or right over it, if that names a cause or a frequency."""
    left = [other for other in filled(cell.sheet.rows[cell.row][: cell.column]) if other.row == cell.row]
    for other in filter(None, (*left[:3], cell.sheet.at(cell.row - 1, cell.column))):
        said = sense(other.text)
        is_named = said.concepts & {"cause", "frequency", "per_year"} and not said.concepts & {
            "mitigated",
            "target",
        }
        if said.is_label and is_named and not other.text[-1].isdigit():
            return cell.column, other.text
    return cell.column, ""


def orphans(part: Part, checks: list[Check | None]) -> Iterator[Doubt]:
    """A scenario cut short: the row under it has a credit, and no cause of its own."""
    after = {id(above): record for above, record in part.records.orphans}
    leads = [group.lead for group in part.plan.groups]
    for (record, scenario), check in zip(part.blocks, checks, strict=True) if after else ():
        if id(record) in after and not (check and check.follows and check.is_exact):
            bottom = max(cell.row for cell in record.rows[-1])
            for cell in after[id(record)].filled(leads)[:1]:
                if cell.row == bottom + 1 or not check:
                    question = f"is {quoted(cell.text)} a credit of the scenario above it? It was left out."
                    yield Doubt((id(part), "orphans"), cell.address, question, scenario)


def credits_after_the_result(part: Part, checks: list[Check | None]) -> Iterator[Doubt]:
    """A block that runs on into the next."""
    plan = part.plan
    leads = [group.lead for group in plan.groups] if plan.table.layout == "blocks" else []
    for (record, scenario), check in zip(part.blocks, checks, strict=True) if leads else ():
        result, start = record.first(plan.all("result")), record.first(plan.all("initiating_frequency"))
        if check and not check.follows and result.row >= start.row:
            for cell in (cell for cell in record.filled(leads) if cell.row > result.row + 1):
                question = f"is {quoted(cell.text)} a credit of the scenario at {start.address}, as read?"
                yield Doubt((id(part), "after", id(record)), cell.address, question, scenario)


def unused_targets(part: Part) -> Iterator[Doubt]:
    """A figure that is called a target, in a scenario that was given another one from elsewhere."""
    plan = part.plan
    named = [
        at
        for at, column in enumerate(plan.table.columns)
        if plan.columns[at].role == "ignore" and at not in plan.answered and column.line is not None
        and sense(column.header).concepts & _LIKE_TARGETS == {"target"}
    ]  # fmt: skip
    for record, scenario in part.blocks if named else ():
        for cell in () if record.filled(plan.all("target")) else record.filled(named):
            if (
                cell.quantity
                and 0 < (number := plain_value(cell.quantity)) < 0.1
                and number != target_of(scenario)
            ):
                question = f"is {quoted(cell.text)} the target of this scenario? It was not used."
                yield Doubt((id(part), "targets"), cell.address, question, scenario)
