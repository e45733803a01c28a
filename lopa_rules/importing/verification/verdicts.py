"""Every check on a reading, and the scenarios marked by what they found."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lopa_rules.importing.building.study import Part
from lopa_rules.importing.verification import bounds, leftovers, likeness, names, results
from lopa_rules.importing.verification.doubts import Doubt, as_remarks
from lopa_rules.study.models import Remark, Scenario


class Verified(NamedTuple):
    scenarios: list[Scenario]
    doubts: list[Remark]
    checked: int
    reproduced: int


class Weighed(NamedTuple):
    part: Part
    rivals: list[Part]
    """Close runners-up."""
    declared: set[int]
    """The columns that a policy reads."""


def verify(tables: Sequence[Weighed], *, is_mapped: bool, answered: set[str]) -> Verified:
    """`answered` are the cells that a person has settled."""
    parts = [table.part for table in tables]
    checks = [results.checks([scenario for _, scenario in part.blocks]) for part in parts]
    every = [check for own in checks for check in own]
    doubts = list(bounds.missed_frequencies(parts))
    for (part, rivals, declared), own in zip(tables, checks, strict=True):
        doubts += leftovers.unused_columns(part, own, declared | part.plan.answered)
        doubts += (*bounds.second_frequencies(part), *bounds.orphans(part, own))
        if not is_mapped:
            doubts += _of_detection(part, own, every, rivals)
    doubts = [doubt for doubt in doubts if doubt.cell not in answered]
    doubted = {id(doubt.scenario) for doubt in doubts}
    return Verified(
        [replace(s, reading="in_doubt") if id(s) in doubted else s for part in parts for _, s in part.blocks],
        as_remarks(doubts),
        checked=sum(check is not None for check in every),
        reproduced=sum(check.follows for check in every if check),
    )


def _of_detection(
    part: Part, own: list[results.Check | None], every: list[results.Check | None], rivals: Sequence[Part]
) -> Iterator[Doubt]:
    """The questions that a person's mapping has answered."""
    yield from leftovers.explaining_cells(part, own)
    yield from bounds.credits_after_the_result(part, own)
    yield from bounds.unused_targets(part)
    yield from results.unreproduced(part, own, every)
    yield from names.unproven_units(part, own)
    yield from names.unnamed_credits(part)
    yield from names.lumped_layers(part)
    yield from names.unread_values(part)
    yield from names.unproven_targets(part)
    yield from likeness.unbelievable(part, own)
    yield from likeness.not_in_force(part)
    for rival in rivals:
        yield from likeness.other_readings(part, rival)
