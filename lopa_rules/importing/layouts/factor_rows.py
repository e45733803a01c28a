"""Tables with a row for each factor, whose type column says which is the cause and which the target."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from lopa_rules.importing.layouts.tables import Column, Table
from lopa_rules.importing.values.cells import NO_CELL, Cell
from lopa_rules.importing.values.headers import wording

# For each kind of line that is no credit: the headers of its words and of its number, in order of precedence.
_HEADERS = {
    "unmitigated": ("", "Unmitigated frequency"),
    "target": ("", "Target frequency"),
    "mitigated": ("", "Mitigated frequency"),
    "gap": ("", "Required risk reduction"),
    "recommendation": ("Recommendation", ""),
    "severity": ("Severity", ""),
    "consequence": ("Consequence", ""),
    "cause": ("Initiating event", "Initiating event frequency"),
}
_LEADING = ("consequence", "severity", "cause")
_SAMPLE = 60


def spread_factors(table: Table) -> Table:
    """The table with columns of their own for the cause, the target and the results; any other as it is."""
    for at in range(len(table.columns)):
        if (places := _words_and_number(table, at)) and (
            starts := _starts([_kind(r[at]) for r in table.rows])
        ):
            return _spread(table, at, *places, starts)
    return table


def _kind(cell: Cell) -> str:
    said = wording(cell.text) if isinstance(cell.value, str) and len(cell.value) < 40 else None
    if said is None or not said.is_label:
        return ""
    concepts = said.concepts | ({"gap"} if "required" in said.concepts else set())
    is_credit = concepts & {"layer", "modifier", "named_modifier"} and "frequency" not in concepts
    return "" if is_credit and "gap" not in concepts else next((k for k in _HEADERS if k in concepts), "")


def _words_and_number(table: Table, at: int) -> tuple[int, int] | None:
    """If this is the type column: the two that the causes' lines share with the layers' lines."""
    rows = table.rows[:_SAMPLE]
    causes = [row for row in rows if _kind(row[at]) == "cause"]
    if not causes:
        return None
    layers = [r for r in rows if not _kind(r[at]) and wording(r[at].text).concepts & {"layer", "layer_kind"}]
    later = [place for place in range(at + 1, len(table.columns)) if table.columns[place].letter]
    numbers = [p for p in later if all(any(row[p].quantity for row in own) for own in (causes, layers))]
    texts = [p for p in later if p not in numbers and any(row[p] and not row[p].quantity for row in causes)]
    if len(numbers) != 1 or not texts:
        return None
    return max(texts, key=lambda place: sum(len(row[place].text) for row in causes)), numbers[0]


def _starts(kinds: list[str]) -> list[int]:
    """Each scenario opens with the same kind of line, and has one cause."""
    starts = [at for at, kind in enumerate(kinds) if kind and kind == kinds[0]]
    runs = (kinds[start:end] for start, end in pairwise([*starts, len(kinds)]))
    return starts if all(run.count("cause") == 1 for run in runs) else []


def _spread(table: Table, type_at: int, words_at: int, number_at: int, starts: list[int]) -> Table:
    kinds = [_kind(row[type_at]) for row in table.rows]

    def new_columns(wanted: list[str]) -> Iterator[tuple[str, int, Column]]:
        for kind in filter(kinds.__contains__, wanted):
            for header, at in zip(_HEADERS[kind], (words_at, number_at), strict=True):
                if header:
                    yield kind, at, Column(table.columns[at].letter, header)

    before = list(new_columns(list(_LEADING)))
    after = list(new_columns([kind for kind in _HEADERS if kind not in _LEADING]))
    cut = max(words_at, number_at) + 1
    rows = []
    for start, end in pairwise([*starts, len(kinds)]):
        lines = dict(zip(kinds[start:end], table.rows[start:end], strict=True))
        lead, tail = (
            [lines[k][at] if k in lines else NO_CELL for k, at, _ in new] for new in (before, after)
        )
        for kind, row in zip(kinds[start:end], table.rows[start:end], strict=True):
            factor = [NO_CELL] * (cut - type_at) if kind else row[type_at:cut]
            rows.append([*row[:type_at], *lead, *factor, *tail, *row[cut:]])
    old = list(table.columns)
    if "frequency" in wording(old[number_at].label).concepts:  # the frequencies have moved out of it
        old[number_at] = old[number_at]._replace(label="PFD")
    columns = [
        *old[:type_at],
        *(c for *_, c in before),
        *old[type_at:cut],
        *(c for *_, c in after),
        *old[cut:],
    ]
    return replace(table, columns=columns, rows=rows, starts=starts)
