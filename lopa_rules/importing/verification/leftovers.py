"""Numbers, credits and ticks in a scenario's block that the reading has no use for."""

import math
from collections.abc import Iterator
from itertools import accumulate, combinations
from operator import mul

from lopa_rules.importing.building.study import Block, Part
from lopa_rules.importing.mapping.model import NUMBER_ROLES
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.answers import is_tick, says
from lopa_rules.importing.values.cells import Cell, filled
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.leanings import leaning
from lopa_rules.importing.values.notations import Notation, convert
from lopa_rules.importing.values.packed import quantities
from lopa_rules.importing.values.sums import mentions
from lopa_rules.importing.verification.doubts import Doubt, quoted
from lopa_rules.importing.verification.results import Check, check_against, claimed_frequency, target_of
from lopa_rules.study.models import Scenario

_NO_CREDIT = {
    "after_actions", "proposed", "recommendation", "not_credited", "previous", "generic", "required", "gap",
    "ratio", "target", "total", "running", "mitigated", "unmitigated", "safe_outcome", "success",
    "opportunities", "error_probability", "test_interval", "last_tested", "sil",
}  # fmt: skip
_ANOTHER_THING = {
    "unrelated",
    "id",
    "severity",
    "measure",
    "response_time",
    "node",
    "scenario",
    "notes",
    "justification",
}
_A_CREDIT = {
    "layer",
    "layer_kind",
    "pfd",
    "rrf",
    "credit",
    "modifier",
    "named_modifier",
    "probability",
    "factor",
}
_MEASURES = {"pfd", "rrf", "credit", "factor", "log"}
_WHOLE: set[Notation] = {"rrf", "percent"}
_SAMPLE, _MOST_NEARBY = 200, 40


def unused_columns(part: Part, checks: list[Check | None], excused: set[int]) -> Iterator[Doubt]:
    """`excused` are the columns that a policy reads, or that a person has said to ignore."""
    plan = part.plan
    notations: set[Notation] = {"probability", *(group.notation for group in plan.groups)}
    for at, column in enumerate(plan.columns):
        if column.role != "ignore" or at in excused or _is_a_criterion(plan, at):
            continue
        header = plan.table.columns[at]
        own, around = sense(header.label).concepts, sense(header.group).concepts
        # A bare "PFD" is that of the words before it.
        around |= (
            sense(plan.table.columns[at - 1].label).concepts & {"not_credited", "proposed"}
            if at and own <= _MEASURES
            else set()
        )
        is_named = (
            bool(own & _A_CREDIT or around & {"layer", "modifier"}) or abs(leaning(header.label)) >= 0.5
        )
        if (
            own & _NO_CREDIT
            or around & _NO_CREDIT - {"target", "total"}
            or (own & _ANOTHER_THING and not own & (_A_CREDIT - {"layer"}))
        ):
            continue
        ticks_count = leaning(header.label) >= 0.5 and "?" not in header.label
        is_measure = bool(own & _MEASURES)
        found = [
            (block, check, cell)
            for block, check in zip(part.blocks, checks, strict=True)
            for cell in block.record.filled([at])
            if not _is_accounted_for(cell, block.scenario)
            if _could_be_credit(
                cell, notations | _WHOLE if is_measure and is_named else notations, is_named=is_named
            )
            or (ticks_count and is_tick(cell))
        ]
        if not found or _is_worked_out(plan, found[:_SAMPLE]):
            continue
        name = f"under {quoted(header.header)}" if header.header else "with no heading"
        for block, check, cell in found:
            # Words that name no credit, over a number that the study's own result does without.
            if is_named or not header.header or not (check and check.follows and check.is_exact):
                question = f"is {quoted(cell.text)}, {name}, a layer or a modifier? It was given no credit."
                yield Doubt((id(part), at), cell.address, question, block.scenario)


def _is_accounted_for(cell: Cell, scenario: Scenario) -> bool:
    """A merged cell that is read elsewhere, the mark of a note, or the other branch of a fork."""
    values = [*(ipl.pfd for ipl in scenario.ipls), *(modifier.probability for modifier in scenario.modifiers)]
    if cell.quantity and cell.address in (scenario.cell, *(value.cell for value in values)):
        return True
    number = cell.value if isinstance(cell.value, float) else 0
    is_branch = number > 0.5 or "1-" in cell.marks.formula
    return cell.text[:1] == "[" or (
        is_branch and any(math.isclose(number + (v.number or 0), 1) for v in values)
    )


def _is_a_criterion(plan: Plan, at: int) -> bool:
    """A small figure above a table's header, from a list of targets there."""
    table = plan.table
    cell = next((row[at] for row in table.rows if row[at]), None)
    is_above = (
        table.layout == "rows"
        and not table.columns[at].letter
        and cell
        and cell.row < min(table.header_rows, default=0)
    )
    return bool(is_above and cell and cell.quantity and convert(cell.quantity, "probability") <= 1e-3)


