"""A sample of a table's scenarios, as the numbers that each option would make of their cells."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from lopa_rules.importing.building.entries import Entry, read_entries
from lopa_rules.importing.building.records import Record, split_records
from lopa_rules.importing.detection.arithmetic import Lot, Slot, Value
from lopa_rules.importing.detection.evidence.clues import Setting
from lopa_rules.importing.detection.options import CREDITS, DERIVED, Option
from lopa_rules.importing.mapping.drafts import Draft
from lopa_rules.importing.mapping.plans import Group, Plan
from lopa_rules.importing.values.answers import is_empty, verdict
from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.notations import convert
from lopa_rules.importing.values.numbers import read_frequency, read_probability, read_stated
from lopa_rules.study.prose import key
from lopa_rules.study.scenario_facts import category_of

_MOST_ROWS, _ENOUGH = 400, 14


class Sample(NamedTuple):
    lots: list[Lot]
    scenarios: int
    """In all the rows that were looked at."""


def sample(setting: Setting, plan: Plan, columns: Sequence[Draft], options: Sequence[list[Option]]) -> Sample:
    records = split_records(plan, _MOST_ROWS).scenarios
    uses = Counter(id(record.cells[draft.at]) for record in records for draft in columns)
    groups = [_as_layer(setting, draft) for draft in columns]
    lots = []
    for record in _covering(records, columns):
        slots = (
            _slot(at, draft, own, record, plan, groups[at], setting, uses)
            for at, (draft, own) in enumerate(zip(columns, options, strict=True))
        )
        criterion = setting.criteria.of_record(plan, record, None)[2]
        listed = setting.register.by_scenario.get(key(record.text(plan.all("id"))), ())
        registered = math.prod(each.quantity.shown for each in listed if each.quantity)
        target = criterion.target.number if criterion else None
        lots.append(
            Lot(
                list(filter(None, slots)), target, registered or 1, verdict(record.first(plan.all("verdict")))
            )
        )
    return Sample(lots, len(records))


def _covering(records: list[Record], columns: Sequence[Draft]) -> list[Record]:
    """The first few, and any others in which a column has its first telling values."""
    seen, chosen = Counter[int](), []
    for number, record in enumerate(records):
        telling = [d.at for d in columns if seen[d.at] < 2 and record.cells[d.at].value not in ("", 1.0)]
        if number < _ENOUGH or telling:
            chosen.append(record)
            seen.update(telling)
    return chosen


def _as_layer(setting: Setting, draft: Draft) -> Group:
    """The column with its description and details, were it a layer's."""
    if not setting.is_figures(draft) and draft.profile.content != "flag":
        return Group(True, {"layer": draft.at}, draft.at, None, draft.column.label, "", "probability", None)
    words = setting.words_of(draft)
    at = {
        setting.name_of(other): other.at for other in setting.attendants.get(draft, ()) if other is not words
    }
    after = (d for d in setting.drafts[draft.at + 1 : draft.at + 3] if setting.name_of(d) == "is_ipl")
    at.update(("is_ipl", other.at) for other in after if not setting.is_blocks)
    at |= {"layer_value": draft.at} | ({"layer": words.at} if words else {})
    name = draft.column.legend or draft.column.label
    return Group(
        True, at, words.at if words else None, draft.at, name, "", "probability", None, is_one_of_several=True
    )


def _slot(
    column: int,
    draft: Draft,
    own: list[Option],
    record: Record,
    plan: Plan,
    group: Group,
    setting: Setting,
    uses: Counter[int],
) -> Slot | None:
    cells = [cell for cell in record.filled([draft.at]) if not is_empty(cell)] or [
        c for c in [record.cells[draft.at]] if not is_empty(c)
    ]
    if not cells:
        return None
    cell = (
        next((cell for cell in reversed(cells) if cell.quantity), cells[-1])
        if record.cells[draft.at].quantity is None
        else record.cells[draft.at]
    )
    entries = (
        read_entries(plan, record, group, setting.register) if any(o.role in CREDITS for o in own) else []
    )
    entries = [entry for entry in entries if entry.is_credited]
    number = cell.quantity
    is_fraction = bool(number and 1e-4 <= convert(number, "probability") < 1)
    has_category = not setting.is_blocks and (
        "category_name" in draft.concepts
        or (
            len(draft.column.label.split()[-1:] or [""]) == 1
            and bool(category_of((draft.column.label.split() or [""])[-1].strip("()")))
        )
    )
    return Slot(
        column,
        cell,
        [_value(option, cell, entries) for option in own],
        uses[id(cell)] > 1,
        is_fraction,
        has_category,
        len(draft.profile.cells) < 3,
    )


def _value(option: Option, cell: Cell, entries: list[Entry]) -> Value:
    role, notation = option.role, option.notation
    if role in CREDITS:
        return _credit(option, entries)
    if role in DERIVED or role == "ignore":
        stated = read_stated(cell, notation, is_gap=role in ("gap", "reduction_required"))
        if stated is None or stated.span is None:
            return Value(None)
        return Value(
            None if role == "ignore" else stated.number,
            span=(stated.span[0] * (1 - 1e-9), stated.span[1] * (1 - 1e-9)),
        )
    if role == "recommendation_pfd":
        return Value(read_probability(cell.quantity, cell.text, cell, notation or "probability").number)
    return Value(read_frequency(cell, notation).number if notation else None)


def _credit(option: Option, entries: list[Entry]) -> Value:
    product = modifiers = 1.0
    for entry in entries:
        if entry.quantity and entry.quantity.shown == 0 and option.notation in ("probability", "percent"):
            continue
        number = read_probability(
            entry.quantity, entry.number_text, entry.number_cell, option.notation or "probability"
        ).number
        if number is None:
            return Value(None)
        product *= number
        modifiers *= number if option.role == "modifier_value" or entry.is_modifier else 1
    return Value(product, modifiers)
