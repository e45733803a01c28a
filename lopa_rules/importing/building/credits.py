"""From a record's entries to its IPLs and modifiers."""

import math
import re
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache
from typing import TypedDict, cast

from lopa_rules.importing.building.context import Context
from lopa_rules.importing.building.entries import Entry, names_a_proposal, read_entries
from lopa_rules.importing.building.records import Record
from lopa_rules.importing.mapping.plans import Group, Plan
from lopa_rules.importing.values.answers import is_empty, says, stated_sil, yes_or_no
from lopa_rules.importing.values.cells import NO_CELL, Cell
from lopa_rules.importing.values.headers import wording
from lopa_rules.importing.values.numbers import read_probability
from lopa_rules.study.durations import UNITS, read_duration
from lopa_rules.study.kinds import CRITERIA, Category, Criterion, Status
from lopa_rules.study.lexicons import lexicon
from lopa_rules.study.models import Ipl, Modifier, Recommendation
from lopa_rules.study.prose import key
from lopa_rules.study.values import Problem, Value

_OUTLINE_NUMBER = re.compile(r"^(?:\d+\.){2,}\s*")
_FIELD_OF_ROLE = {"layer_tag": "tag", "layer_type": "kind", "layer_sil": "sil"}
_NAMING = frozenset({"layer", "layer_type", "layer_tag"})
_LISTED = Group(True, {}, None, None, "", "", "probability", None)


class _Details(TypedDict, total=False):
    sensor: str
    logic_solver: str
    final_element: str
    justification: str
    criteria: dict[Criterion, bool]
    stated_sil: int | None
    status: Status | None
    status_text: str
    stated_response_time: float | None
    test_interval: float | None
    last_tested: date | None
    test_result: str


@dataclass
class Credits:
    ipls: list[Ipl] = field(default_factory=list)
    modifiers: list[Modifier] = field(default_factory=list)
    disowned: list[Ipl] = field(default_factory=list)
    """Layers with a number that the study marks as no IPL, or as not yet there."""
    uncredited: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    @property
    def product(self) -> float:
        return math.prod(ipl.claimed for ipl in self.ipls) * math.prod(m.claimed for m in self.modifiers)

    def settle_disowned(self, initiating: float | None, stated: Value | None) -> list[Recommendation]:
        """Such a layer is claimed only if the stated result counts it. Otherwise it may be a proposal."""
        if not self.disowned:
            return []
        if initiating and stated:
            without = initiating * self.product
            if not stated.admits(without) and stated.admits(
                without * math.prod(i.claimed for i in self.disowned)
            ):
                self.ipls += self.disowned
                return []
        else:
            self.ipls += (ipl for ipl in self.disowned if ipl.criteria.get("is_ipl") is not False)
            return []
        self.uncredited += (ipl.text for ipl in self.disowned if ipl.status != "proposed")
        proposed = (ipl for ipl in self.disowned if ipl.status == "proposed")
        return [
            Recommendation(text=ipl.text, pfd=ipl.pfd.number, cells={"text": ipl.pfd.cell})
            for ipl in proposed
        ]


def read_credits(context: Context, plan: Plan, record: Record, category: Category | None) -> Credits:
    credits = Credits()
    entries = [
        entry
        for group in plan.groups
        if group.category in (None, category)
        for entry in read_entries(plan, record, group, context.register)
    ]
    if context.register.by_scenario and not any(group.is_layer for group in plan.groups):
        for found in context.register.by_scenario.get(key(record.text(plan.all("id"))), ()):
            cell = found.cells.get("layer_value", NO_CELL)
            entries.append(Entry(_LISTED, [], "", cell, found.number_text, found.quantity, cell, found))
    for entry in entries:
        if not entry.number_text:
            _take_without_number(context, plan, entry, credits)
        elif entry.is_struck:
            context.struck.append(entry.number_cell.address)
        else:
            _take(context, plan, entry, credits)
    for at in plan.all("response_time"):
        if plan.columns[at].shared and not is_empty(cell := record.cells[at]):
            minutes = read_duration(cell.text, UNITS.get(plan.columns[at].unit or ""))
            context.unitless += [cell.address] * (minutes is None and bool(cell.quantity))
            credits.ipls = [_with_time(ipl, cell, minutes) for ipl in credits.ipls]
    return credits


def _with_time(ipl: Ipl, cell: Cell, minutes: float | None) -> Ipl:
    if minutes is None or ipl.kind not in ("alarm", "procedure"):
        return ipl
    return replace(ipl, stated_response_time=minutes, cells={**ipl.cells, "response_time": cell.address})


def _take_without_number(context: Context, plan: Plan, entry: Entry, credits: Credits) -> None:
    if entry.is_modifier or not entry.text:
        return
    credits.uncredited.append(entry.text)
    if entry.number_cell or entry.group.value is None or says(entry.text, "no_credit"):
        return
    is_ipl, cell = yes_or_no(entry.said("is_ipl")), entry.number_cell.address
    if is_ipl:
        credits.problems.append(Problem(f"PFD of {entry.text[:60]}", cell, "", "is blank"))
    elif is_ipl is None and not plan.all("result") and not plan.all("gap"):
        context.blank_pfds.append(cell)  # a stated result would show whether that is meant


