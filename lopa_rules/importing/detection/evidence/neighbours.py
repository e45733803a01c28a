"""What stands beside a column, by what the neighbours' own headers and values say."""

import math
import re
from statistics import mean, median

from lopa_rules.importing.detection.evidence.clues import FIRM, LIKELY, Clue, Clues, Setting
from lopa_rules.importing.detection.evidence.values import descriptions_of
from lopa_rules.importing.mapping.drafts import Draft
from lopa_rules.importing.mapping.model import Role
from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.leanings import leaning, named_kind
from lopa_rules.importing.values.quantities import plain_value

_MEASURES = {"pfd", "rrf", "credit", "probability", "factor", "log", "percent", "years_between", "success"}
_TASKS: tuple[Role, ...] = ("opportunities", "error_probability", "initiating_frequency")
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")
_COUNT = re.compile(r"\d+|\b[A-H]\b")
_BESIDE: dict[str, Role] = {
    "layer": "layer_value",
    "layer_tag": "layer_value",
    "other_safeguards": "layer_value",
    "modifier": "modifier_value",
    "cause": "initiating_frequency",
    "recommendation": "recommendation_pfd",
}


def its_description(draft: Draft, setting: Setting) -> Clues:
    """A number is that of the words before it."""
    words = setting.words_of(draft)
    if words is None:
        return
    is_plain = (
        not draft.label.concepts - _MEASURES - {"frequency", "per_year", "question", "existing", "is_ipl"}
    )
    reason = f'it stands beside "{words.column.header}"'
    if _is_rank(draft, setting):
        yield from (
            Clue(
                "severity" if draft.column.label == "S" else "ignore", FIRM, "it is a rank of a risk matrix"
            ),
            Clue("credit", -FIRM),
        )
    elif (role := _BESIDE.get(setting.name_of(words))) and not setting.is_blocks:
        weight = setting.named[words].weight * (0.9 if is_plain else 0.3)
        yield Clue(
            role,
            weight * (0.4 if words.profile.content == "packed" and not draft.label.concepts else 1),
            reason,
        )
    elif words.profile.is_prose:
        yield Clue("initiating_frequency", 2 * words.profile.like_causes, reason)


def _is_rank(draft: Draft, setting: Setting) -> bool:
    """The S and the L of a HAZOP."""
    near = {other.column.label for other in setting.drafts[max(0, draft.at - 1) : draft.at + 2]}
    return draft.column.label in ("S", "L") and near >= {"S", "L"} and draft.profile.is_whole


def its_unit(draft: Draft, setting: Setting) -> Clues:
    said, reason = draft.label.concepts, f'its header says "{draft.column.label}"'
    if said & {"frequency", "per_year", "per_hour", "per_month"}:
        yield from (Clue("initiating_frequency", 1.8, reason), Clue("result", 1, reason), Clue("target", 0.3))
        yield Clue("credit", -3 * ("per_year" in said and "named_modifier" not in said and "pfd" not in said))
    elif "years_between" in said and not said & {"pfd", "probability", "named_modifier"}:
        yield from (
            Clue("initiating_frequency", 1, reason),
            Clue("result", 0.5, reason),
            Clue("credit", 0.5, reason),
        )
    if said & {"pfd", "rrf", "success"}:
        yield Clue("layer_value", 1.6, reason)
    elif said & {"probability", "percent"}:
        yield Clue("modifier_value", 1.6, reason)
    elif said & {"credit", "factor", "log"}:
        yield Clue("credit", 1, reason)


