"""What an audit gives: plain, frozen data that can be pickled, and read without the study or the policy.

Frequencies are per year. What is unknown is None, and a text that the study does not give is "".
"""

import re
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from lopa_rules.language.datatypes import LEVELS, Level, Topic
from lopa_rules.language.factors import Role
from lopa_rules.language.policy import Verb
from lopa_rules.study.arithmetic import BandEdge, Outcome
from lopa_rules.study.kinds import Category, CauseKind, IplKind, ModifierKind
from lopa_rules.study.models import Certainty, Cover, Reading

Status = Literal["failed", "unverified", "waived"]
Readiness = Literal["evidence_found", "shortfall", "not_shown"]

_FIRST_SENTENCE = re.compile(r'(?:"[^"]*"|[^"])*?[.?](?= )')


# What a study has thousands of is a named tuple, which is the quickest to make and to pickle.
class Adjustment(NamedTuple):
    """One rule's change to one number. Of several changes to a number, the most conservative stands."""

    rule: str
    """`rounding` for a policy's `round` line."""
    finding: str | None
    """The id of the finding that says why. Rounding has none."""
    action: Verb
    role: Role
    name: str
    """Of the layer or modifier, or "initiating frequency" or "target"."""
    before: float
    """As it stood when the rule's stage began."""
    after: float
    cell: str


class IplResult(NamedTuple):
    name: str
    text: str
    kind: IplKind
    kind_inferred: bool
    safeguard: str
    """The id of its safeguard."""
    claimed_pfd: float | None
    """None if it could not be read; it then earns no credit."""
    allowed_pfd: float
    """1 when denied."""
    cell: str
    typed: str
    """The PFD's cell as it was typed."""
    adjustments: tuple[Adjustment, ...]


class ModifierResult(NamedTuple):
    name: str
    kind: ModifierKind
    claimed_probability: float | None
    allowed_probability: float
    cell: str
    typed: str
    adjustments: tuple[Adjustment, ...]


class RecommendationResult(NamedTuple):
    id: str
    text: str
    pfd: float | None
    owner: str
    due: date | None
    status: str
    scenarios: tuple[str, ...]


class ScenarioResult(NamedTuple):
    id: str
    identity: str
    """Stays the same when rows move."""
    cell: str
    """Of the initiating frequency."""
    target_cell: str
    event: str
    node: str
    title: str
    cause: str
    cause_kind: CauseKind
    consequence: str
    severity: str
    category: Category | None
    modifiers: tuple[ModifierResult, ...]
    ipls: tuple[IplResult, ...]
    recommendations: tuple[RecommendationResult, ...]
    stated_frequency: float | None
    claimed: Outcome
    allowed: Outcome
    after_actions: Outcome | None
    """The allowed result once its recommendations are done. None if none of them has a PFD."""
    adjustments: tuple[Adjustment, ...]
    """All of them, its layers' and modifiers' too, stage by stage."""
    findings: tuple[str, ...]
    """The ids of the findings that list it."""
    unverified: tuple[str, ...]
    """The rules that could not be checked on it."""
    typed: str = ""
    """The initiating frequency's cell as it was typed."""
    target_typed: str = ""
    reading: Certainty = "sure"


class EventResult(NamedTuple):
    id: str
    consequence: str
    scenarios: tuple[str, ...]
    summed: bool
    """Whether the study itself adds these causes up."""
    claimed: Outcome
    allowed: Outcome
    after_actions: Outcome | None


class SafeguardResult(NamedTuple):
    id: str
    name: str
    kind: IplKind
    tagged: bool
    scenarios: tuple[str, ...]
    demand: float | None
    """The sum of the demands on it."""
    required_rrf: float
    """What it must give if the scenarios that meet their targets singly are to do so together."""


@dataclass(frozen=True, slots=True)
class WaiverResult:
    rule: str
    scenarios: tuple[str, ...]
    """Empty for the whole study."""
    until: date | None
    by: str
    reason: str
    place: str
    """The policy's file and line."""
    state: Literal["used", "unused", "expired"]
    scope: str = ""
    """The safeguards, scenarios and studies that it names, in words."""
    is_for_study: bool = True
    """False if it names other studies only."""

    @property
    def is_idle(self) -> bool:
        """Whether it has nothing to do with this study, though it may with another."""
        return self.state == "unused" or not self.is_for_study


