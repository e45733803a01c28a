"""Loading a policy, with the tables that it keeps in spreadsheets."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from lopa_rules.language import loading
from lopa_rules.language.policy import Policy
from lopa_rules.language.table_files import TableCell, TableSheet

if TYPE_CHECKING:
    from lopa_rules.importing.values.cells import Cell, Sheet


def load_policy(*names_or_paths: str | os.PathLike[str]) -> Policy:
    """Compile built-in policies and files into one, a later one acting as a child of those before it.

    With no argument, or only files of waivers, `baseline`. Raises a `LopaError` with every mistake found.
    """
    return loading.load_policy(*names_or_paths, read_sheets=_read_sheets)


def _read_sheets(path: Path) -> dict[str, TableSheet]:
    from lopa_rules.importing.files.opening import open_sheets

    return {sheet.name: _table_sheet(sheet) for sheet in open_sheets(path)}


def _table_sheet(sheet: "Sheet") -> TableSheet:
    from lopa_rules.importing.values.quantities import plain_value

    cells = {cell.address: cell for row in sheet.rows for cell in row}

    def number(part: TableCell) -> float | None:
        cell = cells[part.address]
        quantity = (cell if part.text == cell.text else cell.holding(part.text)).quantity
        # "RRF 100" is 100 to one rule and 0.01 to another.
        return None if quantity is None or quantity.unit in ("rrf", "credit") else plain_value(quantity)

    return TableSheet([list(map(_table_cell, row)) for row in sheet.rows], number)


def _table_cell(cell: "Cell") -> TableCell:
    return TableCell(
        cell.address, cell.text, cell.fault or "is struck through" * bool(cell and cell.marks.struck)
    )