def _take(context: Context, plan: Plan, entry: Entry, credits: Credits) -> None:
    group, quantity = entry.group, entry.quantity
    is_modifier = entry.is_modifier
    notation = group.notation
    if quantity and quantity.shown == 0 and not entry.text and notation in ("probability", "percent"):
        return  # a zero beside no description fills an unused column
    if is_modifier and notation == "rrf" and quantity and quantity.shown < 1:
        notation = "probability"
    value = read_probability(quantity, entry.number_text, entry.number_cell, notation)
    text = _OUTLINE_NUMBER.sub("", entry.text)
    if value.number == 1:
        credits.uncredited += [text] * bool(text and not is_modifier)
    elif is_modifier:
        heading = plan.table.columns[group.lead] if group is not _LISTED else None
        type_text = (
            group.type_text
            or entry.said("layer_type").text
            or (_type_of(group.name, heading.group, group.value is None) if heading else "")
        )
        credits.modifiers.append(
            Modifier(
                name=text or entry.said("layer").text or group.name,
                probability=value,
                type_text=type_text,
                justification=entry.said("justification").text,
                site=context.site,
            )
        )
    else:
        ipl = _ipl(context, plan, entry, text, value)
        (credits.disowned if entry.is_disowned or ipl.status == "proposed" else credits.ipls).append(ipl)


@lru_cache(maxsize=1024)
def _type_of(name: str, above: str, is_listed: bool) -> str:
    """A heading over several kinds of modifier says nothing of any one of them."""
    if wording(name).concepts >= {"modifier", "named_modifier"} and is_listed:
        return ""
    concepts = wording(above).concepts
    if "layer" in concepts:  # a title such as "Is there enough protection?"
        return name
    is_specific = (
        wording(above).is_label and "conditional" not in above.lower() and "mod" not in above.lower()
    )
    return f"{name} {above}" if is_specific and concepts & {"modifier", "named_modifier"} else name


def _ipl(context: Context, plan: Plan, entry: Entry, text: str, pfd: Value) -> Ipl:
    group, registered = entry.group, entry.registered
    roles = group.at.keys() | registered.cells.keys() if registered else group.at.keys()
    said = {role: cell for role in roles if role != "layer_value" and (cell := entry.said(role)).value != ""}
    tag = _text(said, "layer_tag")
    if registered:
        tag = (registered.cells.get("layer_tag") or registered.cells.get("id") or NO_CELL).text or tag
        text = _joined(
            text if key(text) != key(_text(registered.cells, "id")) else "", _text(registered.cells, "layer")
        )
    header = plan.table.columns[group.lead] if group is not _LISTED else None
    type_text = (
        group.type_text or _text(said, "layer_type") or (_kind_in(group.name, header.group) if header else "")
    )
    cells = {_FIELD_OF_ROLE.get(role, role): cell.address for role, cell in said.items() if role != "layer"}
    cells["text"] = (
        entry.text_cell or said.get("layer") or said.get("layer_tag") or entry.number_cell
    ).address
    details: _Details = {} if _NAMING.issuperset(said) else _details(context, plan, entry, said)
    if not group.is_credited:
        details["criteria"] = details.get("criteria", {}) | {"is_ipl": False}
    elif (
        entry.text_cell
        and not entry.text
        and not tag
        and is_empty(entry.text_cell)
        and len(entry.text_cell.text) > 2
    ):
        # A number beside "None" credits a layer that the study says it does not have.
        details["criteria"] = details.get("criteria", {}) | {"is_ipl": False}
    if "status" not in details and names_a_proposal(type_text):
        details["status"] = "proposed"
    return Ipl(
        text=_joined(tag, text) or group.name,
        pfd=pfd,
        type_text=type_text,
        tag=tag if len(tag) < 30 else "",
        cells=cells,
        columns=registered.columns if registered else {},
        site=context.site,
        **details,
    )


def _text(cells: dict[str, Cell], role: str) -> str:
    return "" if role not in cells or is_empty(cells[role]) else cells[role].text


def _joined(first: str, second: str) -> str:
    if not first or not second:
        return first or second
    return second if key(first) in key(second) else f"{first}: {second}"


@lru_cache(maxsize=1024)
def _kind_in(name: str, above: str) -> str:
    """The header as a type, if it names a kind and is not the layer's own description."""
    headings = (name, above.rpartition(" / ")[2])
    return next(
        (
            text
            for text in headings
            if "layer_kind" in (said := wording(text)).concepts and said.coverage >= 0.6
        ),
        "",
    )


def _details(context: Context, plan: Plan, entry: Entry, said: dict[str, Cell]) -> _Details:
    def duration(role: str) -> float | None:
        if not _text(said, role):
            return None
        at = entry.group.at.get(role)
        unit = UNITS.get(plan.columns[at].unit or "") if at is not None else None
        unit = unit or (entry.registered.units.get(role) if entry.registered else None)
        minutes = read_duration(said[role].text, unit)
        if minutes is None and said[role].quantity:
            context.unitless.append(said[role].address)
        return minutes

    details = _Details(
        sensor=_text(said, "sensor"),
        logic_solver=_text(said, "logic_solver"),
        final_element=_text(said, "final_element"),
        justification=_text(said, "justification"),
        criteria={c: answer for c in CRITERIA if c in said and (answer := yes_or_no(said[c])) is not None},
        stated_sil=stated_sil(said["layer_sil"]) or None if "layer_sil" in said else None,
        stated_response_time=duration("response_time"),
        test_interval=duration("test_interval"),
        test_result=_text(said, "test_result"),
        last_tested=context.date(said["last_tested"]) if _text(said, "last_tested") else None,
    )
    if "status" in said:
        details["status_text"], details["status"] = said["status"].text, _status(said["status"].text)
    return details


@lru_cache(maxsize=1024)
def _status(text: str) -> Status | None:
    labels = [hit.label for hit in lexicon("status").scan(text)]
    # "In service, new transmitter planned" is in service; "Installed but bypassed" is not.
    if labels[:1] == ["in_service"]:
        labels = [label for label in labels if label != "proposed"]
    return cast(
        Status | None,
        next((label for label in labels if label != "in_service"), labels[0] if labels else None),
    )
