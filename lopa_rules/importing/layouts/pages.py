"""Cutting a sheet into one block of lines for each initiating frequency.

Frequencies side by side, or in a list, share a page: what is on it and is none's own is everyone's.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from lopa_rules.importing.layouts.headings import is_heading_row
from lopa_rules.importing.layouts.lines import (
    OUTCOMES,
    Line,
    is_counter,
    is_figure,
    parted,
    reads_as_label,
    span,
)
from lopa_rules.importing.values.answers import is_tick, is_word, says
from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.quantities import plain_value

View = list[Line]
_WORD = re.compile(r"[^\W\d]+")
_MOST_SHARED = 80


def views(lines: list[Line], anchors: list[Cell]) -> Iterator[tuple[Cell, View]]:
    """Each anchor, with the lines of its block. Lines that only give headings come first."""
    lines = without_ladders(lines, anchors)
    rows = [line.row for line in lines]
    across = [list(own) for _, own in groupby(anchors, lambda cell: cell.row)]
    places = [bisect_left(rows, own[0].row) for own in across]
    starts, breaks = _cuts(lines, places)
    preamble = _preamble(lines, starts[0])
    pages = [at for at, is_break in enumerate(breaks) if is_break]
    ends = [*starts[1:], len(lines)]
    for first, stop in pairwise([*pages, len(places)]):
        for at, view in _bands(
            lines, starts[first:stop], places[first:stop], ends[stop - 1], across[first:stop]
        ):
            for anchor in across[first + at]:
                yield anchor, _in_zone(preamble + view, anchor, across[first + at])


def without_ladders(lines: list[Line], anchors: list[Cell]) -> list[Line]:
    """A list of severities with their targets is the study's criteria, and no part of any block."""

    def rung(line: Line) -> int | None:
        figures = [cell for cell in line.own if cell.quantity and not is_counter(cell)]
        words = " ".join(cell.text for cell in line.own if not is_figure(cell))
        if len(figures) != 1 or figures[0].marks.formula or not figures[0].quantity or line.row in starts:
            return None
        said = sense(words).concepts
        is_severity = says(words, "harm") or "severity" in said or len(words) < 12
        is_small = 0 < plain_value(figures[0].quantity) <= 0.1
        return (
            figures[0].column
            if is_small and is_severity and not said & (OUTCOMES | {"layer", "pfd", "cause", "modifier"})
            else None
        )

    starts = {anchor.row for anchor in anchors}
    kept: list[Line] = []
    for column, run in groupby(lines, rung):
        own = list(run)
        numbers = [
            plain_value(c.quantity) for line in own for c in line.own if c.column == column and c.quantity
        ]
        kept += (
            []
            if column is not None and len(own) > 1 and min(numbers) <= 1e-4 and len(set(numbers)) > 1
            else own
        )
    return kept


def _name(line: Line) -> tuple[int, str]:
    """What a line has in common with its like in the next block."""
    texts = [cell for cell in line.own if not is_counter(cell) and not is_figure(cell)] or line.own
    is_id = len(texts) > 2 and " " not in texts[0].text and reads_as_label(texts[1].text)
    first = texts[is_id]
    return first.column, " ".join(_WORD.findall((parted(first)[0] or first.text).lower())[:3])[:18]


def _is_banner(line: Line) -> bool:
    cells = [cell for cell in line.own if not is_counter(cell)]
    return (
        bool(cells)
        and not is_figure(cells[0])
        and len(span(cells[0])) > 2
        and len(cells[0].text) < 160
        and not any(map(is_figure, cells[1:2]))
    )


def _cuts(lines: list[Line], places: list[int]) -> tuple[list[int], list[bool]]:
    """Where each block starts, and whether a new page does. What opens the first opens them all."""
    names = list(map(_name, lines))
    heads, tails = (
        set(names[max(0, places[0] - 40) : places[0]]),
        set(names[places[-1] + 1 : places[-1] + 80]),
    )
    starts, breaks = [0], [True]
    has_words_above = (
        places[0] > 0
        and not is_heading_row(lines[places[0] - 1], lines[places[0] :][:9])
        and all(is_figure(cell) or len(cell.text) < 16 for cell in lines[places[0]].own)
    )
    for before, place in pairwise(places):
        best, score = (-1e9, place), 0.0
        for cut in range(place, before, -1):
            if cut < place:
                score += (names[cut] in heads) - (names[cut] in tails) - 0.01
                score += cut == place - 1 and has_words_above and not any(map(is_figure, lines[cut].own[1:]))
            gap = min(2, lines[cut].row - lines[cut - 1].row - 1)
            is_unknown_banner = cut < place and _is_banner(lines[cut]) and names[cut] not in tails
            above, last, own = (lines[max(0, at)].own[0].text for at in (cut - 2, cut - 1, cut))
            is_new_id = (
                above == last != own
                and (cut == place or own == lines[place].own[0].text)
                and not reads_as_label(last)
            )
            best = max(best, (score + 0.6 * gap + 0.5 * is_unknown_banner + 2 * is_new_id, cut))
        starts.append(best[1])
        opening = range(best[1], place - has_words_above)
        breaks.append(any(names[at] in heads or _is_banner(lines[at]) for at in opening))
    later = {
        names[at]
        for start, place, is_new in zip(starts[1:], places[1:], breaks[1:], strict=True)
        if is_new
        for at in range(start, place)
    }
    if any(breaks[1:]):
        height = max(place - start for start, place in zip(starts[1:], places[1:], strict=True))
        near = range(max(0, places[0] - height - 2), places[0])
        usual = next(
            place - start
            for start, place, is_new in zip(starts[1:], places[1:], breaks[1:], strict=True)
            if is_new
        )
        starts[0] = max(0, min(places[0] - usual, next((at for at in near if names[at] in later), places[0])))
    return starts, breaks


