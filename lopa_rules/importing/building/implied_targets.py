"""Targets that a study gives only through its ratios: a result of 1e-3 that needs an RRF of 100 has 1e-5."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from lopa_rules.importing.building.records import Record
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.numbers import read_stated
from lopa_rules.study.arithmetic import mitigated_frequency
from lopa_rules.study.models import Scenario
from lopa_rules.study.numbers import at_most
from lopa_rules.study.values import Value


def with_implied_targets(
    plan: Plan, read: list[tuple[Record, Scenario]], noted: list[str]
) -> Iterator[tuple[Record, Scenario]]:
    """A scenario that shows no ratio takes the target of the others of its severity, if they agree."""
    lacking = [] if plan.all("target") else [pair for pair in read if pair[1].target is None]
    implied = {id(scenario): _implied(plan, record, scenario) for record, scenario in lacking}
    alike: defaultdict[object, dict[float | None, Value]] = defaultdict(dict)
    for _, scenario in lacking:
        if own := implied[id(scenario)]:
            alike[scenario.severity, scenario.category].setdefault(own.number, own)
    for record, scenario in read:
        target = implied.get(id(scenario))
        if (
            not target
            and id(scenario) in implied
            and len(peers := alike[scenario.severity, scenario.category]) == 1
        ):
            (target,) = peers.values()
        if target:
            noted.append(target.cell)
        yield record, replace(scenario, target=target) if target else scenario


def _implied(plan: Plan, record: Record, scenario: Scenario) -> Value | None:
    modifiers = [modifier.claimed for modifier in scenario.modifiers]
    unprotected = mitigated_frequency(scenario.initiating_frequency.number, modifiers)
    for at in plan.all("reduction_required"):
        if target := _solved(
            unprotected, read_stated(record.cells[at], plan.columns[at].notation, is_gap=True)
        ):
            return target
    for stated in filter(None, (scenario.stated, scenario.event_stated)):
        frequency = stated.frequency.number if stated.frequency else None
        if frequency is None and stated is scenario.stated and not scenario.problems:
            frequency = mitigated_frequency(unprotected, (ipl.claimed for ipl in scenario.ipls))
        if target := _solved(frequency, stated.required_rrf):
            return target
    return None


def _solved(frequency: float | None, ratio: Value | None) -> Value | None:
    """The roundest target that gives this ratio. A 0 or a 1 says only that the target is met."""
    if not frequency or not ratio or not ratio.number or math.isclose(ratio.number, 1):
        return None
    exact = frequency / ratio.number
    low, high = ratio.span if ratio.span and ratio.span[0] else (ratio.number / 1.1, ratio.number * 1.1)
    rounded = (10.0 ** round(math.log10(exact)), *(float(f"{exact:.{digits}e}") for digits in range(3)))
    target = next((t for t in rounded if at_most(low, frequency / t) and at_most(frequency / t, high)), exact)
    return Value(float(f"{target:.9g}"), ratio.cell, ratio.text) if target < 1 else None
