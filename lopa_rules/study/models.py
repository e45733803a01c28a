"""A study as its authors wrote it. Nothing here judges; every value keeps its cell.

Frequencies are per year and durations in minutes. A text that the study does not give is "", anything
else None. `cells` says where a field was read, by the field's name.
"""

from collections.abc import Mapping, Sequence
from dataclasses import field
from datetime import date
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, InstanceOf, SkipValidation
from pydantic.dataclasses import dataclass

from lopa_rules.study.deriving import Deriving, derived
from lopa_rules.study.kinds import Category, CauseKind, Criterion, IplKind, ModifierKind, Status
from lopa_rules.study.layer_facts import LayerFacts, layer_facts
from lopa_rules.study.prose import key
from lopa_rules.study.scenario_facts import cause_kind, modifier_kind
from lopa_rules.study.side_tables import SideRow, TableSpec
from lopa_rules.study.site import COMMON_PRACTICE, Site
from lopa_rules.study.tags import Tag, read_tags
from lopa_rules.study.values import Problem, Value

Number = InstanceOf[Value]
Certainty = Literal["sure", "in_doubt", "confirmed"]

_CHECKED = ConfigDict(extra="forbid", defer_build=True)


class Model(BaseModel):
    model_config = _CHECKED | ConfigDict(frozen=True)


# What a study has for every row is a dataclass with slots: checked alike, in a quarter of the memory.
@dataclass(frozen=True, slots=True, kw_only=True, config=_CHECKED)
class Modifier:
    """An enabling condition or a conditional modifier."""

    name: str
    probability: Number
    type_text: str = ""
    """The header or type cell that says what kind it is, or the kind's own name."""
    justification: str = ""
    site: InstanceOf[Site] = COMMON_PRACTICE

    @property
    def kind(self) -> ModifierKind:
        return modifier_kind(self.name, self.type_text, self.site)

    @property
    def is_enabling(self) -> bool:
        return self.kind in ("enabling", "time_at_risk")

    @property
    def claimed(self) -> float:
        """An unreadable probability earns no credit."""
        return 1.0 if self.probability.number is None else self.probability.number


@dataclass(frozen=True, slots=True, kw_only=True, config=_CHECKED)
class Ipl(Deriving):
    """A layer as credited in one scenario."""

    text: str
    """Its tag and description as written."""
    pfd: Number
    type_text: str = ""
    """The header or type cell that says what kind it is, or the kind's own name."""
    tag: str = ""
    sensor: str = ""
    logic_solver: str = ""
    final_element: str = ""
    stated_sil: int | None = None
    stated_response_time: float | None = None
    test_interval: float | None = None
    last_tested: date | None = None
    test_result: str = ""
    status: Status | None = None
    status_text: str = ""
    criteria: dict[Criterion, bool] = field(default_factory=dict)
    """The study's own yes or no to each IPL criterion that it asks about."""
    justification: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    """Cells of its own that have no role, such as a register's other columns, by `key(header)`."""
    cells: dict[str, str] = field(default_factory=dict)
    site: InstanceOf[Site] = COMMON_PRACTICE

    @derived
    def facts(self) -> LayerFacts:
        devices = f"{self.sensor}; {self.final_element}" if self.sensor or self.final_element else ""
        found = layer_facts(self.text, self.type_text, devices, self.logic_solver, self.site)
        if found.kind == "other" and self.stated_sil:  # only a SIF is given a SIL
            return found._replace(kind="sif", kind_inferred=True, in_bpcs=False)
        return found

    @derived
    def name(self) -> str:
        """Short enough for a sentence: its tag, or the start of its description."""
        if self.tag:
            return self.tag
        if (tag := self.facts.main_tag) and tag.device not in ("valve", "control_valve", "indicator"):
            return tag.text
        line = " ".join(self.text.split())
        return line if len(line) <= 60 else line[:58].rsplit(" ", 1)[0].rstrip(",;:") + "…"

    @property
    def kind(self) -> IplKind:
        return self.facts.kind

    @property
    def sil(self) -> int | None:
        return self.stated_sil or self.facts.sil

    @property
    def response_time(self) -> float | None:
        return self.facts.response_time if self.stated_response_time is None else self.stated_response_time

    @property
    def claimed(self) -> float:
        """An unreadable PFD earns no credit."""
        return 1.0 if self.pfd.number is None else self.pfd.number


