"""The tables that a mapping describes by marked cells, by the labels of their blocks, or as reshaped."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from lopa_rules.importing.layouts.cutting import block_tables
from lopa_rules.importing.layouts.lines import is_counter, is_figure, tidy
from lopa_rules.importing.layouts.pooling import header_tables
from lopa_rules.importing.layouts.reshaping import reshaped
from lopa_rules.importing.layouts.tables import START, Column, Table
from lopa_rules.importing.mapping.marks import Marked, Parts
from lopa_rules.importing.mapping.model import ColumnMapping, TableMapping
from lopa_rules.importing.mapping.places import ALIKE, likeness
from lopa_rules.importing.mapping.plans import UNLABELLED
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet, filled
from lopa_rules.study.prose import key

_MOST_UNMARKED = 60


class Placed(NamedTuple):
    table: Table
    wanted: TableMapping
    entries: dict[int, ColumnMapping] | None = None
    """By column. None where they are still to be placed by their headers."""


def by_steps(sheets: list[Sheet], described: list[TableMapping]) -> Iterator[Placed]:
    plain = header_tables(sheets) if described else []
    for table in (shape for each in plain for shape in (each, *reshaped(each, plain))):
        ranks = [
            (_rank(table, wanted), -at) for at, wanted in enumerate(described) if wanted.steps == table.steps
        ]
        if ranks and max(ranks)[0][0] >= ALIKE:
            yield Placed(table, described[-max(ranks)[1]])


def _rank(table: Table, wanted: TableMapping) -> tuple[float, bool, bool]:
    is_in_place = (
        wanted.header_rows == table.header_rows and wanted.columns[0].column == table.columns[0].letter
    )
    return likeness(table.columns, wanted), wanted.is_for(table.sheets[0].name), is_in_place


def by_blocks(sheets: list[Sheet], described: list[TableMapping]) -> Iterator[Placed]:
    """Of the ways to cut each sheet, the one whose labels are most nearly the mapping's."""
    named = {name for wanted in described for name in wanted.sheets or [""]}
    found: list[tuple[tuple[float, ...], int, Placed]] = []
    for number, wanted in enumerate(described):
        own = [sheet for sheet in sheets if sheet.name in (wanted.sheets or [""])]
        for group in (own, [sheet for sheet in sheets if sheet.name not in named]):
            for table in block_tables(group, sheets, wanted.steps):
                entries, fit, recall = _by_label(table, wanted)
                if fit >= ALIKE - 0.2 * (group is own) and len(table.rows[0]) > 2:
                    rank = (group is own, fit + recall * (group is own) / 2, len(table.rows))
                    found.append((rank, number, Placed(table, wanted, entries)))
    taken: set[tuple[Sheet, int]] = set()
    for _, number, placed in sorted(found, key=lambda each: each[0], reverse=True):
        cells = (cell for row in placed.table.rows for cell in row if cell.quantity)
        # Each table of the mapping is found once on a sheet.
        places = {(sheet, -1 - number) for sheet in placed.table.sheets}
        places |= {(cell.sheet, cell.row) for cell in cells if cell.sheet in placed.table.sheets}
        if taken.isdisjoint(places):
            taken |= places
            yield placed


def _by_label(table: Table, wanted: TableMapping) -> tuple[dict[int, ColumnMapping], float, float]:
    """The entries, the share of the table's figures that have one, and the share that are used."""
    listed: dict[str, list[ColumnMapping]] = {}
    for each in wanted.columns:
        listed.setdefault(key(each.header), []).append(each)
    start = next((c for c in wanted.columns if c.role == "initiating_frequency"), None)
    entries: dict[int, ColumnMapping] = {}
    seen, known = Counter[str](), 0.0
    figures = [at for at, column in enumerate(table.columns) if column.line is not None and not column.part]
    for at, column in enumerate(table.columns):
        name = key(column.header or UNLABELLED)
        own = listed.get(name, [])
        seen[name] += 1
        entry = own[min(seen[name], len(own)) - 1] if own else _like(column, wanted)
        known += (at in figures) * (1 if own else 0.8 * bool(entry))
        if column.line == START and not column.part:
            known -= 9 * (entry is not start and not _is_alike(column, start))
            entry = start
        elif column.line == START and column.part == "words" and not own:
            entry = ColumnMapping(header=column.header, role="cause")
        elif entry is start:
            entry, known = None, known - 9
        if entry:
            entries[at] = entry.model_copy(update={"group": column.line if entry.group is not None else None})
    _describe(table, entries)
    used = sum(min(count, len(listed.get(name, ()))) for name, count in seen.items())
    return entries, known / max(1, len(figures)), used / len(wanted.columns)