@dataclass(frozen=True, slots=True)
class Finding:
    id: str
    """Stays the same when rows move, and when the finding is waived."""
    rule: str
    title: str
    topic: Topic
    level: Level
    status: Status
    scenarios: tuple[str, ...]
    cells: tuple[str, ...]
    message: str
    """Its first sentence can stand alone: see `headline`."""
    effect: str
    """What the rule's action does to the result; "" if it takes no credit."""
    advice: str
    source: str
    root_cause: str
    """Findings with the same key are one fault, such as one safeguard's in several scenarios."""
    inferred: tuple[str, ...] = ()
    """Sentences on the facts that the rule took from prose."""
    missing: tuple[str, ...] = ()
    """The fields that the rule needed and the study does not give."""
    waiver: WaiverResult | None = None
    about: tuple[str, ...] = ()
    """The kind of thing, then its names, with no scenario's id: how a comparison knows it again."""

    @property
    def headline(self) -> str:
        return match[0] if (match := _FIRST_SENTENCE.match(self.message)) else self.message

    @property
    def detail(self) -> str:
        """The message after its headline."""
        return self.message[len(self.headline) :].lstrip()

    def fails_at(self, level: Level) -> bool:
        """Whether it failed, at this level or a worse one."""
        return self.status == "failed" and LEVELS.index(self.level) <= LEVELS.index(level)


@dataclass(frozen=True, slots=True)
class RuleResult:
    """The counts are of checks, one for each thing that the rule applied to."""

    name: str
    title: str
    topic: Topic
    source: str
    policy: str
    """The name of the policy that it came from."""
    passed: int
    failed: int
    unverified: int
    waived: int
    is_on_rows: bool = False
    """Whether it checks a side table."""


@dataclass(frozen=True, slots=True)
class RequirementResult:
    """A row of the readiness matrix. It shows evidence, and is not a certificate of compliance."""

    policy: str
    clause: str
    title: str
    status: Readiness
    detail: str
    """What was found, what falls short, or why the documents do not show it."""
    cells: tuple[str, ...]
    rules: tuple[str, ...]
    findings: tuple[str, ...]
    """The ids of its rules' findings, the shortfalls first."""


@dataclass(frozen=True, slots=True)
class MissingField:
    name: str
    """As a policy writes it: `ipl.last_tested`."""
    rules: tuple[str, ...]
    checks: int
    """How many checks it leaves unverified."""
    everywhere: bool
    """Whether the whole study lacks it."""


@dataclass(frozen=True, slots=True)
class SideColumnResult:
    name: str
    header: str
    type: str
    """`number`, `frequency`, `duration`, `condition` or `text`."""
    unit: str
    computed: bool
    plotted: Literal["x", "line", "steps"] | None


@dataclass(frozen=True, slots=True)
class SideRowResult:
    cell: str
    """Its first, or that of the first row of its group."""
    values: tuple[float | str | bool | None, ...]
    shown: tuple[str, ...]
    """The same in words. What could not be read is as it was typed, and what is missing is ""."""


@dataclass(frozen=True, slots=True)
class SideTableResult:
    name: str
    title: str
    columns: tuple[SideColumnResult, ...]
    rows: tuple[SideRowResult, ...]
    is_read: bool
    """Whether it has cells of the study, and is not only made from another table."""


@dataclass(frozen=True, slots=True)
class PolicyStamp:
    name: str
    version: str
    sha256: str


@dataclass(frozen=True, slots=True)
class StudyResult:
    file: str
    sha256: str
    as_of: date
    policies: tuple[PolicyStamp, ...]
    cover: Cover
    reading: Reading
    scenarios: tuple[ScenarioResult, ...]
    events: tuple[EventResult, ...]
    safeguards: tuple[SafeguardResult, ...]
    recommendations: tuple[RecommendationResult, ...]
    findings: tuple[Finding, ...]
    """Failed, then unverified, then waived; within each, the worst level first."""
    rules: tuple[RuleResult, ...]
    disabled: tuple[tuple[str, str], ...]
    """Each rule that the policy turns off, with the reason."""
    missing: tuple[MissingField, ...]
    """The one that blocks the most rules first."""
    waivers: tuple[WaiverResult, ...]
    readiness: tuple[RequirementResult, ...] = ()
    """Empty unless the policy has requirements."""
    band_edge: BandEdge = "higher"
    """The policy's `sil_at_band_edge`."""
    revalidation_interval: float | None = None
    """The policy's setting of that name, in minutes."""
    side_tables: tuple[SideTableResult, ...] = ()
    """Those of the policy that have a title and rows."""


@dataclass(frozen=True, slots=True)
class PolicyTestResult:
    title: str
    place: str
    """The policy's file and line."""
    failures: tuple[str, ...]
    """One for each expectation that did not hold, with its line, a caret and what happened instead."""

    @property
    def passed(self) -> bool:
        return not self.failures
