"""The header rows of a sheet as a mapping knows them, whether or not detection would find them."""

from lopa_rules.importing.layouts.header_rows import find_headers, header_columns
from lopa_rules.importing.mapping.model import NUMBER_ROLES, Mapping, TableMapping
from lopa_rules.importing.mapping.places import ALIKE, likeness, name_of
from lopa_rules.importing.values.cells import Sheet, column_index

_DEEPEST = 4


def mapped_headers(sheet: Sheet, mapping: Mapping) -> list[range]:
    """The headers that the mapping names, and any others, since each ends the table above it."""
    headers = list(find_headers(sheet))
    for wanted in mapping.tables:
        if wanted.layout != "rows" or not wanted.has_headers:
            continue
        stated = _stated(wanted)
        if stated and wanted.is_for(sheet.name) and _fit(sheet, stated, wanted) >= ALIKE:
            best = max((_fit(sheet, h, wanted) for h in headers if _overlap(h, stated)), default=0)
            headers = _with(headers, [stated] if _fit(sheet, stated, wanted) >= best else [])
        headers = _with(headers, _searched(sheet, wanted, headers))
    return headers


def header_by_position(sheet: Sheet, wanted: TableMapping) -> range | None:
    """For a mapping that gives only letters. The range is empty where the table has no header."""
    if stated := _stated(wanted):
        return stated if stated.stop <= len(sheet.rows) else None
    numbers = [column_index(c.column) for c in wanted.columns if c.role in NUMBER_ROLES]
    for number in range(len(sheet.rows)):
        if any((cell := sheet.at(number, at)) and (cell.quantity or cell.fault) for at in numbers):
            above = next(find_headers(sheet), None)
            return above if above and above.start < number else range(number, number)
    return None


def _stated(wanted: TableMapping) -> range:
    return range(min(wanted.header_rows) - 1, max(wanted.header_rows)) if wanted.header_rows else range(0)


def _fit(sheet: Sheet, rows: range, wanted: TableMapping) -> float:
    is_inside = rows.start >= 0 and rows.stop <= len(sheet.rows)
    return likeness(header_columns(sheet, rows), wanted) if is_inside else 0


def _overlap(a: range, b: range) -> bool:
    return a.start < b.stop and b.start < a.stop


def _with(headers: list[range], better: list[range]) -> list[range]:
    taken = {row for header in better for row in header}
    return sorted([h for h in headers if taken.isdisjoint(h)] + better, key=lambda header: header.start)


def _searched(sheet: Sheet, wanted: TableMapping, known: list[range]) -> list[range]:
    """Further places where the mapping's own labels stand in a row."""
    labels = {
        name_of(label)
        for column in wanted.columns
        for label in (column.header, *column.header.split(" / "))
        if label
    }
    texts = {cell.value for row in sheet.rows for cell in row if isinstance(cell.value, str)}
    spellings = {text for text in texts if 0 < len(text) < 150 and name_of(text) in labels}
    enough = max(1, len({column.header for column in wanted.columns if column.header}) // 3)
    if len(spellings) < enough:
        return []
    fitting: dict[tuple[object, ...], bool] = {}
    settled: set[int] = set()
    for header in known:
        words = tuple(cell.value for row in sheet.rows[header.start : header.stop] for cell in row)
        if words not in fitting:
            fitting[words] = _fit(sheet, header, wanted) >= ALIKE
        settled.update(header if fitting[words] else ())
    depths = [len(_stated(wanted))] if wanted.header_rows else range(1, _DEEPEST + 1)
    found = []
    for number, row in enumerate(sheet.rows):
        if number not in settled and sum(cell.value in spellings for cell in row) >= enough:
            around = [range(number - up, number - up + depth) for depth in depths for up in range(depth)]
            best = max(around, key=lambda rows: _fit(sheet, rows, wanted))
            if _fit(sheet, best, wanted) >= ALIKE and settled.isdisjoint(best):
                found.append(best)
                settled.update(best)
    return found
