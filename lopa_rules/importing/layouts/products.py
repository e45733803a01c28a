"""Blocks that the formulas give, wherever their cells lie: a scenario is a result with its factors."""

from collections.abc import Iterator
from itertools import islice, pairwise

from lopa_rules.importing.layouts.blocks import Cut, Page
from lopa_rules.importing.layouts.captions import Said, Spot, captioned
from lopa_rules.importing.layouts.lines import (
    MEASURES,
    Line,
    is_counter,
    is_figure,
    reads_as_label,
    span,
    tidy,
)
from lopa_rules.importing.layouts.rates import as_start
from lopa_rules.importing.layouts.workings import Working, workings
from lopa_rules.importing.values.answers import is_empty, is_word
from lopa_rules.importing.values.cells import Cell, filled
from lopa_rules.importing.values.headers import sense

_BRANCHES = {"yes", "no", "works", "fails", "fail", "success", "failure", "y", "n"}
_MOST_SCENARIOS, _ABOVE, _BELOW = 400, 12, 7


def cut_by_formulas(page: Page) -> Cut:
    every = workings(page.sheet, page.others)[:_MOST_SCENARIOS]
    whole = [own for own in every if len(own.factors) > 1 and own.factors[0].sheet is page.sheet]
    for own in (own for own in every if not own.factors):
        own.factors = _borrowed(own.results[0], whole)
    found = sorted(
        (own for own in every if own in whole or (len(own.factors) > 1 and not own.results[0].marks.formula)),
        key=_top,
    )
    taken = {id(cell) for own in found for cell in (*own.factors, *own.results, *own.targets)}
    cut: Cut = []
    for own, lines in zip(found, _windows(page, found), strict=True):
        spots = [_spot(cell, own) for cell in (*own.factors, *_skipped(own, taken))]
        start = max(spots, key=lambda spot: max(2, as_start(spot)) + 1.5 * (spot is spots[0]))
        results = [
            _called(_spot(cell, own), "Mitigated frequency" * (len(own.results) == 1)) for cell in own.results
        ]
        spots = [
            start,
            *sorted((s for s in spots if s is not start), key=lambda s: (s.cell.row, s.cell.column)),
            *results,
        ]
        spots += (_called(_spot(cell, own), "Target frequency") for cell in own.targets[:1])
        spots += (_spot(cell, own) for cell in own.beside if is_figure(cell) and cell not in own.results)
        used = {(c.row, c.column) for s in spots for c in (s.cell, *([s.words.cell] if s.words else []))}
        others = [item for item in captioned(lines) if (item.cell.row, item.cell.column) not in used]
        others = [
            item
            for item in others
            if isinstance(item, Said) or ("target" in sense(item.label).concepts and not own.targets)
        ]
        before = [item for item in others if item.cell.row <= start.cell.row]
        if not start.label and not start.group:
            start.label = "Initiating frequency" * (as_start(start) >= 0 and bool(own.targets))
        cut.append(
            (start, page.block(start, [*before, *spots, *(item for item in others if item not in before)]))
        )
    return cut


def _top(own: Working) -> tuple[int, int]:
    return own.factors[0].row, own.factors[0].column


def _called(spot: Spot, label: str) -> Spot:
    """Its place in the formulas says what it is. Its words are often the consequence."""
    return Spot(spot.cell, label) if label else spot


def _borrowed(result: Cell, whole: list[Working]) -> list[Cell]:
    """For a result that was typed over: the cells that stand to it as another's factors do to that one."""

    def moved(own: Working) -> list[Cell]:
        down, across = result.row - own.results[0].row, result.column - own.results[0].column
        cells = (result.sheet.at(cell.row + down, cell.column + across) for cell in own.factors)
        found = [cell for cell in cells if cell and is_figure(cell)]
        return found if len(found) == len(own.factors) else []

    # In a chain of boxes, each has a length of its own.
    is_chain = bool(whole) and all(cell.row == own.results[0].row for own in whole for cell in own.factors)
    left = [cell for cell in filled(result.sheet.rows[result.row][: result.column]) if cell.quantity]
    return max(map(moved, whole[:40]), key=len, default=[]) or left * is_chain


def _skipped(own: Working, taken: set[int]) -> Iterator[Cell]:
    """Typed numbers in line with its factors. A formula that skips one must not hide it."""
    sheet, start = own.factors[0].sheet, own.factors[0]
    factors = [cell for cell in own.factors if cell.sheet is sheet]
    end = max((*factors, *own.results), key=lambda cell: (cell.row, cell.column))
    if len({cell.row for cell in factors}) == 1:
        line = sheet.rows[start.row][start.column : max(end.column, factors[-1].column) + 1]
    else:
        columns = sorted({cell.column for cell in factors[1:]})
        line = [row[at] for row in sheet.rows[start.row : min(end.row, start.row + 60) + 1] for at in columns]
    return (
        cell
        for cell in filled(line)
        if id(cell) not in taken
        and cell.quantity
        and not cell.marks.formula
        and not (is_counter(cell) and cell.column < 2)
    )


