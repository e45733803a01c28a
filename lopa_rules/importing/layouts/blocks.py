"""Any layout as a table: a row for each initiating frequency, a column for each label in the block around it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, takewhile
from statistics import mean

from lopa_rules.importing.layouts.captions import Said, Spot, captioned
from lopa_rules.importing.layouts.labels import legend, look_up, without_count
from lopa_rules.importing.layouts.lines import (
    MEASURES,
    OUTCOMES,
    Line,
    is_counter,
    is_figure,
    lines_of,
    reads_as_label,
    span,
    tidy,
)
from lopa_rules.importing.layouts.pages import views
from lopa_rules.importing.layouts.strips import turned
from lopa_rules.importing.layouts.tables import Column, Step, Table
from lopa_rules.importing.values.answers import is_empty, is_word
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet
from lopa_rules.importing.values.formulas import chooses, operands
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.leanings import named_kind
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.study.lexicons import lexicon

START = 0
"""The `line` of the initiating frequency."""

_RATES = {"frequency", "per_year", "years_between", "per_hour", "per_month"}
_CREDITS = {"layer", "pfd", "modifier", "named_modifier", "rrf", "error_probability", "opportunities"}
_MOST_GUESSES, _MOST_ITEMS, _MOST_COLUMNS, _MOST_CELLS = 3, 160, 320, 600_000

Key = tuple[str, str, int]
Block = dict[tuple[Key, Key | None], Cell]
"""Its cells, by the label, group and count of a figure or a text, and of a figure's words and details."""
_START_KEY: Key = ("", "", -1)


