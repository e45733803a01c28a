"""What every layout is reshaped into: named columns over rows of cells."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet

Layout = Literal["rows", "columns", "forms", "blocks"]
Step = Literal[
    "narrowed", "panels", "continued", "ticks", "sums", "lists", "joined", "sorted", "turned", "formulas"
]

START = 0
"""The `line` of the initiating frequency."""
WIDEST = 600
"""The most columns that detection takes on."""


class Column(NamedTuple):
    letter: str
    """Its column on the sheet. Empty for a labelled value that stands beside the table."""
    label: str
    group: str = ""
    """The headings above the label."""
    legend: str = ""
    """What a key elsewhere on the sheet says that the label stands for."""
    occurrence: int = 0
    """Counts columns that are otherwise alike."""
    line: int | None = None
    """In a block, a number and the words that go with it have the same."""
    part: str = ""
    """Of a line: "words" for its description and "detail" for what else is said of it; "" for its number."""

    @property
    def header(self) -> str:
        return f"{self.group} / {self.label}" if self.group and self.label else self.label or self.group


@dataclass
class Table:
    layout: Layout
    sheets: list[Sheet]
    columns: list[Column]
    rows: list[list[Cell]]
    starts: list[int]
    """Rows that cannot continue the row above. In forms and columns, each begins one scenario."""
    header_rows: tuple[int, ...] = ()
    title: str = ""
    """The line above the header."""
    keys: dict[Sheet, dict[str, list[Cell]]] = field(default_factory=dict)
    """Each sheet's legend: the cells that explain each short name, by `key(name)`."""
    steps: tuple[Step, ...] = ()
    """How it was reshaped after it was cut from its sheet."""

    @property
    def place(self) -> str:
        names = ", ".join(dict.fromkeys(sheet.name for sheet in self.sheets))
        return "" if not names else f"sheet{'s' * (len(self.sheets) > 1)} {names}"


def numbered(columns: Iterable[Column]) -> list[Column]:
    seen: Counter[Column] = Counter()
    unique = []
    for column in columns:
        unique.append(column._replace(occurrence=seen[column]))
        seen[column] += 1
    return unique


def combined(tables: Sequence[Table]) -> Table:
    """Tables on one template as one, so that all their rows bear on what a column means."""
    first = tables[0]
    if len(tables) == 1:
        return first
    columns = list(first.columns)
    known = set(columns)
    for table in tables[1:]:
        for before, column in zip([None, *table.columns], table.columns, strict=False):
            if column not in known:
                columns.insert(columns.index(before) + 1 if before else 0, column)
                known.add(column)
    sheets = list(dict.fromkeys(sheet for table in tables for sheet in table.sheets))
    whole = Table(
        first.layout,
        sheets,
        columns,
        [],
        [],
        first.header_rows,
        first.title,
        steps=max(table.steps for table in tables),
    )
    for table in tables:
        whole.keys |= table.keys
        whole.starts += [start + len(whole.rows) for start in table.starts]
        if table.columns == columns:
            whole.rows += table.rows
        else:
            own = {column: at for at, column in enumerate(table.columns)}
            places = [own.get(column) for column in columns]
            whole.rows += ([NO_CELL if at is None else row[at] for at in places] for row in table.rows)
    return whole
