"""A column whose meaning is being filled in, by detection or from a mapping that leaves some of it out."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from lopa_rules.importing.layouts.tables import Column, Table
from lopa_rules.importing.mapping.model import ColumnMapping, Holds, Role
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.mapping.profiles import Profile, profiles
from lopa_rules.importing.values.headers import Wording, nearest_wording, wording
from lopa_rules.importing.values.notations import Notation
from lopa_rules.study.kinds import Category

_LEAD_END = re.compile(r":|\s[-–—(]")
_FORMULA_SIGNS = (" - ", " + ", " x ", " / ", "*", " less ", " minus ", " times ", " divided ")


@dataclass(eq=False)
class Draft:
    at: int
    column: Column
    profile: Profile
    label: Wording
    above: Wording
    in_form: bool
    role: Role = "ignore"
    why: str = ""
    firm: bool = False
    """Whether the header leaves no doubt."""
    notations: list[Notation] = field(default_factory=list)
    """Those that its values allow, the likeliest first."""
    ambiguous: bool = False
    group: int | None = None
    category: Category | None = None
    kind: str | None = None
    unit: str | None = None
    credited: bool = True
    mixed: bool = False
    shared: bool = False

    @property
    def concepts(self) -> frozenset[str]:
        return self.label.concepts | self.above.concepts

    @property
    def is_open(self) -> bool:
        return self.role == "ignore" and not self.firm

    @property
    def is_numeric(self) -> bool:
        return self.profile.content == "number"

    def reopen(self) -> None:
        self.settle("ignore", "")

    def settle(self, role: Role, why: str, *, firm: bool = False) -> None:
        self.role, self.why, self.firm = role, why, firm

    def mapping(self) -> ColumnMapping:
        is_settled = self.notations and not self.ambiguous and self.role != "ignore"
        return ColumnMapping.model_construct(
            column=self.column.letter,
            header=self.column.header,
            role=self.role,
            notation=self.notations[0] if is_settled else None,
            group=self.group,
            category=self.category,
            kind=self.kind,
            unit=self.unit,
            credited=self.credited,
            mixed=self.mixed,
            shared=self.shared,
            why=self.why,
        )


def blank_drafts(table: Table, read: Callable[[str], Wording] = wording) -> list[Draft]:
    title = _title_over(table.columns)
    drafts = [
        Draft(
            at, column, profile, _meaning(column, read), read(column.group.removeprefix(title)),
            in_form=table.layout == "forms",
        )
        for at, (column, profile) in enumerate(zip(table.columns, profiles(table), strict=True))
    ]  # fmt: skip
    for draft in drafts:
        if not draft.label.concepts and draft.profile.holds_frequencies:
            draft.label = draft.label._replace(concepts=frozenset({"frequency", "per_year"}))
        if draft.profile.names_units and draft.profile.content != "flag":
            draft.settle("ignore", "it gives the unit", firm=True)
            _pass_unit(draft, drafts[max(0, draft.at - 1) : draft.at + 2])
    return drafts


def _title_over(columns: list[Column]) -> str:
    """A heading over nearly every column is a title, and says nothing of any one of them."""
    tops = Counter(column.group.split(" / ")[0] for column in columns if column.header)
    top, count = max(tops.items(), key=lambda item: item[1], default=("", 0))
    return top if count >= max(8, 0.9 * tops.total()) else ""


def _meaning(column: Column, read: Callable[[str], Wording]) -> Wording:
    """That of the label, or of what a legend says that it stands for."""
    label = nearest_wording(column.label, read)
    lead = read(_LEAD_END.split(column.label)[0])
    if lead.is_label and "modifier" in lead.concepts and not lead.concepts & {"layer", "layer_kind"}:
        # "Enabling condition: back-up pump is running" names no layer.
        label = label._replace(concepts=label.concepts - {"layer", "layer_kind"})
    is_numbered_layer = "layer" in label.concepts and label.ordinal
    if not column.legend or is_numbered_layer or any(sign in column.legend for sign in _FORMULA_SIGNS):
        return label
    if (explained := read(column.legend)).is_label:
        return explained._replace(ordinal=label.ordinal)
    # A letter that stands for a layer means nothing itself.
    return Wording(frozenset(), 0, label.ordinal) if len(column.label) <= 2 else label


def _pass_unit(unit: Draft, beside: list[Draft]) -> None:
    said = {wording(text).concepts for text in unit.profile.texts}
    numbers = [g for g in beside if g.is_numeric and (not g.in_form or g.column.label == unit.column.label)]
    if numbers and len(said) == 1:
        numbers[0].above = numbers[0].above._replace(concepts=numbers[0].above.concepts | said.pop())


def having(drafts: list[Draft], *roles: str) -> list[Draft]:
    return [draft for draft in drafts if draft.role in roles]


def plan_of(table: Table, holds: Holds, drafts: list[Draft]) -> Plan:
    return Plan(table, holds, [draft.mapping() for draft in drafts])
