"""Columns whose notation or role nothing settles, put as the question that only the user can answer."""

from lopa_rules.importing.mapping.model import ColumnMapping
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.notations import MEANINGS, Notation
from lopa_rules.importing.values.packed import quantities
from lopa_rules.study.models import Scenario

_NEEDED = ("initiating_frequency", "target", "result", "total", "layer_value", "modifier_value")


def open_question(plan: Plan) -> tuple[str, str] | None:
    """What is unclear, and what to do about it in a mapping."""
    packed = {group.lead for group in plan.groups if group.lead == group.text}
    for at, column in enumerate(plan.columns):
        if column.notation is not None or not (column.role in _NEEDED or at in packed):
            continue
        numbers = sorted({n.shown for row in plan.table.rows for n in quantities(row[at]) if not n.unit})
        if not numbers:
            continue
        values = f"the value{'s' * (len(numbers) > 1)} {_listed([f'{n:g}' for n in numbers[:3]], 'and')}"
        meanings = [MEANINGS[notation] for notation in _notations(column.role, numbers)]
        advice = "and set the column's notation"
        if column.role == "initiating_frequency":
            meanings.append("likelihood codes")
            advice += " (codes need a table of their frequencies in the workbook)"
        return (
            f"in {_name(column)}, {values} could be {_listed(meanings, 'or')}, "
            "and no stated result settles it",
            advice,
        )
    return None


def register_question(registers: list[Plan], scenarios: list[Scenario]) -> tuple[Plan, str, str] | None:
    """The same of a register, if these scenarios take a number from it."""
    for plan in registers:
        if question := open_question(plan):
            used = {ipl.pfd.cell for scenario in scenarios for ipl in scenario.ipls}
            cells = (row[at] for row in plan.table.rows for at in plan.all("layer_value"))
            if any(cell.address in used for cell in cells):
                return plan, *question
    return None


def _name(column: ColumnMapping) -> str:
    return f'column {column.column} "{column.header}"' if column.column else f'"{column.header}"'


def _notations(role: str, numbers: list[float]) -> tuple[Notation, ...]:
    if role == "initiating_frequency":
        return "per_year", "years_between", "credits"
    if numbers[-1] <= 1:
        return "credits", "probability"
    return ("percent", "rrf") if numbers[-1] >= 8 else ("credits", "rrf")


def _listed(items: list[str], last: str) -> str:
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else items[0]
