"""The ways a column can write a probability or a frequency, and the value that each gives."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Literal

from lopa_rules.importing.values.quantities import Quantity, plain_value
from lopa_rules.study.arithmetic import HOURS_PER_YEAR
from lopa_rules.study.numbers import shown_range, significant_digits, tidy

Notation = Literal[
    "probability", "percent", "rrf", "credits", "exponent", "per_year", "per_hour", "years_between", "ratio",
    "per_month", "per_week", "per_day", "per_million_hours", "success",
]  # fmt: skip

MEANINGS: dict[Notation, str] = {
    "probability": "a probability",
    "percent": "a percentage",
    "rrf": "a risk reduction factor",
    "credits": "orders of magnitude (2 is 0.01)",
    "exponent": "a power of ten (-2 is 0.01)",
    "per_year": "events a year",
    "per_hour": "events an hour",
    "per_million_hours": "events in a million hours",
    "per_month": "events a month",
    "per_week": "events a week",
    "per_day": "events a day",
    "years_between": "years between events",
    "success": "the chance that it works (0.9 or 90 is a PFD of 0.1)",
    "ratio": "target over frequency",
}


def _power(exponent: float) -> float:
    return tidy(10 ** max(-99.0, min(99.0, exponent)))


def _inverse(number: float) -> float:
    return 1 / number if number else math.inf


_TO_PLAIN: dict[Notation, Callable[[float], float]] = {
    "probability": float,
    "per_year": float,
    "ratio": float,
    "percent": lambda n: n / 100,
    "per_hour": lambda n: n * HOURS_PER_YEAR,
    "per_million_hours": lambda n: n * HOURS_PER_YEAR / 1e6,
    "per_month": lambda n: n * 12,
    "per_week": lambda n: n * HOURS_PER_YEAR / 168,
    "per_day": lambda n: n * HOURS_PER_YEAR / 24,
    "rrf": _inverse,
    "years_between": _inverse,
    "credits": lambda n: _power(-n),
    "exponent": _power,
}


def convert(quantity: Quantity, notation: Notation) -> float:
    """A probability, or a frequency per year. What a cell says of itself outranks its column."""
    if notation == "success":
        return tidy(1 - (chance if (chance := plain_value(quantity)) <= 1 else chance / 100))
    return plain_value(quantity) if quantity.unit else _TO_PLAIN[notation](quantity.shown)


@lru_cache(maxsize=1 << 14)
def span(quantity: Quantity, notation: Notation, *, rounded_up: bool = False) -> tuple[float, float]:
    """The true values that a study would show as this quantity, rounded or cut.

    `rounded_up` also allows for a figure that is rounded away from zero, as a required RRF often is.
    """
    if quantity.unit == "credit" or (not quantity.unit and notation in ("credits", "exponent")):
        step = 10.0 ** -len(f"{abs(quantity.shown):.6f}".rstrip("0").partition(".")[2])
        # Whole credits are rounded to the safe side, but a whole credit astray is an error.
        low, high = quantity.shown - 0.99 * step, quantity.shown + 0.99 * step
    elif quantity.shown == 0:
        low, high = 0.0, 0.5 if rounded_up else 0.0
    else:
        digits = max(quantity.digits or 0, significant_digits(quantity.shown))
        low, high = shown_range(quantity.shown, digits)
        if rounded_up:
            low = 2 * low - quantity.shown
    ends = [convert(quantity._replace(shown=end), notation) for end in (low, high)]
    return min(ends), max(ends)


@lru_cache(maxsize=1 << 14)
def reduction_needed(quantity: Quantity, notation: Notation) -> tuple[float, tuple[float, float]]:
    """A stated gap as the RRF that it asks for, with the true RRFs that would be shown like it."""
    if quantity.shown <= 0 and notation not in ("credits", "exponent"):
        return 0.0, (0.0, 1 + 1e-6)
    low, high = span(quantity, notation, rounded_up=True)
    rrf = _inverse(convert(quantity, notation))
    # Sheets show 0, 1 or any surplus once the target is met.
    if rrf <= 1:
        whole_rrf = notation == "rrf" and quantity.shown == 1
        return rrf, (0.0, max(1 + 1e-6, _inverse(low) if whole_rrf or rrf < 1 else 0))
    return rrf, (_inverse(high) * (1 - 1e-6), _inverse(low) * (1 + 1e-6))
