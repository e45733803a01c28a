"""Recommendations: those written beside a scenario, and those on an action list."""

import re
from collections import defaultdict
from itertools import pairwise

from lopa_rules.importing.building.context import Context
from lopa_rules.importing.building.follow_up import follow_up_cells
from lopa_rules.importing.building.records import Record
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.answers import is_empty, is_word, says, verdict
from lopa_rules.importing.values.cells import NO_CELL, Cell
from lopa_rules.importing.values.headers import wording
from lopa_rules.importing.values.notations import convert
from lopa_rules.importing.values.packed import unpack
from lopa_rules.importing.values.quantities import Quantity, plain_value
from lopa_rules.study.models import Recommendation
from lopa_rules.study.prose import key, words

_NAME = re.compile(r"[^\s,;:()&]+")
_WORTH = re.compile(r"\b(PFD|RRF)(?:avg)?\b[^\d;.]{0,22}(\d[\d,]*(?:\.\d+)?(?:[eE]-?\d+)?)")


def _names(text: str) -> list[str]:
    """Everything in a text that could be an id: "R-01", and "Rec 1" too."""
    found = [name.strip(".") for name in _NAME.findall(text[:400])]
    return [key(name) for name in (*found, *map("".join, pairwise(found)))]


def _worth(text: str, decimal_comma: bool) -> float | None:
    """The PFD that an action's own words promise."""
    if (match := _WORTH.search(text)) is None:
        return None
    number = next((p.quantity for p in unpack(f"{match[1]} {match[2]}", decimal_comma)), None)
    return pfd if number and 0 < (pfd := plain_value(number)) < 1 else None


def _pfd(plan: Plan, cells: list[Cell]) -> float | None:
    for at in plan.all("recommendation_pfd"):
        number: Quantity | None = cells[at].quantity
        if number and 0 < (pfd := convert(number, plan.columns[at].notation or "probability")) < 1:
            return pfd
    return None


class Actions:
    def __init__(self, context: Context, plans: list[Plan]) -> None:
        self._context = context
        self.listed: list[Recommendation] = []
        self._by_name: dict[str, Recommendation] = {}
        self._by_scenario: defaultdict[str, list[Recommendation]] = defaultdict(list)
        for plan in plans:
            for row in plan.table.rows:
                record = Record([row], row)
                if not is_empty(cell := record.first(plan.all("recommendation"))) and not cell.marks.struck:
                    self._add(self._recommendation(plan, record, cell), record.text(plan.all("scenarios")))

    def _add(self, action: Recommendation, scenarios: str) -> None:
        self.listed.append(action)
        self._by_name |= {name: action for name in (key(action.id).strip("."), key(action.text)) if name}
        for name in dict.fromkeys([key(scenarios), *_names(scenarios)]):
            self._by_scenario[name].append(action)

    def _recommendation(self, plan: Plan, record: Record, cell: Cell) -> Recommendation:
        due = record.first(plan.all("due"))
        places = {"text": cell, "due": due, "owner": record.first(plan.all("owner"))}
        is_listed = plan.holds == "actions"
        places["status"] = record.first(plan.all("status")) if is_listed else NO_CELL
        if is_listed:
            labels = (column.label for column in plan.table.columns)
            ended = follow_up_cells(labels, record.cells, "status", "completed", "resolution")
            places |= {name: place for name, place in ended.items() if not places.get(name)}
        headers = (key(column.label) for column in plan.table.columns)
        return Recommendation(
            text=cell.text,
            id=record.text(plan.all("id")[:1]) if is_listed else "",
            pfd=_pfd(plan, record.cells) or _worth(cell.text, cell.sheet.decimal_comma),
            owner=places["owner"].text,
            due=self._context.date(due) if due else None,
            due_text=due.text,
            status=places["status"].text,
            completed=self._context.date(places["completed"]) if "completed" in places else None,
            resolution=places.get("resolution", NO_CELL).text,
            cells={name: place.address for name, place in places.items() if place},
            columns={h: c.text for h, c in zip(headers, record.cells, strict=True) if c} if is_listed else {},
        )

    def of_record(self, plan: Plan, record: Record, own_id: str) -> list[Recommendation]:
        found = list(self._by_scenario.get(key(own_id).strip("."), ())) if own_id else []
        for at in plan.all("recommendation"):
            for cell in record.filled([at]):
                is_mixed = "notes" in wording(plan.table.columns[at].label).concepts
                if listed := self._named_in(cell.text):
                    found += listed
                elif _is_action(cell, is_mixed):
                    found.append(self._recommendation(plan, record, cell))
        if (pfd := _pfd(plan, record.cells)) is not None:
            if not found:
                cell = record.first(plan.all("recommendation_pfd"))
                found = [Recommendation(text="The proposed layer", cells={"text": cell.address})]
            if all(action.pfd is None for action in found):
                found[0] = found[0].model_copy(update={"pfd": pfd})
        return list({id(action): action for action in found}.values()) if found else []

    def _named_in(self, text: str) -> list[Recommendation]:
        if not self._by_name:
            return []
        if whole := self._by_name.get(key(text)):
            return [whole]
        # A bare number is an id only where the cell holds little else.
        names = (
            name for at, name in enumerate(_names(text)) if not name.isdigit() or at == 0 or len(text) < 16
        )
        return [self._by_name[name] for name in names if name in self._by_name]


def _is_action(cell: Cell, is_mixed: bool) -> bool:
    text = cell.text
    if is_empty(cell) or cell.marks.struck or is_word(cell, "unknown") or (verdict(cell) and len(text) < 16):
        return False
    if says(text, "no_action", at_start=True) and not says(" ".join(words(text)[3:]), "action"):
        return False
    return not is_mixed or says(text, "action")
