"""Dates as people type them. One that could be read two ways is read only if the workbook settles it."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from lopa_rules.importing.values.cells import Cell
from lopa_rules.study.prose import fold

_MONTH_NAMES = (
    "january januar janner janvier enero janeiro", "february februar fevrier febrero fevereiro",
    "march marz maerz mrz mars marzo marco", "april avril abril", "may mai mayo maio",
    "june juni juin junio junho", "july juli juillet julio julho", "august aout agosto",
    "september septembre septiembre setembro", "october oktober octobre octubre outubro",
    "november novembre noviembre novembro", "december dezember decembre diciembre dezembro",
)  # fmt: skip
# A name or its start, and nothing else: "Outage 2025" is not in October. "Jui" could be two months.
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 5, len(name))
    if name[:length] != "jui"
}
_MONTH = rf"(?<![a-z])({'|'.join(_MONTHS)})(?![a-z])\.?"
_DAY = r"(?<!\d)(\d{1,2})(?:st|nd|rd|th|er)?(?!\d)"
_SERIAL = re.compile(r"[2-7][0-9]{4}(?:[.,][0-9]+)?")
_YEAR_FIRST = re.compile(r"(?<!\d)(\d{4})[-/.年](\d{1,2})[-/.月](\d{1,2})(?!\d)")
_NUMERIC = re.compile(r"(?<![\d.])(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|(?<![.])\d{2})(?!\d|\.\d)")
_DAY_FIRST = re.compile(
    rf"{_DAY}\.?[ /-]*(?:of |de )?{_MONTH},?[ /-]*(?:de )?(\d{{4}}|(?<=[-/])\d{{2}}|\d{{2}}$)(?!\d)"
)
_MONTH_FIRST = re.compile(rf"{_MONTH} (?:\d{{1,2}} ?(?:-|–|to|and|&|,) ?)*{_DAY},? (\d{{4}})")
_MONTH_ONLY = re.compile(rf"{_MONTH}[ -](?:de )?(\d{{4}})")


def day_comes_first(texts: Iterable[str]) -> bool | None:
    """The order that a workbook's own unmistakable dates show, if they agree."""
    orders = {
        int(match[1]) > 12
        for text in texts
        for match in _NUMERIC.finditer(text)
        if max(int(match[1]), int(match[3])) <= 31 and (int(match[1]) > 12) != (int(match[3]) > 12)
    }
    return orders.pop() if len(orders) == 1 else None


def read_date(cell: Cell, day_first: bool | None) -> date | None:
    if _SERIAL.fullmatch(cell.text):  # a date that has lost its format; 20,000 is in 1954
        return date(1899, 12, 30) + timedelta(days=int(cell.text[:5]))
    if isinstance(cell.value, date):
        return _valid(cell.value.year, cell.value.month, cell.value.day)
    return date_in(cell.text, day_first)


def date_in(text: str, day_first: bool | None = None) -> date | None:
    """The latest date in a text, which is the end of a range. A month alone counts from its first day."""
    folded = fold(text[:300])
    parts = [(int(m[1]), int(m[2]), int(m[3])) for m in _YEAR_FIRST.finditer(folded)]
    parts += [(int(m[3]), _MONTHS[m[2]], int(m[1])) for m in _DAY_FIRST.finditer(folded)]
    parts += [(int(m[3]), _MONTHS[m[1]], int(m[2])) for m in _MONTH_FIRST.finditer(folded)]
    for match in _NUMERIC.finditer(folded):
        a, b = int(match[1]), int(match[3])
        order = a > 12 if a == b or max(a, b) > 12 else True if match[2] == "." else day_first
        if order is None:
            return None
        parts.append((int(match[4]), b, a) if order else (int(match[4]), a, b))
    parts = parts or [(int(m[2]), _MONTHS[m[1]], 1) for m in _MONTH_ONLY.finditer(folded)]
    return max(filter(None, (_valid(*part) for part in parts)), default=None)


def could_be_two_dates(text: str) -> bool:
    return date_in(text) is None and date_in(text, day_first=True) is not None


def _valid(year: int, month: int, day: int) -> date | None:
    year += 0 if year >= 100 else 2000 if year < 70 else 1900
    try:
        # Databases write 1900-01-01 and 9999-12-31 for "never".
        return date(year, month, day) if 1900 < year < 2200 else None
    except ValueError:
        return None