def _preamble(lines: list[Line], end: int) -> View:
    """Above the first page: the headings that hold for the whole sheet, and a figure or two that do."""
    near = range(max(0, end - 30), end)
    headings = [at for at in near if is_heading_row(lines[at], lines[at + 1 : at + 14])]
    figures = [at for at in near if any(is_figure(cell) and not is_counter(cell) for cell in lines[at].own)]
    kept = [at for at in headings[-2:] if at > max(figures, default=-1)] + figures * (len(figures) <= 2)
    return [lines[at] for at in sorted(kept)]


def _bands(
    lines: list[Line], starts: list[int], places: list[int], end: int, anchors: list[list[Cell]]
) -> Iterator[tuple[int, View]]:
    """For each anchor of a page, the page without the others' lines."""
    if len(places) == 1:
        yield (
            0,
            _for_cause(lines[starts[0] : end], 0, [_key(lines[places[0]])])
            if len(anchors[0]) == 1
            else lines[starts[0] : end],
        )
        return
    tops = [max(starts[0], places[0] - (places[1] - starts[1])), *starts[1:]]
    stop = _end_of_last_band(lines, tops, places[-1], end)
    keys = [_key(lines[place]) for place in places]
    head, tail = lines[starts[0] : tops[0]][-_MOST_SHARED:], lines[stop:end][:_MOST_SHARED]
    for at, (top, bottom) in enumerate(pairwise([*tops, stop])):
        shared = (_for_cause(part, at, keys) if len(places) < 40 else part for part in (head, tail))
        yield at, [*next(shared), *lines[top:bottom], *next(shared)]


def _end_of_last_band(lines: list[Line], tops: list[int], place: int, end: int) -> int:
    """It goes on for as long as its lines are like those of the bands before it."""
    earlier = [lines[top:bottom] for top, bottom in pairwise(tops[-20:])]
    shapes = {(cell.column, len(span(cell))) for band in earlier for line in band for cell in line.own}
    names = {_name(line) for band in earlier for line in band}
    has_gaps = any(b.row > a.row + 1 for band in earlier for a, b in pairwise(band))
    for at in range(place + 1, end):
        line = lines[at]
        is_apart = line.row > lines[at - 1].row + 1 and not (has_gaps and _name(line) in names)
        is_sum = (
            any("total" in sense(c.text).concepts and reads_as_label(c.text) for c in line.own[:2])
            and _name(line) not in names
        )
        is_alike = sum((cell.column, len(span(cell))) in shapes for cell in line.own) > len(line.own) / 2
        if is_apart or is_sum or not is_alike or is_heading_row(line, lines[at + 1 : at + 14]):
            return at
    return end


def _key(line: Line) -> str:
    """What a cause is called where other tables on its page refer to it: 1, (a), IE1."""
    text = line.cells[0].text
    return (
        ""
        if is_figure(line.cells[0]) and not is_counter(line.cells[0])
        else _bare(text.split()[0] if len(text) > 9 else text)
    )


def _bare(text: str) -> str:
    return re.sub(r"(?i)^(?:cause|threat|event|no\.?|#)\s*|[().:\s-]", "", text).lower()


def _for_cause(lines: Sequence[Line], at: int, keys: list[str]) -> View:
    """Of a page's other tables, the lines and columns that apply to one of its causes."""
    known = [key or str(number) for number, key in enumerate(keys, 1)]
    kept: View = []
    columns: dict[int, int] = {}
    listing: int | None = None

    def which(text: str) -> int | None:
        name = _bare(text)
        is_numbered = name.isdigit() and text.strip() != name and 0 < int(name) <= len(known)
        return known.index(name) if name in known else int(name) - 1 if is_numbered else None

    for number, line in enumerate(lines):
        named = {
            c.column: cause for c in line.own[1:] if len(c.text) < 12 and (cause := which(c.text)) is not None
        }
        is_words = not any(is_figure(c) and not is_counter(c) for c in line.own)
        if (
            is_words
            and list(named.values()) == list(range(len(known)))
            and any(
                is_tick(c) or is_figure(c)
                for below in lines[number + 1 : number + 3]
                for c in below.own
                if c.column in named
            )
            and (
                len(known) > 1
                or "cause" in sense(" ".join(c.text for c in line.own if c.column in named)).concepts
            )
        ):
            columns = named
            kept.append(Line(line.row, [cell for cell in line.cells if cell.column not in columns]))
        elif is_heading_row(line, lines[number + 1 : number + 14]):
            about = (
                c.column
                for c in line.own
                if sense(c.text).concepts & {"cause", "scenario"}
                and not sense(c.text).concepts & {"frequency", "independent"}
            )
            listing, columns = next(about, None) if len(known) > 1 else None, {}
            kept.append(line)
        elif _applies(line, at, columns, listing, known):
            cells = [c for c in line.cells if c.column != listing or len(c.text) > 16 or len(span(c)) > 1]
            kept.append(
                Line(
                    line.row,
                    [
                        c
                        for c in cells
                        if c.column not in columns
                        or len(span(c)) > 1
                        or (columns[c.column] == at and not is_tick(c))
                    ],
                )
            )
    return [line for line in kept if line.own]


