"""Other shapes that a table with a header may really have. Each is proposed beside the table as it stands."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, zip_longest

from lopa_rules.importing.layouts.lines import is_figure
from lopa_rules.importing.layouts.rows import row_tables
from lopa_rules.importing.layouts.tables import Column, Step, Table, combined
from lopa_rules.importing.values.answers import is_empty, is_tick
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet, column_index, filled
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.leanings import leaning
from lopa_rules.importing.values.packed import items
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.importing.values.sums import Sum, worked
from lopa_rules.study.prose import key, words

_SAMPLE, _MOST_JOINED = 60, 8


def _made(table: Table, step: Step, columns: list[Column], runs: Sequence[list[list[Cell]]]) -> Table:
    """`runs` has the new rows for each old one."""
    starts, rows, old = [], list[list[Cell]](), set(table.starts)
    for at, run in enumerate(runs):
        starts += [len(rows)] * (bool(run) and (at in old or not rows or len(run) > 1))
        rows += run
    return replace(table, columns=columns, rows=rows, starts=starts, steps=(*table.steps, step))


def _share(table: Table, at: int, test: Callable[[Cell], object]) -> float:
    cells = [cell for row in table.rows[:_SAMPLE] if not is_empty(cell := row[at])]
    return sum(bool(test(cell)) for cell in cells) / len(cells) if cells else 0.0


def narrowed(table: Table) -> Table:
    """On graph paper, one box is many columns merged. It counts once."""
    rows = table.rows[:_SAMPLE]
    twins = {
        at
        for at, (before, column) in enumerate(pairwise(table.columns), 1)
        if column.letter and column.header == before.header
        and all(not row[at] or row[at] is row[at - 1] for row in rows) and any(row[at] for row in rows)
    }  # fmt: skip
    kept = [at for at in range(len(table.columns)) if at not in twins]
    runs = [[[row[at] for at in kept]] for row in table.rows] if twins else []
    return _made(table, "narrowed", [table.columns[at] for at in kept], runs) if twins else table


def panels(table: Table) -> list[Table]:
    """Tables side by side, with a blank column between them."""
    grid = [at for at, column in enumerate(table.columns) if column.letter]
    is_used = {
        at: bool(table.columns[at].label) or any(row[at] for row in table.rows[:_SAMPLE]) for at in grid
    }
    runs = [run for used, own in groupby(grid, is_used.__getitem__) if used and len(run := list(own)) > 1]
    return [
        _made(
            table,
            "panels",
            [table.columns[at] for at in run],
            [[own] * any(own) for own in (row[run[0] : run[-1] + 1] for row in table.rows)],
        )
        for run in (runs if len(runs) > 1 else ())
    ]


def continued(table: Table, sheet: Sheet) -> Table | None:
    """The table with a later sheet that has its columns and no header."""
    grid = [column for column in table.columns if column.letter]
    numbers = {at for at in range(len(grid)) if _share(table, at, lambda cell: cell.quantity) > 0.7}
    prose = {at for at in range(len(grid)) if _share(table, at, lambda cell: len(cell.text) > 16) > 0.6}
    rows = [cells for row in sheet.rows[:12] if len(cells := filled(row)) > 3][:5]

    def fits(cells: list[Cell]) -> bool:
        misfits = sum(
            (c.column in numbers and len(c.text) > 16)
            or (c.column in prose and bool(c.quantity))
            or c.column >= len(grid)
            for c in cells
        )
        return (
            sum(is_figure(c) and c.column in numbers for c in cells) > 1
            and any(c.column in prose for c in cells)
            and not misfits
        )

    if len(numbers) < 3 or not rows or not fits(rows[0]) or sum(map(fits, rows)) < 0.6 * len(rows):
        return None
    width = len(sheet.rows[0])
    rest = row_tables(
        sheet,
        [range(0)],
        columns=(grid + [Column(c.letter, "") for c in grid])[:width]
        if width <= len(grid)
        else grid + [Column("ZZ", "")] * (width - len(grid)),
    )
    return replace(combined([table, *rest]), steps=tuple(dict.fromkeys((*table.steps, "continued"))))


def ticks(table: Table) -> Table | None:
    """Ticks under layers whose numbers are on one row of their own, which each tick then stands for."""
    grid = [at for at, column in enumerate(table.columns) if column.letter and column.header]
    marked = [
        at
        for at in grid
        if _share(table, at, is_tick) and _share(table, at, lambda c: len(c.text) < 7 or c.quantity) > 0.7
    ]
    if len(marked) < 2 or len(table.sheets) > 1:
        return None
    sheet, index = table.sheets[0], {at: column_index(table.columns[at].letter) for at in grid}
    top = min(table.header_rows, default=1) - 1
    near = sheet.rows[max(0, top - 2) : top + 8] + sheet.rows[-12:]
    values = next(
        (
            row
            for row in near
            if sum(
                bool(row[index[at]].quantity) and "COUNT" not in row[index[at]].marks.formula for at in marked
            )
            >= max(2, 0.6 * len(marked))
        ),
        None,
    )
    if values is None:
        return None
    layers = [
        at
        for at in grid
        if values[index[at]].quantity
        and (
            at in marked
            or marked[0] < at < marked[-1]
            or not _share(table, at, lambda c: c.quantity and c is not values[c.column])
        )
    ]
    runs = [
        []
        if any(row[at].quantity for at in marked)
        and not any(is_tick(row[at]) for at in marked)
        and sum(bool(row[at].quantity) for at in marked) > 1
        else [
            [
                (values[index[at]] if is_tick(cell) else NO_CELL) if at in layers else cell
                for at, cell in enumerate(row)
            ]
        ]
        for row in table.rows
    ]
    columns = [
        c._replace(group=" / ".join(filter(None, (c.group, _row_label(values))))) if at in layers else c
        for at, c in enumerate(table.columns)
    ]
    return _made(table, "ticks", columns, runs)


def _row_label(row: list[Cell]) -> str:
    return next((" ".join(cell.text.split()) for cell in row if cell and not cell.quantity), "PFD")


def sums(table: Table) -> Table | None:
    """A whole scenario typed as one sum: its first term is the frequency, and the others are its factors."""
    at = next(
        (
            at
            for at in range(len(table.columns))
            if _share(table, at, lambda c: _is_a_scenario(worked(c.text))) > 0.6
        ),
        None,
    )
    starts = (p for p, c in enumerate(table.columns) if sense(c.label).concepts & {"frequency", "per_year"})
    if at is None or any(
        p < at and _share(table, p, lambda c: c.quantity and c.quantity.shown > 1e-3) > 0.6 for p in starts
    ):
        return None
    letter = table.columns[at].letter
    new = [
        Column(letter, label)
        for label in ("Initiating frequency", "IPL type", "IPL description", "IPL PFD", "Mitigated frequency")
    ]
    named = {
        kind: [p for p, c in enumerate(table.columns) if sense(c.label).concepts & concepts and p != at]
        for kind, concepts in (("IPL", {"layer"}), ("Modifier", {"modifier", "named_modifier"}))
    }
    runs = []
    for row in table.rows:
        cell = row[at]
        done = worked(cell.text, cell.sheet.decimal_comma)
        if not done or not done.terms:
            runs.append([[*row[:at], cell, *[NO_CELL] * 4, *row[at + 1 :]]])
            continue
        listed = [
            (kind, part)
            for kind, places in named.items()
            for p in places
            if not is_empty(row[p])
            for part in _sentences(row[p].text)
        ]
        texts = _described([term.words for term in done.terms[1:]], listed)
        first, *others = (
            [cell.holding(kind), cell.holding(text), cell.holding(term.typed)]
            for (kind, text), term in zip(texts, done.terms[1:], strict=True)
        )
        answer = cell.holding(done.answer.typed) if done.answer else NO_CELL
        blank = [NO_CELL] * len(row)
        runs.append(
            [
                [*row[:at], cell.holding(done.terms[0].typed), *first, answer, *row[at + 1 :]],
                *([*blank[: at + 1], *pair, *blank[at:]] for pair in others),
            ]
        )
    return _made(table, "sums", [*table.columns[:at], *new, *table.columns[at + 1 :]], runs)


def _is_a_scenario(done: Sum | None) -> bool:
    """As against the tasks and the errors that make one frequency."""
    return bool(
        done and done.terms[1:] and (done.answer or all(plain_value(t.quantity) <= 1 for t in done.terms))
    )


def _sentences(text: str) -> list[str]:
    return [
        part.strip()
        for item in items(text)
        for part in re.split(r"(?<=[^A-Z]\.)\s+(?=[A-Z])|;\s|\n| \+ ", item)
        if part.strip()
    ]


def _described(terms: list[str], listed: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each term's kind and words, by the sentence that names it, or else by order with modifiers first."""
    if not any(terms) and len(listed) == len(terms):
        return sorted(listed, key=lambda each: each[0] == "IPL")

    def described(term: str) -> tuple[str, str]:
        own = {word[:5] for word in words(term) if len(word) > 2 or word.isdigit()}
        shared = {each: len(own & {word[:5] for word in words(each[1])}) for each in listed}
        best = max(shared, key=shared.__getitem__, default=None)
        if best and shared[best] >= max(1, len(own) / 2) and (leaning(term) >= 0 or best[0] != "IPL"):
            return best if list(shared.values()).count(shared[best]) == 1 else (best[0], term)
        return "IPL" if leaning(term) > 0 or not term else "Modifier", term

    return list(map(described, terms))