def its_place(draft: Draft, setting: Setting) -> Clues:
    """A sum runs from its frequency through its factors to its result."""
    if not setting.is_figures(draft) and draft.profile.content not in ("packed", "text"):
        return
    starts = [d.at for d in setting.called("initiating_frequency") if d is not draft]
    layers = [d.at for d in setting.called("layer_value", "layer") if d is not draft]
    ends = [
        d.at for d in setting.called("result", "total") if d is not draft and d.at > min(layers, default=0)
    ]
    is_late = bool(ends and layers) and draft.at > min(ends) and not _is_above(draft, setting)
    if not setting.is_figures(draft):
        yield from (
            Clue("recommendation", 0.6 * is_late * draft.profile.is_prose),
            Clue("required_sil", 1.0 * is_late * draft.profile.is_sil),
            Clue("cause", -1.5 * is_late),
        )
        yield Clue("layer_sil", -2.0 * is_late)
        yield Clue("layer_value", -2.0 * is_late)
        if (
            not any(other.profile.cells for other in setting.drafts[: draft.at])
            and not draft.profile.is_prose
        ):
            yield Clue("id", 1.5 + draft.profile.is_unique, "it is the first column, and holds short names")
        return
    if not draft.column.letter and not setting.is_blocks:
        has_own = any(
            d.column.letter and d.label.concepts & {"target", "required", "gap"} for d in setting.drafts
        )
        yield from (
            Clue("initiating_frequency", -3),
            Clue("result", -2) if _is_above(draft, setting) and not has_own else Clue("target", -1),
            Clue("credit", -9 * any(not 1e-3 < plain_value(n) < 1e3 for n in draft.profile.numbers[:1])),
            Clue("credit", -0.5),
            Clue("total", 1.5 * (setting.name_of(draft) == "result"), "it stands below the results"),
        )
    earlier = sum(
        setting.is_figures(d) and d.profile.holds_fractions and setting.name_of(d) not in ("target", "id")
        for d in setting.drafts[: draft.at]
    )
    yield Clue(
        "initiating_frequency", 0.8 if not earlier else -0.4 * min(earlier, 4), "it is the first factor"
    )
    if is_late:
        yield Clue("credit", -1.5)
        yield Clue("gap", 1.2 * bool(draft.label.concepts & {"pfd", "rrf"}), "it stands after the result")
        if "sif" in draft.concepts and "existing" not in draft.concepts:
            yield from (
                Clue("credit", -2),
                Clue("recommendation_pfd", FIRM, "a SIF after the result is the one being sized"),
            )
    elif starts and draft.at < min(starts):
        yield from (Clue("credit", -0.8), Clue("result", -1.5))
    elif (draft.column.letter or setting.is_blocks) and (
        sum(map(str.isalpha, draft.column.header)) > 2 or setting.words_of(draft)
    ):
        yield Clue("credit", 0.6, "it stands among the factors")
        # Where the layers are called so, what is not is more often a modifier.
        is_other = (
            not named_kind(draft.concepts)
            and any("layer" in setting.drafts[at].concepts for at in layers)
            and setting.name_of(setting.words_of(draft)) != "layer"
        )
        yield Clue(
            "modifier_value",
            0.4 * (draft.at < min(layers, default=0) or not setting.words_of(draft)) + 1.2 * is_other,
        )


def _is_above(draft: Draft, setting: Setting) -> bool:
    """Whether it is from the title block, although such columns come last."""
    return any(cell.row < min(setting.table.header_rows, default=0) for cell in draft.profile.cells[:1])


def its_twin(draft: Draft, setting: Setting) -> Clues:
    """One number in two notations, side by side, is one number. The second only restates it."""
    twin = next(
        (d for d in reversed(setting.drafts[max(0, draft.at - 3) : draft.at]) if d.column.part != "detail"),
        None,
    )
    if twin is None or not draft.is_numeric or not twin.is_numeric:
        return
    hints = {"credit", "log", "rrf", "years_between", "factor"}
    pairs = [
        (plain_value(a), plain_value(b))
        for row in setting.table.rows[:40]
        if (a := row[twin.at].quantity) and (b := row[draft.at].quantity)
    ]
    pairs = [pair if 0 < pair[0] < 1 or pair == (1, 0) else pair[::-1] for pair in pairs]
    is_log = sum(-0.06 < -math.log10(a) - abs(b) < (0.99 if b else 0.06) for a, b in pairs if a > 0)
    is_inverse = sum(math.isclose(a * b, 1, rel_tol=0.03) for a, b in pairs)
    is_hinted = bool(draft.label.concepts & hints) != bool(twin.label.concepts & hints)
    is_named_apart = draft.label.concepts & {"layer_kind", "named_modifier", "modifier"} - twin.concepts or (
        draft.label.ordinal not in ("", twin.label.ordinal)
    )
    if (
        any(0 < a < 1 for a, _ in pairs)
        and is_hinted
        and not is_named_apart
        and max(is_log, is_inverse) >= 0.8 * len(pairs)
    ):
        yield from (
            Clue("ignore", 2 * FIRM, f'it restates "{twin.column.header}"'),
            Clue("credit", -8),
            Clue("initiating_frequency", -3),
        )


