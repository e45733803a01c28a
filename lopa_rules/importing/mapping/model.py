"""A mapping: plain data that says where a workbook's tables are and what each column means."""

import re
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, PositiveInt, field_validator, model_validator

from lopa_rules.importing.layouts.tables import Layout, Step
from lopa_rules.importing.values.addresses import read_address
from lopa_rules.importing.values.notations import MEANINGS, Notation
from lopa_rules.study.kinds import CAUSE_KINDS, CRITERIA, IPL_KINDS, MODIFIER_KINDS, Category, Criterion
from lopa_rules.study.models import Model
from lopa_rules.study.prose import key
from lopa_rules.study.site import COMMON_PRACTICE, Site

FORMAT = 1

Role = Literal[
    "ignore", "id", "node", "title", "goes_to_lopa", "consequence", "severity", "category", "target",
    "cause", "cause_type", "cause_tags", "initiating_frequency", "opportunities", "error_probability",
    "justification", "modifier", "modifier_value",
    "layer", "layer_value", "layer_type", "layer_tag", "layer_sil", "sensor", "logic_solver", "final_element",
    "response_time", "test_interval", "last_tested", "status", Criterion, "other_safeguards",
    "unmitigated", "total_pfd", "result", "total", "reduction_required", "gap", "required_sil", "verdict",
    "recommendation", "recommendation_pfd", "owner", "due", "scenarios", "notes", "standing",
]  # fmt: skip
Holds = Literal["scenarios", "criteria", "register", "actions"]

ROLES: tuple[Role, ...] = get_args(Role)
MODIFIER_ROLES = frozenset({"modifier", "modifier_value"})
LAYER_ROLES = frozenset({
    "layer", "layer_value", "layer_type", "layer_tag", "layer_sil", "sensor", "logic_solver", "final_element",
    "response_time", "test_interval", "last_tested", "status", *CRITERIA,
})  # fmt: skip
FREQUENCY_ROLES = frozenset({"initiating_frequency", "target", "result", "total", "unmitigated"})
PROBABILITY_ROLES = frozenset({"layer_value", "modifier_value", "total_pfd", "recommendation_pfd"})
NUMBER_ROLES = FREQUENCY_ROLES | PROBABILITY_ROLES | {"gap", "reduction_required"}

# People write `sheets = "LOPA"` for a list of one.
_ONE_OR_MORE = BeforeValidator(lambda given: [given] if isinstance(given, str | int) else given)
_Texts = Annotated[tuple[str, ...], _ONE_OR_MORE]


class _Settings(Model):
    @field_validator(
        "role",
        "notation",
        "category",
        "kind",
        "unit",
        "holds",
        "layout",
        "dates",
        mode="before",
        check_fields=False,
    )
    @classmethod
    def _in_any_case(cls, word: object) -> object:
        return word.strip().lower() if isinstance(word, str) else word


def _as_typed(value: object) -> object:
    return f"{value:.15g}" if type(value) in (int, float) else value


def _addressed(text: str) -> str:
    if text and not read_address(text):
        raise ValueError(f'"{text}" is not an address such as "D6", "B12:B14" or "Criteria!$B$2"')
    return text


_Typed = Annotated[str | None, BeforeValidator(_as_typed)]
_Address = Annotated[str, AfterValidator(_addressed)]


class ColumnMapping(_Settings):
    column: str = Field(default="", pattern="^[A-Za-z]{0,3}$")
    cell: _Address = ""
    """In place of a column: where one scenario has this part."""
    header: str = ""
    role: Role
    notation: Notation | None = None
    group: int | None = None
    """Columns with one number describe one layer or modifier."""
    category: Category | None = None
    """For a column that serves one consequence category only."""
    kind: str | None = None
    name: str | None = None
    """The layer's or modifier's description, where the cells hold only numbers."""
    unit: Literal["s", "min", "h", "days", "weeks", "months", "years"] | None = None
    credited: bool = True
    """False for what the study itself calls no IPL. It is claimed only where the stated result counts it."""
    mixed: bool = False
    """Whether layers and modifiers share the column, and each is told by its words."""
    shared: bool = False
    """For a response time that belongs to whichever layer of the scenario a person operates."""
    value: _Typed = None
    """What a marked cell is read as, where it holds more than this one part."""
    why: str = Field(default="", exclude=True)

    @property
    def meaning(self) -> str:
        return MEANINGS[self.notation or "probability"]

    @field_validator("kind")
    @classmethod
    def _known_kind(cls, kind: str | None) -> str | None:
        if kind not in (None, *IPL_KINDS, *MODIFIER_KINDS):
            raise ValueError(f"should be one of {', '.join(dict.fromkeys((*IPL_KINDS, *MODIFIER_KINDS)))}")
        return kind

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if not self.column and not self.header and not self.cell:
            raise ValueError("needs a column or a header")
        if self.value is not None and not self.cell:
            raise ValueError("a value needs a cell")
        return self