def lists(table: Table) -> Table | None:
    """Layers lettered in one cell, with their numbers in as many columns beside it."""
    width = len(table.columns)
    for at in range(width - 2):
        is_short = [
            _share(table, p, lambda c: c.quantity) > 0.6 or not _share(table, p, bool)
            for p in range(at + 1, width)
        ]
        stems = [re.sub(r"\(?\b[a-h1-8]\b\)?", "", c.header, flags=re.I) for c in table.columns[at + 1 :]]
        count = next((n for n, stem in enumerate(stems) if stem != stems[0] or not is_short[n]), len(stems))
        if (
            count > 1
            and table.columns[at + 1].letter
            and _share(table, at, lambda c: len(items(c.text)) > 1 and len(c.text) > 20) > 0.25
        ):
            columns = table.columns[: at + 1]
            for column in table.columns[at + 1 : at + 1 + count]:
                columns += [
                    Column(table.columns[at].letter, f"Description {column.label}", table.columns[at].header),
                    column,
                ]
            runs = []
            for row in table.rows:
                texts = [row[at].holding(text) for text in items(row[at].text)][:count]
                pairs = zip_longest(texts, row[at + 1 : at + 1 + count], fillvalue=NO_CELL)
                runs.append(
                    [[*row[:at], NO_CELL, *(cell for pair in pairs for cell in pair), *row[at + 1 + count :]]]
                )
            return _made(table, "lists", columns + table.columns[at + 1 + count :], runs)
    return None


