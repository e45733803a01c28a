"""Targets that stand in no table of their own: in a heading, a note, or a few lines beside the worksheet."""

import re
from collections.abc import Iterator

from lopa_rules.importing.building.criteria import Criterion, names_in
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.values.answers import says
from lopa_rules.importing.values.cells import Cell, Sheet, filled
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.quantities import Quantity, plain_value
from lopa_rules.importing.values.sums import Mention, mentions
from lopa_rules.study.prose import key
from lopa_rules.study.scenario_facts import category_of
from lopa_rules.study.values import Value

_LOOSEST, _MOST_ROWS = 0.1, 80
_OTHERS = {"cause", "pfd", "mitigated", "unmitigated", "layer", "named_modifier", "total", "gap"}
_CODE = re.compile(r"\b(?:[A-Z]{1,3}-?\d{1,2}|\d{1,2}|[A-Z]|[IVX]{2,4})\b(?![.,]\d)")
_CLAUSE_END = re.compile(r"[;\n]|\.\s|\.$")


def loose_criteria(sheets: list[Sheet], scenarios: list[Table]) -> list[Criterion]:
    """One with no names is for every scenario."""
    read = {(cell.sheet, cell.row, cell.column) for table in scenarios for cell in _in_scenarios(table)}
    found: list[Criterion] = []
    for sheet in sheets:
        rows = sheet.rows if len(sheet.rows) <= 2 * _MOST_ROWS else sheet.rows[:40] + sheet.rows[-40:]
        for cell in filled(cell for row in rows for cell in row):
            if (sheet, cell.row, cell.column) not in read:
                found += _beside_words(cell, cell.quantity) if cell.quantity else _in_sentence(cell)
    return found


def _in_scenarios(table: Table) -> Iterator[Cell]:
    """Criteria under a table may have been cut with it. They have fewer numbers than its rows."""
    for row in (*table.rows[:_MOST_ROWS], *table.rows[-_MOST_ROWS:]):
        cells = [
            cell
            for cell, column in zip(row, table.columns, strict=True)
            if column.letter or column.line is not None
        ]
        if sum(bool(cell.quantity) for cell in cells) > 1 or len(filled(cells)) > 5:
            yield from cells


def _criterion(texts: list[str], heading: str, cell: Cell, number: float) -> Criterion:
    names = frozenset(name for text in texts for name in names_in(text)[: 1 if len(text) > 40 else 3])
    category = category_of(heading, initials=False)
    described = category or category_of(" ".join(texts), initials=False)
    target = Value(number, cell.address, cell.text if cell.quantity else f"{number:g}")
    return Criterion(names, frozenset(names_in(heading)), category, described, target)


def _beside_words(cell: Cell, quantity: Quantity) -> Iterator[Criterion]:
    rows = cell.sheet.rows
    column = (rows[r][cell.column] for r in range(cell.row - 1, max(-1, cell.row - 12), -1))
    above = [other.text for other in filled(column) if not other.quantity and len(other.text) < 90][:2]
    over = frozenset(concept for text in above for concept in sense(text).concepts)
    number = plain_value(quantity)
    if not quantity.unit and number >= 100 and "years_between" in over:
        number = 1 / number
    left = _labels(cell)
    if not 0 < number <= _LOOSEST or not left or cell.marks.struck:
        return
    own = sense(left[0][-120:]).concepts
    is_harm = any(says(text, "harm") for text in left)
    if "target" in own and not own & (_OTHERS - {"cause", "mitigated"}):
        yield _criterion(left[1:] + _CODE.findall(left[0])[:1] * ("severity" in own), "", cell, number)
        if is_harm:
            yield _criterion(left, "", cell, number)
    elif "target" in over | sense(cell.sheet.name).concepts or (is_harm and not (over | own) & _OTHERS):
        yield _criterion(left, above[0] if above else "", cell, number)


def _labels(cell: Cell) -> list[str]:
    """What stands to its left, the nearest first, as far as a gap or another table."""
    found: list[Cell] = []
    for other in reversed(cell.sheet.rows[cell.row][: cell.column]):
        is_figure = other.quantity and (other.quantity.unit or other.quantity.shown % 1)
        if found and (not other or is_figure):
            break
        if other and other is not cell and not is_figure:
            found.append(other)
    return [other.text for other in filled(found)][:4]


def _in_sentence(cell: Cell) -> Iterator[Criterion]:
    if not isinstance(cell.value, str) or len(cell.value) < 12 or cell.marks.struck:
        return
    every = mentions(cell.value, cell.sheet.decimal_comma)
    rates = [
        m
        for m in every
        if plain_value(m.quantity) <= (1e-2 if m.typed[-1].isalpha() or "e" in m.typed.lower() else 1e-3)
    ]
    if not rates:
        return
    beside = " ".join(_labels(cell)[:1])
    clauses = [beside, *(m.before[-100:] for m in rates), *(m.after[:60] for m in rates)]
    is_named = any("target" in sense(clause).concepts for clause in clauses)
    if len(rates) == 1 and is_named:
        clause = _CLAUSE_END.split(rates[0].before)[-1]
        codes = _CODE.findall(clause)[-1:] if "severity" in sense(clause[-100:]).concepts else []
        yield _criterion(codes + names_in(beside)[:1] * bool(codes), "", cell, plain_value(rates[0].quantity))
    elif len(rates) > 1 and (is_named or says(cell.value, "harm")):
        name_follows = all(re.match(r"\s*(?:for|if|where|when|\()", m.after) for m in rates)
        for mention in rates:
            yield _criterion(
                _names_by(mention, follows=name_follows), "", cell, plain_value(mention.quantity)
            )


def _names_by(mention: Mention, *, follows: bool) -> list[str]:
    """The codes and phrases in the clause of "Class B (serious injury) 1E-4"."""
    clauses = [
        clause for clause in _CLAUSE_END.split(mention.after if follows else mention.before) if key(clause)
    ]
    clause = (clauses or [""])[0 if follows else -1]
    clause = re.sub(
        r"^\W*(?:(?:for|if|where|when|and|an?)\b\s*)*|\b(?:is|at|of|and)\W*$",
        "",
        clause.rpartition(": ")[2] or clause,
    )
    parts = [part.strip() for part in re.split(r"[,()=:]", clause) if key(part)]
    return [*_CODE.findall(clause)[:1], *parts]
