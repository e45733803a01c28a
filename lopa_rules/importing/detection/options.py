"""What each column of numbers could be: a role in a notation, with the weight of the evidence for it."""

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple, cast

from lopa_rules.importing.detection.evidence.clues import FIRM, LIKELY
from lopa_rules.importing.detection.weights import Weights
from lopa_rules.importing.mapping.drafts import Draft
from lopa_rules.importing.mapping.model import Role
from lopa_rules.importing.mapping.notation_options import (
    bare_numbers,
    frequency_options,
    gap_options,
    probability_options,
)
from lopa_rules.importing.values.notations import Notation, convert

CREDITS: tuple[Role, ...] = ("layer_value", "modifier_value")
INPUTS: tuple[Role, ...] = (*CREDITS, "initiating_frequency", "target", "recommendation_pfd")
DERIVED: tuple[Role, ...] = ("result", "total", "unmitigated", "total_pfd", "gap", "reduction_required")
_OTHERS = {
    "ignore", "id", "node", "severity", "opportunities", "error_probability", "response_time",
    "test_interval", "last_tested", "layer_sil", "required_sil",
}  # fmt: skip
# What no LOPA would hold. These are far wider than what any policy would allow.
_RANGES: dict[str, tuple[float, float]] = {
    "initiating_frequency": (1e-8, 1e4), "target": (1e-10, 0.5), "result": (1e-15, 100),
    "total": (1e-15, 100), "unmitigated": (1e-12, 1e3), "total_pfd": (1e-13, 1), "layer_value": (1e-7, 1),
    "modifier_value": (1e-6, 1), "recommendation_pfd": (1e-6, 1),
}  # fmt: skip
_RATES: tuple[Notation, ...] = ("per_million_hours", "per_month", "per_week", "per_day")
_LESS_LIKELY, _UNLIKELY, _HOPELESS = 1.0, 2.2, 8.0


class Option(NamedTuple):
    role: Role
    notation: Notation | None
    weight: float
    is_open: bool = False
    """Whether only arithmetic can tell this notation from another."""


def options(draft: Draft, weights: Weights, *, logs: bool) -> list[Option]:
    """The likeliest first. `logs` is whether the sheet counts in orders of magnitude."""
    found = [Option(cast(Role, role), None, weights[role]) for role in {"ignore", *weights.roles} & _OTHERS]
    for role in (*INPUTS, *DERIVED):
        # Credit needs a name: that a number would complete a sum is not enough.
        is_credit = (
            max(map(weights.__getitem__, CREDITS)) >= FIRM
            and role in DERIVED
            and not draft.profile.holds_fractions
        )
        if weights.reason(role) or (role not in (*CREDITS, "recommendation_pfd") and not is_credit):
            baseline = 0 if weights.reason(role) else -1.0
            found += (
                Option(
                    role,
                    n,
                    weights[role]
                    + baseline
                    - cost
                    - 3 * (is_open and role in CREDITS and weights[role] < LIKELY),
                    is_open,
                )
                for n, cost, is_open in _notations(draft, role, logs)
            )
    best = max(option.weight for option in found)
    return sorted(
        (o for o in found if o.weight > best - _HOPELESS or o.role == "ignore"),
        key=lambda o: (-o.weight, o.role),
    )


def _notations(draft: Draft, role: Role, logs: bool) -> Iterator[tuple[Notation, float, bool]]:
    numbers = bare_numbers(draft)
    if role in ("gap", "reduction_required"):
        likely, others, is_open = gap_options(draft, logs), list[Notation](), False
    elif role in (*CREDITS, "total_pfd", "recommendation_pfd"):
        likely, is_open = _credit_notations(draft, role, numbers, logs)
        others = ["probability", "rrf", "credits", "exponent"]
    else:
        draft.role = role
        likely, is_open = frequency_options(draft, logs)
        draft.role = "ignore"
        rates = [
            rate for rate in _RATES if rate in draft.label.concepts and "per_year" not in draft.label.concepts
        ]
        if "per_hour" not in draft.concepts and (role != "initiating_frequency" or len(numbers) < 3):
            likely = [notation for notation in likely if notation != "per_hour"]
        likely, others = (
            rates or likely,
            [] if rates else ["per_year", "years_between", "credits", "exponent"],
        )
    fitting = [
        n
        for n in dict.fromkeys([*likely, *(others if numbers else ())])
        if _fits(draft, role, n, numbers, is_first=n == likely[0])
    ]
    for rank, notation in enumerate(fitting):
        cost = (
            _UNLIKELY * (1 if len(numbers) > 2 else 2.6)
            if notation not in likely
            else 0.3 * rank
            if is_open or role == "gap"
            else _LESS_LIKELY * bool(rank)
        )
        yield notation, cost, is_open and len(fitting) > 1


def _credit_notations(
    draft: Draft, role: Role, numbers: list[float], logs: bool
) -> tuple[list[Notation], bool]:
    said, every = draft.label.concepts, [number.shown * number.scale for number in draft.profile.numbers]
    if "success" in said and every and median(every) >= 0.5 and role != "modifier_value":
        return ["success", "probability"], False
    if (
        numbers
        and min(numbers) >= 1
        and not logs
        and (said & {"years_between", "factor"} and max(numbers) in (1, *range(8, 10**4 + 1)))
    ):
        return ["rrf"], False
    draft.role = role
    found = probability_options(numbers, draft, logs)
    draft.role = "ignore"
    return found


def _fits(draft: Draft, role: Role, notation: Notation, bare: list[float], *, is_first: bool) -> bool:
    """Whether most of its values are believable so. The likeliest notation is forgiven a slip or two."""
    if role not in _RANGES or not draft.profile.numbers:
        return True
    if (
        notation in ("credits", "exponent")
        and not is_first
        and (
            any(0 < abs(n) < 0.25 for n in bare)
            or (
                not any(n == 0 or abs(n) > 1 for n in bare)
                and role in CREDITS
                and "credit" not in draft.concepts
            )
        )
    ):
        return False
    low, high = _RANGES[role]
    values = [1 if n.shown == 0 and role in CREDITS else convert(n, notation) for n in draft.profile.numbers]
    misfits = sum(not low <= value <= high * 1.000001 for value in values)
    return misfits <= 0.3 * len(values) or (
        is_first and misfits == 1 and len(values) < 4 and bool(draft.label.concepts)
    )


def ways_to_count(inputs: list[Draft], targets: list[Draft]) -> tuple[bool, ...]:
    """In orders of magnitude or not: both are tried, unless its numbers and its targets leave one."""
    numbers, wanted = bare_numbers(*inputs), bare_numbers(*targets)
    small = sum(abs(number) <= 12 and (number % 0.5 == 0 or abs(number) > 1) for number in numbers)
    if wanted and small == len(numbers) and all(abs(number) >= 2 for number in wanted):
        return (True,)
    return (False, True) if numbers and small >= 0.7 * len(numbers) else (False,)
