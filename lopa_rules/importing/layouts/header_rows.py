"""Finding the rows that head a table, and each column's label and group in them."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise, takewhile

from lopa_rules.importing.layouts.labels import inline_pairs, is_label
from lopa_rules.importing.layouts.tables import Column
from lopa_rules.importing.values.answers import is_empty
from lopa_rules.importing.values.cells import Cell, Sheet, column_letter, filled
from lopa_rules.importing.values.headers import wording

_MEASURES = {
    "frequency",
    "target",
    "pfd",
    "rrf",
    "credit",
    "probability",
    "recommendation",
    "per_year",
    "sensor",
}
_UNITS = {"per_year", "per_hour", "percent", "log", "years_between"}
_WIDE = 5
# "PFD 1" and "1/yr" read as numbers, and head columns.
_NUMBERED_LABEL = re.compile(r"[A-Za-z]{3,}[ _]?[1-9]$|.?/")


def find_headers(sheet: Sheet) -> Iterator[range]:
    rows = sheet.rows
    floor = at = 0
    known: set[tuple[str, ...]] = set()
    widest = 0
    under_data = False
    while at < len(rows):
        cells = [] if _is_plainly_data(rows[at]) else filled(rows[at])
        texts = tuple(cell.text for cell in cells)
        if len(cells) > 1 and (texts in known or _is_header(rows, at, under_data, unheaded=widest < _WIDE)):
            header = _extent(rows, at, floor)
            known.add(texts)
            widest = max(widest, *(len(filled(rows[r])) for r in header))
            floor = at = header.stop
            under_data = True
            yield header
        else:
            under_data = bool(floor) and len(cells) != 1 and any(rows[at])
            at += 1


def _is_plainly_data(row: list[Cell]) -> bool:
    # Only a risk matrix has fractions in its header, and then at the end.
    def has_words_after_a_fraction(cells: Iterable[Cell]) -> bool:
        for cell in cells:
            if cell.value != "" and (number := cell.quantity) and number.shown % 1:
                return not all(later.quantity for later in row[cell.column :] if later.value != "")
        return False

    # Looking for a number in text is slow, and seldom needed.
    figures = (cell for cell in row if isinstance(cell.value, float))
    return has_words_after_a_fraction(figures) or has_words_after_a_fraction(row)


def _numbers(cells: list[Cell]) -> int:
    """Numbers other than the 1, 2, 3 that may head a run of layers."""
    shown = [number.shown for c in cells if (number := c.quantity) and not _NUMBERED_LABEL.match(c.text)]
    counting = len(shown) > 1 and all(b in (a + 1, 1) for a, b in pairwise([0, *shown]))
    return 0 if counting else len(shown)


def _is_header(rows: list[list[Cell]], at: int, under_data: bool, *, unheaded: bool) -> bool:
    cells = filled(rows[at])
    below = [filled(row) for row in rows[at + 1 : at + 6]]
    is_title_block = sum(bool(inline_pairs(cell)) for cell in cells) > max(1, len(cells) / 3)
    if is_title_block or _is_one_of_labelled_lines(rows, at) or not any(len(row) > 1 for row in below):
        return False
    labels = [wording(cell.text) for cell in cells if is_label(cell) and not cell.text.endswith(":")]
    concepts = {concept for label in labels for concept in label.concepts}
    if _numbers(cells):  # a risk matrix has its likelihoods to the right of the labels
        words = list(takewhile(lambda cell: not cell.quantity, cells))
        is_matrix = len(words) >= 2 and len(cells) - len(words) == _numbers(cells) >= 3
        return (
            is_matrix
            and not under_data
            and _heads_a_list(words, rows, at)
            and not any(c.quantity for c in below[0][-2:])
        )
    if len(cells) < _WIDE and any(len(cell.text) > 60 for cell in cells):
        return False
    if not under_data and _heads_a_list(cells, rows, at) and len(cells) < 2 * _WIDE:
        return True
    if under_data:
        return len(labels) >= max(4, 0.6 * len(cells)) and "frequency" in concepts
    if len(labels) >= max(2, 0.4 * len(cells)) and not concepts.isdisjoint(_MEASURES):
        return len(labels) > len(cells) / 2 or len(cells) >= _WIDE or _has_numbers_under(cells, rows, at, 1)
    # Words that mean nothing to us still head a table if numbers follow.
    is_terse = all(len(cell.text) < 90 for cell in cells)
    return unheaded and is_terse and len(cells) >= _WIDE and _has_numbers_under(cells, rows, at, 2)


def _is_one_of_labelled_lines(rows: list[list[Cell]], at: int) -> bool:
    """ "Class | P5" in a title block: the lines above and below it are a label and a value too."""
    lines = [filled(row) for row in rows[max(0, at - 1) : at + 2]]
    is_run = len(lines) == 3 and all(len(line) == 2 and not line[0].quantity for line in lines)
    return is_run and sum(is_label(line[0]) for line in lines) > 1 and lines[0][1].row != lines[1][1].row


def _heads_a_list(cells: list[Cell], rows: list[list[Cell]], at: int) -> bool:
    """Whatever its words: the next rows fill the same columns, with numbers where it has a word."""
    following = rows[at + 1 : at + 3]
    if len(following) < 2 or any(len(cell.text) > 60 or cell.text.endswith(":") for cell in cells):
        return False
    is_filled = all(sum(bool(row[cell.column]) for cell in cells) >= 0.75 * len(cells) for row in following)
    has_numbers = any(all(row[cell.column].quantity for row in following) for cell in cells[1:])
    return is_filled and has_numbers


def _has_numbers_under(cells: list[Cell], rows: list[list[Cell]], at: int, count: int) -> bool:
    return any(
        sum(bool(row[cell.column].quantity) for cell in cells) >= count for row in rows[at + 1 : at + 6]
    )


def _extent(rows: list[list[Cell]], at: int, floor: int) -> range:
    top, bottom = at, at + 1
    while bottom < len(rows) and bottom - top < 4 and _continues_header(rows[top:bottom], rows[bottom]):
        bottom += 1
    while top > floor and at - top < 2 and _heads_groups(rows[top - 1], rows[top]):
        top -= 1
    return range(top, bottom)


def _continues_header(above: list[list[Cell]], row: list[Cell]) -> bool:
    last = above[-1]
    if any(cell and cell is over for cell, over in zip(row, last, strict=True)):
        return True
    cells = filled(row)
    if len(cells) < 2 or _numbers(cells) or any(len(cell.text) > 140 for cell in cells):
        return False
    if all(cell.quantity for cell in cells):
        return len(cells) >= _WIDE
    labels = sum(is_label(cell) or cell.text[0] in "([" or is_empty(cell) for cell in cells) / len(cells)
    divides = sum(not last[cell.column] or last[cell.column].column != cell.column for cell in cells)
    leaves_some = any(over and not cell for cell, over in zip(row, last, strict=True))
    return labels >= 0.75 or (divides > 0 and (labels >= 0.4 or leaves_some or divides >= len(cells) / 2))


def _heads_groups(row: list[Cell], below: list[Cell]) -> bool:
    if any(cell and cell is under for cell, under in zip(row, below, strict=True)):
        return True
    cells = filled(row)
    if not cells or any(
        c.quantity or ":" in c.text or len(c.text) > 70 or not below[c.column] for c in cells
    ):
        return False
    first = next(cell.column for cell in below if cell)
    if len(cells) == 1:
        return cells[0].column > first + 1 and bool(wording(cells[0].text).concepts)
    side_by_side = any(b.column == a.column + 1 for a, b in pairwise(cells))
    labels = sum(map(is_label, cells)) / len(cells)
    # "Site | Eastern works" is a title block; groups stand apart or are mostly labels.
    return labels > 0.5 or (labels > 0 and not side_by_side) or (len(cells) > 2 and not side_by_side)


def header_columns(sheet: Sheet, header: range) -> list[Column]:
    rows = [row for row in sheet.rows[header.start : header.stop] if not all(c.quantity for c in filled(row))]
    rows = [_spread(row, rows[at + 1 :]) for at, row in enumerate(rows)]
    columns = []
    for index in range(len(sheet.rows[header.start])):
        path = [" ".join(cell.text.split()) for cell in filled(row[index] for row in rows)]
        if len(path) > 1 and _is_unit(path[-1]):
            path[-2:] = [f"{path[-2]} {path[-1]}"]
        columns.append(Column(column_letter(index), path[-1] if path else "", " / ".join(path[:-1])))
    return columns


def _is_unit(text: str) -> bool:
    said = wording(text)
    is_known = said.is_label and said.concepts <= _UNITS | {"frequency"} and bool(said.concepts & _UNITS)
    return (is_known and len(text) < 16) or text[0] in "([" or text == "-"


def _spread(row: list[Cell], below: list[list[Cell]]) -> list[Cell]:
    """Without a merge, only the leftmost column of a group carries its label."""
    if not below or any(cell and cell.column != at for at, cell in enumerate(row)):
        return row
    spread = list(row)
    for at in range(1, len(row)):
        if not row[at] and spread[at - 1] and all(any(r[c] for r in below) for c in (at - 1, at)):
            spread[at] = spread[at - 1]
    return spread
