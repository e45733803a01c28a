"""Finding the side tables that a policy declares, by their headers, and taking them out of the sheets."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from lopa_rules.importing.building.remarks import remark
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.values.answers import is_word
from lopa_rules.importing.values.cells import Cell, Sheet, filled
from lopa_rules.importing.values.side_data import fit, header_forms, read_datum, wordings
from lopa_rules.study.models import Remark
from lopa_rules.study.side_tables import ColumnSpec, Datum, SideRow, TableSpec

_LONGEST_HEADER = 100
_TOTAL = re.compile(r"(?:sub-?|grand )?(?:totals?|sum)\b", re.I)
_UNIT = re.compile(r"[(\[](.*)[)\]]")
_SAMPLE = 40

Places = dict[ColumnSpec, list[tuple[int, str]]]
"""For each column: where it is, with its header's unit. Two places are one too many."""


@dataclass
class _Header:
    spec: TableSpec
    row: int
    columns: range
    """All of the table's, declared or not."""
    places: Places


@dataclass
class DeclaredTables:
    specs: tuple[TableSpec, ...]
    rows: defaultdict[str, list[SideRow]] = field(default_factory=lambda: defaultdict(list))
    layouts: list[str] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    sheets: set[Sheet] = field(default_factory=set)

    def columns_in(self, table: Table) -> set[int]:
        every = in_scenarios(table, self.specs).values()
        return {at for places in every for own in places.values() for at, _ in own}

    @property
    def wanted(self) -> str:
        """For a file with nothing to audit: sentences on what else was looked for."""
        return "".join(
            f' Nor was the table "{spec.title}" found, which has the headers: '
            f"{', '.join(column.headers[0] for column in spec.columns if not column.optional)}."
            for spec in self.specs
            if not spec.in_scenarios
        )


def _places(spec: TableSpec, headers: dict[int, Sequence[str]]) -> Places:
    """`headers` has the texts that may name each place. A place goes to the column that it fits best."""
    fits = sorted(
        (found[0], order, at, found[1])
        for order, column in enumerate(spec.columns)
        for at, texts in headers.items()
        for text in texts
        if (found := fit(column, text))
    )
    places: Places = {}
    best: dict[int, int] = {}
    taken: set[int] = set()
    for score, order, at, unit in fits:
        if at not in taken and best.setdefault(order, score) == score:
            taken.add(at)
            places.setdefault(spec.columns[order], []).append((at, unit))
    return {column: places[column] for column in spec.columns if column in places}


def in_scenarios(table: Table, specs: Sequence[TableSpec]) -> dict[str, Places]:
    """Where a table of scenarios has the further columns that a policy reads."""
    headers: dict[int, Sequence[str]] = {at: (c.label, c.header) for at, c in enumerate(table.columns)}
    return {spec.name: _places(spec, headers) for spec in specs if spec.in_scenarios}


def side_row(cells: Sequence[Cell], places: Places) -> dict[str, Datum]:
    return {column.name: _datum(cells, column, own) for column, own in places.items()}


def _datum(cells: Sequence[Cell], column: ColumnSpec, places: list[tuple[int, str]]) -> Datum:
    first, *others = (read_datum(cells[at], column, unit) for at, unit in places)
    if rival := next((other for other in others if other.value != first.value), None):
        return Datum(None, first.cell, first.text, f"differs from {rival.cell}, which has the same header")
    return first


def take_tables(
    sheets: Sequence[Sheet], specs: Sequence[TableSpec], is_study: Callable[[Sheet], bool]
) -> DeclaredTables:
    """Their cells are blank afterwards, so that nothing else takes them for scenarios."""
    found = DeclaredTables(tuple(specs))
    on_worksheet = {c.headers[0] for spec in specs if spec.in_scenarios for c in spec.columns}
    specs = [spec for spec in specs if not spec.in_scenarios]
    on_show: set[str] = set()
    for sheet in sorted(sheets, key=lambda each: each.hidden) if specs else ():
        headers = list(_headers(sheet, specs))
        bodies = [_body(sheet, header, headers[at + 1 :]) for at, header in enumerate(headers)]
        for header, body in zip(headers, bodies, strict=True):
            title, first = header.spec.title, sheet.rows[header.row][header.columns[0]].address
            _, *needed = (column.headers[0] for column in header.spec.columns if not column.optional)
            if on_worksheet.issuperset(needed) and _holds_scenarios(sheet, header, body, is_study):
                continue  # A table `from scenarios` reads these columns, and they must not count twice.
            if sheet.hidden and header.spec.name in on_show:
                message = f'The hidden sheet "{sheet.name}" has another table "{title}", and was left out.'
                found.remarks.append(Remark(message=message, cells=(first,)))
            elif rows := list(_rows(sheet, header, body, found.remarks)):
                found.rows[header.spec.name] += rows
                found.layouts.append(f'the table "{title}" ({first})')
                found.sheets.add(sheet)
                on_show.update([] if sheet.hidden else [header.spec.name])
        for header, body in zip(headers, bodies, strict=True):
            if not _holds_scenarios(sheet, header, body, is_study):
                for r in range(header.row, body.stop):
                    for c in header.columns:
                        sheet.rows[r][c] = Cell("", sheet, r, c)
    return found


