"""The view of a portfolio that every format shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from lopa_rules.evaluation.results import PolicyStamp
from lopa_rules.language.datatypes import LEVELS, Level
from lopa_rules.reporting.portfolio.digest import Digest
from lopa_rules.reporting.portfolio.observations import (
    Disagreement,
    SharedSafeguard,
    disagreements,
    shared_safeguards,
)
from lopa_rules.reporting.portfolio.revalidation import SOURCES, STATES
from lopa_rules.reporting.wording import counted, provisional

if TYPE_CHECKING:
    from lopa_rules.reporting.portfolio.roll_up import RollUp
    from lopa_rules.reporting.view import Unread

NOTES = {
    "ranking": "Hidden risk is the risk reduction factor still needed, added up over a study's hidden gaps: "
    "the scenarios that look safe on paper and miss their target.",
    "sites": "A site is the one that the study states. Where it states none, its folder stands in and is "
    "marked (folder). The same tag at two sites is two devices.",
    "revalidation": "Due on the day that the record states, or after the policy's revalidation interval if "
    "that is sooner (five years unless the policy sets one).",
    "like": "Of one kind or worded alike, and given numbers that differ between studies by a factor "
    "of 2 or more. There may be a good reason, so these are not findings. Start with the lowest number.",
    "shared": "One tag, credited by several studies of one site. Each study sees only its own demands on "
    "it, and a bypass or a change affects them all.",
}
# Both by the count in a digest that they speak of.
_ANSWERS = {
    "hidden_gaps": ("looks safe on paper but misses its target", "look safe on paper but miss their target"),
    "other_gaps": ("misses its target", "miss their target"),
    "undetermined": ("could not be judged", "could not be judged"),
}
_CAVEATS = {
    "is_reading_unsure": ("study was", "studies were", "read only in part, or with doubt"),
    "undetermined": ("scenario has", "scenarios have", "no verdict"),
    "unverified": ("scenario meets its", "scenarios meet their", "target only as far as could be checked"),
    "summed_misses": ("event has", "events have", "causes that meet their target singly but not together"),
    "failed_on_tables": ("check", "checks", "beyond the worksheet failed"),
    "waived": ("finding is", "findings are", "waived, with no credit taken away"),
}


@dataclass(frozen=True)
class Portfolio:
    as_of: date
    policies: tuple[PolicyStamp, ...]
    studies: Sequence[Digest]
    """In the order of the report."""
    unread: tuple["Unread", ...]

    notes = NOTES
    states = STATES
    sources = SOURCES

    @cached_property
    def ranking(self) -> list[Digest]:
        """By hidden risk, then by what else is wrong or unknown."""
        return sorted(
            self.studies,
            key=lambda s: (-s.hidden_risk, -s.other_gaps, -s.undetermined, [-s.failed[n] for n in LEVELS]),
        )

    @cached_property
    def number(self) -> dict[Digest, int]:
        """Each study's place in the report, from 1."""
        return {study: at for at, study in enumerate(self.studies, 1)}

    def total(self, count: str) -> int:
        return sum(getattr(study, count) for study in self.studies)

    @cached_property
    def failed(self) -> dict[Level, int]:
        return {level: sum(study.failed[level] for study in self.studies) for level in LEVELS}

    @property
    def headline(self) -> str:
        is_unsure = self.total("is_reading_unsure")
        return provisional(
            "Not every study was read in full and without doubt" * bool(is_unsure), self._answer()
        )

    def _answer(self) -> str:
        for count, (one, many) in _ANSWERS.items():
            if found := self.total(count):
                studies = sum(bool(getattr(study, count)) for study in self.studies)
                where = f"In {studies:,} of {counted(len(self.studies), 'study', 'studies')}"
                return f"{where}, {counted(found, 'scenario')} {one if found == 1 else many}."
        if not self.total("scenarios"):
            return f"The studies hold no scenarios. {counted(sum(self.failed.values()), 'finding')} failed."
        proviso = ", as far as could be checked" * bool(self.caveats)
        if failed := self.total("failed_on_tables"):
            proviso = f" as written, but {counted(failed, 'check')} beyond the worksheet failed"
        audited = counted(len(self.studies), "study", "studies") + " audited" * bool(self.unread)
        return f"Every scenario of the {audited} meets its target{proviso}."

    @property
    def tone(self) -> Literal["good", "wary", "bad"]:
        if self.total("hidden_gaps") or self.total("other_gaps"):
            return "bad"
        return "wary" if self.caveats or self.failed["critical"] or self.failed["major"] else "good"

    @cached_property
    def caveats(self) -> list[str]:
        counts = [(len(self.unread), "file or folder was", "files or folders were", "not audited")]
        counts += [(self.total(count), *words) for count, words in _CAVEATS.items()]
        return [f"{counted(count, one, many)} {rest}." for count, one, many, rest in counts if count]

    @cached_property
    def _originals(self) -> list[Digest]:
        """A copy of a file does not rely on a safeguard a second time."""
        first: dict[tuple[str, str], Digest] = {}
        for study in self.studies:
            first.setdefault((study.sha256 or study.file, study.site.key), study)
        return list(first.values())

    @cached_property
    def like_causes(self) -> list[Disagreement]:
        return disagreements(self._originals, lambda study: study.causes)

    @cached_property
    def like_layers(self) -> list[Disagreement]:
        return disagreements(self._originals, lambda study: study.layers)

    @cached_property
    def shared_safeguards(self) -> list[SharedSafeguard]:
        return shared_safeguards(self._originals)

    @cached_property
    def roll_up(self) -> "RollUp":
        """This alone needs pandas."""
        from lopa_rules.reporting.portfolio.roll_up import roll_up

        return roll_up(self.ranking)
