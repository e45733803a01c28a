"""The last resort of a mapping: the value or the role of a single cell."""

from dataclasses import replace

from lopa_rules.importing.errors import UnreadableFileError
from lopa_rules.importing.layouts.tables import Column
from lopa_rules.importing.mapping.model import FREQUENCY_ROLES, NUMBER_ROLES, CellMapping, ColumnMapping, Role
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.addresses import read_address, sheet_named
from lopa_rules.importing.values.cells import NO_CELL, PLAIN, Cell, Sheet
from lopa_rules.importing.values.notations import Notation
from lopa_rules.study.prose import key

_CREDITS: dict[str, Role] = {"layer_value": "layer", "modifier_value": "modifier"}
_SEVERAL = {*_CREDITS, *_CREDITS.values(), "ignore", "recommendation", "other_safeguards", "notes"}


def located(sheets: list[Sheet], text: str) -> Cell | None:
    address = read_address(text)
    sheet = sheet_named(sheets, address.sheet) if address and address.sheet else next(iter(sheets), None)
    return sheet.at(address.rows.start, address.columns.start) if address and sheet else None


def applies(entry: CellMapping, cell: Cell | None) -> bool:
    """Whether the cell still holds what it held. Of long words, the start is enough."""
    if cell is None:
        return False
    was = cell.holding(entry.was)
    is_start = len(entry.was) >= 20 and key(cell.text).startswith(key(entry.was))
    return (
        key(cell.text) == key(entry.was)
        or is_start
        or bool(was.quantity and cell.quantity and was.quantity[:3] == cell.quantity[:3])
    )


def set_value(entry: CellMapping, cell: Cell) -> None:
    """In the grid that was read, and never in the file."""
    if entry.value is not None:
        cell.value, cell.marks = entry.value, PLAIN


def with_roles(plans: list[Plan], entries: list[tuple[CellMapping, Cell]], sheets: list[Sheet]) -> list[Plan]:
    plans = list(plans)
    for entry, cell in ((entry, cell) for entry, cell in entries if entry.role):
        anchor = located(sheets, entry.scenario) if entry.scenario else None
        owners = {at: rows for at, plan in enumerate(plans) if (rows := _rows_with(plan, anchor or cell))}
        if not owners and (entry.role == "ignore" and not entry.scenario):
            continue
        for at, rows in (owners or _nearest(plans, entry, cell)).items():
            plans[at] = _with_role(plans[at], rows, entry, cell)
    return plans


def _is_at(one: Cell, other: Cell) -> bool:
    return one.sheet is other.sheet and (one.row, one.column) == (other.row, other.column)


def _rows_with(plan: Plan, cell: Cell) -> list[int]:
    if plan.holds != "scenarios":
        return []
    return [at for at, row in enumerate(plan.table.rows) if any(own and _is_at(own, cell) for own in row)]


def _nearest(plans: list[Plan], entry: CellMapping, cell: Cell) -> dict[int, list[int]]:
    starts = [
        (abs(row[column].row - cell.row), abs(row[column].column - cell.column), at, number)
        for at, plan in enumerate(plans)
        for number, row in enumerate(plan.table.rows)
        for column in plan.all("initiating_frequency")
        if row[column] and row[column].sheet is cell.sheet
    ]
    if entry.scenario or not starts or entry.role == "initiating_frequency":
        raise UnreadableFileError(
            f"the mapping gives {entry.cell} a role, and no scenario was found that it could belong to. Give "
            "the address of that scenario's initiating frequency as `scenario`, or mark the scenario's cells."
        )
    *_, at, number = min(starts)
    return {at: [number]}


def _with_role(plan: Plan, numbers: list[int], entry: CellMapping, cell: Cell) -> Plan:
    """The cell moves to a column of its own, and takes its words along."""
    table, role = plan.table, entry.role or "ignore"
    first = table.rows[numbers[0]]
    was = next((at for at, own in enumerate(first) if own and _is_at(own, cell)), None)
    old = plan.columns[was] if was is not None else None
    group = next((g for g in plan.groups if was in (g.value, g.text)), None) if old else None
    words = (
        first[group.text] if group and group.text not in (None, was) and group.text is not None else NO_CELL
    )
    cleared = set(plan.all(role) if role not in _SEVERAL else ())
    held = cell
    if role == "ignore" and old and old.role == "initiating_frequency":
        role, held = "standing", cell.holding("Withdrawn")
    else:
        cleared |= {at for at in (was, group.text if group and role in _CREDITS else None) if at is not None}
    rows = [[*row, NO_CELL] for row in table.rows]
    for number in numbers:
        rows[number] = [
            *(NO_CELL if at in cleared else own for at, own in enumerate(table.rows[number])),
            held,
        ]
    label = table.columns[was].label if was is not None else ""
    is_alike = old and (old.role in FREQUENCY_ROLES) == (role in FREQUENCY_ROLES)
    usual: Notation = (
        "per_year"
        if role in FREQUENCY_ROLES
        else "rrf"
        if role in ("gap", "reduction_required")
        else "probability"
    )
    is_credit = role in (*_CREDITS, *_CREDITS.values())
    column = ColumnMapping(
        cell=entry.cell,
        role=role,
        notation=(entry.notation or (old.notation if old and is_alike else None) or usual)
        if role in NUMBER_ROLES or is_credit
        else None,
        group=1 + max((c.group or 0 for c in plan.columns), default=0) if is_credit else None,
        name=(entry.name or words.text or label or None) if is_credit else None,
    )
    wider = replace(
        table,
        columns=[*table.columns, Column(table.columns[was].letter if was is not None else "", "")],
        rows=rows,
    )
    return Plan(
        wider, plan.holds, [*plan.columns, column], plan.answered | {len(plan.columns)}, plan.mapping()
    )
