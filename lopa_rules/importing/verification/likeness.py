"""Whether what was read looks like a LOPA, and like the one that is in force."""

from collections.abc import Iterator

from lopa_rules.importing.building.study import Part
from lopa_rules.importing.values.standing import NOUNS, standing_of
from lopa_rules.importing.verification.doubts import Doubt, quoted
from lopa_rules.importing.verification.results import Check, claimed_frequency, target_of
from lopa_rules.study.arithmetic import judge
from lopa_rules.study.models import Scenario
from lopa_rules.study.numbers import show

# Far outside anything that a study claims, so that these catch a misreading and judge no credit.
_LEAST_RESULT, _MOST_FREQUENT, _MOST_LAYERS = 1e-13, 1e4, 9


def unbelievable(part: Part, checks: list[Check | None]) -> Iterator[Doubt]:
    is_proven = any(check and check.follows and check.is_exact for check in checks)
    has_credits = any(scenario.ipls or scenario.target for _, scenario in part.blocks)
    for _, scenario in part.blocks:
        start, frequency = scenario.initiating_frequency, claimed_frequency(scenario)
        if not (scenario.cause or scenario.title or scenario.cause_type or is_proven):
            why = "No words say what its cause is."
        elif not has_credits and not is_proven:
            why = "Its table has no layer, target or result."
        elif frequency is not None and (frequency < _LEAST_RESULT or (start.number or 0) > _MOST_FREQUENT):
            why = f"As read, it comes to {show(frequency)} a year."
        elif len(scenario.ipls) > _MOST_LAYERS:
            why = f"As read, it has {len(scenario.ipls)} layers."
        else:
            continue
        question = f"is {quoted(start.text)} the initiating frequency of a LOPA scenario? {why}"
        yield Doubt((id(part), why[:12]), start.cell, question, scenario)


def not_in_force(part: Part) -> Iterator[Doubt]:
    """A file that holds nothing but a worked example is audited as one."""
    old = {sheet.prefix for sheet in part.plan.table.sheets if standing_of(sheet) == "superseded"}
    for _, scenario in part.blocks if old else ():
        if (prefix := scenario.cell[: scenario.cell.rfind("!") + 1]) in old:
            question = f"is this scenario in force? Its sheet looks like {NOUNS['superseded']}."
            yield Doubt(("standing", prefix), scenario.cell, question, scenario)


def other_readings(part: Part, rival: Part) -> Iterator[Doubt]:
    """Where a reading that is nearly as good gives a scenario another verdict, or other layers."""
    changed = [
        (at, own, other)
        for at, (own, other) in enumerate(zip(part.plan.columns, rival.plan.columns, strict=True))
        if (own.role, own.notation) != (other.role, other.notation)
    ]
    theirs = {id(record.rows[0][0]): scenario for record, scenario in rival.blocks}
    theirs_by_cell = {scenario.cell: scenario for _, scenario in rival.blocks}
    for record, scenario in part.blocks:
        other = theirs_by_cell.get(scenario.cell) or theirs.get(id(record.rows[0][0]))
        if other is None or _outcome(other) == _outcome(scenario):
            continue
        for at, own, instead in changed:
            if (cell := record.cells[at]).quantity:
                ours, rivals = (
                    f"{c.role.replace('_', ' ')} ({c.notation})".removesuffix(" (None)")
                    for c in (own, instead)
                )
                question = (
                    f"what is {quoted(cell.text)}? It was read as {_NAMES.get(own.role, ours)}, and could "
                    f"nearly as well be {_NAMES.get(instead.role, rivals)}."
                    if own.role != instead.role
                    else f"is {quoted(cell.text)} {own.meaning}? It could also be {instead.meaning}."
                )
                yield Doubt((id(part), "rival", at), cell.address, question, scenario)
                break


_NAMES = {
    "ignore": "no part of the sum", "layer_value": "a layer", "modifier_value": "a modifier",
    "initiating_frequency": "the initiating frequency", "recommendation_pfd": "a proposed layer",
    "result": "the result", "target": "the target",
}  # fmt: skip


def _outcome(scenario: Scenario) -> tuple[object, ...]:
    verdict = judge(claimed_frequency(scenario), target_of(scenario)).verdict
    return verdict, len(scenario.ipls), target_of(scenario)
