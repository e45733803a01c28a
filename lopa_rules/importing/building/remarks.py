"""What the reader of a report should know about the file: hidden rows, struck entries and the like."""

from collections.abc import Iterable, Iterator, Sequence

from lopa_rules.importing.building.context import Context
from lopa_rules.importing.building.records import Record, Records
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import filled
from lopa_rules.study.models import Remark

_MOST_CELLS = 20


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


def table_remarks(plan: Plan, records: Records) -> Iterator[Remark]:
    yield from remark(
        first_cells(records.stamped),
        "One scenario is marked as an example or as withdrawn, and was left alone.",
        "{} scenarios are marked as examples or as withdrawn, and were left alone.",
    )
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


def context_remarks(context: Context) -> Iterator[Remark]:
    yield from remark(
        context.struck, "A struck-through entry was left out.", "{} struck-through entries were left out."
    )
    yield from remark(
        context.implied_targets,
        "One target is not given, and was worked out from the study's own ratio.",
        "{} targets are not given, and were worked out from the study's own ratios.",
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
