"""From a cell to the value of a column that a policy declares."""

import math
import re
from functools import cache, lru_cache

from lopa_rules.importing.values.answers import is_empty, is_word, yes_or_no
from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.headers import vocabulary
from lopa_rules.importing.values.numbers import single_quantity, why_unread
from lopa_rules.importing.values.quantities import Quantity, normalise, plain_value, read_quantity
from lopa_rules.study.durations import UNITS
from lopa_rules.study.numbers import shown_range, significant_digits
from lopa_rules.study.prose import key
from lopa_rules.study.side_tables import ColumnSpec, Datum

_BRACKETS = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
_TRAILING_UNIT = re.compile(r"(.+?)(?:, ?| in | (?=per |/|%))([^,]{1,12})", re.S)
_WITH_UNIT = re.compile(r"(.*?\d) ?((?![eEx][-+ ]?\d)[^\W\d_]\D*\d?)")
_SCALED = re.compile(r"10\s*[\^-]|\de[-+]?\d|000|thousand|million|\blog", re.I)


class _UnitError(Exception):
    """Why a number cannot be put into its column's unit, as the rest of a sentence."""


def _bare(text: str) -> str:
    return re.sub(r"[\W_]", "", key(text))


@lru_cache(maxsize=1 << 12)
def header_forms(header: str) -> dict[str, str]:
    """Each name that a header may stand for, with the unit that it then gives."""
    header = " ".join(normalise(header).split())
    brackets = _BRACKETS.findall(header)
    unit = brackets[-1].strip() if brackets else "%" * ("%" in header)
    forms = {_bare(header): unit, _bare(_BRACKETS.sub("", header)): unit}
    if (trailing := _TRAILING_UNIT.fullmatch(header)) and _is_unit(trailing[2]):
        forms[_bare(trailing[1])] = trailing[2]
    return forms


def fit(column: ColumnSpec, header: str) -> tuple[int, str] | None:
    """If the header names the column: how well, 0 being best, and the unit that it gives."""
    forms = header_forms(header)
    for place, wording in enumerate(wordings(column)):
        if wording in forms:
            return 2 * place + (wording != next(iter(forms))), forms[wording]
    return None


@cache
def wordings(column: ColumnSpec) -> tuple[str, ...]:
    return tuple(_bare(normalise(header)) for header in column.headers)


def _unit_key(unit: str) -> str:
    return re.sub(r"[\^.]", "", key(normalise(unit))).removeprefix("in" * unit.startswith("in "))


@cache
def _sizes() -> dict[str, tuple[str, float]]:
    """What each unit measures, and its size."""
    listed = vocabulary("units.toml")
    sizes = {
        _unit_key(unit): (measure, float(size))
        for measure, units in listed.items()
        for spellings, size in units.items()
        for unit in spellings.split(",")
    }
    return {unit: ("time", size) for unit, size in UNITS.items()} | sizes


def _per_year(unit: str) -> float | None:
    rate = re.sub(r"^(?:1|events?) ?(?=/|per)", "", unit.lower())
    quantity = read_quantity(f"1 {rate}")
    return quantity.scale if quantity and quantity.unit == "as_is" and "%" not in unit else None


def _is_unit(text: str) -> bool:
    return text == "%" or _unit_key(text) in _sizes() or _per_year(text) is not None


def _scale(column: ColumnSpec, unit: str) -> float:
    measure, size = _sizes().get(_unit_key(unit), ("", 1.0))
    if column.kind == "duration":
        if measure != "time":
            raise _UnitError("has no unit of time, in the cell or in its header")
        return size
    if column.unit and _unit_key(unit) in ("", _unit_key(column.unit)):
        return 1.0
    if column.unit:
        wanted, own_size = _sizes().get(_unit_key(column.unit), (None, 1.0))
        if measure != wanted:
            raise _UnitError(f'is in "{unit}", which cannot be turned into {column.unit}')
        return size / own_size
    if _SCALED.search(unit):
        raise _UnitError(f'is scaled by "{unit}" in its header (write each number in full)')
    if column.kind == "frequency":
        return _per_year(unit) or 1.0
    return 0.01 if unit == "%" else 1.0


def read_datum(cell: Cell, column: ColumnSpec, unit: str) -> Datum:
    """`unit` is the header's."""
    address, text = cell.address, cell.text
    if problem := cell.fault or (cell and cell.marks.struck and "is struck through"):
        return Datum(None, address, text, problem)
    if column.kind == "condition" and (answer := yes_or_no(cell)) is not None:
        return Datum(answer, address, text)
    if is_empty(cell) or is_word(cell, "unknown"):
        return Datum(None, address, text)
    if column.kind == "text":
        return Datum(" ".join(text.split()), address, text)
    if column.kind == "condition":
        return Datum(None, address, text, "is neither yes nor no")
    try:
        return _number(cell, column, unit)
    except _UnitError as error:
        return Datum(None, address, text, str(error))


def _number(cell: Cell, column: ColumnSpec, unit: str) -> Datum:
    has_unit = bool(column.unit) or column.kind == "duration"
    if has_unit and (typed := _WITH_UNIT.fullmatch(normalise(cell.text))):
        quantity, unit = cell.holding(typed[1]).quantity, typed[2]
    else:
        quantity = single_quantity(cell) if cell.quantity else None
    if quantity is None or not math.isfinite(number := plain_value(quantity)):
        return Datum(None, cell.address, cell.text, why_unread(cell))
    if column.unit == "%" and "%" in cell.text:
        scale = 100.0
    elif quantity.unit and has_unit:
        return Datum(None, cell.address, cell.text, "is not a plain number")
    else:
        scale = 1.0 if quantity.unit else _scale(column, unit)
    return Datum(number * scale, cell.address, cell.text, span=_span(quantity, cell, scale))


def _span(quantity: Quantity, cell: Cell, scale: float) -> tuple[float, float]:
    if quantity.shown == 0 or quantity.unit not in ("", "as_is"):
        return 0.0, 0.0  # These claim no digits, so they stand only for themselves.
    digits = quantity.digits
    if "E+" in (shown_as := cell.marks.number_format.upper()) and "." in shown_as:
        digits = max(2, significant_digits(quantity.shown))
    low, high = shown_range(quantity.shown, digits)
    return low * quantity.scale * scale, high * quantity.scale * scale
