"""Any layout as a table: a row for each initiating frequency, a column for each label around it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import mean

from lopa_rules.importing.layouts.captions import Said, Spot, captioned
from lopa_rules.importing.layouts.labels import legend, look_up, without_count
from lopa_rules.importing.layouts.lines import (
    MEASURES,
    OUTCOMES,
    Line,
    is_figure,
    lines_of,
    tidy,
    without_line_numbers,
)
from lopa_rules.importing.layouts.pages import views
from lopa_rules.importing.layouts.rates import as_start
from lopa_rules.importing.layouts.tables import START, WIDEST, Column, Step, Table
from lopa_rules.importing.values.answers import is_empty, is_word
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet
from lopa_rules.importing.values.formulas import chooses, operands
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.leanings import named_kind

_MOST_ITEMS, _MOST_COLUMNS, _MOST_CELLS = 160, 320, 60_000

Key = tuple[str, str, int]
Block = dict[tuple[Key, Key | None], Cell]
"""Its cells, by the label, group and count of a figure or a text, and of a figure's words and details."""
Cut = list[tuple[Spot, Block]]
"""A page's blocks, each with its initiating frequency."""
_START_KEY: Key = ("", "", -1)


@dataclass(eq=False)
class Page:
    """A sheet with every figure on it captioned, once."""

    sheet: Sheet
    others: Mapping[str, Sheet]
    columns: range = range(1 << 14)
    origins: Mapping[tuple[int, int], Cell] = field(default_factory=dict)
    """For a sheet that was turned, the cell that each of its places stands for."""

    _captioned: int = 0

    @cached_property
    def _allowance(self) -> int:
        """How many cells may be captioned over all guesses. Blocks that share much would take it squared."""
        return 40_000 + 4 * sum(len(line.own) for line in self.lines)

    @cached_property
    def lines(self) -> list[Line]:
        counts = [sum(map(bool, row)) for row in self.sheet.rows]
        every = (
            lines_of(self.sheet) if sum(counts) <= _MOST_CELLS and max(counts, default=0) <= WIDEST else ()
        )
        inside = (Line(line.row, [c for c in line.cells if c.column in self.columns]) for line in every)
        return without_line_numbers([line for line in inside if line.own])

    @cached_property
    def spots(self) -> list[Spot]:
        found = [each for each in captioned(self.lines) if isinstance(each, Spot)]
        if any(as_start(spot) >= 3 for spot in found):
            return found
        return [each for each in captioned(self.lines, inline=True) if isinstance(each, Spot)]

    @cached_property
    def keys(self) -> dict[str, list[Cell]]:
        return legend(
            self.sheet.rows[line.row] for line in self.lines[:300] if not any(map(is_figure, line.own[1:]))
        )

    def blocks(self, starts: Sequence[Spot]) -> Cut:
        anchors = list({(s.cell.row, s.cell.column): s.cell for s in starts}.values())
        inline, found = any(spot.is_inline for spot in starts), []
        for anchor, view in views(self.lines, anchors):
            self._captioned += sum(len(line.cells) for line in view[:_MOST_ITEMS])
            if self._captioned > self._allowance:
                return []
            items = captioned(view[:_MOST_ITEMS], inline=inline)
            own = (
                i
                for i in items
                if isinstance(i, Spot) and (i.cell.row, i.cell.column) == (anchor.row, anchor.column)
            )
            if start := next(own, None):
                block = self.block(start, [*items, *self._named_by_formulas(start, items, anchors)])
                found.append((start, {key: self._origin(cell) for key, cell in block.items()}))
        return found

    def _origin(self, cell: Cell) -> Cell:
        origin = self.origins.get((cell.row, cell.column), cell)
        return origin if origin.value == cell.value else origin.holding(cell.text)

    def _named_by_formulas(
        self, start: Spot, items: list[Spot | Said], anchors: list[Cell]
    ) -> Iterator[Spot]:
        """Figures elsewhere that the block's own products and comparisons use."""
        cells = [item.cell for item in items]
        inside, chain = set(map(id, cells)), {id(start.cell)}
        for cell in (
            cell for cell in cells if cell.marks.formula and cell is not start.cell and not _picks(cell)
        ):
            named = operands(cell, self.others)
            if (
                chain.isdisjoint(map(id, named))
                or "SUM(" in cell.marks.formula.upper()
                or any(c in anchors and c is not start.cell for c in named)
            ):
                continue
            chain.add(id(cell))
            for other in (c for c in named if id(c) not in inside and c.quantity and not c.marks.formula):
                inside.add(id(other))
                page = self if other.sheet is self.sheet else Page(other.sheet, {})
                yield from (spot for spot in page.spots if spot.cell is other)

    def block(self, start: Spot, items: list[Spot | Said]) -> Block:
        block: Block = {}
        seen: Counter[tuple[str, str, bool]] = Counter()
        last = _last_running(items)

        def key(label: str, group: str, *, is_figure: bool) -> Key:
            seen[label, group, is_figure] += 1
            return label, group, 2 * seen[label, group, is_figure] - is_figure

        for item in _unrepeated(start, items):
            if isinstance(item, Said):
                if not is_empty(item.cell) or is_word(item.cell, "no"):
                    block[key(item.label, item.group, is_figure=False), ("", "", 0)] = item.cell
                continue
            if item is last and item is not start:
                block[key("Running frequency, mitigated", "", is_figure=True), None] = item.cell
                continue
            label, words = item.label, item.words
            details = item.details[:12]
            if not words and (
                prose := [
                    d
                    for d in details
                    if len(d.cell.text) > 20
                    and "justification"
                    not in sense(d.label).concepts
                    - ({"justification"} if "description" in sense(d.label).concepts else set())
                ]
            ):
                words, details = prose[0], [d for d in details if d is not prose[0]]
            if not words and (explained := [c for c in look_up(self.keys, label) if not is_figure(c)]):
                words = Said("", explained[0])
            # Where only its description says what a figure is, that is its label.
            if words and not _names(f"{label} {item.group}", label):
                label = " / ".join(filter(None, (label, tidy(words.cell.text)[:100])))
            own = _START_KEY if item is start else key(label, without_count(item.group), is_figure=True)
            if words:
                block[own, (words.label, "words", 0)] = words.cell
            block[own, None] = item.cell
            for number, detail in enumerate(details):
                block.setdefault((own, (detail.label, "detail", 0 if detail.label else number)), detail.cell)
        return block


