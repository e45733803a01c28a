"""Whether the sheet's own words say what each number is, as far as its arithmetic cannot."""

import re
from collections.abc import Iterator

from lopa_rules.importing.building.study import Part
from lopa_rules.importing.layouts.tables import Column
from lopa_rules.importing.mapping.plans import Group, Plan
from lopa_rules.importing.values.answers import is_word
from lopa_rules.importing.values.cells import NO_CELL
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.leanings import leaning, named_kind
from lopa_rules.importing.values.notations import MEANINGS
from lopa_rules.importing.verification.doubts import Doubt, quoted
from lopa_rules.importing.verification.results import Check, claimed_frequency, target_of
from lopa_rules.study.models import Scenario
from lopa_rules.study.numbers import at_most, show

_PRODUCT_OF_A_RANGE = re.compile(r"PRODUCT\([^()]*\d:\$?[A-Z]")
_TAGGED = re.compile(r"[A-Z][-\d]")
_YEARLY = {"frequency", "per_year", "years_between", "per_hour", "per_month", "per_week", "per_day"}
_UNITS = {
    "rrf": {"rrf", "years_between"}, "credits": {"log", "credit", "factor"},
    "exponent": {"log", "credit", "factor"}, "percent": {"percent"},
    "years_between": {"years_between"}, "success": {"success"},
}  # fmt: skip


def _said(column: Column) -> frozenset[str]:
    return sense(column.label).concepts | sense(column.group).concepts | sense(column.legend).concepts


def _heading_leans(plan: Plan, group: Group) -> float:
    """From 1, if its headers name a layer, to -1."""
    columns = [plan.table.columns[at] for at in (group.lead, group.text) if at is not None]
    said = frozenset(concept for column in columns for concept in _said(column))
    own = named_kind(sense(columns[0].label).concepts)
    if (
        not own
        and not named_kind(said)
        and (
            sibling := next(
                (
                    g
                    for g in plan.groups
                    if g is not group
                    and g.is_layer == group.is_layer
                    and plan.table.columns[g.lead].header == columns[0].header
                    and g.lead < group.lead
                ),
                None,
            )
        )
    ):
        return _heading_leans(plan, sibling)
    return (
        own
        or named_kind(said)
        or leaning(group.name)
        or 0.5 * (bool(said & {"rrf", "success"}) - bool(said & {"probability", "person"}))
    )


def unnamed_credits(part: Part) -> Iterator[Doubt]:
    """Arithmetic cannot tell a layer from a modifier, and the two are held to different rules."""
    plan = part.plan
    headings = {group.lead: _heading_leans(plan, group) for group in plan.groups}
    is_mixed = any("layer_type" in group.at for group in plan.groups)
    unnamed = [g for g in plan.groups if headings[g.lead] * (1 if g.is_layer else -1) <= 0]
    for record, scenario in part.blocks:
        weak = {cell.address for group in unnamed for cell in record.filled([group.lead])}
        credits = [(ipl.text, ipl.type_text, ipl.pfd, 1) for ipl in scenario.ipls]
        credits += ((m.name, m.type_text, m.probability, -1) for m in scenario.modifiers)
        for text, type_text, value, side in credits:
            is_weak = value.cell in weak
            if not is_weak and side > 0 and not _may_be_modifier(text):
                continue
            lean = side * (leaning(text) + (leaning(type_text) if is_mixed else 0))
            lean += 0.1 * (side < 0 and (value.number or 0) > 0.1)  # No layer is as weak as that.
            if (lean <= -0.75 and (side > 0 or is_weak)) or (is_weak and lean <= 0):
                kind, other = ("layer", "modifier")[::side]
                question = (
                    f"is {quoted(value.text)}, for {quoted(text)}, a {kind}? "
                    f"It was read as one, and may be a {other} or neither."
                )
                yield Doubt((id(part), "kind", text), value.cell, question, scenario)


