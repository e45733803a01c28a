"""Addresses as Excel writes them: D6, $B12:$B14, 'Unit 40'!$B$2."""

import re
from typing import NamedTuple

from lopa_rules.importing.values.cells import Sheet, column_index
from lopa_rules.study.prose import key

_PLACE = r"(\$?)([A-Za-z]{1,3})(\$?)([1-9]\d{0,6})"
_ADDRESS = re.compile(rf"(?:(.+)!)?{_PLACE}(?::{_PLACE})?")


class Address(NamedTuple):
    sheet: str
    rows: range
    columns: range
    holds_row: bool
    holds_column: bool
    """As a $ does when a formula is copied."""


def read_address(text: str) -> Address | None:
    """One cell, or a run of them down a column or along a row."""
    if (match := _ADDRESS.fullmatch(text.strip())) is None:
        return None
    sheet = match[1] or ""
    sheet = sheet[1:-1].replace("''", "'") if sheet.startswith("'") and sheet.endswith("'") else sheet
    rows = range(int(match[5]) - 1, int(match[9] or match[5]))
    columns = range(column_index(match[3]), column_index(match[7] or match[3]) + 1)
    is_line = min(len(rows), len(columns)) == 1
    return Address(sheet, rows, columns, bool(match[4]), bool(match[2])) if is_line else None


def sheet_named(sheets: list[Sheet], name: str) -> Sheet | None:
    return next((sheet for sheet in sheets if key(sheet.name) == key(name) or not sheet.name), None)
