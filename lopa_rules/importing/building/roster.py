"""The team, from an attendance table or a list under a heading. Names are left in the workbook."""

import re
from collections.abc import Callable, Sequence
from itertools import takewhile

from lopa_rules.importing.values.cells import Cell, filled

Rows = Sequence[list[Cell]]

_NO = frozenset({"no", "n", "-", "absent", "false"})
_ATTENDED = re.compile(r"attend|present|session|\bday\b|\d", re.I)
_LONGEST_HEADER = 30


def read_roster(rows: Rows, kind_of: Callable[[str], str | None]) -> Cell | None:
    """The roles as one text, at the first of their cells. `kind_of` gives "team", "role" or "absent"."""
    for at, row in enumerate(rows):
        cells = filled(row)
        if not cells or any(len(cell.text) > _LONGEST_HEADER for cell in cells):
            continue
        columns = [cell.column for cell in cells if kind_of(cell.text) == "role"]
        headings = [cell.text for above in rows[max(at - 2, 0) : at + 1] for cell in filled(above)[:1]]
        # A table of signatures has roles too, and is not the team.
        if not any(kind_of(text) == "team" for text in (cells[0].sheet.name, *headings) if len(text) < 60):
            continue
        if kind_of(cells[0].text) == "team" and ("role" in cells[0].text.lower() or not columns):
            columns = sorted({cells[0].column, *columns}) if columns or len(cells) == 1 else []
            if len(cells) == 1 and _has_roles(rows[at + 1 : at + 3], kind_of):
                continue
        marks = [cell.column for cell in cells if _ATTENDED.search(cell.text) and cell.column not in columns]
        body = _body(rows[at + 1 :], columns)
        # An attendance column that nobody filled in says nothing of who came.
        marks = [column for column in marks if any(line[column] for line in body)]
        members = [
            own
            for line in body
            if _took_part(line, marks, kind_of) and (own := filled(line[column] for column in columns))
        ]
        if len(members) > 1:
            return members[0][0].holding("; ".join(dict.fromkeys(map(_described, members))))
    return None


def _body(rows: Rows, columns: list[int]) -> Rows:
    return list(takewhile(lambda row: any(row[column] for column in columns), rows))


def _has_roles(rows: Rows, kind_of: Callable[[str], str | None]) -> bool:
    return any(kind_of(c.text) == "role" and len(c.text.split()) < 3 for row in rows for c in filled(row))


def _took_part(row: list[Cell], marks: list[int], kind_of: Callable[[str], str | None]) -> bool:
    cells = filled(row)
    if any(cell.marks.struck for cell in cells):
        return False
    if marks:
        said = (row[at].text for at in marks if row[at])
        return any(text.lower() not in _NO and kind_of(text) != "absent" for text in said)
    return all(kind_of(cell.text) != "absent" for cell in cells)


def _described(cells: list[Cell]) -> str:
    first, *rest = (" ".join(cell.text.split()) for cell in cells)
    return f"{first} ({', '.join(rest)})" if rest else first