def _could_be_credit(cell: Cell, notations: set[Notation], *, is_named: bool) -> bool:
    if cell.marks.struck or not (cell.quantity or is_named):
        return False
    if not cell.quantity:
        return not sense(cell.text).is_label and any(
            0 < convert(number, "probability") < 1 for number in quantities(cell)
        )
    return any(1e-5 <= convert(cell.quantity, way) < 1 for way in notations)


def _is_worked_out(plan: Plan, found: list[tuple[Block, Check | None, Cell]]) -> bool:
    """Whether the column restates the reading, and in one way on most of its scenarios."""
    ways: dict[object, int] = {}
    for block, _, cell in found:
        if number := cell.quantity:
            shown = convert(number, "probability")
            forms = (shown, 1 / shown, 10 ** -min(abs(shown), 99)) if shown else ()
            for name, value in _restatements(plan, block, cell):
                for form, typed in enumerate(forms):
                    if math.isclose(typed, value, rel_tol=0.06):
                        ways[name, form] = ways.get((name, form), 0) + 1
    return max(ways.values(), default=0) >= 0.75 * len(found)


def _restatements(plan: Plan, block: Block, cell: Cell) -> Iterator[tuple[object, float]]:
    scenario = block.scenario
    start, target = scenario.initiating_frequency.number or 1, target_of(scenario) or 1
    modifiers, pfds = [m.claimed for m in scenario.modifiers], [ipl.claimed for ipl in scenario.ipls]
    m, p = math.prod(modifiers), math.prod(pfds)
    # A lone factor equals its own total, so the cell must show that it is worked out.
    is_shown = bool(cell.marks.formula)
    sums = {
        "m": m * (is_shown or len(modifiers) > 1),
        "p": p * (is_shown or len(pfds) > 1),
        "mp": m * p * (m < 1 > p),
    }
    sums |= {"fm": start * m * (m < 1), "fp": start * p, "fmp": start * m * p, "f": start * is_shown}
    yield from sums.items()
    yield from (
        ((name, "t"), start * value / target) for name, value in (("f", 1), ("fm", m), ("fmp", m * p))
    )
    if is_shown:
        yield from (("running", value) for value in set(accumulate([start, *pfds, *modifiers], mul)))
    # The same credit in a second notation stands right beside the first.
    for value in (
        scenario.initiating_frequency,
        *(i.pfd for i in scenario.ipls),
        *(m.probability for m in scenario.modifiers),
    ):
        beside = filled(cell.sheet.rows[cell.row])
        at = next((at for at, other in enumerate(beside) if other is cell), 0)
        if (
            value.number
            and value.text != cell.text
            and any(c.address == value.cell for c in beside[max(0, at - 1) : at + 2])
        ):
            yield "beside", value.number


def explaining_cells(part: Part, checks: list[Check | None]) -> Iterator[Doubt]:
    """Where a result does not follow, an unused number nearby that would make it: our slip, it may be."""
    for block, check in zip(part.blocks, checks, strict=True):
        if not check or check.follows:
            continue
        scenario = block.scenario
        unused = list(_unused(part.plan, block))[:_MOST_NEARBY]
        for chosen in (*combinations(unused, 1), *combinations(unused, 2)):
            if check.is_exact and _would_follow(scenario, math.prod(factor for _, factor in chosen)):
                cell, factor = chosen[0]
                question = (
                    f"is the {factor:g} here a layer or a modifier of this scenario? It was given no credit, "
                    f"and the stated result, {quoted(check.stated.text)}, follows only with it."
                )
                yield Doubt(cell.address, cell.address, question, scenario)
                break


def _would_follow(scenario: Scenario, factor: float) -> bool:
    check = check_against(scenario.stated, (claimed_frequency(scenario) or 0) * factor, target_of(scenario))
    return bool(check and check.follows and check.is_exact)


def _unused(plan: Plan, block: Block) -> Iterator[tuple[Cell, float]]:
    record, scenario = block
    used = {
        scenario.cell,
        *(ipl.pfd.cell for ipl in scenario.ipls),
        *(m.probability.cell for m in scenario.modifiers),
    }
    others = NUMBER_ROLES - {"layer_value", "modifier_value"} | {
        "id",
        "severity",
        "cause",
        "justification",
    }
    used |= {
        cell.address for at, c in enumerate(plan.columns) if c.role in others for cell in record.filled([at])
    }
    notations: set[Notation] = {"probability", *(group.notation for group in plan.groups)}
    for cell in filled(cell for row in record.rows for cell in row):
        if cell.address in used or cell.marks.struck or says(cell.text, "no_credit"):
            continue
        numbers = [cell.quantity] if cell.quantity else [mention.quantity for mention in mentions(cell.text)]
        ways: set[Notation] = notations if cell.quantity else {"probability"}
        factors = {convert(number, way) for number in numbers for way in ways}
        yield from ((cell, factor) for factor in sorted(factors) if 1e-4 <= factor < 1)
