"""The scenarios of a workbook's plans, each kept with the cells that it was read from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lopa_rules.importing.building.actions import Actions
from lopa_rules.importing.building.context import Context
from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.implied_targets import with_implied_targets
from lopa_rules.importing.building.loose_criteria import loose_criteria
from lopa_rules.importing.building.records import Record, Records, split_records
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.building.scenarios import ScenarioReader
from lopa_rules.importing.mapping.model import Holds, Mapping
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Sheet
from lopa_rules.study.models import Scenario
from lopa_rules.study.side_tables import TableSpec


class Block(NamedTuple):
    record: Record
    scenario: Scenario


@dataclass
class Part:
    """One table of scenarios, as read."""

    plan: Plan
    records: Records
    blocks: list[Block]

    @property
    def layout(self) -> str:
        table = self.plan.table
        if table.layout != "rows":
            words = _LAYOUTS[table.layout]
        elif any(len(record.rows) > 1 for record in self.records.scenarios):
            words = "several rows per scenario"
        else:
            words = "one row per scenario"
        return words + f" ({table.place})" * bool(table.place)


_LAYOUTS = {
    "forms": "a form per scenario",
    "columns": "a column per scenario",
    "blocks": "a block of labelled cells per scenario",
}


def holding(plans: Sequence[Plan], holds: Holds) -> list[Plan]:
    return [plan for plan in plans if plan.holds == holds]


class Builder:
    def __init__(
        self, sheets: list[Sheet], plans: list[Plan], given: Mapping, specs: Sequence[TableSpec]
    ) -> None:
        scenarios = holding(plans, "scenarios")
        self._infers = given.infer_targets or not given.tables
        criteria = Criteria(
            holding(plans, "criteria"),
            lambda: loose_criteria(sheets, [p.table for p in scenarios]) if self._infers else [],
        )
        self.context = Context(
            sheets, Register(holding(plans, "register")), criteria, given.site(), given.dates, specs
        )
        self.context.is_mapped = bool(given.tables)
        self.actions = Actions(self.context, holding(plans, "actions"))
        named = {sheet for plan in scenarios for sheet in plan.table.sheets if plan.table.layout != "forms"}
        self._name_sheets = len(named) > 1

    def part(self, plan: Plan) -> Part:
        records = split_records(plan)
        reader = ScenarioReader(self.context, self.actions, plan, name_sheets=self._name_sheets)
        read = reader.read(records.scenarios)
        if self._infers:
            read = with_implied_targets(plan, list(read), self.context.implied_targets)
        return Part(plan, records, [Block(*pair) for pair in read])
