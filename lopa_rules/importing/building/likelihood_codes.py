"""Likelihoods given as codes, such as L3 or "Remote", with a table that says what each stands for."""

from collections.abc import Iterator

from lopa_rules.importing.layouts.reshaping import panels
from lopa_rules.importing.layouts.rows import row_tables
from lopa_rules.importing.layouts.tables import Column, Table
from lopa_rules.importing.values.cells import Cell, Sheet, filled
from lopa_rules.importing.values.headers import sense, wording
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.study.prose import key

_LONGEST_SHEET, _MOST_CODES = 80, 12
_OTHER_FREQUENCIES = {"target", "mitigated", "unmitigated", "layer", "pfd", "test_interval"}

_Scale = dict[str, float]


def write_out_codes(sheets: list[Sheet]) -> list[str]:
    """Puts its frequency after each code, in the grid that was read, and gives the cells."""
    small = (table for sheet in sheets if len(sheet.rows) <= _LONGEST_SHEET for table in row_tables(sheet))
    scales = [scale for table in small for each in panels(table) or [table] if (scale := _scale(each))]
    changed = []
    for table in (table for sheet in sheets for table in row_tables(sheet)) if scales else ():
        for cell, frequency in _coded(table, scales):
            cell.value = f"{cell.text} ({frequency:.10g} /yr)"
            changed.append(cell.address)
    return changed


def _is_likelihood(column: Column) -> bool:
    said = sense(column.label).concepts
    return bool(said & {"frequency", "per_year"}) and not said & {*_OTHER_FREQUENCIES, "years_between"}


def _scale(table: Table) -> _Scale:
    """Each code and each name in a short table of likelihoods, with its frequency a year."""
    headed = [column for column in table.columns if column.letter and column.header]
    said = {concept for column in headed for concept in wording(column.header).concepts}
    is_about_others = said & {*_OTHER_FREQUENCIES, "consequence", "per_hour", "scenario"}
    if len(headed) > 4 or not 2 < len(table.rows) <= _MOST_CODES or is_about_others:
        return {}
    for at in (at for at, column in enumerate(table.columns) if at and _is_likelihood(column)):
        numbers = [plain_value(number) for row in table.rows if (number := row[at].quantity)]
        is_ordered = numbers in (sorted(numbers), sorted(numbers, reverse=True))
        if len(set(numbers)) == len(table.rows) and is_ordered and 0 < min(numbers) < 1:
            pairs = zip(table.rows, numbers, strict=True)
            return {key(cell.text): number for row, number in pairs for cell in filled(row[:at])}
    return {}


def _coded(table: Table, scales: list[_Scale]) -> Iterator[tuple[Cell, float]]:
    columns = [
        filled(row[at] for row in table.rows)
        for at, column in enumerate(table.columns)
        if _is_likelihood(column)
    ]
    # Beside an initiating frequency in figures, a code is only the HAZOP's ranking.
    cells = columns[0] if columns else []
    in_words = not any(map(str.isdigit, "".join(cell.text for cell in cells)))
    if not cells or any(_share_of_fractions(own) > 0.2 for own in columns[in_words:]):
        return
    fitting = [s for s in scales if sum(key(cell.text) in s for cell in cells) >= 0.7 * len(cells)]
    for cell in cells:
        if len(meanings := {scale[key(cell.text)] for scale in fitting if key(cell.text) in scale}) == 1:
            yield cell, meanings.pop()


def _share_of_fractions(cells: list[Cell]) -> float:
    return sum(bool(number.unit or number.shown % 1) for c in cells if (number := c.quantity)) / max(
        1, len(cells)
    )
