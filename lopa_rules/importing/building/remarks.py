"""Accounting for a reading: how far the stated results bear it out, and what was left out."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from lopa_rules.importing.building.context import Context
from lopa_rules.importing.building.records import Record, Records
from lopa_rules.importing.mapping.binding import NOT_MAPPED
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import filled
from lopa_rules.importing.values.formulas import named_cells
from lopa_rules.study.models import Remark, Scenario

_ENOUGH_TO_DOUBT = 3
_MOST_CELLS = 20


def claimed_frequency(scenario: Scenario) -> float | None:
    initiating = scenario.initiating_frequency.number
    credits = [ipl.claimed for ipl in scenario.ipls] + [m.claimed for m in scenario.modifiers]
    return None if initiating is None else initiating * math.prod(credits)


def is_reproduced(scenario: Scenario) -> bool | None:
    """None where the study states no result, or an input is unreadable."""
    stated, frequency = scenario.stated, claimed_frequency(scenario)
    if frequency is None or not (stated.frequency or stated.required_rrf) or scenario.problems:
        return None
    if stated.frequency:
        return stated.frequency.admits(frequency)
    target = scenario.target.number if scenario.target else None
    return stated.required_rrf.admits(frequency / target) if stated.required_rrf and target else None


def is_in_doubt(plan: Plan, records: list[Record], outcomes: Counter[bool | None]) -> bool:
    """Few results reproduced is a sign of a wrong reading, more than of a wrong study."""
    if outcomes[False] < _ENOUGH_TO_DOUBT or outcomes[False] <= outcomes[True]:
        return False
    return not _formula_skips_a_layer(plan, records)


def _formula_skips_a_layer(plan: Plan, records: list[Record]) -> bool:
    """A formula that names the frequency, nothing that we left out, and all credits but one column."""
    record = next((r for r in records if r.first(plan.all("result")).marks.formula), None)
    if record is None:
        return False
    result = record.first(plan.all("result"))
    named = {id(cell) for cell in named_cells(result)}
    used = {at for row in record.rows for at, cell in enumerate(row) if id(cell) in named}
    credits = {group.lead for group in plan.groups if any(r.cells[group.lead] for r in records)}
    is_plain_product = not any(sign in result.marks.formula for sign in "/^+")
    is_known = all(plan.columns[at].role != "ignore" for at in used)
    return (
        is_plain_product
        and is_known
        and len(credits - used) == 1
        and not used.isdisjoint(plan.all("initiating_frequency"))
    )


def remark(cells: Sequence[str], one: str, many: str) -> list[Remark]:
    """`many` has a place for the count."""
    unique = tuple(dict.fromkeys(cells))
    message = one if len(unique) == 1 else many.format(f"{len(unique):,}")
    return [Remark(message=message, cells=unique[:_MOST_CELLS])] if unique else []


def screened_out_remark(cells: Sequence[str]) -> list[Remark]:
    return remark(
        cells,
        "One row does not go on to LOPA, and was left out.",
        "{} rows do not go on to LOPA, and were left out.",
    )


def first_cells(records: Iterable[Record]) -> list[str]:
    return [
        max(filled(record.rows[0]), key=lambda cell: (cell.row, -cell.column)).address for record in records
    ]


def table_remarks(plan: Plan, records: Records, declared: set[int]) -> Iterator[Remark]:
    """`declared` are the columns that a policy reads."""
    yield from screened_out_remark(first_cells(records.screened_out))
    yield from _hidden_cells(plan, records.scenarios)
    for sheet in (sheet for sheet in plan.table.sheets if sheet.hidden):
        frequencies = (record.first(plan.all("initiating_frequency")) for record in records.scenarios)
        first = [cell.address for cell in frequencies if cell.sheet is sheet][:1]
        message = f'The hidden sheet "{sheet.name}" holds scenarios. It was audited.'
        yield Remark(message=message, cells=tuple(first))
    unsaved = [c.address for r in records.scenarios if (c := r.first(plan.all("result"))).marks.uncalculated]
    advice = "no saved result, so there was nothing to check. Open the workbook in Excel and save it again."
    yield from remark(unsaved, f"One result formula has {advice}", f"{{}} result formulas have {advice}")
    yield from _unexplained_numbers(plan, records.scenarios, declared)


def _hidden_cells(plan: Plan, records: list[Record]) -> Iterator[Remark]:
    if not any(sheet.hidden_rows or sheet.hidden_columns for sheet in plan.table.sheets):
        return
    read = [at for at, c in enumerate(plan.columns) if c.role.endswith(("_value", "frequency", "target"))]
    in_rows: dict[object, str] = {}
    in_columns: dict[object, str] = {}
    for cell in filled(row[at] for record in records for row in record.rows for at in read):
        if cell.row in cell.sheet.hidden_rows:
            in_rows.setdefault((cell.sheet, cell.row), cell.address)
        if cell.column in cell.sheet.hidden_columns:
            in_columns.setdefault((cell.sheet, cell.column), cell.address)
    yield from remark(
        list(in_rows.values()),
        "A hidden row holds part of the study. It was audited.",
        "{} hidden rows hold part of the study. They were audited.",
    )
    yield from remark(
        list(in_columns.values()),
        "A hidden column holds inputs. It was audited.",
        "{} hidden columns hold inputs. They were audited.",
    )


def _unexplained_numbers(plan: Plan, records: list[Record], declared: set[int]) -> Iterator[Remark]:
    is_checked = bool(plan.all("result"))
    for at, column in enumerate(plan.columns):
        if column.role == "ignore" and at not in declared and (column.why == NOT_MAPPED or not is_checked):
            cells = [
                c for record in records[:200] if (n := (c := record.cells[at]).quantity) and 0 < n.shown < 1
            ]
            if cells:
                yield Remark(
                    message=f'"{column.header or column.column}" holds what may be probabilities, and was '
                    "not read. If it is a layer or a modifier, say so in a mapping.",
                    cells=(cells[0].address,),
                )


def context_remarks(context: Context) -> Iterator[Remark]:
    yield from remark(
        context.struck, "A struck-through entry was left out.", "{} struck-through entries were left out."
    )
    yield from remark(
        context.blank_pfds,
        "A layer has no PFD, and earns no credit.",
        "{} layers have no PFD, and earn no credit.",
    )
    advice = "no unit, and could not be used. Put the unit in the header, or `unit` in a mapping."
    yield from remark(context.unitless, f"A duration has {advice}", f"{{}} durations have {advice}")
    advice = "could be day first or month first, and went unused. Set `dates` in a mapping."
    yield from remark(context.ambiguous_dates, f"A date {advice}", f"{{}} dates {advice}")
