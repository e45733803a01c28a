"""Whether the last result that a study states follows from the inputs as they were read."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lopa_rules.importing.building.study import Part
from lopa_rules.importing.values.formulas import precedents
from lopa_rules.importing.verification.doubts import Doubt, quoted
from lopa_rules.study.arithmetic import mitigated_frequency, sil_band
from lopa_rules.study.models import Scenario, Stated
from lopa_rules.study.numbers import at_most, show
from lopa_rules.study.values import Value


class Check(NamedTuple):
    follows: bool
    stated: Value
    is_exact: bool
    """A SIL or a verdict follows from many readings, and so proves little."""


def claimed_frequency(scenario: Scenario) -> float | None:
    credits = [ipl.claimed for ipl in scenario.ipls] + [m.claimed for m in scenario.modifiers]
    return mitigated_frequency(scenario.initiating_frequency.number, credits)


def target_of(scenario: Scenario) -> float | None:
    return scenario.target.number if scenario.target else None


def check_against(
    stated: Stated, frequency: float, target: float | None, pfd: float | None = None
) -> Check | None:
    """A frequency, else a gap, the credits, a SIL or a verdict."""
    if stated.frequency:
        return Check(stated.frequency.admits(frequency), stated.frequency, True)
    if target and stated.required_rrf:
        return Check(stated.required_rrf.admits(frequency / target), stated.required_rrf, True)
    if pfd and stated.total_pfd:
        return Check(stated.total_pfd.admits(pfd), stated.total_pfd, False)
    if target and stated.sil:
        bands = {sil_band(frequency / target, "higher"), sil_band(frequency / target, "lower")}
        # Many studies give SIL 1 to any gap at all.
        bands |= {1} if 0 in bands and not at_most(frequency, target) else set()
        return Check(stated.sil.number in bands, stated.sil, False)
    if target and stated.meets is not None:
        verdict = Value(None, stated.meets_cell, "met" if stated.meets else "not met")
        return Check(stated.meets == at_most(frequency, target), verdict, False)
    return None


def checks(scenarios: Sequence[Scenario]) -> list[Check | None]:
    """One for each scenario: None where it states no result, or has an input that cannot be read."""
    frequencies = [None if scenario.problems else claimed_frequency(scenario) for scenario in scenarios]
    events: defaultdict[str, list[float | None]] = defaultdict(list)
    for scenario, frequency in zip(scenarios, frequencies, strict=True):
        if scenario.event_stated:
            events[scenario.event_key].append(frequency)
    sums = {name: sum(filter(None, own)) for name, own in events.items() if None not in own}

    def check(scenario: Scenario, frequency: float) -> Check | None:
        pfd = math.prod(ipl.claimed for ipl in scenario.ipls)
        own = check_against(scenario.stated, frequency, target_of(scenario), pfd)
        if (own and own.is_exact) or not scenario.event_stated or scenario.event_key not in sums:
            return own
        return check_against(scenario.event_stated, sums[scenario.event_key], target_of(scenario)) or own

    return [None if f is None else check(s, f) for s, f in zip(scenarios, frequencies, strict=True)]


def unreproduced(part: Part, own: list[Check | None], every: list[Check | None]) -> Iterator[Doubt]:
    """A table on which most results do not follow. A few causes on a sheet of their own go with the rest."""
    wrong = [
        (block, check) for block, check in zip(part.blocks, own, strict=True) if check and not check.follows
    ]
    right = sum(check.follows for check in own if check)
    stated = [check.follows for check in every if check]
    is_one_slip = len({check.stated.cell for _, check in wrong}) == 1 and sum(stated) > len(stated) / 2
    if not wrong or len(wrong) < right or is_one_slip or _formula_skips_a_credit(part):
        return
    block, check = wrong[0]
    question = (
        f"is {quoted(check.stated.text)} the result of this scenario? Its inputs as read give "
        f"{show(claimed_frequency(block.scenario) or 0)} a year, and the stated result follows on "
        f"{f'only {right:,}' if right else 'none'} of {right + len(wrong):,} scenarios. "
        "Either the study's sums are wrong or they were misread."
    )
    yield from (
        Doubt((id(part), "results"), check.stated.cell, question, each.scenario) for each in part.blocks
    )


def _formula_skips_a_credit(part: Part) -> bool:
    """The study's own slip: a plain product of the frequency and all its credits but one."""
    plan = part.plan
    record = next((r for r, _ in part.blocks if r.first(plan.all("result")).marks.formula), None)
    if record is None:
        return False
    result = record.first(plan.all("result"))
    named = set(map(id, precedents(result)))
    used = {at for row in record.rows for at, cell in enumerate(row) if id(cell) in named}
    credits = {group.lead for group in plan.groups if record.cells[group.lead].quantity}
    return (
        not any(sign in result.marks.formula for sign in "/^+")
        and len(named) == len(used)
        and all(at in credits or plan.columns[at].role == "initiating_frequency" for at in used)
        and len(credits - used) == 1
        and not used <= credits
    )