class Recommendation(Model):
    """An action, or a layer still to be built. It earns no credit today."""

    text: str
    id: str = ""
    pfd: float | None = None
    """What it would be worth once done, where the study says."""
    owner: str = ""
    due: date | None = None
    due_text: str = ""
    status: str = ""
    completed: date | None = None
    resolution: str = ""
    cells: dict[str, str] = Field(default_factory=dict)
    columns: dict[str, str] = Field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True, config=_CHECKED)
class Stated:
    """What the study gives as its results. These are checked and never used."""

    frequency: Number | None = None
    unmitigated_frequency: Number | None = None
    """The initiating frequency times the modifiers."""
    total_pfd: Number | None = None
    required_rrf: Number | None = None
    """From whichever the study shows: RRF, LOPA ratio, required PFD or a gap in credits."""
    sil: Number | None = None
    meets: bool | None = None
    meets_cell: str = ""


@dataclass(frozen=True, slots=True, kw_only=True, config=_CHECKED)
class Scenario(Deriving):
    """One cause with one consequence in one category."""

    id: str
    """Unique in the study."""
    own_id: str = ""
    """The id as the study gives it, which may be missing or used twice."""
    duplicate_id: bool = False
    settled_identity: str = ""
    """Set where neither its id nor its words alone tell it from the others wherever its row is."""
    node: str = ""
    title: str = ""
    cause: str = ""
    cause_type: str = ""
    cause_tags: str = ""
    consequence: str = ""
    severity: str = ""
    category: Category | None = None
    initiating_frequency: Number
    opportunities: float | None = None
    """Tasks a year, where the frequency is given as opportunities times an error probability."""
    target: Number | None = None
    criteria_target: Number | None = None
    """What the study's own criteria table gives for this severity and category."""
    modifiers: tuple[Modifier, ...] = ()
    ipls: tuple[Ipl, ...] = ()
    """The layers that the study credits, in its order."""
    other_safeguards: str = ""
    recommendations: tuple[Recommendation, ...] = ()
    justification: str = ""
    """The basis given for the initiating frequency."""
    notes: str = ""
    stated: Stated = field(default_factory=Stated)
    event_key: str = ""
    """Set where the study itself groups causes; otherwise the place and consequence decide."""
    event_stated: Stated | None = None
    """The results stated for that group as a whole."""
    reading: Certainty = "sure"
    """`confirmed` where a person's mapping read it."""
    other_problems: tuple[InstanceOf[Problem], ...] = ()
    columns: dict[str, str] = field(default_factory=dict)
    """Every cell of the row that holds something, by `key(header)`."""
    side_rows: SkipValidation[Mapping[str, SideRow]] = field(default_factory=dict)
    """The columns that a policy's side tables read, by the table's name."""
    cells: dict[str, str] = field(default_factory=dict)
    site: InstanceOf[Site] = COMMON_PRACTICE

    @property
    def cell(self) -> str:
        return self.initiating_frequency.cell

    @property
    def identity(self) -> str:
        """What stays the same when rows move."""
        if self.settled_identity:
            return self.settled_identity
        return self.id if self.own_id and not self.duplicate_id else self.wording

    @property
    def wording(self) -> str:
        return key(f"{self.own_id}|{self.node}|{self.cause}|{self.consequence}|{self.category}")

    @derived
    def cause_kind(self) -> CauseKind:
        kind = cause_kind(self.cause, self.cause_type, self.site)
        return "human_error" if self.opportunities and kind in ("other", "valve", "hose") else kind

    @derived
    def cause_devices(self) -> tuple[Tag, ...]:
        return read_tags(self.cause, self.site) + read_tags(self.cause_tags, self.site)

    @derived
    def problems(self) -> tuple[Problem, ...]:
        """Every cell of the scenario that could not be read."""
        values = [("initiating frequency", self.initiating_frequency), ("target", self.target)]
        values += [(f"modifier {m.name}", m.probability) for m in self.modifiers if m.probability.problem]
        values += [(f"PFD of {ipl.name}", ipl.pfd) for ipl in self.ipls if ipl.pfd.problem]
        found = [Problem(what, v.cell, v.text, v.problem) for what, v in values if v and v.problem]
        return (*found, *self.other_problems)


