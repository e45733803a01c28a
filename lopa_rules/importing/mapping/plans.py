"""A table together with the meaning of each of its columns: what detection and a saved mapping both give."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.model import (
    LAYER_ROLES,
    MODIFIER_ROLES,
    ColumnMapping,
    Holds,
    Role,
    TableMapping,
)
from lopa_rules.importing.values.notations import Notation
from lopa_rules.study.kinds import Category

UNLABELLED = "(no label)"


@dataclass(frozen=True)
class Group:
    """The columns that describe one layer or one modifier."""

    is_layer: bool
    at: dict[str, int]
    """Its columns by role."""
    text: int | None
    value: int | None
    name: str
    """What the header or a legend calls it."""
    type_text: str
    notation: Notation
    category: Category | None
    is_one_of_several: bool = False
    """Whether the table has other columns for layers too."""
    is_credited: bool = True
    is_mixed: bool = False

    @cached_property
    def lead(self) -> int:
        """The column that its numbers come from."""
        return next(
            at
            for at in (self.value, self.text, self.at.get("layer_tag"), *self.at.values())
            if at is not None
        )


@dataclass
class Plan:
    table: Table
    holds: Holds
    columns: list[ColumnMapping]
    """One for each column of the table."""
    answered: set[int] = field(default_factory=set)
    """The columns whose role a person's mapping gives."""
    source: TableMapping | None = None
    """What is saved, where the columns as they stand would not give this plan again."""

    @cached_property
    def by_role(self) -> dict[str, list[int]]:
        places: defaultdict[str, list[int]] = defaultdict(list)
        for at, column in enumerate(self.columns):
            if column.group is None or column.role in LAYER_ROLES | MODIFIER_ROLES:
                places[column.role].append(at)
        return dict(places)

    def all(self, role: Role, category: Category | None = None) -> list[int]:
        """The columns with this role; given a category, those that serve it."""
        if category is None:
            return self.by_role.get(role, [])
        return [at for at in self.all(role) if self.columns[at].category in (None, category)]

    @cached_property
    def categories(self) -> list[Category]:
        """The categories that have a severity or target column of their own."""
        named = (self.columns[at].category for at in self.all("severity") + self.all("target"))
        return list(dict.fromkeys(filter(None, named)))

    @cached_property
    def has_legend(self) -> bool:
        return any(self.table.keys.values())

    @cached_property
    def groups(self) -> list[Group]:
        members: defaultdict[int, dict[str, int]] = defaultdict(dict)
        for at, column in enumerate(self.columns):
            if column.group is not None:
                members[column.group].setdefault(column.role, at)
        return [self._group(at) for at in members.values() if at.keys() & (LAYER_ROLES | MODIFIER_ROLES)]

    def _group(self, at: dict[str, int]) -> Group:
        is_layer = at.keys().isdisjoint(MODIFIER_ROLES)
        text, value = (
            at.get(role)
            for role in (("layer", "layer_value") if is_layer else ("modifier", "modifier_value"))
        )
        columns = [self.columns[place] for place in (value, text, *at.values()) if place is not None]
        heading = self.table.columns[
            next(place for place in (text, value, *at.values()) if place is not None)
        ]
        return Group(
            is_layer=is_layer,
            at=at,
            text=text,
            value=value,
            name=next((c.name for c in columns if c.name), heading.legend or heading.label or heading.group),
            type_text=next((c.kind for c in columns if c.kind), ""),
            notation=next((c.notation for c in columns if c.notation), "probability"),
            category=next((c.category for c in columns if c.category), None),
            is_one_of_several=len(self.all("layer_value") or self.all("layer")) > 1,
            is_credited=all(c.credited for c in columns),
            is_mixed=any(c.mixed for c in columns),
        )

    def mapping(self) -> TableMapping:
        table = self.table
        if self.source:
            return self.source
        if table.layout == "blocks":
            columns = (c.model_copy(update={"header": c.header or UNLABELLED}) for c in self.columns)
            sheets = tuple(sheet.name for sheet in table.sheets if sheet.name)
            return TableMapping(layout="blocks", sheets=sheets, steps=table.steps, columns=tuple(columns))
        return TableMapping(
            holds=self.holds,
            layout=table.layout,
            sheets=tuple(sheet.name for sheet in table.sheets if sheet.name),
            header_rows=table.header_rows,
            steps=table.steps,
            columns=tuple(
                column
                for at, column in enumerate(self.columns)
                if column.header
                or (column.column and (column.role != "ignore" or any(row[at] for row in table.rows)))
            ),
        )
