"""Tables on one template, joined so that all their rows bear on what a column means."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import islice

from lopa_rules.importing.layouts.headings import is_heading_row
from lopa_rules.importing.layouts.lines import lines_of
from lopa_rules.importing.layouts.reshaping import continued, narrowed
from lopa_rules.importing.layouts.rows import row_tables
from lopa_rules.importing.layouts.tables import Table, combined
from lopa_rules.importing.values.cells import Sheet


def header_tables(sheets: Iterable[Sheet]) -> list[Table]:
    """Every table under a header. A sheet with none may go on with the last table of the sheet before."""
    found: list[Table] = []
    for sheet in sheets:
        last = found[-1] if found else None
        if last and (longer := continued(last, sheet)):
            found[-1] = longer
        else:
            found += row_tables(sheet) or _under_long_headers(sheet)
    return list(map(narrowed, pooled(found)))


def _under_long_headers(sheet: Sheet) -> list[Table]:
    """A header that describes each layer in full has too few known words to be found by them."""
    lines = list(islice(lines_of(sheet), 40))
    wide = (
        line
        for at, line in enumerate(lines[:20])
        if len(line.own) > 5 and is_heading_row(line, lines[at + 1 : at + 14])
    )
    return next((row_tables(sheet, [range(line.row, line.row + 1)]) for line in wide), [])


def pooled(tables: Iterable[Table]) -> list[Table]:
    alike: defaultdict[object, list[Table]] = defaultdict(list)
    for table in tables:
        if table.layout == "rows":
            alike[tuple(column for column in table.columns if column.letter and column.header)].append(table)
        else:
            matches = (name for name, group in alike.items() if _share_labels(table, group[0]))
            alike[next(matches, id(table))].append(table)
    return [combined(group) for group in alike.values()]


def _share_labels(table: Table, other: Table) -> bool:
    labels = {column.label for column in table.columns}
    shared = labels & {column.label for column in other.columns}
    return table.layout == other.layout and len(shared) >= 0.4 * min(len(labels), len(other.columns))
