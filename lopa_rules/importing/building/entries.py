"""The layers and modifiers that a record lists, each as a description and a number still in its notation."""

import re
from dataclasses import dataclass
from functools import lru_cache

from lopa_rules.importing.building.records import Record
from lopa_rules.importing.building.register import Register, Registered
from lopa_rules.importing.layouts.labels import look_up
from lopa_rules.importing.mapping.plans import Group, Plan
from lopa_rules.importing.values.answers import declines, is_empty, is_word, says, yes_or_no
from lopa_rules.importing.values.cells import NO_CELL, Cell
from lopa_rules.importing.values.headers import wording
from lopa_rules.importing.values.leanings import leaning
from lopa_rules.importing.values.numbers import remarked_quantity
from lopa_rules.importing.values.packed import Piece, heading_number, listed, unpack
from lopa_rules.importing.values.quantities import Quantity
from lopa_rules.importing.values.sums import worked
from lopa_rules.study.layer_facts import layer_facts

_NAME_JOINT = re.compile(r"\s*(?:[,;+&\n]|\s/\s|\sand\s)\s*")


@dataclass(slots=True)
class Entry:
    group: Group
    row: list[Cell]
    text: str
    text_cell: Cell
    number_text: str = ""
    """As typed; empty when no credit is taken."""
    quantity: Quantity | None = None
    number_cell: Cell = NO_CELL
    registered: Registered | None = None

    def said(self, role: str) -> Cell:
        """Its cell for a role such as sensor or status, from its own row or else from the register."""
        at = self.group.at.get(role)
        if at is not None and (cell := self.row[at]).value != "":
            return cell
        return self.registered.cells.get(role, NO_CELL) if self.registered else NO_CELL

    @property
    def is_modifier(self) -> bool:
        """A modifier may be a line among the layers, marked by its type, a prefix or its plain wording."""
        if (
            self.group.is_mixed
            and abs(lean := leaning(self.text) + leaning(self.said("layer_type").text)) >= 0.25
        ):
            return lean < 0
        if not self.group.is_layer:
            return True
        is_listed = len(self.text) < 50 and not self.group.is_one_of_several
        type_text, start = self.said("layer_type").text, self.text[: 50 if is_listed else 32]
        return bool(type_text or is_listed or ":" in start) and _names_modifier(type_text, start, is_listed)

    @property
    def is_credited(self) -> bool:
        return bool(self.number_text) and not self.is_struck and not self.is_disowned

    @property
    def is_struck(self) -> bool:
        return self.text_cell.marks.struck or self.number_cell.marks.struck

    @property
    def is_disowned(self) -> bool:
        """Whether the study itself says that this is no IPL, although it gives a number."""
        if not self.group.is_credited:
            return True
        if "is_ipl" in self.group.at and yes_or_no(self.said("is_ipl")) is False:
            return True
        return _disowns(self.said("layer_type").text)


@lru_cache(maxsize=1 << 14)
def _names_modifier(type_text: str, text: str, is_listed: bool) -> bool:
    label = type_text or (text[:32].partition(":")[0] if ":" in text[:32] else "")
    concepts = wording(label).concepts
    if concepts & {"layer", "layer_kind"}:
        return False
    return bool(concepts & {"modifier", "named_modifier"}) or (is_listed and _reads_as_modifier(text))


def _reads_as_modifier(text: str) -> bool:
    """Only where it cannot be a layer: "Someone is in the area", but not "Gas detector stops ignition"."""
    facts, said = layer_facts(text), wording(text)
    is_named = said.coverage >= 0.5 and bool(said.concepts & {"named_modifier", "modifier"})
    return (
        is_named and not facts.tags and facts.kind in ("other", "procedure") and "layer" not in said.concepts
    )


@lru_cache(maxsize=1024)
def _disowns(type_text: str) -> bool:
    return "not_credited" in wording(type_text).concepts or names_a_proposal(type_text)


@lru_cache(maxsize=1024)
def names_a_proposal(type_text: str) -> bool:
    """Such as "New SIF" or "Action", but not "Operator action"."""
    said = wording(type_text)
    is_action = "recommendation" in said.concepts and "layer_kind" not in said.concepts
    is_recommended = "recommend" in type_text.lower()
    return said.coverage >= 0.5 and ("proposed" in said.concepts or is_action or is_recommended)


def read_entries(plan: Plan, record: Record, group: Group, register: Register) -> list[Entry]:
    entries: list[Entry] = []
    above: list[Cell] | None = None
    # Rows repeat a scenario's cells; a form says nothing twice.
    is_form = plan.table.layout == "forms"
    for row in record.rows:
        if above is None or is_form or any(row[at].value != above[at].value for at in group.at.values()):
            for entry in _row_entries(plan, row, group, register):
                last = entries[-1] if entries else None
                if last and _gives_number_of(entry, last):
                    last.text = last.text or last.number_text
                    last.number_text, last.quantity = entry.number_text, entry.quantity
                    last.number_cell = entry.number_cell
                elif not (last and _shares_number(entry, last)):
                    entries.append(entry)
        above = row
    return entries


def _gives_number_of(entry: Entry, above: Entry) -> bool:
    """A bare number under words is theirs, even if they mention a figure: "In use 40 %" over 0.4."""
    is_mentioned = above.text and above.group.text is None and entry.quantity and above.row is not entry.row
    is_short_name = (
        above.quantity is None
        and entry.quantity
        and above.group.text is None
        and not above.number_cell.fault
        and above.row is not entry.row
    )
    has_room = (
        not above.number_text or is_short_name or (is_mentioned and above.number_cell is above.text_cell)
    )
    return bool(has_room) and not entry.text and not entry.said("layer_tag")


