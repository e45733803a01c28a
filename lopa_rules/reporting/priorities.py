"""What to fix first: faults ranked by the risk that putting them right would take away."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lopa_rules.evaluation.results import Adjustment, ScenarioResult
from lopa_rules.language.datatypes import LEVELS
from lopa_rules.language.factors import Role
from lopa_rules.reporting.faults import Fault
from lopa_rules.reporting.gaps import Gap
from lopa_rules.reporting.wording import counted, rrf
from lopa_rules.study.numbers import at_most, decade_above, tidy

if TYPE_CHECKING:
    from lopa_rules.reporting.view import StudyReport


@dataclass(frozen=True, slots=True)
class Priority:
    fault: Fault
    restored: float
    """The risk above target that it accounts for, summed over its gaps, in multiples of their targets."""
    gaps: tuple[Gap, ...]
    closes: int
    """How many of those gaps would close with the credit that it cost, and nothing else changed."""

    @property
    def gain(self) -> str:
        """Why it comes first, in a sentence."""
        if not self.gaps:
            names = self.fault.scenarios
            return f"It touches {counted(len(names), 'scenario')}." if names else ""
        widest = rrf(max(gap.judged.allowed.required_rrf or 0 for gap in self.gaps))
        size = f"RRF {widest}" if len(self.gaps) == 1 else f"the widest RRF {widest}"
        gaps = counted(len(self.gaps), "gap")
        if self.closes == len(self.gaps):
            return f"It alone accounts for {gaps} ({size})."
        if self.closes:
            return f"It bears on {gaps} ({size}), and alone accounts for {self.closes:,}."
        return f"It bears on {gaps} ({size})."


def priorities(study: "StudyReport", most: int = 3) -> list[Priority]:
    """By risk restored, then by level. A gap that the study shows and has an action for is not among them."""
    faults = {fault.lead.root_cause: fault for fault in study.faults}
    roots = {found.id: root for root, fault in faults.items() for found in fault.findings}
    rounded = {c.role for s in study.result.scenarios for c in s.adjustments if c.action == "round"}
    shares: defaultdict[str, list[tuple[Gap, float, bool]]] = defaultdict(list)
    for gap in study.gaps:
        now = gap.judged.allowed.required_rrf or 0
        cuts = dict(_without_each_fault(gap, roots, rounded))
        for root, (at_best, at_least) in cuts.items():
            shares[root].append((gap, now - max(at_best, 1), at_most(at_least, 1)))
        own = gap.judged.claimed.required_rrf or 0
        if (not cuts or not at_most(own, 1)) and (reason := _own_reason(study, gap, roots, set(cuts))):
            shares[reason].append((gap, (own if cuts else now) - 1, False))

    in_gaps = {scenario.id for gap in study.gaps for scenario in gap.scenarios}
    ranked = []
    for root, fault in faults.items():
        mine = shares.get(root, [])
        # That a gap exists is no news beside the fault that opened it.
        is_echo = not mine and fault.lead.topic == "risk_gap" and in_gaps.issuperset(fault.scenarios)
        if (
            not is_echo
            and study.split([fault])[0]
            and (fault.lead.level != "note" or (mine and fault.lead.topic != "risk_gap"))
        ):
            gaps, restored, closes = zip(*mine, strict=True) if mine else ((), (), ())
            ranked.append(Priority(fault, tidy(math.fsum(restored)), gaps, sum(closes)))
    ranked.sort(key=lambda p: (-p.restored, LEVELS.index(p.fault.lead.level), -len(p.fault.findings)))
    return ranked[:most]


def _own_reason(study: "StudyReport", gap: Gap, roots: Mapping[str, str], cutting: set[str]) -> str | None:
    """The fault to blame for the part of a gap that no lost credit explains."""
    about_gap = [f for s in gap.scenarios for f in study.failed_on(s) if f.topic == "risk_gap"]
    return next((roots[f.id] for f in (*gap.reasons, *about_gap) if roots[f.id] not in cutting), None)


def _without_each_fault(
    gap: Gap, roots: Mapping[str, str], rounded: set[Role]
) -> Iterator[tuple[str, tuple[float, float]]]:
    """The gap's RRF with one fault's cuts undone: were it the only fault, and with the others standing."""
    allowed = gap.judged.allowed
    saved: defaultdict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for scenario in gap.scenarios:
        share = (scenario.allowed.frequency or 0) / (allowed.target or 1)
        numbers = list(_changes_by_number(scenario))
        for root in dict.fromkeys(filter(None, (roots.get(c.finding or "") for c in scenario.adjustments))):
            alone = standing = 1.0
            for changes in numbers:
                if mine := [c for c in changes if roots.get(c.finding or "") == root]:
                    alone *= min(map(_kept, mine))
                    others = [c for c in changes if c not in mine and c.action != "round"]
                    # An event's target is the strictest of its causes', which another may still hold.
                    if changes[0].role != "target" or len(gap.scenarios) == 1:
                        standing *= _given_back(changes, others, changes[0].role in rounded)
            saved[root][0] += share * (1 - alone)
            saved[root][1] += share * (1 - standing)
    now = allowed.required_rrf or 0
    for root, (alone, standing) in saved.items():
        yield root, (now - alone, now - standing)


def _changes_by_number(scenario: ScenarioResult) -> Iterator[Sequence[Adjustment]]:
    for role in ("initiating_frequency", "target"):
        yield [change for change in scenario.adjustments if change.role == role]
    yield from (modifier.adjustments for modifier in scenario.modifiers)
    yield from (ipl.adjustments for ipl in scenario.ipls)


def _kept(change: Adjustment) -> float:
    low, high = sorted((change.before, change.after))
    return low / high


def _given_back(changes: Sequence[Adjustment], others: Sequence[Adjustment], is_rounded: bool) -> float:
    """What the RRF is multiplied by when only `others` still act on a number."""
    values = [changes[0].before, *(change.after for change in others)]
    if changes[0].role == "target":
        return min(change.after for change in changes) / min(values)
    return (decade_above(max(values)) if is_rounded else max(values)) / max(c.after for c in changes)
