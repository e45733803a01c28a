"""Which of a workbook's tables hold what: every layout proposes, and the best reading of each sheet stands."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.loose_criteria import loose_criteria
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.detection.asides import describes_layers, home_sheets, is_lopa, left_alone, lesser, other_study
from lopa_rules.importing.detection.criteria_tables import sideways_criteria
from lopa_rules.importing.detection.evidence.words import settle_by_header
from lopa_rules.importing.detection.readings import Candidate, read_as_scenarios
from lopa_rules.importing.detection.side_tables import side_plan
from lopa_rules.importing.layouts.blocks import block_tables, pages_of, turned_pages
from lopa_rules.importing.layouts.pooling import header_tables
from lopa_rules.importing.layouts.reshaping import panels, reshaped
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.drafts import blank_drafts, having
from lopa_rules.importing.mapping.model import NUMBER_ROLES
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Cell, Sheet, filled
from lopa_rules.importing.values.notations import Notation
from lopa_rules.importing.values.packed import quantities
from lopa_rules.importing.values.standing import standing_of
from lopa_rules.study.models import Remark

_PLAINER = 1.06
"""Of two readings that explain as much, the one of the table as it stands is easier to check and to map."""
_JUNK = 4.0
"""What almost any table of numbers scores."""
_LONG = 120


@dataclass
class Detected:
    sheets: list[Sheet]
    """Those that belong to the study."""
    plans: list[Plan] = field(default_factory=list)
    rivals: dict[int, list[Plan]] = field(default_factory=dict)
    """Close runners-up, by the identity of the plan."""
    unread: list[Table] = field(default_factory=list)
    """Tables that look like scenarios, but in which no initiating frequency was found."""
    left_alone: list[Sheet] = field(default_factory=list)
    accounted_for: set[Sheet] = field(default_factory=set)
    remarks: list[Remark] = field(default_factory=list)
    not_imported: list[Remark] = field(default_factory=list)
    looks_like: str = ""


def holds_scenarios(sheet: Sheet) -> bool:
    return any(plan.holds == "scenarios" for plan in detect([sheet], []).plans)


def detect(sheets: list[Sheet], bound: list[Plan]) -> Detected:
    """With plans that a mapping has `bound`, it only looks for scenarios that those leave out."""
    found = _Workbook(sheets).detected()
    return _beside_mapping(found, sheets, bound) if bound else found


class _Workbook:
    def __init__(self, sheets: list[Sheet]) -> None:
        self._sheets = sheets
        self._sides = [plan for sheet in sheets for plan in sideways_criteria(sheet)]
        taken = {(plan.table.sheets[0], plan.table.header_rows[-1]) for plan in self._sides}
        self._all = [
            t for t in header_tables(sheets) if all((t.sheets[0], row) not in taken for row in t.header_rows)
        ]
        self._tables: list[Table] = []
        for table in self._all:
            own = [plan for panel in panels(table) if (plan := side_plan(panel))] or list(
                filter(None, [side_plan(table)])
            )
            self._sides += own
            self._tables += [table] * (not own or own[0].table is not table)
        self._sides = [self._with_proven_notation(plan) for plan in self._sides]

    def _read(self, table: Table, sides: list[Plan]) -> Candidate | None:
        # Lines of a form can look like the header of a small table.
        apart = [
            plan
            for plan in sides
            if plan.holds == "criteria"
            or (table.layout == "rows" and "joined" not in table.steps)
            or plan.table.sheets[0] not in table.sheets
        ]
        register = Register([plan for plan in apart if plan.holds == "register"])
        criteria = Criteria(
            [p for p in apart if p.holds == "criteria"], lambda: loose_criteria(self._sheets, [table])
        )
        return read_as_scenarios(table, register, criteria)

    def _with_proven_notation(self, plan: Plan) -> Plan:
        """A register of 1s and 2s, in the one notation with which the scenarios' results follow."""
        unsettled = [at for at in plan.all("layer_value") if plan.columns[at].notation is None]
        if plan.holds != "register" or not unsettled:
            return plan

        def trial(notation: Notation) -> tuple[float, Plan]:
            columns = [
                c.model_copy(update={"notation": notation}) if at in unsettled else c
                for at, c in enumerate(plan.columns)
            ]
            own = Plan(plan.table, plan.holds, columns)
            return sum(each.proven for table in self._tables if (each := self._read(table, [own]))), own

        (worse, _), (better, best) = sorted((trial("credits"), trial("rrf")), key=lambda each: each[0])
        return best if better > worse else plan

    def _candidates(self) -> Iterator[Candidate]:
        """Other shapes and other layouts are tried wherever the plain table leaves anything to explain."""
        settled: set[Sheet] = {p.table.sheets[0] for p in self._sides if len(p.table.rows) > _LONG}
        proven: list[Table] = []
        for table in self._tables:
            own = list(filter(None, [self._read(table, self._sides)]))
            is_plain = (
                own
                and len(table.rows) > _LONG
                and own[0].proven >= 0.7
                and is_lopa(own[0])
                and not panels(table)
            )
            settled.update(table.sheets if is_plain else ())
            shapes = reshaped(table, [] if own and _is_proven(own[0]) and describes_layers(own[0]) else self._all)
            own += filter(None, (self._read(other, self._sides) for other in (() if is_plain else shapes)))
            proven += (each.plan.table for each in own if _is_proven(each))
            yield from own
        settled |= _covered(proven, [plan.table for plan in self._sides])
        by_name = {sheet.name: sheet for sheet in self._sheets}
        pages = [page for sheet in self._sheets if sheet not in settled for page in pages_of(sheet, by_name)]
        own = list(filter(None, (self._read(table, self._sides) for table in block_tables(pages))))
        settled.update(sheet for each in own if _is_proven(each) and each.scenarios > 1 for sheet in each.plan.table.sheets)
        strips = block_tables(turned_pages(sheet for sheet in self._sheets if sheet not in settled))
        yield from (*own, *filter(None, (self._read(table, self._sides) for table in strips)))

    def detected(self) -> Detected:
        every = list(self._candidates())
        kind = next(filter(None, map(other_study, self._all)), None)
        chosen = _best_on_each_sheet([each for each in every if is_lopa(each, beside_other_study=bool(kind))])
        found = Detected(self._sheets, looks_like=f"It looks like {kind}. " * bool(kind))
        for each, noun in (
            list(lesser(chosen, {p.table.sheets[0] for p in self._sides if p.holds == "criteria"}))
            if chosen
            else ()
        ):
            chosen.remove(each)
            own = [
                s for s in each.plan.table.sheets if all(s not in other.plan.table.sheets for other in chosen)
            ]
            found.remarks += [
                _left_alone(sheet, noun, whole=False) for sheet in own if sheet not in found.accounted_for
            ]
            found.accounted_for.update(own)
        apart = left_alone(chosen)
        found.accounted_for.update(sheet for sheet in self._sheets if standing_of(sheet))
        found.left_alone, found.sheets = list(apart), [sheet for sheet in self._sheets if sheet not in apart]
        found.remarks += [_left_alone(sheet, noun, whole=True) for sheet, noun in apart.items()]
        order = {sheet: at for at, sheet in enumerate(self._sheets)}
        chosen = [own for each in chosen if (own := _on_sheets(each, set(found.sheets)))]
        chosen.sort(key=lambda each: (order[each.plan.table.sheets[0]], _rows_of(each.plan.table)[0].row))
        read = {
            (cell.sheet, cell.row)
            for each in chosen
            for row in each.plan.table.rows[:_LONG]
            for cell in row
            if cell.quantity
        }
        sides = [
            p
            for p in self._sides
            if p.table.sheets[0] not in apart
            and not _overlaps(
                p.table,
                read,
                {s for each in chosen if each.plan.table.layout == "blocks" for s in each.plan.table.sheets},
                p.holds,
            )
        ]
        found.plans = [each.plan for each in chosen] + sides
        found.rivals = {id(each.plan): each.rivals for each in chosen}
        used = (
            {sheet for each in chosen for sheet in each.plan.table.sheets} | found.accounted_for | set(apart)
        )
        found.unread = [t for t in self._tables if used.isdisjoint(t.sheets) and _lacks_only_frequencies(t)]
        return found