def _unrepeated(start: Spot, items: list[Spot | Said]) -> Iterator[Spot | Said]:
    """A long table says again on each line what holds for the whole scenario."""
    seen: set[tuple[str, str]] = set()
    for item in items:
        said = {(item.label, item.cell.text)}
        is_repeat = bool(item.label) and said <= seen
        if isinstance(item, Spot):
            headed = item.heading.text, item.cell.text
            is_outcome = sense(item.heading.text).concepts & OUTCOMES and not (
                sense(item.label).is_label and sense(item.label).concepts & OUTCOMES
            )
            is_repeat = (is_repeat and not (item.is_first or item.words)) or bool(
                is_outcome and headed in seen
            )
            said.add(headed)
        if item is start or not is_repeat:
            seen |= said
            yield item


def _last_running(items: list[Spot | Said]) -> Spot | None:
    """Where a frequency is carried down beside the factors, its last figure is the result."""
    spots = [item for item in items if isinstance(item, Spot)]
    running = [
        spot
        for spot in spots
        if not spot.is_first
        and sense(spot.heading.text).concepts & {"running", "mitigated"}
        and spot.cell.quantity
    ]
    is_carried = len(running) > 1 and len({spot.cell.column for spot in running}) == 1
    is_stated = any(
        spot.is_first and "mitigated" in sense(spot.label).concepts and spot.label != spot.heading.text
        for spot in spots
    )
    return running[-1] if is_carried and not is_stated and len({s.cell.value for s in running}) > 1 else None


def _picks(cell: Cell) -> bool:
    return (
        chooses(cell) and '="' in cell.marks.formula.replace('=""', "")
    ) or "LOOKUP" in cell.marks.formula.upper()


def _names(caption: str, label: str) -> bool:
    """Whether all the figures that have this caption are of one kind."""
    own = sense(label).concepts
    return bool(own & OUTCOMES) or bool(
        (own - MEASURES or own & {"pfd", "rrf"}) and named_kind(sense(caption).concepts)
    )


def tables_of(blocks: Cut, steps: tuple[Step, ...]) -> Iterator[Table]:
    return (_table(run, steps) for run in _runs(blocks))


def _runs(blocks: Cut) -> Iterator[Cut]:
    """Labels that no two blocks share would make one table grow as the square of their number."""
    run: Cut = []
    keys: set[object] = set()
    for each in blocks:
        if len(keys) > _MOST_COLUMNS:
            yield run
            run, keys = [], set()
        run.append(each)
        keys.update(each[1])
    yield run


def _table(blocks: Cut, steps: tuple[Step, ...]) -> Table:
    # Columns keep the order that they have in their blocks, counted from the initiating frequency.
    places: defaultdict[Key, list[float]] = defaultdict(list)
    parts: defaultdict[Key, dict[Key | None, set[Key | None]]] = defaultdict(dict)
    for _, block in blocks:
        order = list(dict.fromkeys(own for own, _ in block))
        first = order.index(_START_KEY)
        for at, own in enumerate(order):
            places[own].append((at - first) / (len(order) - first))
        for own, part in block:
            # However each block heads them, a figure has one column of words.
            alike = (other for other in parts[own] if part and other and part[1] == other[1] == "words")
            parts[own].setdefault(next(alike, part), set()).add(part)
    (label, group), _ = Counter((start.label, without_count(start.group)) for start, _ in blocks).most_common(
        1
    )[0]
    columns, keys = [], []
    for number, own in enumerate(sorted(places, key=lambda own: mean(places[own])), 1):
        line = START if own == _START_KEY else number if None in parts[own] else None
        name, above, occurrence = (label, group, 0) if line == START else own
        for part in sorted(parts[own], key=lambda part: 1 if part is None else 2 * (part[1] == "detail")):
            if part is None or line is None:
                columns.append(Column("", name, above, occurrence=occurrence, line=line))
            else:
                title = part[0] or ("Description" if part[1] == "words" else "Remark")
                header = " / ".join(filter(None, (above, name)))
                columns.append(Column("", title, header, occurrence=occurrence, line=line, part=part[1]))
            keys.append([(own, each) for each in parts[own][part]])
    rows = [
        [next((block[key] for key in own if key in block), NO_CELL) for own in keys] for _, block in blocks
    ]
    sheets = list(dict.fromkeys(block[_START_KEY, None].sheet for _, block in blocks))
    return Table("blocks", sheets, columns, rows, list(range(len(rows))), steps=steps)