def _lead(header: str) -> set[str]:
    return {key(part) for part in header.split(" / ")}


def _is_alike(column: Column, entry: ColumnMapping | None) -> bool:
    return entry is not None and bool(_lead(column.label) & _lead(entry.header))


def _like(column: Column, wanted: TableMapping) -> ColumnMapping | None:
    """A line in other words goes with the mapping's lines of its section, if they are all of one kind."""
    if column.line is None or column.part:
        alike = [
            c
            for c in wanted.columns
            if column.label and key(c.header).endswith(key(column.label)) and not column.part
        ]
    else:
        stem = key(column.header.rpartition(" / ")[0])
        alike = [
            c for c in wanted.columns if c.notation and stem and key(c.header.rpartition(" / ")[0]) == stem
        ]
    return alike[0] if len({(c.role, c.notation, c.credited) for c in alike}) == 1 else None


def _describe(table: Table, entries: dict[int, ColumnMapping]) -> None:
    """Words go with their figure, whatever they are headed."""
    roles = {
        table.columns[at].line: e.role
        for at, e in entries.items()
        if e.role in ("layer_value", "modifier_value")
    }
    for at, column in enumerate(table.columns):
        if column.part == "words" and (role := roles.get(column.line)) and at not in entries:
            entries[at] = ColumnMapping(
                header=column.header, role="layer" if role == "layer_value" else "modifier", group=column.line
            )


def by_marks(sheets: list[Sheet], described: list[TableMapping]) -> Iterator[Placed]:
    """A scenario that is marked on its own outranks what a pattern makes of it."""
    found = [
        (wanted, marked := Marked(sheets, wanted), list(marked.scenarios()))
        for wanted in sorted(described, key=lambda w: not w.only)
    ]
    used = {
        (c.sheet, c.row, c.column)
        for _, _, every in found
        for parts in every
        for cells in parts
        for c in cells
    }
    taken: set[str] = set()
    for wanted, marked, every in found:
        start = next(at for at, entry in enumerate(wanted.columns) if entry.role == "initiating_frequency")
        every = [parts for parts in every if parts[start][0].address not in taken]
        taken.update(parts[start][0].address for parts in every)
        entries = [mark.entry.model_copy(update={"header": mark.label}) for mark in marked.marks]
        if every:
            yield Placed(
                _table(entries, every, start, used),
                wanted.model_copy(update={"columns": tuple(entries)}),
                dict(enumerate(entries)),
            )


def _table(
    entries: list[ColumnMapping], every: list[Parts], start: int, used: set[tuple[Sheet, int, int]]
) -> Table:
    """The figures that nobody marked get columns too, so that they are asked about."""
    others = [dict(_unmarked(parts, parts[start][0], used)) for parts in every]
    labels = list(dict.fromkeys(label for own in others for label in own))[:_MOST_UNMARKED]
    sheets = list(dict.fromkeys(parts[start][0].sheet for parts in every))
    columns = [Column("", entry.header) for entry in entries] + [Column("", label) for label, _ in labels]
    table = Table("forms", sheets, columns, [], [])
    for parts, own in zip(every, others, strict=True):
        table.starts.append(len(table.rows))
        table.rows += map(
            list, zip_longest(*parts, *([own.get(label, NO_CELL)] for label in labels), fillvalue=NO_CELL)
        )
    return table


def _unmarked(
    parts: Parts, start: Cell, used: set[tuple[Sheet, int, int]]
) -> Iterable[tuple[tuple[str, int], Cell]]:
    """From the frequency's row down to the last that is marked, or to another scenario."""
    sheet, seen = start.sheet, Counter[str]()
    own = [cell for cells in parts for cell in cells if cell.sheet is sheet]
    columns = {cell.column for cell in own}
    is_across = any(
        (sheet, start.row, c) in used and c not in columns for c in range(len(sheet.rows[start.row]))
    )
    for number in range(start.row, max(cell.row for cell in own) + 1):
        if (
            number > start.row
            and (sheet, number, start.column) in used
            and all(cell.row != number for cell in own)
        ):
            return
        cells = filled(sheet.rows[number])
        for at, cell in enumerate(cells):
            if (
                cell.quantity
                and (sheet, cell.row, cell.column) not in used
                and (cell.column in columns or not is_across)
                and not (at == 0 and is_counter(cell))
            ):
                above = (sheet.rows[row][cell.column] for row in reversed(range(max(0, number - 40), number)))
                words = (
                    [c for c in cells[:at] if (sheet, c.row, c.column) not in used][:1]
                    if number > start.row
                    else []
                )
                label = next((tidy(c.text)[:80] for c in (*words, *above) if c and not is_figure(c)), "")
                seen[label] += 1
                yield (label, seen[label]), cell
