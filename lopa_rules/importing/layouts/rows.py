"""Tables with a header on top. Headings above a run of rows, and totals below it, become its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import is_

from lopa_rules.importing.layouts.factor_rows import spread_factors
from lopa_rules.importing.layouts.header_rows import find_headers, header_columns
from lopa_rules.importing.layouts.labels import (
    Pair,
    inline_pairs,
    is_label,
    legend,
    look_up,
    pairs,
    without_count,
)
from lopa_rules.importing.layouts.tables import Column, Table
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet, filled
from lopa_rules.importing.values.headers import wording
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.study.tags import read_tags

BANNER = "Section"
_HEADING = {"consequence", "severity", "category", "node", "scenario"}
_FOOTING = {"total", "required", "gap", "ratio", "sil", "verdict", "recommendation", "mitigated"}
_EITHER = {"target", "named_modifier"}
_ASIDE = _HEADING | _FOOTING | _EITHER
_VAGUE = {"frequency", "per_year", "years_between"}
_CODE = re.compile(r"[A-Z]{1,2}-?\d")


@dataclass
class _Block:
    """A run of data rows, with what is said of all of them."""

    rows: list[list[Cell]] = field(default_factory=list)
    above: dict[str, Cell] = field(default_factory=dict)
    below: dict[str, Cell] = field(default_factory=dict)
    gaps: list[int] = field(default_factory=list)


def row_tables(
    sheet: Sheet,
    headers: Sequence[range] = (),
    end: int | None = None,
    columns: Sequence[Column] = (),
    body_of: "type[Body] | None" = None,
) -> list[Table]:
    """The tables under these headers, or under all that are found, down to row `end`.

    `columns` are for a sheet that has no header of its own.
    """
    headers = headers or list(find_headers(sheet))
    if not headers:
        return []
    loose = sheet.rows[: headers[0].start]
    heading = {label: cell for row in loose[-40:] for label, cell in _heading_pairs(filled(row))}
    drafts = []
    for header, stop in zip(headers, [*(h.start for h in headers[1:]), end], strict=True):
        body = (body_of or Body)(list(columns) or header_columns(sheet, header), heading)
        for row in sheet.rows[header.stop : stop]:
            body.take(row)
        heading = body.fresh_heading
        loose += body.loose
        drafts.append((header, body))
    keys = legend(loose[:2000])
    return [spread_factors(_table(sheet, header, body, keys)) for header, body in drafts if body.blocks]


def _aside_pairs(cells: list[Cell]) -> list[Pair]:
    return [Pair(without_count(p.label), p.value) for p in pairs(cells) if wording(p.label).concepts & _ASIDE]


def _heading_pairs(cells: list[Cell]) -> list[Pair]:
    return _aside_pairs(cells) + _unknown_pairs(cells)


def _unknown_pairs(cells: list[Cell]) -> list[Pair]:
    """What may be the severity or the target, under a label that means nothing to us."""
    if len(cells) % 2 or len(cells) > 6:
        return []
    return [
        Pair(label.text.rstrip(": "), value)
        for label, value in zip(cells[::2], cells[1::2], strict=True)
        if not label.quantity and not wording(label.text).concepts - _VAGUE and len(label.text) < 45
        if _is_small_decade(value) or (_CODE.fullmatch(value.text) and not value.quantity)
    ]


def _is_small_decade(cell: Cell) -> bool:
    number = plain_value(cell.quantity) if cell.quantity else 0
    return 0 < number <= 1e-3 and f"{number:.2e}".startswith("1.00")


class Body:
    """Sorts the rows under one header into data, headings and footings."""

    def __init__(self, columns: list[Column], heading: dict[str, Cell]) -> None:
        self.columns = columns
        self.blocks: list[_Block] = []
        self.loose: list[list[Cell]] = []
        self.fresh_heading = dict(heading)
        self._first = next((at for at, column in enumerate(columns) if column.header), 0)
        self._width = sum(bool(column.header) for column in columns)
        self._labels = {column.label for column in columns}
        self._state = "heading"
        self._after_blank = False

    def take(self, row: list[Cell]) -> None:
        cells = [cell for cell in row if cell.value != ""]
        if not cells:
            self._after_blank = True
            return
        if is_spanned := any(map(is_, cells, cells[1:])):
            cells = filled(cells)
        is_under_data = self._state == "data" and not self._after_blank
        is_full = len(cells) >= min(9, self._width)
        is_data = is_full or (is_under_data and not is_spanned and self._carries_on(cells))
        explains_a_column = len(cells) <= 4 and len(cells[0].text) <= 5 and cells[0].text in self._labels
        if explains_a_column and self.blocks and not is_under_data:
            self._state = "footing"
            self.loose.append(row)
        elif (is_data and not _says_total(cells[0])) or not self._take_aside(row, cells):
            self._take_data(row, is_spanned=is_spanned)
            if len(cells) <= 4:
                self.loose.append(row)
        else:
            self.loose.append(row)
        self._after_blank = False

    def _carries_on(self, cells: list[Cell]) -> bool:
        """Right under a row of data: nearly as full, or starting with a code such as "PL-07"."""
        lead = cells[0].text
        is_coded = len(lead) < 12 and " " not in lead and any(map(str.isdigit, lead))
        return len(cells) >= 5 and (is_coded or len(cells) >= 0.8 * self._width)

    def _take_data(self, row: list[Cell], *, is_spanned: bool) -> None:
        if self._state != "data":
            earlier = self.blocks[-1].above if self.blocks else {}
            self.blocks.append(_Block(above=earlier | self.fresh_heading))
            self.fresh_heading = {}
        block = self.blocks[-1]
        if self._after_blank:
            block.gaps.append(len(block.rows))
        block.rows.append(row if not is_spanned else _unspanned(row))
        self._state = "data"

    def _take_aside(self, row: list[Cell], cells: list[Cell]) -> bool:
        in_run = self._state != "data" or self._after_blank
        # Cells merged down from the rows above may stand to the left of a total's label.
        own = [cell for cell in cells if cell.row == max(c.row for c in cells)]
        if self.blocks and (totals := self._totals(own)) is not None:
            self._state = "footing"
            self.blocks[-1].below |= dict(totals)
            return True
        if len(own) < len(cells) and self._state == "data":
            return False
        found = _aside_pairs(own)
        if self._state == "heading" and self.fresh_heading and (unknown := _unknown_pairs(own)):
            self._take_pairs(found + unknown)
            return True
        is_wide = sum(cell is own[0] for cell in row) > 2
        at_margin = own[0].column <= self._first + 1
        if len(own) == 1 and (is_wide or at_margin or in_run):
            is_heading = not found or any(wording(label).concepts & _HEADING for label, _ in found)
            self._take_pairs([Pair(BANNER, own[0])] * is_heading + found)
            return True
        if not found and self._continues_footing(own):
            self._take_pairs([Pair(without_count(own[0].text), own[1])])
            return True
        is_all_pairs = 2 * len(pairs(own)) + (len(own) > 2) >= len(own) or bool(inline_pairs(own[0]))
        leads = found and wording(found[0].label).concepts
        if leads and is_all_pairs and (is_label(own[0]) or inline_pairs(own[0])):
            # "PSV-1, sized for total loss of cooling" is one more layer, whatever its other words.
            is_footing = bool(leads & (_FOOTING | {"target"})) and not read_tags(own[0].text)
            is_aside = in_run or is_wide or at_margin or is_footing
            if is_aside:
                self._take_pairs(found)
            return is_aside
        return False

    def _continues_footing(self, cells: list[Cell]) -> bool:
        if self._state != "footing" or self._after_blank or len(cells) != 2 or cells[0].quantity:
            return False
        return len(cells[0].text) > 12 or self._is_merged_label(cells[0])

    def _totals(self, cells: list[Cell]) -> list[Pair] | None:
        """What a total row says. None if it is not one."""
        numbers = [cell for cell in cells if cell.quantity or cell.fault]
        for label, follower in pairwise(cells[:3]):
            lead = wording(" ".join(label.text.split()[:3]))
            stands_apart = follower.column - label.column > 2 or len(cells) == 2 or is_label(label)
            # Whatever its words, a lone number right under the rows with a label well to its left.
            is_footing = (
                len(cells) == 2
                and self._state == "data"
                and not self._after_blank
                and self._is_merged_label(label)
                and not wording(label.text).concepts & _ASIDE
            )
            if is_footing and follower in numbers:
                return [Pair("Total", follower)]
            if "total" in lead.concepts and stands_apart and follower in numbers:
                if len(numbers) == 1 and len(cells) == 2 and is_label(label):
                    return [Pair(without_count(label.text), follower)]
                rest = [cell for cell in cells if cell.column > label.column]
                return self._under_columns(rest)
        return None

    def _is_merged_label(self, label: Cell) -> bool:
        return not label.quantity and sum(cell is label for cell in label.sheet.rows[label.row]) > 2

    def _adds_up_inputs(self, cells: list[Cell]) -> bool:
        first, *others = (wording(self.columns[cell.column].header).concepts for cell in cells)
        has_pfds = any("pfd" in concepts and not concepts & {"required", "sif"} for concepts in others)
        return "mitigated" not in first and ("cause" in first or has_pfds)

    def _under_columns(self, cells: list[Cell]) -> list[Pair]:
        """A total row's first number is the sum; the others follow their own labels, or their columns'."""
        if self._adds_up_inputs(cells):
            # A row that adds up every column: sums of frequencies and PFDs mean nothing.
            cells = [c for c in cells if "mitigated" in wording(self.columns[c.column].header).concepts][:1]
            return [Pair("Total", cell) for cell in cells]
        labelled = _aside_pairs(cells[1:])
        taken = {pair.value.column for pair in labelled}
        rest = [c for c in cells[1:] if c.column not in taken and not (labelled and is_label(c))]
        return [
            Pair("Total", cells[0]),
            *labelled,
            *(Pair(f"{self.columns[c.column].label} (event)", c) for c in rest),
        ]

    def _take_pairs(self, found: list[Pair]) -> None:
        for label, cell in found:
            concepts = wording(label).concepts
            if (
                self.blocks
                and self._state != "heading"
                and label != BANNER
                and not _heads(concepts, self._state)
            ):
                self._state = "footing"
                self.blocks[-1].below[label] = cell
            elif self.blocks and concepts & {"recommendation"}:
                self.blocks[-1].below[label] = cell
            else:
                self._state = "heading"
                self.fresh_heading[label] = cell


def _says_total(cell: Cell) -> bool:
    return (
        len(cell.text) < 12
        and not cell.text[-1].isdigit()
        and is_label(cell)
        and wording(cell.text).concepts == {"total"}
    )


def _unspanned(row: list[Cell]) -> list[Cell]:
    """Text merged across columns belongs to the first of them only."""
    return [NO_CELL if cell.column != at and not cell.quantity else cell for at, cell in enumerate(row)]


def _heads(concepts: frozenset[str], state: str) -> bool:
    if concepts & _FOOTING and not concepts & {"target"}:
        return False
    if concepts & _HEADING and not concepts & _EITHER:
        return True
    return state == "data" and not concepts & _FOOTING and "target" not in concepts


def _table(sheet: Sheet, header: range, body: Body, keys: dict[str, list[Cell]]) -> Table:
    labels = list(dict.fromkeys(label for block in body.blocks for label in (*block.above, *block.below)))[
        :60
    ]
    columns = [c._replace(legend=" ".join(_prose(look_up(keys, c.label)))) for c in body.columns]
    above = filled(sheet.rows[header.start - 1]) if header.start else []
    table = Table(
        "rows", [sheet], columns + [Column("", label) for label in labels], [], [],
        tuple(row + 1 for row in header), above[0].text if len(above) == 1 else "", {sheet: keys},
    )  # fmt: skip
    for block in body.blocks:
        beside = [block.below.get(label) or block.above.get(label) or NO_CELL for label in labels]
        table.starts += [len(table.rows) + gap for gap in (0, *block.gaps)]
        table.rows += (row + beside for row in block.rows)
    return table


def _prose(cells: list[Cell]) -> list[str]:
    return [cell.text for cell in cells if not cell.quantity]
