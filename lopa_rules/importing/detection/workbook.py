"""Which of a workbook's tables hold what: every layout proposes, and the best readings stand."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import takewhile

from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.loose_criteria import loose_criteria
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.detection.asides import (
    describes_layers,
    is_lopa,
    left_alone,
    lesser,
    only_in_hidden_copies,
    other_study,
)
from lopa_rules.importing.detection.contest import best_on_each_sheet, on_sheets, rows_of
from lopa_rules.importing.detection.criteria_tables import sideways_criteria
from lopa_rules.importing.detection.evidence.words import settle_by_header
from lopa_rules.importing.detection.readings import Candidate, read_as_scenarios
from lopa_rules.importing.detection.side_tables import side_plan
from lopa_rules.importing.layouts.pooling import header_tables
from lopa_rules.importing.layouts.reshaping import panels, reshaped
from lopa_rules.importing.layouts.tables import WIDEST, Step, Table
from lopa_rules.importing.mapping.drafts import blank_drafts, having
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Sheet, filled
from lopa_rules.importing.values.notations import Notation
from lopa_rules.importing.values.standing import standing_of
from lopa_rules.study.models import Remark

_CUTS: tuple[tuple[Step, ...], ...] = ((), ("formulas",), ("turned",))
_LONG = 120
_ALLOWANCE, _FOR_A_SHEET = 700_000, 20_000
"""In cells weighed, so that the same file is always read the same way."""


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
        self._allowance = _ALLOWANCE + _FOR_A_SHEET * len(sheets)
        self._sides = [plan for sheet in sheets for plan in sideways_criteria(sheet)]
        taken = {(plan.table.sheets[0], plan.table.header_rows[-1]) for plan in self._sides}
        self._all = [
            t
            for t in header_tables(sheets)
            if len(t.columns) <= WIDEST and all((t.sheets[0], row) not in taken for row in t.header_rows)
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
        found = read_as_scenarios(table, register, criteria)
        self._allowance -= found.effort if found else 0
        return found

    def _others(self, tables: Iterable[Table]) -> list[Candidate]:
        """Readings beyond that of a table as it stands, for as long as the allowance lasts."""
        within = takewhile(lambda _: self._allowance > 0, tables)
        return list(filter(None, (self._read(table, self._sides) for table in within)))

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
            is_plain = len(table.rows) > _LONG and any(map(_is_plainly_read, own)) and not panels(table)
            settled.update(table.sheets if is_plain else ())
            shapes = reshaped(
                table, [] if any(_is_proven(each) and describes_layers(each) for each in own) else self._all
            )
            own += self._others(() if is_plain else shapes)
            proven += (each.plan.table for each in own if _is_proven(each))
            yield from own
        settled |= _covered(proven, [plan.table for plan in self._sides])
        if settled.issuperset(self._sheets):
            return
        from lopa_rules.importing.layouts.cutting import block_tables  # A plain study never needs it.

        for steps in _CUTS:
            left = [sheet for sheet in self._sheets if sheet not in settled]
            own = self._others(block_tables(left, self._sheets, steps) if self._allowance > 0 else ())
            yield from own
            settled |= _covered(
                [each.plan.table for each in own if _is_proven(each)], [p.table for p in self._sides]
            )

    def detected(self) -> Detected:
        kind = next(filter(None, map(other_study, self._all)), None)
        studies = [each for each in self._candidates() if is_lopa(each, beside_other_study=bool(kind))]
        found = Detected(self._sheets, looks_like=f"It looks like {kind}. " * bool(kind))
        chosen = self._without_asides(best_on_each_sheet(studies), found)
        order = {sheet: at for at, sheet in enumerate(self._sheets)}
        chosen.sort(key=lambda each: (order[each.plan.table.sheets[0]], rows_of(each.plan.table)[0].row))
        plans = [each.plan for each in chosen]
        sides = [p for p in self._sides if p.table.sheets[0] in found.sheets and not _is_part_of(p, plans)]
        found.plans, found.rivals = plans + sides, {id(each.plan): each.rivals for each in chosen}
        used = {sheet for plan in plans for sheet in plan.table.sheets} | found.accounted_for
        found.unread = [t for t in self._tables if used.isdisjoint(t.sheets) and _lacks_only_frequencies(t)]
        return found

    def _without_asides(self, chosen: list[Candidate], found: Detected) -> list[Candidate]:
        """What is left alone is noted in `found`."""
        with_criteria = {plan.table.sheets[0] for plan in self._sides if plan.holds == "criteria"}
        for each, noun in list(lesser(chosen, with_criteria)) if chosen else ():
            chosen.remove(each)
            used = {sheet for other in chosen for sheet in other.plan.table.sheets} | found.accounted_for
            own = [sheet for sheet in each.plan.table.sheets if sheet not in used]
            found.remarks += [_aside(sheet, noun, "gave no scenarios") for sheet in own]
            found.accounted_for.update(own)
        apart = left_alone(chosen)
        found.not_imported += only_in_hidden_copies(chosen, apart)
        found.accounted_for.update(apart, filter(standing_of, self._sheets))
        found.left_alone, found.sheets = list(apart), [sheet for sheet in self._sheets if sheet not in apart]
        found.remarks += [_aside(sheet, noun, "was left alone") for sheet, noun in apart.items()]
        return list(filter(None, (on_sheets(each, set(found.sheets)) for each in chosen)))


def _is_proven(each: Candidate) -> bool:
    return (
        each.proven >= min(0.85, 1 - 1.1 / max(4, each.scenarios))
        and each.judged >= 0.7
        and is_lopa(each)
        and any(group.is_layer for group in each.plan.groups)
    )


def _is_plainly_read(each: Candidate) -> bool:
    """By its results, or by a header that names its parts."""
    is_named = (
        each.is_named
        and bool(each.plan.all("cause"))
        and describes_layers(each)
        and len(each.plan.by_role) > 7
    )
    return is_lopa(each) and (each.proven >= 0.7 or is_named)


def _covered(proven: list[Table], sides: list[Table]) -> set[Sheet]:
    """The sheets on which these tables leave few numbers over."""
    covered = {sheet for table in proven if len(table.rows) > _LONG for sheet in table.sheets}
    taken = {(c.sheet, c.row) for table in (*proven, *sides) for row in table.rows[:_LONG] for c in row if c}
    for sheet in {sheet for table in proven for sheet in table.sheets} - covered:
        left = (row for number, row in enumerate(sheet.rows) if (sheet, number) not in taken)
        counts = [sum(bool(c.quantity and c.quantity.shown % 1) for c in filled(row)) for row in left]
        covered.update([sheet] * (max(counts, default=0) < 2 and sum(counts) < 8))
    return covered


def _aside(sheet: Sheet, noun: str, fate: str) -> Remark:
    return Remark(
        message=f'The {"hidden " * sheet.hidden}sheet "{sheet.name}" looks like {noun}, and {fate}.'
    )


def _is_part_of(side: Plan, plans: list[Plan]) -> bool:
    """Lines of a form can look like a small table. Criteria may stand anywhere but among the factors."""
    sheet = side.table.sheets[0]
    plans = [plan for plan in plans if sheet in plan.table.sheets]
    if side.holds != "criteria" and any(plan.table.layout == "blocks" for plan in plans):
        return True
    read = {
        row[at].row
        for plan in plans
        for at in (*plan.all("initiating_frequency"), *(group.lead for group in plan.groups))
        for row in plan.table.rows[:_LONG]
        if row[at].quantity and row[at].sheet is sheet
    }
    own = {cell.row for row in side.table.rows[:_LONG] for cell in row if cell.quantity}
    return len(own & read) > len(own) / 3 and (side.holds != "criteria" or "panels" not in side.table.steps)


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
                message=f"A table on {table.place or 'this sheet'} looks like scenarios, and was not "
                f"audited, as the mapping does not describe it. {advice}"
            )
            for table in unmapped
        ],
    )
