"""Columns in an unusual order, put in the usual one so that their positions are evidence again."""

from dataclasses import replace

from lopa_rules.importing.detection.by_words import assign_by_words
from lopa_rules.importing.detection.guesses import Guess, blank_guesses, having
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.model import LAYER_ROLES, MODIFIER_ROLES

_SCENARIO, _CAUSE, _FREQUENCY, _MODIFIERS, _LAYERS, _UNKNOWN, _RESULTS, _REMARKS = range(8)
_STAGES: dict[str, int] = {
    **dict.fromkeys(("id", "node", "title", "consequence", "severity", "category", "target"), _SCENARIO),
    **dict.fromkeys(("cause", "cause_type", "cause_tags", "opportunities", "error_probability"), _CAUSE),
    "initiating_frequency": _FREQUENCY,
    **dict.fromkeys((*MODIFIER_ROLES, "unmitigated"), _MODIFIERS),
    **dict.fromkeys(LAYER_ROLES, _LAYERS),
    **dict.fromkeys(("total_pfd", "result", "total", "gap", "required_sil", "verdict"), _RESULTS),
}
_WITHIN_A_GROUP = {"layer_type": 0, "layer_tag": 1, "layer": 2, "modifier": 2, "layer_value": 4}


def other_orders(table: Table) -> list[Table]:
    """The table from right to left, and sorted by its headers, if these show that it is out of order."""
    if table.layout != "rows":
        return []
    guesses = blank_guesses(table)
    assign_by_words(guesses)
    grid = [guess for guess in guesses if guess.column.letter]
    if len({guess.column.letter for guess in grid}) < len(grid) or not _is_out_of_order(grid):
        return []
    beside = [guess for guess in guesses if not guess.column.letter]
    return [_in_order(table, order + beside) for order in (grid[::-1], _by_headers(grid))]


def _is_out_of_order(grid: list[Guess]) -> bool:
    """The usual order is the cause, the layers with their numbers, and the result."""
    causes = having(grid, "cause")[:1] + having(grid, "initiating_frequency")[:1]
    texts = [guess for guess in having(grid, "layer") if guess.profile.texts]
    values = [guess for guess in grid if _is_credit(guess)]
    results = [guess for guess in having(grid, "result") if guess.firm][-1:]
    steps = [(causes, texts[-1:] + values[:1] + results), (texts[:1] + values[:1], results)]
    if len(texts) == 1:
        steps.append((texts + having(grid, "layer_type", "layer_tag"), values[:1]))
        if values and any(
            _stage(g) not in (_LAYERS, _UNKNOWN, _REMARKS) for g in grid[texts[0].at : values[0].at]
        ):
            return True
    return any(first.at > then.at for before, after in steps for first in before for then in after)


def _is_credit(guess: Guess) -> bool:
    is_unplaced = guess.is_open and guess.is_numeric and "pfd" in guess.label.concepts
    return is_unplaced or guess.role == "layer_value"


def _stage(guess: Guess) -> int:
    said = guess.label.concepts
    if _is_credit(guess) or (guess.is_open and "type" in said and guess.profile.like_factor_types > 0.5):
        return _LAYERS
    if guess.is_open and guess.is_numeric and guess.label.ordinal and "credit" in said:
        return _LAYERS
    if guess.role == "layer_sil" and "layer" not in guess.concepts:
        return _RESULTS
    return _STAGES.get(guess.role, _UNKNOWN if guess.is_open else _REMARKS)


def _by_headers(grid: list[Guess]) -> list[Guess]:
    has_one_layer = len([guess for guess in grid if _is_credit(guess)]) < 2

    def place(guess: Guess) -> tuple[int, str, int]:
        stage = _stage(guess)
        number = guess.above.ordinal or guess.label.ordinal if stage in (_MODIFIERS, _LAYERS) else ""
        if not number and not (stage == _LAYERS and has_one_layer):
            return stage, "", 0
        return stage, number, 4 if _is_credit(guess) else _WITHIN_A_GROUP.get(guess.role, 3)

    return sorted(grid, key=place)


def _in_order(table: Table, order: list[Guess]) -> Table:
    places = [guess.at for guess in order]
    rows = [[row[at] for at in places] for row in table.rows]
    return replace(table, columns=[guess.column for guess in order], rows=rows)