def joined(table: Table, others: Sequence[Table]) -> Table | None:
    """With the tables that list its scenarios' other parts by their ids, and those that these refer to."""
    free = [
        other for other in others if other.sheets != table.sheets and not _has_causes(other)
    ] * _has_causes(table)
    parts = [(other, link) for other in free if (link := _link(table, other))][:_MOST_JOINED]
    free = [other for other in free if all(other is not part for part, _ in parts)]
    columns, runs = list(table.columns), [[row] for row in table.rows]
    sheets = list(table.sheets)
    for part, (own, theirs) in parts:
        for other in free:
            if (link := _link(part, other)) and link[1] == 0 and _is_unique(other, 0):
                part = _attached(part, [[row] for row in part.rows], link[0], other, 0)
        if not any(
            _share(part, at, lambda c: c.quantity) > 0.3
            and (
                _share(part, at, lambda c: c.quantity and c.quantity.shown % 1)
                or sense(part.columns[at].label).concepts & {"credit", "rrf", "log"}
            )
            for at in range(len(part.columns))
            if at != theirs
        ):
            continue
        whole = _attached(replace(table, columns=columns), runs, own, part, theirs)
        columns, sheets = whole.columns, sheets + part.sheets
        runs = [
            whole.rows[a:b] for a, b in zip(whole.starts, [*whole.starts[1:], len(whole.rows)], strict=True)
        ]
    if len(sheets) == len(table.sheets):
        return None
    return replace(
        _made(replace(table, starts=list(range(len(runs)))), "joined", columns, runs),
        sheets=list(dict.fromkeys(sheets)),
    )


def _has_causes(table: Table) -> bool:
    said = [sense(column.label).concepts for column in table.columns]
    return any("cause" in own for own in said) and any(
        own & {"frequency", "per_year", "years_between"} for own in said
    )


def _is_unique(table: Table, at: int) -> bool:
    values = [row[at].value for row in table.rows if row[at]]
    return len(set(values)) == len(values)


def _link(table: Table, other: Table) -> tuple[int, int] | None:
    """A column of each that holds the same ids, under the same header or as the first of both."""
    for own, column in enumerate(table.columns[:12]):
        for theirs, far in enumerate(other.columns[:4]):
            is_named = sense(column.label).concepts & {"id", "scenario", "tag"}
            if not (key(column.label) == key(far.label) and (is_named or own == theirs == 0)) and not (
                own == theirs == 0 and sense(far.label).concepts & {"scenario", "goes_to_lopa"}
            ):
                continue
            ids, listed = (
                {row[at].text for row in each.rows[:2000] if row[at]}
                for each, at in ((table, own), (other, theirs))
            )
            if len(ids & listed) >= max(2, 0.8 * min(len(ids), len(listed))) and (
                _is_unique(table, own) or _is_unique(other, theirs)
            ):
                return own, theirs
    return None


def _attached(table: Table, runs: list[list[list[Cell]]], own: int, other: Table, theirs: int) -> Table:
    by_id: defaultdict[str, list[list[Cell]]] = defaultdict(list)
    kept = [at for at, column in enumerate(other.columns) if at != theirs and column.letter]
    name = ""
    for row in other.rows:
        name = row[theirs].text or name
        by_id[name].append([row[at] for at in kept])
    blank, none = [NO_CELL] * len(table.columns), [NO_CELL] * len(kept)
    wide = [
        [
            [*(left or blank), *(right or none)]
            for left, right in zip_longest(run, by_id.get(run[0][own].text, ()))
        ]
        for run in runs
    ]
    title = re.sub(r"^(?:tbl|Step \d+)", "", other.sheets[0].name).strip()
    columns = table.columns + [
        other.columns[at]._replace(group=other.columns[at].group or title) for at in kept
    ]
    made = _made(replace(table, starts=list(range(len(runs)))), "joined", columns, wide)
    return replace(made, sheets=table.sheets + other.sheets)


def reshaped(table: Table, others: Sequence[Table]) -> Iterator[Table]:
    """Every other shape of a table. `others` are the workbook's tables."""
    from lopa_rules.importing.layouts.sorting import sorted_by_shape

    yield from panels(table)
    yield from map(narrowed, filter(None, [sorted_by_shape(table)]))
    yield from filter(None, (ticks(table), sums(table), lists(table), joined(table, others)))