def _headers(sheet: Sheet, specs: Sequence[TableSpec]) -> Iterator[_Header]:
    known = {wording for spec in specs for column in spec.columns for wording in wordings(column)}
    for r, row in enumerate(sheet.rows):
        texts = {
            c: cell.value
            for c, cell in enumerate(row)
            if isinstance(cell.value, str) and 0 < len(cell.value) < _LONGEST_HEADER and cell.column == c
        }
        if all(known.isdisjoint(header_forms(text)) for text in texts.values()):
            continue
        names: dict[int, Sequence[str]] = {c: _under_group(sheet, r, c, text) for c, text in texts.items()}
        has_text = list(map(bool, row))
        spans = [list(run) for is_filled, run in groupby(range(len(row)), has_text.__getitem__) if is_filled]
        runs = [range(span[0], span[-1] + 1) for span in spans]
        for spec in specs:
            # Tables may stand side by side, or one may have a gap in its headers.
            whole = [range(runs[0].start, runs[-1].stop)]
            yield from list(_fitting(spec, r, runs, names)) or _fitting(spec, r, whole, names)


def _under_group(sheet: Sheet, row: int, column: int, text: str) -> list[str]:
    above = sheet.at(row - 1, column)
    return [text, f"{above.text} {text}"] if above and len(above.text) < _LONGEST_HEADER else [text]


def _fitting(
    spec: TableSpec, row: int, runs: list[range], names: dict[int, Sequence[str]]
) -> Iterator[_Header]:
    for run in runs:
        places = _places(spec, {c: names[c] for c in run if c in names})
        if all(column.optional or column in places for column in spec.columns):
            yield _Header(spec, row, run, places)


def _body(sheet: Sheet, header: _Header, later: list[_Header]) -> range:
    """Up to the next table. Blank rows alone do not end it, since people use them to set groups apart."""
    left, right = header.columns.start, header.columns.stop
    below = (h.row for h in later if h.row > header.row and h.columns.start < right and left < h.columns.stop)
    end, after_gap = next(below, len(sheet.rows)), False
    for r in range(header.row + 1, end):
        cells = filled(sheet.rows[r][left:right])
        if len(cells) > 1 and after_gap and _is_another_header(sheet.rows[r], header):
            return range(header.row + 1, r)
        after_gap = not cells or (after_gap and len(cells) == 1)
    return range(header.row + 1, end)


def _is_another_header(row: list[Cell], header: _Header) -> bool:
    """It has words where values belong, and no value."""
    data = [
        read_datum(row[at], column, unit)
        for column, ((at, unit), *_) in header.places.items()
        if column.kind != "text" and not row[at].fault and not row[at].marks.struck
    ]
    has_figures = any(cell.quantity for cell in row[header.columns.start : header.columns.stop])
    return not has_figures and any(d.problem for d in data) and all(d.value is None for d in data)


def _rows(sheet: Sheet, header: _Header, body: range, remarks: list[Remark]) -> Iterator[SideRow]:
    places, above = header.places, dict[str, Datum]()
    left_out: list[str] = []
    for r in body:
        row = sheet.rows[r]
        cells = filled(row[at] for found in places.values() for at, _ in found)
        if all(cell.row < r for cell in cells):
            continue
        if r == body.start and all(_UNIT.fullmatch(cell.text) or cell.row < r for cell in cells):
            places = {c: [(at, _unit_in(row[at], r) or u) for at, u in own] for c, own in places.items()}
            continue
        data = side_row(row, places)
        if _is_aside(cells, row, header):
            left_out.append(cells[0].address)
            # A line that names a group stands for the rows under it.
            above |= {c.name: data[c.name] for c in places if c.fills_down and data[c.name].value}
            continue
        is_new_group = False
        for column, ((at, _), *_) in places.items():
            name = column.name
            if name in above and (
                is_word(row[at], "ditto") or (column.fills_down and not row[at] and not is_new_group)
            ):
                data[name] = above[name]
            elif column.fills_down and name in above and data[name].value != above[name].value:
                is_new_group = True  # What stands to its right belongs to the new group, or is blank.
            elif is_word(row[at], "ditto"):
                data[name] = replace(data[name], value=None, problem="has nothing above it to repeat")
        above = dict(data)
        yield data
    what = f'of the table "{header.spec.title}"'
    remarks += remark(
        left_out,
        f"One line {what} is a heading, a note, a total or struck through, and is not one of its rows.",
        f"{{}} lines {what.replace('{', '(')} are headings, notes, totals or struck through, and not rows.",
    )


def _unit_in(cell: Cell, row: int) -> str:
    return cell.text[1:-1] if cell.row == row else ""


def _is_aside(cells: list[Cell], row: list[Cell], header: _Header) -> bool:
    if all(cell.marks.struck for cell in cells):
        return True
    words = [cell for cell in cells if not cell.quantity]
    if len(words) == 1 and _TOTAL.match(words[0].text) and len(words[0].text) < 20:
        return True
    if len(cells) > 1 or not words:
        return False
    # One short name may be a row whose figures are still to come, which must not pass unseen.
    cell = cells[0]
    column = next((c for c, own in header.places.items() if own[0][0] == cell.column), None)
    is_merged = cell.column + 1 < len(row) and row[cell.column + 1] is cell
    after = cell.sheet.at(cell.row + 1, cell.column)
    heads_group = column is not None and column.fills_down and after is not None and not after
    stands_apart = not filled(cell.sheet.rows[cell.row - 1][header.columns.start : header.columns.stop])
    return is_merged or heads_group or stands_apart or len(cell.text) > 40


def _holds_scenarios(sheet: Sheet, header: _Header, body: range, is_study: Callable[[Sheet], bool]) -> bool:
    """A LOPA worksheet may have the declared columns among its own. It is then read both ways."""
    declared = {at for own in header.places.values() for at, _ in own}
    if len(header.columns) - len(declared) < 3:
        return False
    rows = sheet.rows[max(0, header.row - 1) : min(body.stop, header.row + _SAMPLE)]
    rest = Sheet.of(sheet.name, [[row[c].value for c in header.columns if c not in declared] for row in rows])
    return is_study(rest)
