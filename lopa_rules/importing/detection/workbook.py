"""Which of a workbook's tables hold what, and the best way to read each sheet."""

from dataclasses import dataclass, field

from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.detection.criteria_tables import sideways_criteria
from lopa_rules.importing.detection.scenario_tables import Candidate, looks_like_scenarios, read_as_scenarios
from lopa_rules.importing.detection.side_tables import side_plan
from lopa_rules.importing.layouts.pooling import labelled_tables, pooled
from lopa_rules.importing.layouts.rows import row_tables
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Sheet
from lopa_rules.importing.values.notations import Notation
from lopa_rules.study.models import Remark

_Tried = tuple[Table, Candidate | None]


@dataclass
class Detected:
    plans: list[Plan] = field(default_factory=list)
    unread: list[Table] = field(default_factory=list)
    """Tables that look like scenarios, but in which no initiating frequency was found."""
    sheets: list[Sheet] = field(default_factory=list)
    left_alone: list[Sheet] = field(default_factory=list)
    accounted_for: set[Sheet] = field(default_factory=set)
    remarks: list[Remark] = field(default_factory=list)
    not_imported: list[Remark] = field(default_factory=list)
    looks_like: str = ""

    def rivals_of(self, plan: Plan) -> list[Plan]:
        return []


def holds_scenarios(sheet: Sheet) -> bool:
    return any(plan.holds == "scenarios" for plan in _detect([sheet]).plans)


def detect(sheets: list[Sheet], bound: list[Plan]) -> Detected:
    found = Detected(bound) if bound else _detect(sheets)
    found.sheets = sheets
    return found


def _detect(sheets: list[Sheet]) -> Detected:
    sides, others = _side_tables(sheets)
    criteria = Criteria([plan for plan in sides if plan.holds == "criteria"])
    tables = others + labelled_tables(sheets)
    sides = [_with_proven_notation(plan, tables, criteria) for plan in sides]
    tried = [(table, read_as_scenarios(table, _register_for(table, sides), criteria)) for table in tables]
    tried = _without_keys(tried, sides)
    chosen = _one_layout_a_sheet([candidate for _, candidate in tried if candidate])
    layouts = {sheet: plan.table.layout for plan in chosen for sheet in plan.table.sheets}
    order = {sheet: at for at, sheet in enumerate(sheets)}
    chosen = sorted(_without_summaries(chosen), key=lambda p: (order[p.table.sheets[0]], p.table.header_rows))
    sides = [p for p in sides if p.holds == "criteria" or layouts.get(p.table.sheets[0], "rows") == "rows"]
    failed = (table for table, candidate in tried if candidate is None and table.sheets[0] not in layouts)
    return Detected(chosen + sides, list(filter(looks_like_scenarios, failed)))


def _side_tables(sheets: list[Sheet]) -> tuple[list[Plan], list[Table]]:
    """The criteria, registers and action lists, and the tables that are none of these."""
    sides = [plan for sheet in sheets for plan in sideways_criteria(sheet)]
    taken = {(plan.table.sheets[0], plan.table.header_rows[-1]) for plan in sides}
    found = (table for sheet in sheets for table in row_tables(sheet))
    others = []
    for table in pooled(t for t in found if all((t.sheets[0], row) not in taken for row in t.header_rows)):
        if plan := side_plan(table):
            sides.append(plan)
        else:
            others.append(table)
    return sides, others


def _with_proven_notation(plan: Plan, tables: list[Table], criteria: Criteria) -> Plan:
    """A register of 1s and 2s, in the one notation with which the scenarios' results follow."""
    unsettled = [at for at in plan.all("layer_value") if plan.columns[at].notation is None]
    if plan.holds != "register" or not unsettled:
        return plan

    def written_as(notation: Notation) -> Plan:
        columns = [
            column.model_copy(update={"notation": notation}) if at in unsettled else column
            for at, column in enumerate(plan.columns)
        ]
        return Plan(plan.table, plan.holds, columns)

    def proof(trial: Plan) -> int:
        found = (read_as_scenarios(table, _register_for(table, [trial]), criteria) for table in tables)
        return sum(candidate.fit.exact for candidate in found if candidate and candidate.fit)

    proofs = [(proof(trial), trial) for trial in (written_as("credits"), written_as("rrf"))]
    (worse, _), (better, best) = sorted(proofs, key=lambda pair: pair[0])
    return best if better > worse else plan


def _register_for(table: Table, sides: list[Plan]) -> Register:
    # Lines of a form can look like the header of a small table.
    apart = (plan for plan in sides if table.layout == "rows" or plan.table.sheets[0] not in table.sheets)
    return Register([plan for plan in apart if plan.holds == "register"])


def _without_keys(tried: list[_Tried], sides: list[Plan]) -> list[_Tried]:
    """A sheet of criteria and standard values has a form's labels, and no result that follows from them."""
    keys = [plan.table.sheets for plan in sides if plan.holds == "criteria"]
    if not any(candidate and candidate.fit and candidate.fit.convinces for _, candidate in tried):
        return tried
    return [(t, c) for t, c in tried if (c and c.fit) or t.layout != "forms" or t.sheets not in keys]


def _one_layout_a_sheet(candidates: list[Candidate]) -> list[Plan]:
    layouts: dict[Sheet, str] = {}
    chosen = []
    for candidate in sorted(candidates, key=lambda candidate: -candidate.merit):
        table = candidate.plan.table
        if all(layouts.get(sheet, table.layout) == table.layout for sheet in table.sheets):
            layouts |= dict.fromkeys(table.sheets, table.layout)
            chosen.append(candidate.plan)
    return chosen


def _without_summaries(plans: list[Plan]) -> list[Plan]:
    """A summary repeats the scenarios without their layers."""

    def has_layers(plan: Plan) -> bool:
        return any(group.is_layer for group in plan.groups)

    if not any(map(has_layers, plans)):
        return plans
    return [plan for plan in plans if has_layers(plan) or (plan.groups and plan.all("result"))]