def its_company(draft: Draft, setting: Setting) -> Clues:
    """A count beside a small chance counts tasks. Among fractions, a bare whole number is no credit."""
    numbers = [plain_value(number) for number in draft.profile.numbers]
    if (
        not numbers
        or not draft.is_numeric
        or not draft.profile.is_whole
        or draft.concepts & {"years_between", "rrf", "credit", "log", "factor", "percent"}
    ):
        return
    after = next((d for d in setting.drafts[draft.at + 1 : draft.at + 3] if d.is_numeric), None)
    chances = [plain_value(number) for number in after.profile.numbers] if after else []
    if median(numbers) >= 5 and "per_year" in draft.concepts and chances and median(chances) <= 0.02:
        yield from (
            Clue("opportunities", FIRM, "it counts tasks, beside their chance of error"),
            Clue("initiating_frequency", -2.5),
        )
    others = [
        d.profile.holds_fractions for d in setting.called("layer_value", "modifier_value") if d is not draft
    ]
    if max(numbers) > 1 and sum(others) > len(others) / 2:
        yield Clue("credit", -3)


def its_product(draft: Draft, setting: Setting) -> Clues:
    """Tasks a year, times the chance of error in each, make an initiating frequency."""
    numbers = [
        d for d in setting.drafts[max(0, draft.at - 6) : draft.at + 7] if d.is_numeric and not d.column.part
    ]
    at = numbers.index(draft) if draft in numbers else -9
    for first in range(max(0, at - 2), min(at + 1, len(numbers) - 2)):
        trio = numbers[first : first + 3]
        cells = ([row[d.at].quantity for d in trio] for row in setting.table.rows[:40])
        rows = [[plain_value(q) for q in own if q] for own in cells if all(own)]
        is_product = bool(rows) and all(math.isclose(a * b, c, rel_tol=0.05) and b < 1 for a, b, c in rows)
        if (
            is_product
            and median(row[0] for row in rows) > 1
            and not trio[2].concepts & {"mitigated", "unmitigated", "total"}
        ):
            role = _TASKS[at - first]
            yield from (
                Clue(role, FIRM, "tasks times their chance of error make the frequency"),
                Clue("credit", -FIRM),
            )
            yield Clue("initiating_frequency", -FIRM * (at - first < 2))


def its_siblings(draft: Draft, setting: Setting) -> Clues:
    """Columns that differ only in their number or their year. Of two years, the later is in force."""
    if setting.is_blocks:
        return
    stem = _COUNT.sub("", draft.column.header)
    siblings = [
        d
        for d in setting.drafts
        if d is not draft and d.profile.cells and stem and _COUNT.sub("", d.column.header) == stem
    ]
    year = _YEAR.search(draft.column.header)
    if year and any((other := _YEAR.search(d.column.header)) and other[0] > year[0] for d in siblings):
        yield from (Clue("ignore", 2 * FIRM, "a later year's column stands beside it"), Clue("credit", -9))
    elif draft.label.ordinal and len(draft.profile.cells) < 4:
        leans = [leaning(text) for other in siblings for text in descriptions_of(other, setting)]
        if leans and (lean := mean(leans)):
            yield Clue(
                "layer_value" if lean > 0 else "modifier_value", LIKELY * abs(lean), "it is one of a series"
            )


def other_branch(draft: Draft, setting: Setting) -> Clues:
    """In an event tree each fork has two chances that add up to 1, and the accident follows one of them."""
    if not setting.is_blocks or not draft.is_numeric:
        return

    def is_spare(cell: Cell, row: list[Cell]) -> bool:
        chance = plain_value(cell.quantity) if cell.quantity else 0
        return 0.5 <= chance < 1 and any(
            other.column == cell.column and other is not cell and other.quantity and other.sheet is cell.sheet
            and math.isclose(plain_value(other.quantity) + chance, 1)
            and (chance > 0.5 or (other.row > cell.row and "1-" in cell.marks.formula + other.marks.formula))
            and abs(other.row - cell.row) > 1
            for other in row
        )  # fmt: skip

    rows = [row for row in setting.table.rows[:40] if row[draft.at]]
    if rows and sum(is_spare(row[draft.at], row) for row in rows) > len(rows) / 2:
        yield from (Clue("ignore", FIRM + LIKELY, "it is the other branch of a fork"), Clue("credit", -2))
