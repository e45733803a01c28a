"""The contest between readings of one sheet: those that together explain the most stand."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from lopa_rules.importing.detection.asides import describes_layers, home_sheets
from lopa_rules.importing.detection.readings import Candidate
from lopa_rules.importing.layouts.tables import START, Table
from lopa_rules.importing.mapping.model import NUMBER_ROLES
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Cell, Sheet, filled
from lopa_rules.importing.values.packed import quantities

_PLAINER = 1.06
"""Of two readings that explain as much, the one of the table as it stands is easier to check and to map."""
_JUNK = 4.0
"""What almost any table of numbers scores."""


def rows_of(table: Table) -> list[Cell]:
    """A cell of each row, on the sheet that the row is from."""
    start = next(
        (at for at, column in enumerate(table.columns) if column.line == START and not column.part), None
    )
    return [
        row[start] if start is not None else next((c for c in row if c.sheet.rows), row[0])
        for row in table.rows
    ]


class _Claim(NamedTuple):
    """A reading's claim to part of a sheet."""

    worth: float
    places: set[tuple[int, int]]
    candidate: Candidate


def best_on_each_sheet(candidates: list[Candidate]) -> list[Candidate]:
    """On each sheet, the readings that together explain the most and share no row."""
    claims: defaultdict[Sheet, list[_Claim]] = defaultdict(list)
    for each in candidates if len(candidates) > 1 else ():
        for sheet, claim in _claims(each):
            claims[sheet].append(claim)
    won: defaultdict[int, set[Sheet]] = defaultdict(set)
    for sheet, own in claims.items():
        own.sort(key=lambda claim: -claim.worth)
        for claim in max((_team(seed, own) for seed in own[:6]), key=lambda team: sum(c.worth for c in team)):
            won[id(claim.candidate)].add(sheet)
    kept = (on_sheets(each, won[id(each)]) for each in candidates)
    return list(filter(None, kept)) if claims else candidates


def _claims(each: Candidate) -> Iterator[tuple[Sheet, _Claim]]:
    """Each number that it explains counts once, and for more where the sums work."""
    table = each.plan.table
    used = [
        at for at, column in enumerate(each.plan.columns) if column.notation or column.role in NUMBER_ROLES
    ]
    cells: defaultdict[Sheet, set[tuple[int, int]]] = defaultdict(set)
    terms: Counter[Sheet] = Counter()
    for cell in filled(row[at] for row in table.rows for at in used):
        terms[cell.sheet] += bool(cell.quantity) or len(quantities(cell))
        cells[cell.sheet].add((cell.row, cell.column * ("panels" in table.steps)))
        cells[cell.sheet].add((cell.row, cell.column))
    letters = [column.letter for column in table.columns if column.letter]
    is_plain = table.layout == "rows" and (table.steps or len(set(letters)) == len(letters))
    plainness = (
        _PLAINER
        + 0.01 * (("lists" in table.steps) - ("sums" in table.steps))
        - 0.03 * ("joined" in table.steps)
        if is_plain
        else 0.95
        if letters
        else 1
    )
    # A plain table whose headers name every part stands even where no result bears it out.
    is_sound = is_plain and each.is_named and describes_layers(each) and each.plan.all("cause")
    quality = (
        (0.4 + 0.6 * max(each.proven * (1 if each.states_results or is_plain else 0.6), 0.5 * bool(is_sound)))
        * max(0.1, each.merit + 1.5 * bool(is_sound) - _JUNK)
        * plainness
    )
    for sheet in table.sheets:
        count = terms.total() if "joined" in table.steps else terms[sheet]
        yield sheet, _Claim(quality * count, cells[sheet], each)


def _team(seed: _Claim, claims: list[_Claim]) -> list[_Claim]:
    team, taken = [seed], set(seed.places)
    for claim in claims:
        if claim is not seed and claim.worth > 0 and taken.isdisjoint(claim.places):
            team.append(claim)
            taken |= claim.places
    return team


def on_sheets(each: Candidate, sheets: set[Sheet]) -> Candidate | None:
    table = each.plan.table
    if sheets.issuperset(home_sheets(table)):
        return each
    if sheets.isdisjoint(home_sheets(table)):
        return None
    kept = [at for at, cell in enumerate(rows_of(table)) if cell.sheet in sheets]
    starts = set(table.starts)
    part = replace(
        table,
        sheets=[sheet for sheet in table.sheets if sheet in sheets],
        rows=[table.rows[at] for at in kept],
        starts=[number for number, at in enumerate(kept) if at in starts],
    )
    plan, *rivals = (Plan(part, "scenarios", plan.columns) for plan in (each.plan, *each.rivals))
    return replace(each, plan=plan, rivals=rivals, scenarios=each.scenarios * len(kept) // len(table.rows))