def _shares_number(entry: Entry, above: Entry) -> bool:
    """One number merged over several rows is one credit."""
    return bool(entry.number_text) and entry.number_cell is above.number_cell and entry.row is not above.row


def _row_entries(plan: Plan, row: list[Cell], group: Group, register: Register) -> list[Entry]:
    words = NO_CELL if group.text is None else row[group.text]
    number = NO_CELL if group.value is None else row[group.value]
    if number is words:  # merged across both
        number = NO_CELL
    text = "" if is_empty(words) else words.text
    if (quantity := number.quantity) and not (group.is_layer and len(_pieces(number)) > 1):
        entries = [Entry(group, row, text, words, number.text, quantity, number)]
    elif is_word(number, "yes") and (piece := heading_number(group.name)):
        return [Entry(group, row, piece.text, number, piece.number_text, piece.quantity, number)]
    elif not is_empty(number):
        entries = _with_worded_number(row, group, text, words, number)
    elif text and group.value is None:
        entries = [Entry(group, row, p.text, words, p.number_text, p.quantity, words) for p in _pieces(words)]
    elif text or ("layer_tag" in group.at and row[group.at["layer_tag"]]):
        entries = [Entry(group, row, text, words, number_cell=number)]
    else:
        return []
    if (group.is_layer or is_word(number, "yes")) and (register or plan.has_legend):
        return [joined for entry in entries for joined in _joined(plan, entry, register)]
    return entries


def _pieces(cell: Cell) -> tuple[Piece, ...]:
    if cell.fault:
        return (Piece("", cell.text),)
    # "0.1 x 0.01" is two credits.
    if cell.quantity and not (isinstance(cell.value, str) and worked(cell.value)):
        return (Piece("", cell.text, cell.quantity),)
    pieces = unpack(cell.text, cell.sheet.decimal_comma)
    if len(pieces) == 1 and (remarked := remarked_quantity(cell)) and pieces[0].quantity != remarked:
        return (Piece("", cell.text, remarked),)
    return pieces


def _with_worded_number(row: list[Cell], group: Group, text: str, words: Cell, number: Cell) -> list[Entry]:
    """The value column holds more than a number: several, a number with a remark, or words alone."""
    pieces = _pieces(number)
    if not any(piece.number_text for piece in pieces):
        if declines(number) or is_word(number, "no"):
            return [Entry(group, row, text, words, number_cell=number)]
        if says(number.text, "no_credit") or (group.text is None and len(number.text) > 14):
            return [Entry(group, row, text or number.text, words or number)]
        return [Entry(group, row, text, words, number.text, None, number)]
    if not text:
        return [Entry(group, row, p.text, number, p.number_text, p.quantity, number) for p in pieces]
    lines = number.text.split("\n")
    if len(lines) > len(pieces) and len(listed(text, len(lines))) > 1:  # a dash on a line keeps its place
        pieces = tuple(
            next((p for p in _pieces(number.holding(line)) if p.number_text), Piece("")) for line in lines
        )
    texts = listed(text, len(pieces))
    texts = texts if len(texts) == len(pieces) else texts * len(pieces)
    return [
        Entry(group, row, t, words, p.number_text, p.quantity, number)
        for t, p in zip(texts, pieces, strict=True)
    ]


def _joined(plan: Plan, entry: Entry, register: Register) -> list[Entry]:
    """The entry with what a register or legend knows of it. A cell may name several registered layers."""
    group = entry.group
    is_ticked = is_word(entry.number_cell, "yes") or is_word(entry.text_cell, "yes")
    if is_ticked:
        entry.text, entry.number_text = "", ""
    name = entry.said("layer_tag").text or entry.text or plan.table.columns[group.lead].label
    names = list(filter(None, _NAME_JOINT.split(name)))
    if not entry.number_text and len(names) > 1 and all(map(register.named, names)):
        cell = entry.text_cell or entry.said("layer_tag")
        return [_with_registered(Entry(group, entry.row, part, cell), register.named(part)) for part in names]
    # "PL2" means what its own sheet's legend says, whatever another sheet calls PL2.
    own = entry.number_cell or entry.text_cell
    explained = look_up(plan.table.keys.get(own.sheet, {}), name)
    found = register.find(name)
    is_header = name == plan.table.columns[group.lead].label
    is_from_afar = is_header and found and all(cell.sheet is not own.sheet for cell in found.cells.values())
    is_unsettled = found is None or is_from_afar or register.is_listed_twice(name)
    if explained and explained[0].row != own.row and is_unsettled:
        found = Registered.from_legend(explained)
    takes_number = is_ticked or (
        group.value is None
        and not says(entry.text, "no_credit")
        and bool(entry.text or entry.said("layer_tag"))
    )
    if is_ticked and found is None:
        entry.number_text = (entry.number_cell or entry.text_cell).text
    return [_with_registered(entry, found, takes_number=takes_number)]


def _with_registered(entry: Entry, found: Registered | None, *, takes_number: bool = True) -> Entry:
    entry.registered = found
    if found and takes_number and not entry.number_text and found.number_text:
        entry.number_text, entry.quantity, entry.number_cell = (
            found.number_text,
            found.quantity,
            found.cells["layer_value"],
        )
    return entry