@dataclass(eq=False)
class Page:
    """A sheet with every figure on it captioned, once."""

    sheet: Sheet
    others: Mapping[str, Sheet]
    columns: range = range(1 << 14)
    origins: Mapping[tuple[int, int], Cell] = field(default_factory=dict)
    """For a sheet that was turned, the cell that each of its places stands for."""

    @cached_property
    def lines(self) -> list[Line]:
        every = lines_of(self.sheet) if sum(map(len, self.sheet.rows)) <= _MOST_CELLS else ()
        inside = (Line(line.row, [c for c in line.cells if c.column in self.columns]) for line in every)
        return [line for line in inside if line.own]

    @cached_property
    def spots(self) -> list[Spot]:
        found = [each for each in captioned(self.lines) if isinstance(each, Spot)]
        if any(_as_start(spot) >= 3 for spot in found):
            return found
        return [each for each in captioned(self.lines, inline=True) if isinstance(each, Spot)]

    @cached_property
    def keys(self) -> dict[str, list[Cell]]:
        return legend(
            self.sheet.rows[line.row] for line in self.lines[:300] if not any(map(is_figure, line.own[1:]))
        )

    def guesses(self) -> list[list[Spot]]:
        """Sets of figures that could be the initiating frequencies, the likeliest first."""
        families: defaultdict[object, list[tuple[float, Spot]]] = defaultdict(list)
        best = max(map(_as_start, self.spots), default=0)
        for spot in self.spots:
            if (score := _as_start(spot)) >= max(1.5, best - 3.5):
                families[family(spot)].append((score, spot))
        ranked = sorted(families.values(), key=lambda own: -mean(score for score, _ in own))
        found = [[spot for _, spot in own] for own in ranked[:_MOST_GUESSES]]
        likely = [spot for spot in self.spots if spot.is_first and _as_start(spot) >= max(3, best - 2)]
        found += [*map(self._completed, found[:2]), likely]
        guesses = list({tuple(map(id, own)): own for own in found if own}.values())
        across = self._side_by_side()
        taken = {id(spot.cell) for own in across for spot in own}
        return across + [own for own in guesses if not taken.issuperset(id(spot.cell) for spot in own)]

    def _completed(self, spots: list[Spot]) -> list[Spot]:
        """With the figures that stand in their column under the same label, or else the same heading."""

        def lead(spot: Spot) -> tuple[int, str]:
            label = spot.label.partition(" / ")[0]
            is_named = "cause" in sense(label).concepts and reads_as_label(label)
            return spot.cell.column, without_count(label) if is_named else spot.heading.text

        leads, own = set(map(lead, spots)), set(map(id, spots))
        return [
            s for s in self.spots if id(s) in own or (lead(s) in leads and lead(s)[1] and _as_start(s) > 0)
        ]

    def _side_by_side(self) -> list[list[Spot]]:
        """Lines with a frequency for each of several cases. Only the labels at their left are heard."""
        families: defaultdict[tuple[float, object], list[Spot]] = defaultdict(list)
        alone: defaultdict[object, list[Spot]] = defaultdict(list)
        above = ""
        others = {
            id(s.cell)
            for s in self.spots
            if not s.is_first
            and sense(s.label).is_label
            and sense(s.label).concepts & (OUTCOMES | _CREDITS | {"running", "credit"}) - {"opportunities"}
        }
        for line in self.lines:
            labels = [
                tidy(c.text)
                for c in takewhile(lambda c: not is_figure(c) and len(c.text) < 60, line.cells[:3])
            ]
            labels = [
                text
                for at, text in enumerate(labels)
                if at == 0 or reads_as_label(text) or at == len(labels) - 1 < 2
            ]
            figures = [cell for cell in line.cells[1:] if is_figure(cell) and cell.row == line.row]
            spots = [Spot(cell, " / ".join(labels), above) for cell in figures]
            if len(spots) == 1:
                alone[without_count(spots[0].label)] += spots
            elif (
                spots
                and (score := _as_start(spots[0])) >= 2
                and _are_evenly_spaced(figures)
                and id(figures[1]) not in others
            ):
                families[score, without_count(spots[0].label)] += spots
            is_aside = not figures or "justification" in sense(" ".join(labels)).concepts
            above = (above if "cause" in sense(above).concepts else " ".join(labels[:2])) if is_aside else ""
        best = sorted(families, key=lambda name: (-name[0], -len(families[name])))[:2]
        return [sorted(families[name] + alone[name[1]], key=lambda spot: spot.cell.row) for name in best]

    def blocks(self, starts: Sequence[Spot]) -> list[tuple[Spot, Block]]:
        anchors = list({(s.cell.row, s.cell.column): s.cell for s in starts}.values())
        inline, found = any(spot.is_inline for spot in starts), []
        for anchor, view in views(self.lines, anchors):
            items = captioned(view[:_MOST_ITEMS], inline=inline)
            own = (
                i
                for i in items
                if isinstance(i, Spot) and (i.cell.row, i.cell.column) == (anchor.row, anchor.column)
            )
            if start := next(own, None):
                block = self._block(start, [*items, *self._named_by_formulas(start, items, anchors)])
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

    def _block(self, start: Spot, items: list[Spot | Said]) -> Block:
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
            if not words and (prose := [d for d in details if len(d.cell.text) > 20 and "justification" not in sense(d.label).concepts - ({"justification"} if "description" in sense(d.label).concepts else set())]):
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
            is_outcome = sense(item.heading.text).concepts & OUTCOMES and not (sense(item.label).is_label and sense(item.label).concepts & OUTCOMES)
            is_repeat = (is_repeat and not (item.is_first or item.words)) or bool(is_outcome and headed in seen)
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
        if not spot.is_first and sense(spot.heading.text).concepts & {"running", "mitigated"} and spot.cell.quantity
    ]
    is_carried = len(running) > 1 and len({spot.cell.column for spot in running}) == 1
    is_stated = any(spot.is_first and "mitigated" in sense(spot.label).concepts and spot.label != spot.heading.text for spot in spots)
    return running[-1] if is_carried and not is_stated and len({s.cell.value for s in running}) > 1 else None


def pages_of(sheet: Sheet, others: Mapping[str, Sheet]) -> list[Page]:
    """The whole sheet. Where one blank column parts it, such as a form from a list of typical values, each side too."""
    whole = Page(sheet, others)
    figures = [
        cell.column
        for line in whole.lines
        for cell in line.own
        if (cell.quantity
        and not is_counter(cell))
        or (isinstance(cell.value, float)
        and cell is not line.cells[0])
    ]
    used = {
        column for line in whole.lines if len(line.cells) > 1 for cell in line.own for column in span(cell)
    }
    gaps = [
        at
        for at in range(min(figures, default=0), max(figures, default=0))
        if at not in used and at + 1 in used
    ]
    if len(gaps) != 1 or len(whole.lines) > 400:
        return [whole]
    return [whole, Page(sheet, others, range(gaps[0])), Page(sheet, others, range(gaps[0], 1 << 14))]


def turned_pages(sheets: Iterable[Sheet]) -> list[Page]:
    """For the sheets whose sums run from left to right, a box to each factor."""
    return [Page(own.sheet, {}, origins=own.origins) for sheet in sheets if (own := turned(sheet))]


def _are_evenly_spaced(cells: list[Cell]) -> bool:
    steps = [b.column - a.column for a, b in pairwise(cells)]
    return all(step % min(steps) == 0 for step in steps)


def _picks(cell: Cell) -> bool:
    return (
        (chooses(cell)
        and '="' in cell.marks.formula.replace('=""', ""))
        or "LOOKUP" in cell.marks.formula.upper()
    )


