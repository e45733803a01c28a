"""The one view of a comparison that every format shows."""

from collections import Counter
from functools import cached_property
from typing import Literal

from lopa_rules.comparison.differences import compare
from lopa_rules.comparison.findings import LoneFinding
from lopa_rules.comparison.gaps import GapChange
from lopa_rules.comparison.scenarios import ScenarioMatch
from lopa_rules.evaluation.results import StudyResult
from lopa_rules.language.datatypes import Level, listing
from lopa_rules.reporting.comparison import phrases
from lopa_rules.reporting.view import StudyReport
from lopa_rules.reporting.wording import counted, policy_name, provisional, some

_MOST_NAMED = 5


class Comparison:
    def __init__(self, old: StudyResult, new: StudyResult, level: Level = "major") -> None:
        self.old, self.new, self.level = StudyReport(old), StudyReport(new), level
        self.differences = compare(self.old, self.new)
        self.is_worse = self.differences.is_worse(level)
        self._by_new_id = {match.new.id: match for match in self.differences.matches}
        self._new_ids = {match.old.id: match.new.id for match in self.differences.matches}

    @cached_property
    def headline(self) -> str:
        """The answer in a sentence or two, after any doubt about the readings."""
        return provisional(self.reading_fault, self._answer())

    @property
    def reading_fault(self) -> str:
        return self.new.reading_fault or self.old.reading_fault

    def _answer(self) -> str:
        found, gaps = self.differences, Counter(gap.kind for gap in self.differences.gaps)
        if found.is_empty:
            return "Nothing changed but the numbering." if found.renumbered else "Nothing changed."
        if self.is_worse:
            opened = [gap for gap in found.gaps if gap.is_worse and gap.kind != "widened"]
            unjudged = sum(gap.new is not None and gap.new.verdict == "undetermined" for gap in opened)
            fresh = sum(each.finding.fails_at(self.level) for each in found.findings.new)
            worse = _counts(
                (len(opened) - unjudged, "gap", "opened"),
                (gaps["widened"], "gap", "widened"),
                (unjudged, "verdict", "left undetermined"),
                (fresh, "new finding", ""),
                (len(found.worse_findings(self.level)) - fresh, "finding", "raised in level"),
            )
            return f"Worse: {worse}."
        better = _counts(
            (gaps["closed"], "gap", "closed"),
            (gaps["narrowed"], "gap", "narrowed"),
            (len(self.resolved), "finding", "resolved"),
        )
        lesser = f" at the level of {self.level} or above" * bool(found.findings.new or found.findings.raised)
        return f"Nothing got worse{lesser}{': ' if better else ''}{better}."

    @property
    def tone(self) -> Literal["good", "wary", "bad"]:
        if self.is_worse:
            return "bad"
        return "wary" if self.caveats or self.differences.findings.new else "good"

    @cached_property
    def resolved(self) -> list[LoneFinding]:
        return [each for each in self.differences.findings.resolved if each.because is None]

    @cached_property
    def set_aside(self) -> list[LoneFinding]:
        """Findings that no longer fail, with nothing to show that the fault was put right."""
        return [each for each in self.differences.findings.resolved if each.because is not None]

    @cached_property
    def caveats(self) -> list[str]:
        """What a reader must know before taking the later audit for the better one."""
        gaps, caveats = self.differences.gaps, []
        gone = [gap for gap in gaps if gap.kind == "removed" and gap.old and gap.old.verdict == "gap"]
        if names := [scenario.id for gap in gone for scenario in gap.old_scenarios]:
            caveats.append(
                f"{counted(len(names), 'removed scenario')} had a gap ({some(names, _MOST_NAMED)}). "
                "That is not a gap closed: check that the hazard itself is gone."
            )
        for because, words in (
            ("target", "the target is looser"),
            ("summing", "causes are no longer summed"),
        ):
            if count := sum(gap.kind == "closed" and gap.because == because for gap in gaps):
                caveats.append(f"{counted(count, 'gap')} closed only because {words}.")
        if count := len(self.set_aside):
            caveats.append(f"{counted(count, 'finding')} no longer failing, but not shown to be put right.")
        if count := self.new.allowed["gap"]:
            caveats.append(f"{counted(count, 'scenario misses its', 'scenarios miss their')} target now.")
        if self._is_unrelated:
            caveats.append(
                "Fewer than half the scenarios match. Check that these are revisions of one study."
            )
        caveats += [f"Old: {each}" for each in self.old.unsure_reading if each not in self.new.caveats]
        return caveats + [f"New: {each}" for each in self.new.caveats]

    @property
    def _is_unrelated(self) -> bool:
        found = self.differences
        return len(found.matches) < min(len(found.added), len(found.removed))

    @cached_property
    def policies(self) -> tuple[str, str]:
        old, new = (" + ".join(map(policy_name, side.result.policies)) for side in (self.old, self.new))
        return old, new

    @property
    def is_one_policy(self) -> bool:
        return self.old.result.policies == self.new.result.policies

    @cached_property
    def tallies(self) -> list[tuple[str, int, int]]:
        """A label, and its count in the old audit and in the new."""
        old, new = (
            {
                "Scenarios": len(side.result.scenarios),
                "Meet target": side.allowed["meets"],
                "Miss target": side.allowed["gap"],
                "Hidden gaps": side.standings["hidden_gap"],
                "Undetermined": side.allowed["undetermined"],
                "Findings": sum(side.failed.values()),
            }
            for side in (self.old, self.new)
        )
        return [(label, old[label], new[label]) for label in old]

    def gap_name(self, gap: GapChange) -> str:
        names = [phrases.name(self._by_new_id.get(s.id) or s) for s in gap.new_scenarios[:_MOST_NAMED]]
        names = names or [scenario.id for scenario in gap.old_scenarios[:_MOST_NAMED]]
        return " + ".join(names) + " + ..." * (len(gap.new_scenarios or gap.old_scenarios) > _MOST_NAMED)

    def gap_story(self, gap: GapChange) -> list[str]:
        """Why the gap changed."""
        if gap.kind in ("added", "removed"):
            return [each.cause or each.consequence for each in gap.new_scenarios or gap.old_scenarios]
        matches = [self._by_new_id[scenario.id] for scenario in gap.new_scenarios]
        story = [line for match in matches for line in phrases.changes(match, briefly=True)]
        if gap.because == "summing":
            story.append(f"Its causes are {'no longer' if gap.kind == 'closed' else 'now'} added up.")
        return list(dict.fromkeys(story)) or ["The causes that are added up for its event changed."]

    @cached_property
    def changed_besides_gaps(self) -> list[ScenarioMatch]:
        """The changed scenarios that no gap tells of."""
        told = {scenario.id for gap in self.differences.gaps for scenario in gap.new_scenarios}
        return [match for match in self.differences.changed if match.new.id not in told]

    def old_names(self, names: tuple[str, ...]) -> list[str]:
        """The old revision's scenario ids, each with what became of it."""
        now = (self._new_ids.get(name) for name in names)
        return [
            name if new == name else f"{name} (now {new})" if new else f"{name} (removed)"
            for name, new in zip(names, now, strict=True)
        ]


def _counts(*parts: tuple[int, str, str]) -> str:
    said = [f"{counted(count, noun)} {verb}".rstrip() for count, noun, verb in parts if count]
    return listing(said) if said else ""
