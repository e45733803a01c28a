"""The sheet's own arithmetic: which factors, in which notations, give the result that it states.

Everything is in logarithms, so that a product is a sum.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.entries import read_entries
from lopa_rules.importing.building.records import split_records
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.detection.guesses import Guess, having, plan_of
from lopa_rules.importing.detection.notation_options import counts_in_logs, fill_notations
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.model import LAYER_ROLES
from lopa_rules.importing.values.notations import Notation, convert
from lopa_rules.importing.values.numbers import read_stated, single_quantity
from lopa_rules.importing.values.packed import quantities
from lopa_rules.importing.values.quantities import Quantity

Logs = list[float | None]
"""A value for each record, or None where it has none."""
Bounds = list[tuple[float, float, float] | None]
"""For each record: the lowest true value that the stated one allows, the stated one, and the highest."""

_ROWS, _RECORDS, _MOST_OPTIONAL = 600, 40, 12
_NOISE = 1e-7


@dataclass(frozen=True)
class Fit:
    matched: int
    checked: int
    exact: int
    included: tuple[Guess, ...] = ()
    """The optional columns that it takes."""

    @property
    def holds(self) -> bool:
        return self.matched > self.checked / 2

    @property
    def convinces(self) -> bool:
        """Whether it is too good to be chance, and so may stand against the headers or without them."""
        return self.matched >= max(2, 0.6 * self.checked) and self.exact >= 0.6 * self.matched

    @property
    def rank(self) -> tuple[int, int, int]:
        return self.matched, self.exact, len(self.included)

    def __str__(self) -> str:
        return f"{self.matched} of {self.checked} rows"


def _log(number: float) -> float | None:
    return math.log10(number) if 0 < number < math.inf else None


def added(*columns: Logs) -> Logs:
    return [
        None if None in values else math.fsum(filter(None, values)) for values in zip(*columns, strict=True)
    ]


class Sample:
    """The first scenarios of a table, under the roles guessed so far."""

    def __init__(self, table: Table, guesses: list[Guess], register: Register, criteria: Criteria) -> None:
        plan = plan_of(table, "scenarios", guesses)
        records = split_records(plan, _ROWS).scenarios
        self.records = records[:: 1 + len(records) // _RECORDS]
        self.guesses = guesses
        self.in_logs = counts_in_logs(guesses)
        self.is_whole = len(self.records) == len(records)
        self._credits: dict[int, list[list[Quantity | None]]] = {}
        self._layers: dict[int, list[list[Quantity | None]]] = {}
        for group in plan.groups:
            read = (read_entries(plan, record, group, register) for record in self.records)
            lists = [[entry for entry in entries if entry.is_credited] for entries in read]
            self._credits[group.lead] = [[e.quantity for e in entries] for entries in lists]
            self._layers[group.lead] = [
                [e.quantity for e in entries if not e.is_modifier] for entries in lists
            ]
        cells = Counter(
            id(cell) for record in records for cell in {id(c): c for c in record.cells if c}.values()
        )
        self._shared = {cell for cell, count in cells.items() if count > 1}
        first = next(iter(plan.categories), None)
        self.serving = [guess for guess in guesses if guess.category in (None, first)]
        """The columns that bear on the first category; the others mirror them."""
        found = [criteria.of_record(plan, record, first)[2] for record in self.records]
        self.looked_up: Logs | None = None
        """Each record's target according to the study's criteria table."""
        if any(found):
            self.looked_up = [_log(row.target.number or 0) if row else None for row in found]

    def targets(self) -> Logs | None:
        target = next(iter(having(self.serving, "target")), None)
        return self.single(target, target.notations[0]) if target else self.looked_up

    def factor(self, guess: Guess, notation: Notation, *, layers_only: bool = False) -> Logs:
        """A column's share in each record's product. A blank is no credit."""
        listed = (self._layers if layers_only else self._credits).get(guess.at) or [
            [
                q
                for cell in {row[guess.at].value: row[guess.at] for row in r.rows}.values()
                for q in quantities(cell)
            ]
            for r in self.records
        ]
        return [added([0.0], *([_factor(q, notation)] for q in found))[0] for found in listed]

    def single(self, guess: Guess, notation: Notation) -> Logs:
        found = (single_quantity(record.cells[guess.at]) for record in self.records)
        return [_log(convert(number, notation)) if number else None for number in found]

    def stated(self, guess: Guess, notation: Notation, targets: Logs | None = None) -> Bounds:
        """What a result column says; given the targets, what a gap column says of the frequency."""
        bounds: Bounds = []
        for record, shift in zip(self.records, targets or [0.0] * len(self.records), strict=True):
            cell = record.cells[guess.at]
            value = (
                None if id(cell) in self._shared else read_stated(cell, notation, is_gap=targets is not None)
            )
            if value is None or value.span is None or shift is None or not value.number:
                bounds.append(None)
            elif value.span[0] <= 0 and cell.quantity and cell.quantity.shown in (0, 1):
                bounds.append(None)  # "met" fits too much to prove anything
            else:
                low, high = (_log(end) for end in value.span)
                ends = (-99 if low is None else low, math.log10(value.number), 99 if high is None else high)
                bounds.append((ends[0] + shift, ends[1] + shift, ends[2] + shift))
        return bounds

    def readings(self, factors: list[Guess]) -> Iterator[tuple[dict[Guess, Notation], Logs]]:
        """Each choice of notations, the likeliest first, with the product that it gives."""
        causes = having(self.serving, "initiating_frequency")[:1]
        layers = [guess for guess in factors if guess.role in LAYER_ROLES]
        kinds = [kind for kind in (causes, layers, [g for g in factors if g not in layers]) if kind]
        fill_notations(factors)
        depths = (range(max(len(guess.notations) for guess in kind)) for kind in kinds)
        for choice in sorted(product(*depths), key=sum):
            chosen = {
                guess: guess.notations[min(depth, len(guess.notations) - 1)]
                for kind, depth in zip(kinds, choice, strict=True)
                for guess in kind
            }
            parts = [
                (self.single if g in causes else self.factor)(g, notation) for g, notation in chosen.items()
            ]
            yield chosen, added(self._tasks(), *parts)

    def _tasks(self) -> Logs:
        """Opportunities times an error probability, where the sheet has no column for their product."""
        tasks = having(self.serving, "opportunities", "error_probability")
        if having(self.serving, "initiating_frequency") or len(tasks) != 2:
            return [0.0] * len(self.records)
        return added(*(self.single(guess, "per_year") for guess in tasks))


def _factor(quantity: Quantity | None, notation: Notation) -> float | None:
    if quantity is None:
        return None
    if notation == "rrf" and not quantity.unit and quantity.shown < 1:  # a modifier listed among the layers
        return _log(quantity.shown or 1)
    share = _log(convert(quantity, notation))
    return None if share is None or share > _NOISE else share


class Subsets:
    """Every choice among the columns that may or may not be factors."""

    def __init__(self, sample: Sample, optional: list[Guess]) -> None:
        self._optional = optional[:_MOST_OPTIONAL]
        columns = [sample.factor(guess, guess.as_factor) for guess in self._optional]
        self._sums: list[list[tuple[float, int]]] = []
        for at in range(len(sample.records)):
            sums = [(0.0, 0)]
            for bit, column in enumerate(columns):
                if (value := column[at]) is not None:
                    sums += [(total + value, mask | 1 << bit) for total, mask in sums]
            self._sums.append(sorted(sums))

    def best(self, base: Logs, stated: Bounds, check: Guess) -> Fit:
        is_named = check.firm and check.role in ("result", "total", "gap")
        matched: Counter[int] = Counter()
        exact: Counter[int] = Counter()
        # An equation can be solved for any term, so a result with no firm name must follow its factors.
        barred = sum(
            1 << bit
            for bit, g in enumerate(self._optional)
            if g is check or (not is_named and g.at > check.at and g.column.letter)
        )
        checked = 0
        for sums, value, bounds in zip(self._sums, base, stated, strict=True):
            if value is not None and bounds is not None:
                checked += 1
                low, shown, high = (bound - value for bound in bounds)
                for total, mask in sums[
                    bisect_left(sums, (low - _NOISE,)) : bisect_left(sums, (high - _NOISE,))
                ]:
                    if not mask & barred:
                        matched[mask] += 1
                        exact[mask] += abs(total - shown) < 0.01
        mask = max(matched, key=lambda mask: (matched[mask], exact[mask], mask.bit_count()), default=0)
        included = tuple(guess for bit, guess in enumerate(self._optional) if mask >> bit & 1)
        return Fit(matched[mask], checked, exact[mask], included)


def agreement(values: Logs, stated: Bounds) -> Fit:
    pairs = [(v, b) for v, b in zip(values, stated, strict=True) if v is not None and b is not None]
    fitting = [(v, b) for v, b in pairs if b[0] - _NOISE <= v < b[2] - _NOISE]
    return Fit(len(fitting), len(pairs), sum(abs(v - b[1]) < 0.01 for v, b in fitting))