def _windows(page: Page, found: list[Working]) -> Iterator[list[Line]]:
    """The lines around each, as far as the blank row that parts it from the next, without others' columns."""
    rows = {line.row for line in page.lines}
    spans = [
        [
            c.row
            for c in (*own.factors, *own.results)
            if c.sheet is page.sheet and c.row >= own.factors[0].row - _ABOVE
        ]
        for own in found
    ]
    for own, at in zip(found, spans, strict=True):
        top, bottom = min(at), max(at)
        before = max((max(other) for other in spans if max(other) < top), default=-1)
        after = min((min(other) for other in spans if min(other) > bottom), default=1 << 30)
        first = max(
            [
                top - _ABOVE,
                *(
                    r + 1
                    for r in [before, *range(before + 1, top)]
                    if before >= 0 and (r == before or r not in rows)
                ),
            ]
        )
        last = min(
            bottom + _BELOW,
            max(
                (r for r in range(bottom + 1, min(after, bottom + 40)) if r not in rows and after < 1 << 30),
                default=after - 1,
            ),
        )
        foreign = {
            o.factors[0].column for o in found if o is not own and o.factors[0].row == own.factors[0].row
        }
        lines = (
            Line(line.row, [c for c in line.cells if c.column not in foreign or len(span(c)) > 1])
            for line in page.lines
            if first <= line.row <= last
        )
        yield [line for line in lines if line.own]


def _is_words(cell: Cell) -> bool:
    return (
        not is_figure(cell)
        and not is_empty(cell)
        and cell.text.lower() not in _BRANCHES
        and sum(map(str.isalpha, cell.text)) > 2
    )


def _spot(cell: Cell, own: Working) -> Spot:
    """Captioned by what stands left of it, over it, and at the head of its column."""
    sheet = cell.sheet
    left = list(islice(_leftwards(cell, own), 2))
    column = filled(row[cell.column] for row in reversed(sheet.rows[max(0, cell.row - 40) : cell.row]))
    above = [
        c
        for c in column
        if _is_words(c)
        and len(span(c)) < max(4, len(span(cell)) + 8 * (len(span(cell)) > 1))
        and c.column >= cell.column - 1
    ]
    over = [c for c in above[:1] if c.row == cell.row - 1 or (not left and cell.row - c.row < _ABOVE)]
    right = [
        c
        for c in filled(sheet.rows[cell.row][cell.column + 1 :])[:1]
        if c is not cell and _is_words(c) and len(c.text) < 16 and reads_as_label(c.text)
    ]
    prose = [c for c in (*left, *over, *_explained(cell)) if not reads_as_label(c.text)]
    words = next((c for c in prose if len(c.text) > 28), prose[0] if prose else None)
    labels = [c for c in (*reversed(left), *right) if c is not words and len(c.text) < 75] or [
        c for c in over if c is not words
    ]
    headings = [c for c in above if c is not words and c not in labels and reads_as_label(c.text)]
    heading = next((c for c in headings if sense(c.text).concepts & MEASURES), next(iter(headings), None))
    group = " / ".join(tidy(c.text) for c in (_section(cell), heading) if c)
    return Spot(cell, " / ".join(tidy(c.text) for c in labels), group, Said("", words) if words else None)


def _leftwards(cell: Cell, own: Working) -> Iterator[Cell]:
    """As far as another figure of the same sum, or the blank that sets a panel apart."""
    row, has_words = cell.sheet.rows[cell.row], False
    for other in filled(reversed(row[: cell.column])):
        if other in own.factors or other in own.results or (has_words and not row[span(other).stop]):
            return
        if is_word(other, "ditto"):
            above = (
                line[other.column] for line in reversed(cell.sheet.rows[max(0, cell.row - _ABOVE) : cell.row])
            )
            yield from islice(filter(_is_words, above), 1)
        elif _is_words(other):
            has_words = True
            yield other


def _section(cell: Cell) -> Cell | None:
    for row in reversed(cell.sheet.rows[max(0, cell.row - 8) : cell.row]):
        cells = filled(row)
        if len(cells) < 2:
            return (
                cells[0]
                if cells and sense(cells[0].text[:50]).coverage >= 0.4 and len(cells[0].text) < 80
                else None
            )
    return None


def _explained(cell: Cell) -> list[Cell]:
    """The words for the symbol over it, from a list of symbols below."""
    symbol = cell.sheet.at(cell.row - 1, cell.column)
    if not symbol or len(symbol.text) > 5 or is_figure(symbol) or is_empty(symbol):
        return []
    lines = (filled(row) for row in cell.sheet.rows[cell.row + 1 : cell.row + _ABOVE])
    return next(
        ([b] for line in lines for a, b in pairwise(line) if a.text == symbol.text and _is_words(b)),
        [],
    )
