"""From a table's records to scenarios."""

import math
import re
from collections.abc import Iterator

from lopa_rules.importing.building.actions import Actions
from lopa_rules.importing.building.context import Context
from lopa_rules.importing.building.credits import Credits, read_credits
from lopa_rules.importing.building.declared_tables import in_scenarios, side_row
from lopa_rules.importing.building.records import Record
from lopa_rules.importing.building.stated import Sums, find_sums, scenario_stated
from lopa_rules.importing.mapping.model import Role
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.answers import is_empty
from lopa_rules.importing.values.cells import NO_CELL, Cell, filled
from lopa_rules.importing.values.numbers import read_frequency, read_target
from lopa_rules.importing.values.packed import unpack
from lopa_rules.study.kinds import Category
from lopa_rules.study.models import Scenario, Stated
from lopa_rules.study.prose import key
from lopa_rules.study.values import Problem, Value

_OUTLINE_NUMBER = re.compile(r"((?:\d+\.){2,})\s+")
_OUTLINE_END = re.compile(r"\.\d+\.\s")
_LOCATED: tuple[Role, ...] = (
    "id",
    "node",
    "cause",
    "consequence",
    "severity",
    "category",
    "justification",
    "notes",
)


class ScenarioReader:
    def __init__(self, context: Context, actions: Actions, plan: Plan, *, name_sheets: bool) -> None:
        """`name_sheets` is for a study on several sheets, where the sheet is a scenario's place."""
        self._context = context
        self._actions = actions
        self._plan = plan
        self._name_sheets = name_sheets
        self._headers = [
            (at, name)
            for at, column in reversed(list(enumerate(plan.table.columns)))
            for name in {key(column.header), key(column.label)}
            if name
        ]
        self._located = [(role, plan.all(role)) for role in _LOCATED if plan.all(role)]
        self._declared = in_scenarios(plan.table, context.specs)

    def read(self, records: list[Record]) -> Iterator[tuple[Record, Scenario]]:
        plan = self._plan
        categories: list[Category | None] = list(plan.categories) or [None]
        sums = {category: find_sums(plan, records, category) for category in categories}
        for record in records:
            if self._is_struck(record):
                self._context.struck.append(record.first(plan.all("initiating_frequency")).address)
                continue
            rated = [c for c in categories if c is None or self._is_rated(record, c)] or categories[:1]
            for category in rated:
                yield record, self._scenario(record, category, sums[category], is_one_of_many=len(rated) > 1)

    def _is_struck(self, record: Record) -> bool:
        plan = self._plan
        return record.first(plan.all("initiating_frequency")).marks.struck and (
            not plan.all("cause") or record.first(plan.all("cause")).marks.struck
        )

    def _is_rated(self, record: Record, category: Category) -> bool:
        places = self._plan.all("severity") + self._plan.all("target")
        return any(
            self._plan.columns[at].category == category and not is_empty(record.cells[at]) for at in places
        )

    def _scenario(
        self, record: Record, category: Category | None, sums: Sums, *, is_one_of_many: bool
    ) -> Scenario:
        plan, context = self._plan, self._context
        frequency, frequency_cell = self._initiating_frequency(record)
        severity, found_category, criterion = context.criteria.of_record(plan, record, category)
        stated = scenario_stated(plan, record, sums)
        credits = read_credits(context, plan, record, category)
        proposed = credits.settle_disowned(frequency.number, stated.frequency)
        if category not in (None, "safety"):
            _drop_personnel_modifiers(credits, frequency.number, stated)
        cause = record.text(plan.all("cause")) or self._cause_beside_frequency(record)
        consequence = record.text(plan.all("consequence"))
        own_id = record.text(plan.all("id")[:1]) or _outline_number(consequence, cause)
        name = own_id or frequency.cell
        event_key = sums.keys.get(id(record), "")
        return Scenario(
            id=f"{name} {category}" if is_one_of_many else name,
            own_id=own_id,
            node=_node(record, plan.all("node")) or (frequency_cell.sheet.name if self._name_sheets else ""),
            title=record.text(plan.all("title")),
            cause=_without_outline_number(cause),
            cause_type=record.text(plan.all("cause_type")),
            cause_tags=record.text(plan.all("cause_tags"), "; "),
            consequence=_without_outline_number(consequence),
            severity=severity,
            category=found_category,
            initiating_frequency=frequency,
            opportunities=_number(record.first(plan.all("opportunities"))),
            target=self._target(record, category) or (criterion.target if criterion else None),
            criteria_target=criterion.target if criterion else None,
            modifiers=tuple(credits.modifiers),
            ipls=tuple(credits.ipls),
            other_safeguards="; ".join(self._all_texts(record, "other_safeguards") + credits.uncredited),
            recommendations=(*self._actions.of_record(plan, record, own_id), *proposed),
            justification=record.text(plan.all("justification")),
            notes=record.text(plan.all("notes")),
            stated=stated,
            event_key=event_key,
            event_stated=sums.stated.get(event_key),
            other_problems=(*credits.problems, *self._broken_results(record, category, frequency, credits)),
            columns={
                name: value if type(value) is str else record.cells[at].text
                for at, name in self._headers
                if (value := record.cells[at].value) != ""
            },
            side_rows={name: side_row(record.cells, places) for name, places in self._declared.items()},
            cells={
                role: cell.address
                for role, places in self._located
                if (cell := record.first(places)) is not NO_CELL
            },
            reading="confirmed" if context.is_mapped else "sure",
            site=context.site,
        )

    def _initiating_frequency(self, record: Record) -> tuple[Value, Cell]:
        plan = self._plan
        places = plan.all("initiating_frequency")
        cell = record.first(places)
        if not cell or cell.marks.uncalculated:
            tasks, error = (
                record.first(plan.all("opportunities")),
                record.first(plan.all("error_probability")),
            )
            count, chance = _number(tasks), _number(error)
            if count and chance and chance <= 1:
                return Value(
                    count * chance, (cell if places else tasks).address, f"{tasks.text} x {error.text}"
                ), tasks
        if cell is NO_CELL:  # a form that lacks the line
            cell = (filled(record.cells) or [NO_CELL])[0].holding("")
        for at in places:
            if record.cells[at] is cell:
                return read_frequency(cell, plan.columns[at].notation), cell
        return read_frequency(cell, None), cell

    def _cause_beside_frequency(self, record: Record) -> str:
        cells = record.filled(self._plan.all("initiating_frequency"))
        texts = (piece.text for cell in cells if not cell.quantity for piece in unpack(cell.text))
        return " ".join(filter(None, texts))

    def _target(self, record: Record, category: Category | None) -> Value | None:
        for at in self._plan.all("target", category):
            cell = record.cells[at]
            # A look-up that was never calculated is made again from the criteria.
            if not is_empty(cell) and not (
                cell.marks.uncalculated and self._context.criteria.of_record(self._plan, record, category)[2]
            ):
                return read_target(cell, self._plan.columns[at].notation)
        return None

    def _all_texts(self, record: Record, role: Role) -> list[str]:
        return [cell.text for cell in record.filled(self._plan.all(role)) if not is_empty(cell)]

    def _broken_results(
        self, record: Record, category: Category | None, frequency: Value, credits: Credits
    ) -> list[Problem]:
        """An error in the result, unless it only follows from a broken input."""
        cell = record.first(self._plan.all("result", category))
        if not isinstance(cell.value, str) or cell.marks.uncalculated or not (fault := cell.fault):
            return []
        inputs = [frequency, *(ipl.pfd for ipl in credits.ipls), *(m.probability for m in credits.modifiers)]
        return (
            []
            if any(v.problem for v in inputs)
            else [Problem("stated result", cell.address, cell.text, fault)]
        )


