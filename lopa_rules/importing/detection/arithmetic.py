"""How well one scenario's numbers hang together under a reading: what it explains, and what is left."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lopa_rules.importing.detection.options import Option
from lopa_rules.importing.values.cells import Cell

Span = tuple[float, float]
FREE = -1
"""In a reading, stands for a column that is no input: it is then whatever fits it best."""

_PROOF = {
    "result": 5.0,
    "gap": 4.5,
    "reduction_required": 3.0,
    "unmitigated": 2.0,
    "total_pfd": 2.0,
    "ignore": 2.5,
}
_BY_CHANCE = 0.4
_WEAK_PROOF, _LEFT_OVER, _IDLE, _VERDICT, _SECOND_TARGET = 0.6, 1.5, 0.15, 0.7, 3.0


class Value(NamedTuple):
    """A column's part in one scenario, under one option."""

    number: float | None
    """None if it cannot be read so."""
    modifiers: float = 1.0
    """The share of a credit that its words make a modifier."""
    span: Span | None = None


@dataclass(slots=True)
class Slot:
    """One column's cells in one scenario."""

    column: int
    cell: Cell
    values: list[Value]
    """By option."""
    is_shared: bool
    """Whether other scenarios have this very cell."""
    could_be_credit: bool
    has_category: bool
    is_rare: bool = False
    """Whether so few scenarios have the column that it could follow by chance."""


@dataclass
class Lot:
    """One scenario's numbers."""

    slots: list[Slot]
    target: float | None
    """From the criteria."""
    registered: float
    """The product of the layers that another sheet lists for it."""
    meets: bool | None
    scores: dict[tuple[int, ...], float] = field(default_factory=dict)


@dataclass(slots=True)
class Sum:
    start: float | None = None
    modifiers: float = 1.0
    layers: float = 1.0
    proposed: float = 1.0
    factors: int = 0
    targets: list[float] = field(default_factory=list)
    stated: list[float] = field(default_factory=list)
    """The small numbers that are no inputs, any of which a gap may have been worked out from."""
    weight: float = 0.0

    @property
    def result(self) -> float | None:
        return None if self.start is None else self.start * self.modifiers * self.layers


def add_up(lot: Lot, every: Sequence[list[Option]], reading: Sequence[int]) -> Sum:
    total, has_layers, is_broken = Sum(), False, False
    targets: list[tuple[float, float | None, bool]] = []
    for slot in lot.slots:
        choice, own = reading[slot.column], every[slot.column]
        if choice == FREE:
            total.stated += (
                v.number
                for o, v in zip(own, slot.values, strict=True)
                if o.role in ("result", "total") and o.weight > 0 and v.number
            )
            continue
        (role, _, weight, _), (number, modifiers, _) = own[choice], slot.values[choice]
        is_broken |= number is None and role != "target" and role != "recommendation_pfd"
        if role == "target":
            targets.append((weight, number, slot.has_category))
            continue
        # A 1 is much the same whatever it is called.
        is_idle = number == 1 and role != "initiating_frequency"
        best = (
            next((option.weight for option in own if option.role != "target"), weight) if is_idle else weight
        )
        total.weight += best + (weight - best) * _IDLE
        if role == "initiating_frequency":
            total.start = total.start or number
        elif role == "recommendation_pfd":
            total.proposed *= number or 1
        elif number:
            has_layers |= role == "layer_value"
            total.modifiers *= modifiers
            total.layers *= number / modifiers
            total.factors += number < 1
    # A scenario has one target, or one for each category.
    for rank, (weight, number, has_category) in enumerate(sorted(targets, key=lambda each: -each[0])):
        total.weight += weight if has_category or not rank else -_SECOND_TARGET
        total.targets += [number] if number and (has_category or not rank) else []
    if lot.target and not total.targets:
        total.targets = [lot.target]
    total.layers *= 1 if has_layers else lot.registered
    total.factors += not has_layers and lot.registered < 1
    total.start = None if is_broken else total.start
    return total


def proof(option: Option, value: Value, slot: Slot, total: Sum) -> float | None:
    """The worth of a cell following from the inputs in this role: 0 if it does not, None if unknown."""
    worth = _proof(option, value, slot, total)
    return (
        worth * _BY_CHANCE
        if worth and slot.is_rare and option.weight < 1 and not slot.cell.marks.formula
        else worth
    )


def _proof(option: Option, value: Value, slot: Slot, total: Sum) -> float | None:
    result, role = total.result, option.role
    if value.span is None or result is None or total.start is None:
        return None
    low, high = value.span
    if role == "gap":
        return _proof_of_gap(low, high, slot, total, result)
    if slot.is_shared or role == "total":
        return None
    before = total.start * total.modifiers
    if role == "reduction_required":
        return (
            None
            if not total.targets
            else _PROOF[role] * any(low <= before / t <= high for t in total.targets) * (low > 0)
        )
    expected, is_telling = {
        "result": (result, total.factors > 0),
        "unmitigated": (before, total.modifiers < 1),
        "total_pfd": (total.layers, total.layers < 1),
        "ignore": (result * total.proposed, total.proposed < 1),
    }[role]
    return (_PROOF[role] if is_telling else _WEAK_PROOF * (role != "ignore")) * (low <= expected <= high)


def _proof_of_gap(low: float, high: float, slot: Slot, total: Sum, result: float) -> float | None:
    if not total.targets:
        return None
    ratios = [ratio for target in total.targets if low <= (ratio := result / target) <= high]
    if ratios and not slot.is_shared:
        # "Met" follows from almost any reading, unless the result lands right on the target.
        return _PROOF["gap"] if low > 0 or math.isclose(ratios[0], 1) else 2 * _WEAK_PROOF
    if any(low <= stated / target <= high for stated in total.stated for target in total.targets):
        return _PROOF["gap"] / 2 if low > 0 else _WEAK_PROOF
    return None if slot.is_shared and not total.stated else 0.0


def score(lot: Lot, every: Sequence[list[Option]], reading: Sequence[int]) -> float:
    key = tuple([reading[slot.column] for slot in lot.slots])
    if key not in lot.scores:
        lot.scores[key] = _score(lot, every, reading)
    return lot.scores[key]


def _score(lot: Lot, every: Sequence[list[Option]], reading: Sequence[int]) -> float:
    total = add_up(lot, every, reading)
    points, proven = total.weight, set[str]()
    for slot in lot.slots:
        if reading[slot.column] == FREE:
            best, role = _best_fit(slot, every[slot.column], total, proven)
            points += best
            proven.add(role)
    frequency = min(total.stated, default=None) or total.result
    if lot.meets is not None and total.targets and frequency:
        is_met = (frequency <= target * 1.001 for target in total.targets)
        points += _VERDICT if lot.meets in is_met else -_VERDICT
    return points


def _best_fit(slot: Slot, options: list[Option], total: Sum, proven: set[str]) -> tuple[float, str]:
    """What a cell that is no input is worth at best, and the role in which it then follows, if any."""
    best, best_role = -99.0, ""
    for option, value in zip(options, slot.values, strict=True):
        role, own = option.role, option.weight
        if own + _PROOF["result"] <= best:
            break
        if role in _PROOF or role == "total":
            worth = proof(option, value, slot, total) if value.span else None
            if worth:
                own += worth * (0.3 if role in proven else 1)
            elif role == "ignore":
                own -= _LEFT_OVER * (slot.could_be_credit and own <= 0)
            elif worth == 0:
                own = min(own, own / 2) - 0.5
            if own > best:
                best, best_role = own, role if worth else ""
        elif not option.notation and own > best:
            best, best_role = own, ""
    return best, best_role