@dataclass(frozen=True, slots=True, kw_only=True, config=_CHECKED)
class Event:
    """Scenarios that share a consequence and a place."""

    id: str
    scenarios: tuple[Scenario, ...]
    stated: Stated = field(default_factory=Stated)
    summed: bool = False
    """Whether the study itself adds these causes up and judges their sum."""

    @property
    def consequence(self) -> str:
        return self.scenarios[0].consequence


@dataclass(frozen=True, slots=True, kw_only=True, config=_CHECKED)
class Safeguard:
    """A physical layer, with every scenario that relies on it."""

    id: str
    name: str
    tagged: bool
    """Whether a tag shows that these uses are one device. Otherwise only their wording is the same."""
    uses: tuple[tuple[Scenario, Ipl], ...]

    @property
    def kind(self) -> IplKind:
        return self.uses[0][1].kind


class Entry(Model):
    """A labelled line of a cover sheet or title block."""

    label: str
    text: str
    cell: str


class Remark(Model):
    """Something about the file that the reader of a report should know."""

    message: str
    cells: tuple[str, ...] = ()


class FactsStamp(Model):
    """The facts file that was read with a study."""

    file: str
    sha256: str
    remarks: tuple[Remark, ...] = ()
    """Where it and the study disagree, and its entries that fit nothing in the study."""


class Cover(Model):
    """The study's record of itself, from its cover and from a facts file."""

    title: str = ""
    site: str = ""
    revision: str = ""
    completed: date | None = None
    team: str = ""
    pha: str = ""
    pha_method: str = ""
    pha_completed: date | None = None
    revalidation_due: date | None = None
    first_turnaround: date | None = None
    failure_data: str = ""
    reviews: dict[str, str] = Field(default_factory=dict)
    """What it says of each review, by its name in `REVIEWS`."""
    facts: FactsStamp | None = None
    cells: dict[str, str] = Field(default_factory=dict)
    entries: tuple[Entry, ...] = ()


class Reading(Model):
    """How the file was read, and how far its own arithmetic bears that out."""

    layouts: tuple[str, ...] = ()
    has_scenarios: bool = True
    scenarios: int = 0
    checked: int = 0
    """Scenarios with a stated result."""
    reproduced: int = 0
    """Those whose last stated result follows from their inputs."""
    doubts: tuple[Remark, ...] = ()
    """Questions about cells that may have been misread."""
    not_imported: tuple[Remark, ...] = ()
    """Rows and sheets that look like scenarios and are not in the audit."""
    remarks: tuple[Remark, ...] = ()
    """Hidden rows, struck-through entries and the like."""


class Study(Model):
    """Build one with `assembly.assemble`, which groups the events and safeguards."""

    file: str
    sha256: str = ""
    scenarios: tuple[Scenario, ...]
    events: tuple[Event, ...]
    safeguards: tuple[Safeguard, ...]
    recommendations: tuple[Recommendation, ...]
    cover: Cover = Field(default_factory=Cover)
    reading: Reading = Field(default_factory=Reading)
    sought: tuple[InstanceOf[TableSpec], ...] = ()
    """The side tables that it was searched for."""
    side_tables: SkipValidation[Mapping[str, Sequence[SideRow]]] = Field(default_factory=dict)