def _is_proven(each: Candidate) -> bool:
    return (
        each.proven >= min(0.85, 1 - 1.1 / max(4, each.scenarios))
        and each.judged >= 0.7
        and is_lopa(each)
        and any(group.is_layer for group in each.plan.groups)
    )


def _covered(proven: list[Table], sides: list[Table]) -> set[Sheet]:
    """The sheets on which these tables leave few numbers over."""
    covered = {sheet for table in proven if len(table.rows) > _LONG for sheet in table.sheets}
    taken = {(c.sheet, c.row) for table in (*proven, *sides) for row in table.rows[:_LONG] for c in row if c}
    for sheet in {sheet for table in proven for sheet in table.sheets} - covered:
        left = (row for number, row in enumerate(sheet.rows) if (sheet, number) not in taken)
        counts = [sum(bool(c.quantity and c.quantity.shown % 1) for c in filled(row)) for row in left]
        covered.update([sheet] * (max(counts, default=0) < 2 and sum(counts) < 8))
    return covered


def _left_alone(sheet: Sheet, noun: str, *, whole: bool) -> Remark:
    hidden = "hidden " * sheet.hidden
    return Remark(
        message=f'The {hidden}sheet "{sheet.name}" looks like {noun}, and {"was left alone" if whole else "gave no scenarios"}.'
    )