class TableMapping(_Settings):
    holds: Holds = "scenarios"
    layout: Layout = "rows"
    sheets: _Texts = ()
    header_rows: Annotated[tuple[PositiveInt, ...], _ONE_OR_MORE] = ()
    steps: Annotated[tuple[Step, ...], _ONE_OR_MORE] = ()
    only: bool = False
    """Whether the marked cells are one scenario alone, and no pattern for others."""
    columns: tuple[ColumnMapping, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _marked_throughout(self) -> Self:
        if not self.is_marked:
            return self
        if not all(column.cell for column in self.columns):
            raise ValueError("some entries have a cell, so every one needs it")
        if self.holds != "scenarios" or sum(c.role == "initiating_frequency" for c in self.columns) != 1:
            raise ValueError('marked cells are those of one scenario, with one "initiating_frequency"')
        if not self.only and any(column.value is not None for column in self.columns):
            raise ValueError("a value holds for one scenario, so its table needs only = true")
        return self

    @property
    def is_marked(self) -> bool:
        return any(column.cell for column in self.columns)

    @property
    def has_headers(self) -> bool:
        return any(column.header for column in self.columns)

    def is_for(self, sheet: str) -> bool:
        return not self.sheets or not sheet or key(sheet) in map(key, self.sheets)


class CellMapping(_Settings):
    """The last resort: the role or the value of one cell."""

    cell: _Address = Field(min_length=1)
    was: Annotated[str, BeforeValidator(_as_typed)]
    """What it holds. In a study where it holds something else, the entry does not apply."""
    role: Role | None = None
    value: _Typed = None
    notation: Notation | None = None
    name: str | None = None
    scenario: _Address = ""
    """The initiating frequency of the scenario that it belongs to, if that is not the nearest."""

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        if self.role is None and self.value is None:
            raise ValueError("needs a role or a value")
        return self


class TagScheme(Model):
    pattern: str | None = Field(default=None, max_length=500)
    letters: dict[str, str] = Field(default_factory=dict)
    serial_loops: bool = False

    @field_validator("pattern")
    @classmethod
    def _has_groups(cls, pattern: str | None) -> str | None:
        try:
            if pattern is not None and not {"letters", "number"} <= set(re.compile(pattern).groupindex):
                raise ValueError("needs the groups (?P<letters>...) and (?P<number>...)")
        except (re.error, OverflowError, RecursionError) as error:
            raise ValueError(f"is not a regular expression: {error}") from None
        return pattern


class Mapping(_Settings):
    format: Literal[1] = 1
    dates: Literal["day_first", "month_first"] | None = None
    ignore_sheets: _Texts = ()
    infer_targets: bool = False
    """Whether a scenario with no target takes one from a note, a heading or its own ratio."""
    kinds: dict[str, _Texts] = Field(default_factory=dict)
    tags: TagScheme = Field(default_factory=TagScheme)
    tables: tuple[TableMapping, ...] = ()
    """With none, the tables are detected."""
    cells: tuple[CellMapping, ...] = ()
    side_tables: dict[str, dict[str, str]] = Field(default_factory=dict)
    """For a table that a policy declares, by its name: this site's header for each of its columns."""

    @field_validator("kinds")
    @classmethod
    def _known_kinds(cls, kinds: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        known = dict.fromkeys((*IPL_KINDS, *CAUSE_KINDS, *MODIFIER_KINDS))
        if unknown := [kind for kind in kinds if kind not in known]:
            raise ValueError(f'"{unknown[0]}" is not a kind; use one of {", ".join(known)}')
        return kinds

    def ignores(self, sheet: str) -> bool:
        return bool(sheet) and key(sheet) in map(key, self.ignore_sheets)

    def site(self) -> Site:
        if not self.kinds and self.tags == TagScheme():
            return COMMON_PRACTICE
        letters = tuple((own.upper(), standard.upper()) for own, standard in self.tags.letters.items())
        return Site(tuple(self.kinds.items()), self.tags.pattern, letters, self.tags.serial_loops)
