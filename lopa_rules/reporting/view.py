"""The one view of an audit that every format shows: the answer, the gaps, and findings by root cause."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple, Self

from lopa_rules.evaluation.results import (
    EventResult,
    Finding,
    MissingField,
    PolicyStamp,
    ScenarioResult,
    Status,
    StudyResult,
)
from lopa_rules.evaluation.waivers import share_waivers
from lopa_rules.language.datatypes import LEVELS, Level
from lopa_rules.reporting.basis import Basis, basis
from lopa_rules.reporting.faults import Fault, faults, with_their_gaps
from lopa_rules.reporting.gaps import Gap, reasons
from lopa_rules.reporting.priorities import Priority, priorities
from lopa_rules.reporting.reliance import ModifierReliance, RegisterEntry, passing_by_modifiers, register
from lopa_rules.reporting.side_tables import failed_on_tables, tables_caveats, tables_headline
from lopa_rules.reporting.wording import counted, provisional
from lopa_rules.study.arithmetic import Verdict
from lopa_rules.study.numbers import tidy

if TYPE_CHECKING:
    from lopa_rules.reporting.portfolio.digest import Digest
    from lopa_rules.reporting.portfolio.overview import Portfolio

Standing = Literal["hidden_gap", "gap", "undetermined", "meets_unverified", "meets"]

HIDDEN_GAP_RULE = "hidden_gap"
"""Where a policy has this rule, the rule decides what looks safe on paper."""


_MOST_DOUBTS = 3


def _is_unsure(scenario: ScenarioResult) -> bool:
    return bool(scenario.unverified) or scenario.reading == "in_doubt"


class StudyReport:
    def __init__(self, result: StudyResult) -> None:
        self.result = result
        self.scenario = {scenario.id: scenario for scenario in result.scenarios}
        self._sums = {e.id: e for e in result.events if e.summed and e.claimed.verdict != "undetermined"}

    def judged(self, scenario: ScenarioResult) -> ScenarioResult | EventResult:
        """Where the study adds up an event's causes, none of them meets its target unless the sum does."""
        return self._sums.get(scenario.event, scenario)

    @cached_property
    def claimed(self) -> Counter[Verdict]:
        return Counter(self.judged(scenario).claimed.verdict for scenario in self.result.scenarios)

    @cached_property
    def allowed(self) -> Counter[Verdict]:
        return Counter(self.judged(scenario).allowed.verdict for scenario in self.result.scenarios)

    @cached_property
    def standing(self) -> dict[str, Standing]:
        """By scenario id."""
        return {scenario.id: self._standing(scenario) for scenario in self.result.scenarios}

    @cached_property
    def standings(self) -> Counter[Standing]:
        return Counter(self.standing.values())

    def _standing(self, scenario: ScenarioResult) -> Standing:
        judged = self.judged(scenario)
        if judged.allowed.verdict == "gap":
            return "hidden_gap" if scenario.id in self._safe_on_paper else "gap"
        if judged.allowed.verdict == "undetermined":
            return "undetermined"
        is_unverified = _is_unsure(scenario) or (
            judged is not scenario and judged.id in self._unverified_events
        )
        return "meets_unverified" if is_unverified else "meets"

    @cached_property
    def _unverified_events(self) -> set[str]:
        return {scenario.event for scenario in self.result.scenarios if _is_unsure(scenario)}

    @cached_property
    def _safe_on_paper(self) -> set[str]:
        if any(rule.name == HIDDEN_GAP_RULE for rule in self.result.rules):
            found = (
                f for f in self.result.findings if f.rule == HIDDEN_GAP_RULE and f.status != "unverified"
            )
            return {name for finding in found for name in finding.scenarios}
        return {s.id for s in self.result.scenarios if self.judged(s).claimed.verdict == "meets"}

    @cached_property
    def headline(self) -> str:
        """The answer in a sentence, after any doubt about the reading."""
        return provisional(self.reading_fault, self._answer())

    @property
    def reading_fault(self) -> str:
        """Why the figures cannot be relied on; "" if they can."""
        reading = self.result.reading
        if reading.doubts:
            return "The reading is in doubt"
        return "Part of the file was not read" if reading.not_imported else ""

    def _answer(self) -> str:
        counts, total = self.standings, len(self.result.scenarios)
        if not total:
            return tables_headline(self.result)

        def some(count: int, one: str, many: str) -> str:
            if count == total:
                return f"The one scenario {one}." if total == 1 else f"All {total:,} scenarios {many}."
            return f"{count:,} of {total:,} scenarios {one if count == 1 else many}."

        if hidden := counts["hidden_gap"]:
            return some(
                hidden,
                "looks safe on paper but misses its target",
                "look safe on paper but miss their target",
            )
        if counts["gap"]:
            return some(counts["gap"], "misses its target", "miss their target")
        if counts["undetermined"]:
            return some(counts["undetermined"], "could not be judged", "could not be judged")
        proviso = ", as far as could be checked" if counts["meets_unverified"] or self.unsure_reading else ""
        if failed := failed_on_tables(self.result, "major"):
            proviso = f" as written, but {counted(failed, 'check')} beyond the worksheet failed"
        return some(total, f"meets its target{proviso}", f"meet their target{proviso}")

    @property
    def tone(self) -> Literal["good", "wary", "bad"]:
        if self.allowed["gap"] or failed_on_tables(self.result, "critical"):
            return "bad"
        return "wary" if self.caveats or self.fails_at("major") else "good"

    def fails_at(self, level: Level) -> bool:
        return self.is_inconclusive or any(finding.fails_at(level) for finding in self.result.findings)

    @cached_property
    def is_inconclusive(self) -> bool:
        """With a doubt, an unread table or nothing judged, an audit is not clean under any policy."""
        is_judged = self.standings["undetermined"] < len(self.result.scenarios) or any(
            rule.is_on_rows and rule.passed + rule.failed + rule.waived for rule in self.result.rules
        )
        return bool(self.reading_fault) or not is_judged

    @cached_property
    def caveats(self) -> list[str]:
        """What a reader must know before relying on the counts, whatever rules the policy has."""
        caveats = list(self.unsure_reading)
        if count := sum(
            standing == "meets_unverified" and name not in self._doubted
            for name, standing in self.standing.items()
        ):
            meet = counted(count, "scenario meets its", "scenarios meet their")
            caveats.append(f"{meet} target only as far as could be checked: some checks are unverified.")
        if count := self.standings["undetermined"]:
            have = counted(count, "scenario has", "scenarios have")
            caveats.append(f"{have} no verdict, for want of a readable frequency or target.")
        if count := self.summed_misses:
            events = counted(count, "event has", "events have")
            caveats.append(f"{events} causes that meet their target singly but miss it together.")
        if count := sum(finding.status == "waived" for finding in self.result.findings):
            caveats.append(
                f"{counted(count, 'finding is', 'findings are')} waived, with no credit taken away."
            )
        return caveats + tables_caveats(self.result)

    @cached_property
    def unsure_reading(self) -> list[str]:
        reading = self.result.reading
        doubts = [doubt.message for doubt in reading.doubts[:_MOST_DOUBTS]]
        if doubts:
            more = len(reading.doubts) - len(doubts)
            doubts.append(
                f"{counted(len(self._doubted), 'scenario is', 'scenarios are')} in doubt"
                + f", with {counted(more, 'more question')}" * bool(more)
                + ". To answer, run `lopa-rules inspect` with --save-mapping, check that file, and audit "
                "again with --mapping."
            )
        if left_out := reading.not_imported:
            rest = f" In all, {len(left_out):,} parts were left out." if len(left_out) > 1 else ""
            doubts.append(f"Part of the file is not in this audit. {left_out[0].message}{rest}")
        if 2 * reading.reproduced < reading.checked and not reading.doubts:
            doubts.append(
                "Most stated results do not follow from the inputs as read. "
                "Check the reading with `lopa-rules inspect`."
            )
        return doubts

    @cached_property
    def _doubted(self) -> set[str]:
        return {scenario.id for scenario in self.result.scenarios if scenario.reading == "in_doubt"}

    def is_provisional(self, finding: Finding) -> bool:
        """Whether it may be our own misreading."""
        return not self._doubted.isdisjoint(finding.scenarios)

    def split(self, every: Iterable[Fault]) -> tuple[list[Fault], list[Fault]]:
        """Those that stand on a sure reading, and those that stand on none."""
        firm: list[Fault] = []
        apart: list[Fault] = []
        for fault in every:
            (apart if all(map(self.is_provisional, fault.findings)) else firm).append(fault)
        return firm, apart

    @cached_property
    def summed_misses(self) -> int:
        """How many events miss their target though each of their causes meets it."""
        return sum(map(self._misses_only_together, self.result.events))

    def _misses_only_together(self, event: EventResult) -> bool:
        return event.allowed.verdict == "gap" and all(
            self.standing[name] in ("meets", "meets_unverified") for name in event.scenarios
        )

    @property
    def has_sums(self) -> bool:
        return any(len(event.scenarios) > 1 for event in self._sums.values())

    @cached_property
    def gaps(self) -> list[Gap]:
        """Hidden ones first, and of those the widest."""
        members: defaultdict[int, list[ScenarioResult]] = defaultdict(list)
        for scenario in self.result.scenarios:
            if (judged := self.judged(scenario)).allowed.verdict == "gap":
                members[id(judged)].append(scenario)
        gaps = [
            Gap(self.judged(own[0]), tuple(own), own[0].id in self._safe_on_paper, self._reasons(own))
            for own in members.values()
        ]
        return sorted(gaps, key=lambda gap: (not gap.hidden, -tidy(gap.judged.allowed.required_rrf or 0)))

    @cached_property
    def hidden_gaps(self) -> list[Gap]:
        """The widest first."""
        return [gap for gap in self.gaps if gap.hidden]

    @cached_property
    def priorities(self) -> list[Priority]:
        """The three things to fix first."""
        return priorities(self)

    @cached_property
    def register(self) -> list[RegisterEntry]:
        return register(self.result, self.judged)

    @cached_property
    def passing_by_modifiers(self) -> list[ModifierReliance]:
        return passing_by_modifiers(self.result, self.judged)

    @property
    def missing_columns(self) -> tuple[MissingField, ...]:
        """The one that blocks the most rules first."""
        return self.result.missing

    def _reasons(self, scenarios: list[ScenarioResult]) -> tuple[Finding, ...]:
        return reasons(scenarios, (found for each in scenarios for found in self.failed_on(each)))

    def failed_on(self, scenario: ScenarioResult) -> list[Finding]:
        return [self._failed[name] for name in scenario.findings if name in self._failed]

    @cached_property
    def _failed(self) -> dict[str, Finding]:
        return {finding.id: finding for finding in self.result.findings if finding.status == "failed"}

    @cached_property
    def faults(self) -> list[Fault]:
        """The findings that failed, one entry to a root cause. What may be a misreading comes last."""
        firm, apart = self.split(self.faults_that_are("failed"))
        return firm + apart

    def faults_that_are(self, status: Status) -> list[Fault]:
        """The worst level first."""
        return faults(finding for finding in self.result.findings if finding.status == status)

    @cached_property
    def root_causes(self) -> list[Fault]:
        """The faults, with each hidden gap under those that caused it. One that none did stands alone."""
        gaps = {scenario.id: gap for gap in self.hidden_gaps for scenario in gap.scenarios}
        causes = {
            found.id: gaps[found.scenarios[0]].causes
            for found in self._failed.values()
            if found.rule == HIDDEN_GAP_RULE and found.scenarios and found.scenarios[0] in gaps
        }
        firm, apart = self.split(with_their_gaps(list(self._failed.values()), causes))
        return firm + apart

    @cached_property
    def failed(self) -> dict[Level, int]:
        """How many findings failed, by level."""
        counts = Counter(finding.level for finding in self._failed.values())
        return {level: counts[level] for level in LEVELS}


