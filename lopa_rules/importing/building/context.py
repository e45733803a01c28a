"""What the whole workbook contributes to reading one scenario, and what reading it brings to light."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.values.cells import Cell, Sheet
from lopa_rules.importing.values.dates import could_be_two_dates, day_comes_first, read_date
from lopa_rules.study.side_tables import TableSpec
from lopa_rules.study.site import Site


@dataclass
class Context:
    sheets: list[Sheet]
    register: Register
    criteria: Criteria
    site: Site
    date_order: str | None
    specs: Sequence[TableSpec] = ()
    is_mapped: bool = False
    implied_targets: list[str] = field(default_factory=list)
    struck: list[str] = field(default_factory=list)
    blank_pfds: list[str] = field(default_factory=list)
    unitless: list[str] = field(default_factory=list)
    ambiguous_dates: list[str] = field(default_factory=list)

    @cached_property
    def _day_first(self) -> bool | None:
        if self.date_order:
            return self.date_order == "day_first"
        values = (cell.value for sheet in self.sheets for row in sheet.rows[:3000] for cell in row)
        return day_comes_first(value for value in values if isinstance(value, str) and len(value) < 200)

    def date(self, cell: Cell) -> date | None:
        if found := read_date(cell, None):
            return found
        if not could_be_two_dates(cell.text):
            return None
        if self._day_first is None:
            self.ambiguous_dates.append(cell.address)
        return read_date(cell, self._day_first)
