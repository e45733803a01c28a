"""What detection believes of a column while it weighs the evidence."""

import re
from collections import Counter
from dataclasses import dataclass, field

from lopa_rules.importing.detection.profiles import Profile, profiles
from lopa_rules.importing.layouts.tables import Column, Table
from lopa_rules.importing.mapping.model import ColumnMapping, Holds, Role
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.headers import Wording, nearest_wording, wording
from lopa_rules.importing.values.notations import Notation
from lopa_rules.study.kinds import Category

LEAST_LIKELY_PFD = 5e-4
DERIVED_ROLES = ("unmitigated", "gap", "total_pfd", "result", "total")
_LEAD_END = re.compile(r":|\s[-–—(]")
_FORMULA_SIGNS = (" - ", " + ", " x ", " / ", "*", " less ", " minus ", " times ", " divided ")


@dataclass(eq=False)
class Guess:
    at: int
    column: Column
    profile: Profile
    label: Wording
    above: Wording
    in_form: bool
    role: Role = "ignore"
    why: str = ""
    firm: bool = False
    """Whether the header leaves no doubt. Arithmetic may overrule a guess that is not firm."""
    notations: list[Notation] = field(default_factory=list)
    """Those that its values allow, the likeliest first."""
    ambiguous: bool = False
    as_factor: Notation = "probability"
    """Its notation, should it turn out to be a factor."""
    is_registered: bool = False
    """Whether it names layers whose numbers are in the register, and not in the next column."""
    is_background: bool = False
    """Whether its numbers are known to be no part of the calculation."""
    group: int | None = None
    category: Category | None = None
    kind: str | None = None
    unit: str | None = None

    @property
    def concepts(self) -> frozenset[str]:
        return self.label.concepts | self.above.concepts

    @property
    def is_open(self) -> bool:
        return self.role == "ignore" and not self.firm

    @property
    def is_numeric(self) -> bool:
        return self.profile.content == "number" and not self.is_background

    @property
    def may_be_credit(self) -> bool:
        return self.is_numeric and self.role in ("ignore", "layer_value") and "per_year" not in self.concepts

    @property
    def stem(self) -> str:
        """What "Credit 1" and "Credit 2" have in common."""
        return self.column.label.rstrip("0123456789 #")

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
            why=self.why,
        )


def blank_guesses(table: Table) -> list[Guess]:
    title = _title_over(table.columns)
    guesses = [
        Guess(
            at, column, profile, _meaning(column), wording(column.group.removeprefix(title)),
            in_form=table.layout == "forms",
        )
        for at, (column, profile) in enumerate(zip(table.columns, profiles(table), strict=True))
    ]  # fmt: skip
    for guess in guesses:
        if not guess.label.concepts and guess.profile.holds_frequencies:
            guess.label = guess.label._replace(concepts=frozenset({"frequency", "per_year"}))
        if guess.profile.names_units:
            guess.settle("ignore", "it gives the unit", firm=True)
            _pass_unit(guess, guesses[max(0, guess.at - 1) : guess.at + 2])
    return guesses


def _title_over(columns: list[Column]) -> str:
    """A heading over nearly every column is a title, and says nothing of any one of them."""
    tops = Counter(column.group.split(" / ")[0] for column in columns if column.header)
    top, count = max(tops.items(), key=lambda item: item[1], default=("", 0))
    return top if count >= max(8, 0.9 * tops.total()) else ""


def _meaning(column: Column) -> Wording:
    """That of the label, or of what a legend says that it stands for."""
    label = nearest_wording(column.label)
    lead = wording(_LEAD_END.split(column.label)[0])
    if lead.is_label and "modifier" in lead.concepts and not lead.concepts & {"layer", "layer_kind"}:
        # "Enabling condition: back-up pump is running" names no layer.
        label = label._replace(concepts=label.concepts - {"layer", "layer_kind"})
    is_numbered_layer = "layer" in label.concepts and label.ordinal
    if not column.legend or is_numbered_layer or any(sign in column.legend for sign in _FORMULA_SIGNS):
        return label
    if (explained := wording(column.legend)).is_label:
        return explained._replace(ordinal=label.ordinal)
    # A letter that stands for a layer means nothing itself.
    return Wording(frozenset(), 0, label.ordinal) if len(column.label) <= 2 else label


def _pass_unit(unit: Guess, beside: list[Guess]) -> None:
    said = {wording(text).concepts for text in unit.profile.texts}
    numbers = [g for g in beside if g.is_numeric and (not g.in_form or g.column.label == unit.column.label)]
    if numbers and len(said) == 1:
        numbers[0].above = numbers[0].above._replace(concepts=numbers[0].above.concepts | said.pop())


def set_notation(guesses: list[Guess], proven: Guess, notation: Notation) -> None:
    """For the column, and for those that mirror it in other consequence categories."""
    for guess in guesses:
        if guess is proven or (guess.category and guess.role == proven.role):
            guess.notations, guess.ambiguous = [notation], False


def having(guesses: list[Guess], *roles: str) -> list[Guess]:
    return [guess for guess in guesses if guess.role in roles]


def plan_of(table: Table, holds: Holds, guesses: list[Guess]) -> Plan:
    return Plan(table, holds, [guess.mapping() for guess in guesses])