def lumped_layers(part: Part) -> Iterator[Doubt]:
    """The rules on independence need each layer on its own."""
    bare = [group.lead for group in part.plan.groups if group.is_layer and group.text is None]
    for record, scenario in part.blocks if bare else ():
        for cell in record.filled(bare):
            if _PRODUCT_OF_A_RANGE.search(cell.marks.formula):
                question = (
                    f"is {quoted(cell.text)} one layer? Its formula multiplies several, which were not read."
                )
                yield Doubt((id(part), "lumped"), cell.address, question, scenario)


def _may_be_modifier(text: str) -> bool:
    """Most layers have a tag or a figure in them, and need no closer look."""
    return len(text) < 90 and not _TAGGED.search(text)


def unproven_units(part: Part, checks: list[Check | None]) -> Iterator[Doubt]:
    """With no result to prove a notation, the header must name it. A rate for each batch is none a year."""
    plan = part.plan
    is_proven = any(check and check.follows and check.is_exact for check in checks)
    for at in (*plan.all("initiating_frequency"), *(group.lead for group in plan.groups)):
        column, said = plan.columns[at], _said(plan.table.columns[at])
        is_start, notation = column.role == "initiating_frequency", column.notation or "probability"
        if is_start and "per_task" in said and "per_year" not in said:
            question = f"is {{}} a frequency a year? Its header, {quoted(column.header)}, gives another unit."
        elif is_proven or (said & _UNITS.get(notation, said | {""}) and (said & _YEARLY or not is_start)):
            continue
        elif notation in _UNITS or is_start:
            role = "the initiating frequency" if is_start else "a credit"
            question = f"is {{}} {role}, as {MEANINGS[notation]}? No stated result bears that out."
        else:
            continue
        for record, scenario in part.blocks:
            if (number := (cell := record.cells[at]).quantity) and not number.unit:
                asked = question.replace("{}", quoted(cell.text), 1)
                yield Doubt((id(part), "unit", at), cell.address, asked, scenario)


def unread_values(part: Part) -> Iterator[Doubt]:
    """A cell that we cannot read is the study's fault only if it is plainly broken."""
    for _, scenario in part.blocks:
        for problem in scenario.problems:
            is_broken = is_word(NO_CELL.holding(problem.text.split()[0] if problem.text else ""), "unknown")
            if problem.reason == "is not a number" and not is_broken and any(map(str.isdigit, problem.text)):
                question = f"what is the {problem.field} in {quoted(problem.text)}? It is not one number."
                yield Doubt(problem.cell, problem.cell, question, scenario)


def unproven_targets(part: Part) -> Iterator[Doubt]:
    """The study's own gaps and verdicts must bear out a target that its header does not name."""
    plan = part.plan
    is_named = all(_said(plan.table.columns[at]) & {"target", "required"} for at in plan.all("target"))
    if (
        is_named
        and plan.all("target")
        and not (plan.all("gap") or plan.all("verdict"))
        and not any(s.criteria_target for _, s in part.blocks)
    ):
        return
    agreed = [_agrees_with_target(scenario) for _, scenario in part.blocks]
    is_disputed = agreed.count(False) > max(1, agreed.count(True))
    for (record, scenario), agrees in zip(part.blocks, agreed, strict=True):
        if (target := scenario.target) is None or target.number is None:
            continue
        is_own = bool(record.first(plan.all("target")))
        if is_own and is_named and not is_disputed:
            continue
        if (
            is_disputed
            or (agrees is False and scenario.criteria_target is not target)
            or (is_own and True not in agreed)
        ):
            why = "The study's own verdicts do not bear that out." if False in agreed else "Nothing says so."
            question = f"is the target of scenario {scenario.id} {show(target.number)} a year? {why}"
            yield Doubt((id(part), "target"), target.cell, question, scenario)


def _agrees_with_target(scenario: Scenario) -> bool | None:
    for stated in filter(None, (scenario.stated, scenario.event_stated)):
        own = claimed_frequency(scenario) if stated is scenario.stated and not scenario.problems else None
        frequency, target = stated.frequency.number if stated.frequency else own, target_of(scenario)
        if frequency and target and stated.required_rrf:
            return any(stated.required_rrf.admits(f / target) for f in (frequency, own or frequency))
        if frequency and target and stated.meets is not None:
            return stated.meets == at_most(frequency, target)
    return None