def _applies(line: Line, at: int, columns: dict[int, int], listing: int | None, keys: list[str]) -> bool:
    marks = {columns[c.column]: c for c in line.own if c.column in columns and len(span(c)) == 1}
    if any(map(is_tick, marks.values())):
        return at in marks and is_tick(marks[at])
    cell = next((c for c in line.own if c.column == listing), None)
    first = line.own[0].text
    if cell is None or len(cell.text) > 30:
        own = _bare(first.partition(":")[0]) if len(first.partition(":")[0]) < 9 else ""
        return own not in keys or own == keys[at] or len(own) < 2 or own.isdigit()
    listed = {_bare(part) for part in re.split(r"[,;&+/]|\band\b|\s(?=\d)", cell.text)}
    for low, high in re.findall(r"(\d+) ?(?:-|–|to) ?(\d+)", cell.text):
        listed |= {str(number) for number in range(int(low), min(int(high), 99) + 1)}
    return keys[at] in listed or listed.isdisjoint(keys)


def _in_zone(view: View, anchor: Cell, row: list[Cell]) -> View:
    """Of anchors side by side, one's own columns, with the labels to the left of them all."""
    if len(row) == 1:
        return view
    width = min(b.column - a.column for a, b in pairwise(row))
    line = next(line for line in view if line.row == anchor.row)
    between = [c for c in line.own if row[0].column < c.column < row[1].column and not is_figure(c)]
    # Words between two frequencies describe the second, unless they are the first's unit or remark.
    has_words_before = any(row[0].column - width < c.column < row[0].column for c in line.own) and bool(
        between
    )
    has_words_after = (
        any(row[-1].column < c.column < row[-1].column + width for c in line.own) and len(between) < 2
    )
    reach = (
        max((row[1].column - c.column for c in between[has_words_after:]), default=0)
        if has_words_before
        else 0
    )
    left, right = row[0].column - reach, row[-1].column - reach + width
    zone = range(anchor.column - reach, anchor.column - reach + width)
    grid = [
        line.row
        for line in view
        if len({(c.column - left) // width for c in line.own if left <= c.column < right}) > 1
    ]
    # Above the frequencies, a title block may fill the same columns.
    top = anchor.row
    for other in reversed([line for line in view if line.row < anchor.row]):
        is_whole = all(any(c.column in (each.column, each.column - reach) for c in other.own) for each in row)
        top = (
            other.row
            if other.row == top - 1
            or (is_whole and not any(map(reads_as_label, (c.text for c in other.own[2::2]))))
            else top
        )
    grid = [number for number in grid if number >= top]
    return [own for line in view if (own := _zoned(line, zone, range(left, right), grid, view)).own]


def _zoned(line: Line, zone: range, every: range, grid: list[int], view: View) -> Line:
    inside = [cell for cell in line.own if cell.column in every]
    lead = [cell for cell in line.cells if cell.column < every.start]
    is_ticked = any(map(is_tick, inside)) or (not inside and grid[0] < line.row < grid[-1] and len(lead) > 1)
    has_gap = line.row > grid[-1] and not any(
        other.row == line.row - 1 and other.row <= grid[-1] for other in view
    )
    is_for_all = lead and (
        line.row < grid[0]
        or (line.row > grid[-1] and (has_gap or sense(lead[-1].text).concepts & (OUTCOMES | {"sil"})))
    )
    if is_for_all and not is_ticked:
        return line
    own = [
        c
        for c in line.cells
        if c.column >= every.start and c.column < zone.stop and span(c).stop > zone.start
    ]
    if is_ticked and any(map(is_figure, lead[1:])):
        return Line(line.row, lead if any(is_tick(cell) or is_word(cell, "yes") for cell in own) else [])
    after = [cell for cell in line.cells if cell.column >= every.stop]
    is_total = inside and any(map(is_figure, after))
    kept = [cell for cell in after if not is_figure(cell) or not inside]
    return Line(line.row, lead + own + (kept if own or not inside else []) * (not is_total))
