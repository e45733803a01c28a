"""From a cell to a value in the product's units, or to the reason why there is none."""

import re
from functools import lru_cache

from lopa_rules.importing.values.answers import is_empty, is_word
from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.notations import Notation, convert, reduction_needed, span
from lopa_rules.importing.values.packed import quantities
from lopa_rules.importing.values.quantities import Quantity, plain_value, read_quantity
from lopa_rules.importing.values.sums import worked
from lopa_rules.study.numbers import at_most, significant_digits, tidy
from lopa_rules.study.values import Value

_REMARKED = re.compile(
    r"([\d.,][^()\n]{0,20}?)\s*\([^()]*\)\.?$"
    r"|(\S+(?: per year| a year)?),?\s+(?!to\b|or\b|x\b|in\b|per\b|an?\b|of\b)[a-z][^\d\n]{0,24}$"
)
_CODE_WITH_RATE = re.compile(r"\d{1,2} ?\([\d.,eE-]+ ?/ ?y(?:ea)?r\)")
_ONLY_A_BOUND = "is only a lower bound, and the true value may be worse"
_ONCE_A_MINUTE = 525_600


def why_unread(cell: Cell) -> str:
    if not cell:
        return "is blank"
    return cell.fault or ("is still to be decided" if is_word(cell, "unknown") else "is not a number")


def single_quantity(cell: Cell) -> Quantity | None:
    if quantity := cell.quantity:
        # xlsxwriter and its like save 0 for a formula that was never calculated.
        return None if quantity.shown == 0 and cell.marks.formula and _is_placeholder(cell) else quantity
    if remarked := remarked_quantity(cell):
        return remarked
    *basis, last = (cell.holding(line) for line in cell.text.split("\n"))
    values = {tidy(plain_value(number)) for line in (*basis, last) if (number := line.quantity)}
    if basis and last.quantity and len(values) == 1:
        return last.quantity  # the working, then the figure on a line of its own
    found = [] if cell.fault else quantities(cell)
    return found[0] if len(found) == 1 else None


def remarked_quantity(cell: Cell) -> Quantity | None:
    """The answer of a typed sum, or a number with a remark after it: "0.2 as per log book"."""
    text = cell.value
    if not isinstance(text, str) or cell.marks.uncalculated or len(text) > 200:
        return None
    return _remarked(text, cell.sheet.decimal_comma)


@lru_cache(maxsize=1 << 14)
def _remarked(text: str, decimal_comma: bool) -> Quantity | None:
    if _CODE_WITH_RATE.fullmatch(text):
        return None
    if not any(map(str.isdigit, text)):
        return None
    if (done := worked(text, decimal_comma)) and done.answer:
        is_terse = sum(len(term.words) for term in done.terms) < 30 * len(done.terms) or not done.terms
        return done.answer.quantity if is_terse else None
    if match := _REMARKED.match(text):
        number = read_quantity(match[1] or match[2], decimal_comma)
        return number if number and (match[1] or number.unit or 0 < number.shown < 1) else None
    return None


def _is_placeholder(cell: Cell) -> bool:
    return not any(c.marks.formula and c.value not in (0, "") for c in cell.sheet.rows[cell.row])


def read_frequency(cell: Cell, notation: Notation | None) -> Value:
    quantity = cell.quantity or single_quantity(cell)
    if quantity is None:
        return Value(None, cell.address, cell.text, why_unread(cell))
    if cell.marks.struck:
        return Value(None, cell.address, cell.text, "is struck through")
    if _is_lower_bound(quantity, cell.text, notation or "per_year"):
        return Value(None, cell.address, cell.text, _ONLY_A_BOUND)
    number = convert(quantity, notation or "per_year")
    if not 0 < number <= _ONCE_A_MINUTE:
        reason = "is not above zero" if number <= 0 else "is too large for a frequency a year"
        return Value(None, cell.address, cell.text, reason)
    return Value(number, cell.address, cell.text)


def read_target(cell: Cell, notation: Notation | None) -> Value:
    target = read_frequency(
        cell.holding(cell.text.lstrip(">≥=")) if cell.text[:1] in (">", "≥") else cell, notation
    )
    if target.number and target.number > 1:
        return Value(None, cell.address, cell.text, "is too large for a target (has it lost a minus sign?)")
    return target


def _is_lower_bound(quantity: Quantity, text: str, notation: Notation) -> bool:
    """Of a number that is the worse the larger it is."""
    is_inverse = quantity.unit in ("one_in", "rrf", "credit") or notation in (
        "rrf",
        "years_between",
        "credits",
        "success",
    )
    return text.startswith((">", "≥")) and not is_inverse


def read_probability(quantity: Quantity | None, text: str, cell: Cell, notation: Notation) -> Value:
    if quantity is None:
        return Value(None, cell.address, text, why_unread(cell.holding(text)))
    if _is_lower_bound(quantity, text, notation):
        return Value(None, cell.address, text, _ONLY_A_BOUND)
    number, problem = _probability(quantity, notation)
    return Value(number, cell.address, text, problem)


@lru_cache(maxsize=4096)
def _probability(quantity: Quantity, notation: Notation) -> tuple[float | None, str | None]:
    number = 1.0 if quantity.shown == 0 and notation == "rrf" else convert(quantity, notation)
    if number > 0 and at_most(number, 1):
        return min(number, 1.0), None
    if notation == "rrf" and not quantity.unit:
        return None, "is below 1 in a column of risk reduction factors"
    return None, "is above 1" if number > 1 else "is not above zero"


@lru_cache(maxsize=4096)
def _with_two_digits(quantity: Quantity) -> Quantity:
    return quantity._replace(digits=max(2, significant_digits(quantity.shown)))


def read_stated(cell: Cell, notation: Notation | None, *, is_gap: bool = False) -> Value | None:
    """A result as the study shows it. One that is not a number is left unchecked."""
    if is_empty(cell) or cell.marks.struck or (quantity := single_quantity(cell)) is None:
        return None
    if "E+" in (shown_as := cell.marks.number_format.upper()) and "." in shown_as:
        # 1.0E-05 claims two digits although the cell holds 1e-5.
        quantity = _with_two_digits(quantity)
    if is_gap:
        number, true_values = reduction_needed(quantity, notation or "rrf")
        return Value(number, cell.address, cell.text, span=true_values)
    number = convert(quantity, notation or "per_year")
    if not 0 < number < 1e99:
        return None
    return Value(number, cell.address, cell.text, span=span(quantity, notation or "per_year"))
