"""What the sheet's own formulas say: the factors of its result, and the columns that are only worked out."""

from collections import Counter
from collections.abc import Mapping

from lopa_rules.importing.detection.evidence.clues import FIRM, LIKELY, Clue, Setting
from lopa_rules.importing.layouts.lines import OUTCOMES
from lopa_rules.importing.mapping.drafts import Draft
from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.formulas import chooses, operands, precedents

_INPUTS = (
    "initiating_frequency",
    "layer_value",
    "modifier_value",
    "result",
    "unmitigated",
    "total_pfd",
    "target",
)
_SAMPLE = 24


def from_formulas(setting: Setting) -> Mapping[Draft, list[Clue]]:
    """For all the columns at once, since one formula speaks of many."""
    table = setting.table
    sheets = {sheet.name: sheet for sheet in table.sheets}
    seen, used, derived = Counter[int](), Counter[int](), Counter[int]()
    starts = table.starts if setting.is_blocks else range(0, min(len(table.rows), 4 * _SAMPLE))
    places = {id(cell): at for start in starts for at, cell in enumerate(table.rows[start]) if cell.quantity}
    for row in (table.rows[start] for start in starts[: len(table.columns) if setting.is_blocks else None]):
        formulas = [
            (at, cell)
            for at, cell in enumerate(row)
            if cell.marks.formula and (cell.quantity or cell.marks.uncalculated)
        ]
        for at, cell in formulas:
            inputs = [setting.drafts[places[id(c)]] for c in operands(cell, sheets) if id(c) in places]
            derived[at] += any(
                setting.name_of(d) in _INPUTS or (setting.name_of(d) == "" and len(inputs) > 1)
                for d in inputs
            ) and (len(inputs) > 2 or not chooses(cell))
        if result := _result(setting, formulas):
            seen.update(at for at, cell in enumerate(row) if cell.quantity)
            used.update({places[id(cell)] for cell in precedents(result) if id(cell) in places})
    clues: dict[Draft, list[Clue]] = {}
    for draft in setting.attendants:
        count = min(len(draft.profile.numbers), _SAMPLE)
        if derived[draft.at] > count / 2:
            clues[draft] = [
                Clue("credit", -FIRM - 1),
                Clue("result", 0.5),
                Clue("ignore", 1, "it is worked out from other columns"),
            ]
            clues[draft] += [
                Clue(
                    "initiating_frequency",
                    1 if used[draft.at] > seen[draft.at] / 2 and not draft.concepts & OUTCOMES else -1.5,
                ),
                Clue("target", -1.5),
            ]
        elif used[draft.at] > seen[draft.at] / 2:
            reason = "the result's formula uses it"
            clues[draft] = [
                Clue("credit", LIKELY, reason),
                Clue("initiating_frequency", 1, reason),
                Clue("result", -2),
            ]
        elif seen[draft.at] and not used[draft.at]:
            clues[draft] = [Clue("credit", -0.7)]
    return clues


def _result(setting: Setting, formulas: list[tuple[int, Cell]]) -> Cell | None:
    """The first that is headed as one, or else the longest product."""
    named = [
        cell
        for at, cell in formulas
        if setting.name_of(setting.drafts[at]) == "result"
        and setting.named[setting.drafts[at]].weight > LIKELY
    ]
    products = [
        cell
        for at, cell in formulas
        if setting.name_of(setting.drafts[at]) in ("", "result", "total")
        and not chooses(cell)
        and "SUM(" not in cell.marks.formula
    ]
    return next(iter(named), None) or max(
        (c for c in products if len(operands(c)) > 2), key=lambda c: len(operands(c)), default=None
    )
