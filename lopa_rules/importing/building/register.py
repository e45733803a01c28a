"""An IPL register: what another sheet knows of each layer."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Self

from lopa_rules.importing.building.follow_up import follow_up_cells
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.answers import is_empty
from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.notations import convert
from lopa_rules.importing.values.quantities import Quantity
from lopa_rules.study.durations import UNITS
from lopa_rules.study.prose import key, words


@dataclass
class Registered:
    cells: dict[str, Cell]
    """By role."""
    quantity: Quantity | None = None
    units: dict[str, float] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)

    @property
    def number_text(self) -> str:
        cell = self.cells.get("layer_value")
        return "" if cell is None or is_empty(cell) else cell.text

    @classmethod
    def from_legend(cls, explained: list[Cell]) -> Self:
        texts = sorted((cell for cell in explained if not cell.quantity), key=lambda cell: -len(cell.text))
        cells = dict(zip(("layer", "layer_type"), texts, strict=False))
        number = next((cell for cell in explained if cell.quantity), None)
        return cls(cells | ({"layer_value": number} if number else {}), number.quantity if number else None)


def _name(text: str) -> str:
    return "".join(word for word in words(text) if word.isalnum())


def _scenario_column(plan: Plan) -> int | None:
    """Ids that repeat down a list of layers are those of scenarios, whatever the header."""
    for at in plan.all("id"):
        ids = [row[at].value for row in plan.table.rows if row[at]]
        if len(set(ids)) < len(ids) and not plan.all("scenarios"):
            return at
    return next(iter(plan.all("scenarios")), None)


class Register:
    def __init__(self, plans: list[Plan]) -> None:
        self._by_name: dict[str, Registered] = {}
        self._twice: set[str] = set()
        self.by_scenario: defaultdict[str, list[Registered]] = defaultdict(list)
        """For a sheet that lists each scenario's layers by the scenario's id."""
        for plan in plans:
            at, used_in = _scenario_column(plan), ""
            for row in plan.table.rows:
                found = self._add(plan, row)
                # In the first column, a blank goes on with the scenario above.
                if at is not None and (used_in := row[at].text or (used_in if at == 0 else "")):
                    for scenario in used_in.replace(";", ",").split(","):
                        self.by_scenario[key(scenario)].append(found)

    def __bool__(self) -> bool:
        return bool(self._by_name)

    def named(self, name: str) -> Registered | None:
        return self._by_name.get(_name(name))

    def is_listed_twice(self, name: str) -> bool:
        return _name(name) in self._twice

    def find(self, text: str) -> Registered | None:
        """The layer that a text names, whole or in its first words."""
        if found := self.named(text):
            return found
        lead = text.replace(":", " ").split()[:2]
        starts = (" ".join(lead[:count]) for count in (1, 2))
        return next(filter(None, (self.named(s) for s in starts if any(map(str.isdigit, s)))), None)

    def _add(self, plan: Plan, row: list[Cell]) -> Registered:
        found = Registered(follow_up_cells((c.label for c in plan.table.columns), row, "test_result"))
        for at, column in enumerate(plan.columns):
            if not row[at]:
                continue
            found.columns[key(plan.table.columns[at].label)] = row[at].text
            found.cells.setdefault(column.role, row[at])
            if column.unit:
                found.units[column.role] = UNITS[column.unit]
            if column.role == "layer_value" and found.quantity is None and (number := row[at].quantity):
                found.quantity = Quantity(convert(number, column.notation or "probability"), "as_is")
        for role in ("id", "layer_tag", "layer"):
            name = _name(found.cells[role].text) if role in found.cells else ""
            if name and self._by_name.setdefault(name, found) is not found:
                self._twice.add(name)
        return found
