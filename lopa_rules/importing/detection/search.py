"""The reading of a table's numbers that scores best, and those that come close."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice

from lopa_rules.importing.detection.arithmetic import FREE, Lot, score
from lopa_rules.importing.detection.options import CREDITS, INPUTS, Option

Reading = tuple[int, ...]
"""For each column, the place of its option, or FREE."""
Move = dict[int, int]

_MOST_STEPS, _MOST_PAIRS, _MOST_TRIALS = 60, 250, 60_000
_CLOSE, _UNSURE = 0.5, 4.5


class Search:
    """Climbs from what the evidence suggests, by changes to a column, to a pair, or to all of a kind."""

    def __init__(self, lots: Sequence[Lot], options: Sequence[list[Option]], start: int | None) -> None:
        """`start` is the column that is taken to hold the initiating frequency."""
        self._lots, self._options = lots, options
        self._trials = 0
        self.effort = 0
        """How many cells it has weighed."""
        self._lots_of: defaultdict[int, list[Lot]] = defaultdict(list)
        for lot in lots:
            for slot in lot.slots:
                self._lots_of[slot.column].append(lot)
        self._choices = [self._choices_of(column, start) for column in range(len(options))]

    def _choices_of(self, column: int, start: int | None) -> list[int]:
        own = self._options[column]
        if column == start:
            return [at for at, option in enumerate(own) if option.role == "initiating_frequency"]
        choices = [
            at if option.role in INPUTS else FREE
            for at, option in enumerate(own)
            if option.role != "initiating_frequency"
        ]
        return list(dict.fromkeys(choices))

    def total(self, reading: Reading) -> float:
        return sum(score(lot, self._options, reading) for lot in self._lots)

    def best(self, *, is_proven: Callable[[Lot, Reading], bool]) -> Reading:
        reading = tuple(choices[0] for choices in self._choices)
        for _ in range(_MOST_STEPS):
            better = self._improved(reading, self._single_moves(reading)) or self._improved(
                reading, self._family_moves(reading)
            )
            if not better:
                unproven = [lot for lot in self._lots if not is_proven(lot, reading)]
                better = self._improved(reading, islice(self._pair_moves(reading, unproven), _MOST_PAIRS))
            if not better:
                break
            reading = better
        return reading

    def rivals(self, reading: Reading) -> list[Reading]:
        """Those within a little of it, for each scenario that the change touches. The closest first."""
        self._trials = 0
        moves = (*self._single_moves(reading), *self._family_moves(reading))
        losses = (
            (-self._gain(reading, move) / max(1, self._telling(reading, move)), move)
            for move in moves
            if self._telling(reading, move)
        )
        return [
            _moved(reading, move) for loss, move in sorted(losses, key=lambda each: each[0]) if loss < _CLOSE
        ]

    def _telling(self, reading: Reading, move: Move) -> int:
        """On how many scenarios the move changes a number, or its role."""

        def part(lot: Lot, column: int, choice: int) -> object:
            number = (
                None
                if choice == FREE
                else next(s for s in lot.slots if s.column == column).values[choice].number
            )
            role = self._options[column][choice].role
            return (
                None
                if number is None or (number == 1 and role in CREDITS) or role == "recommendation_pfd"
                else (number, role)
            )

        return len(
            {
                id(lot)
                for c, to in move.items()
                for lot in self._lots_of[c]
                if part(lot, c, to) != part(lot, c, reading[c])
            }
        )

    def _improved(self, reading: Reading, moves: Iterator[Move]) -> Reading | None:
        """With the best move made, and any others that still gain after it."""
        gains = sorted(
            ((gain, move) for move in moves if (gain := self._gain(reading, move)) > 1e-9),
            key=lambda each: -each[0],
        )
        touched: set[int] = set()
        for _, move in gains:
            lots = {id(lot) for column in move for lot in self._lots_of[column]}
            if touched.isdisjoint(lots):
                reading = _moved(reading, move)
                touched |= lots
        return reading if gains else None

    def _gain(self, reading: Reading, move: Move) -> float:
        lots = {id(lot): lot for column in move for lot in self._lots_of[column]}.values()
        cells = sum(len(lot.slots) for lot in lots)
        self._trials += cells
        if self._trials > _MOST_TRIALS:
            return -99.0
        after = _moved(reading, move)
        self.effort += cells
        return sum(score(lot, self._options, after) - score(lot, self._options, reading) for lot in lots)

    def _single_moves(self, reading: Reading) -> Iterator[Move]:
        return (
            {c: to}
            for c, choices in enumerate(self._choices)
            for to in choices
            if to != reading[c] and self._lots_of[c]
        )

    def _family_moves(self, reading: Reading) -> Iterator[Move]:
        """Columns of one kind share a notation, and so do a frequency, a target and their factors."""
        for roles in (("layer_value",), ("modifier_value",), CREDITS):
            for notation in ("probability", "rrf", "credits", "exponent", "percent"):
                move = {
                    column: to
                    for column, now in enumerate(reading)
                    if now != FREE and (role := self._options[column][now].role) in roles
                    for to, option in enumerate(self._options[column])
                    if (option.role, option.notation) == (role, notation) and to != now
                }
                if len(move) > 1:
                    yield move

    def _pair_moves(self, reading: Reading, unproven: list[Lot]) -> Iterator[Move]:
        """Two things wrong at once hide each other."""
        tried: set[tuple[tuple[int, int], ...]] = set()
        for lot in unproven:
            doubtful = sorted(
                (cost, slot.column, to)
                for slot in lot.slots
                for to in self._choices[slot.column]
                if to != reading[slot.column]
                and (cost := self._weight(slot.column, reading[slot.column]) - self._weight(slot.column, to))
                < _UNSURE
            )[:12]
            for size in (2, 3):
                for chosen in combinations(doubtful[: 12 if size == 2 else 7], size):
                    move = {column: to for _, column, to in chosen}
                    if len(move) == size and (key := tuple(move.items())) not in tried:
                        tried.add(key)
                        yield move

    def _weight(self, column: int, choice: int) -> float:
        own = self._options[column]
        return own[choice].weight if choice != FREE else next(o.weight for o in own if o.role not in INPUTS)


def _moved(reading: Reading, move: Move) -> Reading:
    changed = list(reading)
    for column, to in move.items():
        changed[column] = to
    return tuple(changed)