def _node(record: Record, places: list[int]) -> str:
    if len(places) < 2:
        return record.text(places)
    # The banner "Node 1: Storage" is also read as the label "Node" with the value "Storage".
    texts = list(dict.fromkeys(filter(None, (record.text([at]) for at in places))))
    return " / ".join(text for text in texts if not any(f" {text}" in other for other in texts))


def _number(cell: Cell) -> float | None:
    return read_frequency(cell, "per_year").number if cell else None


def _outline_number(*texts: str) -> str:
    """PHA software numbers its rows in the text: "1.2.1.1. Drum ruptures"."""
    numbers = [match[1].rstrip(".") for text in texts if (match := _OUTLINE_NUMBER.match(text))]
    return max(numbers, key=len, default="")


def _without_outline_number(text: str) -> str:
    # A pattern that starts with a full stop is ruled out many times faster.
    return _OUTLINE_NUMBER.sub("", text, 1) if _OUTLINE_END.search(text) else text


def _drop_personnel_modifiers(credits: Credits, initiating: float | None, stated: Stated) -> None:
    """On a row with several categories, the stated result shows whether occupancy was used for this one."""
    if initiating is None or (stated.frequency and stated.frequency.admits(initiating * credits.product)):
        return
    pfd = math.prod(ipl.claimed for ipl in credits.ipls)
    for kinds in (("occupancy", "fatality"), ("occupancy", "fatality", "ignition", "explosion")):
        kept = [modifier for modifier in credits.modifiers if modifier.kind not in kinds]
        if not stated.frequency or stated.frequency.admits(
            initiating * pfd * math.prod(m.claimed for m in kept)
        ):
            credits.modifiers = kept
            return