def _names(caption: str, label: str) -> bool:
    """Whether all the figures that have this caption are of one kind."""
    own = sense(label).concepts
    return bool(own & OUTCOMES) or bool(
        (own - MEASURES or own & {"pfd", "rrf"}) and named_kind(sense(caption).concepts)
    )


def family(spot: Spot) -> tuple[object, ...]:
    own, around = sense(spot.label).concepts, sense(spot.group).concepts
    said, lead = own | around, sense(spot.label.partition(" / ")[0]).concepts
    return (
        "cause" in said,
        bool(said & _RATES),
        lead & ({"credit", "log", "running"} | _CREDITS | OUTCOMES),
        "cause" in own if spot.is_first else None,
    )


def _as_start(spot: Spot) -> float:
    """How much its words and its value are those of an initiating frequency."""
    words = spot.words.cell.text if spot.words else ""
    own, around = sense(spot.label).concepts, sense(spot.group).concepts
    if reads_as_label(words) or not own - MEASURES:
        own |= sense(words).concepts & (
            {"cause", *OUTCOMES, "named_modifier"} if sense(words).coverage >= 0.5 else set()
        )
    number = spot.cell.quantity
    is_yearly = bool(
        number and number.unit and any(unit in spot.cell.text.lower() for unit in ("y", "ano", "ahr", "p.a"))
    )
    is_rate = bool((own | around) & _RATES) or is_yearly
    score = 3.0 * ("cause" in own) or 2.0 * ("cause" in around)
    score += 2 * bool(own & _RATES or is_yearly) or is_rate
    score -= (2.5 if "cause" in own else 5) * bool(own & (OUTCOMES | {"running", "safe_outcome"}))
    score -= 1.5 * bool(around & OUTCOMES and "cause" not in own | around)
    score -= (1.5 if "cause" in own else 3) * bool(own & _CREDITS) + 1.5 * bool(
        around & _CREDITS and "cause" not in own | around
    )
    score -= 2.5 * (len(operands(spot.cell)) > 2 and not chooses(spot.cell))
    score -= 1.5 * bool(
        number and not number.unit and number.shown > 12 and "years_between" not in own | around
    )
    score -= 2 * bool(number and 0 < plain_value(number) < 1e-4 and "per_hour" not in own | around)
    if score > 0 and "cause" not in own | around:
        score += bool({"fails", "human_error"} & {hit.label for hit in lexicon("cause").scan(words[:200])})
    return score


def block_tables(
    pages: Sequence[Page], starts: Callable[[Page], list[list[Spot]]] = Page.guesses
) -> Iterator[Table]:
    """Sheets on one template give one table, so that all their blocks bear on what a label means."""
    pools: list[tuple[object, set[str], list[tuple[Spot, Block]], list[Page]]] = []
    for page in pages:
        for own in starts(page):
            blocks = [
                (start, block)
                for start, block in page.blocks(own)
                if sum(part is None for _, part in block) > 1
            ]
            labels = {
                label.partition(" / ")[0]
                for _, block in blocks[:20]
                for (label, _, _), _ in block
                if reads_as_label(label)
            }
            kind = {family(spot) for spot in own}
            alike = (
                p
                for p in pools
                if p[0] == kind
                and all(other.sheet is not page.sheet for other in p[3])
                and p[3][0].columns.start == page.columns.start
                and len(labels & p[1]) >= 0.4 * max(len(labels), len(p[1]))
            )
            if blocks and (pool := next(alike, None)):
                pool[2].extend(blocks)
                pool[3].append(page)
            elif blocks:
                pools.append((kind, labels, blocks, [page]))
    for _, _, blocks, (page, *_) in pools:
        yield from (_table(run, ("turned",) * bool(page.origins)) for run in _runs(blocks))


def _runs(blocks: list[tuple[Spot, Block]]) -> Iterator[list[tuple[Spot, Block]]]:
    """Labels that no two blocks share would make one table grow as the square of their number."""
    run: list[tuple[Spot, Block]] = []
    keys: set[object] = set()
    for each in blocks:
        if len(keys) > _MOST_COLUMNS:
            yield run
            run, keys = [], set()
        run.append(each)
        keys.update(each[1])
    yield run


def _table(blocks: list[tuple[Spot, Block]], steps: tuple[Step, ...]) -> Table:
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
    rows = [[next((block[key] for key in own if key in block), NO_CELL) for own in keys] for _, block in blocks]
    sheets = list(dict.fromkeys(block[_START_KEY, None].sheet for _, block in blocks))
    return Table("blocks", sheets, columns, rows, list(range(len(rows))), steps=steps)