class Unread(NamedTuple):
    """A study that was asked for and could not be audited."""

    file: str
    message: str


@dataclass(frozen=True)
class Report:
    """One or more studies, audited under one policy on one day."""

    as_of: date
    policies: tuple[PolicyStamp, ...]
    studies: tuple[StudyReport, ...]
    unread: tuple[Unread, ...]
    digests: tuple["Digest", ...] = ()
    """Of the studies, where they are already made."""

    @classmethod
    def of(cls, results: Iterable[StudyResult], unread: Iterable[Unread] = ()) -> Self:
        studies = tuple(map(StudyReport, share_waivers(list(results))))
        return cls(studies[0].result.as_of, studies[0].result.policies, studies, tuple(unread))

    @cached_property
    def portfolio(self) -> "Portfolio | None":
        """None for one study."""
        if len(self.studies) < 2:
            return None
        from lopa_rules.reporting.portfolio.digest import digest
        from lopa_rules.reporting.portfolio.overview import Portfolio

        return Portfolio(self.as_of, self.policies, self.digests or [*map(digest, self.studies)], self.unread)

    @cached_property
    def basis(self) -> Basis:
        return basis([study.result for study in self.studies])

    def fails_at(self, level: Level) -> bool:
        return any(study.fails_at(level) for study in self.studies)