def _overlaps(table: Table, read: set[tuple[Sheet, int]], blocks: set[Sheet], holds: str) -> bool:
    own = {(cell.sheet, cell.row) for row in table.rows[:_LONG] for cell in row if cell}
    return holds != "criteria" and (table.sheets[0] in blocks or len(own & read) > len(own) / 2)


def _rows_of(table: Table) -> list[Cell]:
    """A cell of each row, on the sheet that the row is from."""
    start = next(
        (at for at, column in enumerate(table.columns) if column.line == 0 and not column.part), None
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


def _best_on_each_sheet(candidates: list[Candidate]) -> list[Candidate]:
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
    return [own for each in candidates if (own := _on_sheets(each, won[id(each)]))] if claims else candidates


def _claims(each: Candidate) -> Iterator[tuple[Sheet, _Claim]]:
    """Each number that it explains counts once, and for more where the sums work."""
    table = each.plan.table
    used = [
        at for at, column in enumerate(each.plan.columns) if column.notation or column.role in NUMBER_ROLES
    ]
    cells: defaultdict[Sheet, set[tuple[int, int]]] = defaultdict(set)
    terms: Counter[Sheet] = Counter()
    for cell in filled(row[at] for row in table.rows for at in used):
        terms[cell.sheet] += bool(cell.quantity) or len(quantities(cell)) or 0
        cells[cell.sheet].add((cell.row, cell.column * ("panels" in table.steps)))
        cells[cell.sheet].add((cell.row, cell.column))
    letters = [column.letter for column in table.columns if column.letter]
    is_plain = table.layout == "rows" and (table.steps or len(set(letters)) == len(letters))
    plainness = (
        _PLAINER + 0.01 * (("lists" in table.steps) - ("sums" in table.steps)) - 0.03 * ("joined" in table.steps)
        if is_plain
        else 0.95
        if letters
        else 1
    )
    quality = (0.4 + 0.6 * each.proven) * max(0.1, each.merit - _JUNK) * plainness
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


def _on_sheets(each: Candidate, sheets: set[Sheet]) -> Candidate | None:
    table = each.plan.table
    if sheets.issuperset(home_sheets(table)):
        return each
    if sheets.isdisjoint(home_sheets(table)):
        return None
    kept = [at for at, cell in enumerate(_rows_of(table)) if cell.sheet in sheets]
    starts = set(table.starts)
    part = replace(
        table,
        sheets=[sheet for sheet in table.sheets if sheet in sheets],
        rows=[table.rows[at] for at in kept],
        starts=[number for number, at in enumerate(kept) if at in starts],
    )
    plan, *rivals = (Plan(part, "scenarios", plan.columns) for plan in (each.plan, *each.rivals))
    return replace(each, plan=plan, rivals=rivals, scenarios=each.scenarios * len(kept) // len(table.rows))


def _lacks_only_frequencies(table: Table) -> bool:
    drafts = blank_drafts(table)
    settle_by_header(drafts)
    has_credits = any(
        draft.profile.numbers and (draft.role == "layer_value" or draft.concepts & {"pfd", "rrf", "credit"})
        for draft in having(drafts, "layer_value", "layer", "ignore")
    )
    return (
        has_credits
        and bool(having(drafts, "cause"))
        and not having(drafts, "initiating_frequency")
        and not other_study(table)
    )


def _beside_mapping(found: Detected, sheets: list[Sheet], bound: list[Plan]) -> Detected:
    taken = {(cell.sheet, cell.row) for plan in bound for row in plan.table.rows for cell in row if cell}

    def is_left(table: Table) -> bool:
        rows = {(cell.sheet, cell.row) for row in table.rows for cell in row if cell and cell.quantity}
        return len(rows - taken) > len(rows) / 2

    unmapped = [plan.table for plan in found.plans if plan.holds == "scenarios" and is_left(plan.table)]
    advice = "Add it to the mapping, or its sheet to `ignore_sheets`."
    return Detected(
        sheets,
        bound,
        unread=list(filter(is_left, found.unread)),
        accounted_for=found.accounted_for
        | set(found.left_alone)
        | {s for table in unmapped for s in table.sheets},
        not_imported=[
            Remark(
                message=f"A table on {table.place or 'this sheet'} looks like scenarios, and was not audited, "
                f"as the mapping does not describe it. {advice}"
            )
            for table in unmapped
        ],
    )
