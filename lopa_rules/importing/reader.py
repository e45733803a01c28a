"""The pipeline from a file to a study."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from lopa_rules.importing.ambiguity import open_question, register_question, unread_credits
from lopa_rules.importing.building.actions import Actions
from lopa_rules.importing.building.context import Context
from lopa_rules.importing.building.cover import read_cover
from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.declared_tables import DeclaredTables, take_tables
from lopa_rules.importing.building.facts import with_facts
from lopa_rules.importing.building.facts_file import facts_beside
from lopa_rules.importing.building.likelihood_codes import write_out_codes
from lopa_rules.importing.building.records import Records, split_records
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.building.remarks import (
    context_remarks,
    is_in_doubt,
    is_reproduced,
    remark,
    table_remarks,
)
from lopa_rules.importing.building.scenarios import ScenarioReader
from lopa_rules.importing.copies import copy_remark, superseded
from lopa_rules.importing.detection.workbook import Detected, detect
from lopa_rules.importing.errors import StudyError, UnreadableFileError
from lopa_rules.importing.files.frames import read_frame
from lopa_rules.importing.files.opening import read_bytes, read_sheets
from lopa_rules.importing.files.own_reports import without_reports
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.binding import bind, left_over
from lopa_rules.importing.mapping.file import load_mapping
from lopa_rules.importing.mapping.model import Mapping
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.omissions import explaining_cells, rows_left_out
from lopa_rules.importing.open_pha.document import is_open_pha
from lopa_rules.importing.open_pha.scenarios import read_open_pha
from lopa_rules.importing.values.cells import Sheet
from lopa_rules.study.assembly import assemble
from lopa_rules.study.models import Reading, Remark, Scenario, Study
from lopa_rules.study.side_tables import TableSpec

if TYPE_CHECKING:
    import pandas

_LAYOUTS = {"forms": "a form per scenario", "columns": "a column per scenario"}


@dataclass
class Inspection:
    """How a file was read. It is there to be shown even when the reading is not good enough to audit."""

    study: Study
    mapping: Mapping
    ignored_sheets: list[str] = field(default_factory=list)
    refusal: str | None = None
    """Why the study cannot be audited as read."""


def read_study(
    source: "Path | pandas.DataFrame", mapping: Path | None = None, specs: Sequence[TableSpec] = ()
) -> Study:
    inspection = inspect_study(source, mapping, specs)
    if inspection.refusal:
        raise StudyError(inspection.refusal)
    facts = facts_beside(source) if isinstance(source, Path) else None
    return with_facts(inspection.study, facts) if facts else inspection.study


def inspect_study(
    source: "Path | pandas.DataFrame", mapping: Path | None = None, specs: Sequence[TableSpec] = ()
) -> Inspection:
    """`specs` are the side tables that a policy declares."""
    given = load_mapping(mapping) if mapping else Mapping()
    name = str(source) if isinstance(source, Path) else "DataFrame"
    try:
        if isinstance(source, Path):
            content = read_bytes(source)
            digest = hashlib.sha256(content).hexdigest()
            if is_open_pha(content):
                study = read_open_pha(content, name, digest, given.site())
                return Inspection(study.model_copy(update={"sought": tuple(specs)}), given)
            sheets = without_reports(read_sheets(content, source.name))
        else:
            sheets = [read_frame(source)]
            digest = hashlib.sha256(
                repr([[c.text for c in row] for row in sheets[0].rows]).encode()
            ).hexdigest()
        sheets = [sheet for sheet in sheets if not given.ignores(sheet.name)]
        declared = take_tables(sheets, specs)
        decoded = write_out_codes(sheets)
        found, unmapped = _find_tables(sheets, given)
        if copies := superseded(found.plans):
            found, unmapped = _find_tables([sheet for sheet in sheets if sheet not in copies], given)
    except UnreadableFileError as error:
        raise StudyError(f"{name}: {error}") from None
    reading = _Import(name, [sheet for sheet in sheets if sheet not in copies], found, given, declared)
    reading.account_for(unmapped, copies, decoded)
    inspection = reading.inspection(digest)
    for sheet in sheets:  # A sheet and its cells hold each other, and the audit can use their memory.
        sheet.rows.clear()
    return inspection


def _find_tables(sheets: list[Sheet], given: Mapping) -> tuple[Detected, list[Table]]:
    """The tables to read, and those that look like scenarios and that the mapping leaves out."""
    if not given.tables:
        return detect(sheets), []
    plans = bind(sheets, given)
    unmapped, unread = left_over(sheets, plans)
    return Detected(plans, unread), unmapped


class _Import:
    def __init__(
        self, name: str, sheets: list[Sheet], found: Detected, given: Mapping, declared: DeclaredTables
    ) -> None:
        self._declared = declared
        self._name, self._found, self._given = name, found, given
        register, criteria = Register(self._holding("register")), Criteria(self._holding("criteria"))
        self._context = Context(sheets, register, criteria, given.site(), given.dates, declared.specs)
        self._actions = Actions(self._context, self._holding("actions"))
        self._scenarios: list[Scenario] = []
        self._doubted: list[Scenario] = []
        self._outcomes: Counter[bool | None] = Counter()
        self._layouts: list[str] = []
        self._remarks: list[Remark] = []
        self._not_imported: list[Remark] = []
        self._refusals: list[str] = []
        self._save = (
            f'Run `lopa-rules inspect "{name}" --save-mapping "{Path(name).with_suffix(".toml").name}"`'
        )

    def _holding(self, holds: str) -> list[Plan]:
        return [plan for plan in self._found.plans if plan.holds == holds]

    def account_for(self, unmapped: list[Table], copies: dict[Sheet, list[str]], decoded: list[str]) -> None:
        """What was left out or filled in before any table was read."""
        self._not_imported += (
            Remark(
                message=f"A table on {table.place or 'this sheet'} looks like scenarios, and was not "
                "audited, as the mapping does not describe it. Add it to the mapping, or its sheet to "
                "`ignore_sheets`."
            )
            for table in unmapped
        )
        for sheet, only_there in copies.items():
            (self._not_imported if only_there else self._remarks).append(copy_remark(sheet, only_there))
        self._remarks += remark(
            decoded,
            "A likelihood code was read as the frequency that the workbook's own table gives it.",
            "{} likelihood codes were read as the frequencies that the workbook's own table gives them.",
        )

    def inspection(self, digest: str) -> Inspection:
        plans = self._holding("scenarios")
        name_sheets = (
            len({sheet for plan in plans for sheet in plan.table.sheets if plan.table.layout != "forms"}) > 1
        )
        for plan in plans:
            self._read(plan, name_sheets)
        for table in self._found.unread:
            self._leave_out(
                table.place,
                "it has causes and credits, but no initiating frequency was found",
                "and name that column",
            )
        refusal = None
        if not self._scenarios and (self._refusals or not self._declared.rows):
            refusal = self._refusals[0] if self._refusals else f"{self._name}: {self._why_none()}"
            self._scenarios = self._doubted
        cover = read_cover(self._context, self._found.plans)
        reading = Reading(
            layouts=(*self._layouts, *self._declared.layouts),
            has_scenarios=bool(self._scenarios) or not self._declared.rows,
            checked=self._outcomes[True] + self._outcomes[False],
            reproduced=self._outcomes[True],
            not_imported=tuple(self._not_imported),
            remarks=(*self._remarks, *context_remarks(self._context), *self._declared.remarks),
        )
        study = assemble(
            self._scenarios,
            file=self._name,
            sha256=digest,
            recommendations=self._actions.listed,
            cover=cover,
            reading=reading,
        ).model_copy(update={"sought": self._declared.specs, "side_tables": dict(self._declared.rows)})
        used = {sheet for plan in self._found.plans for sheet in plan.table.sheets} | self._declared.sheets
        mapping = self._given.model_copy(
            update={"tables": tuple(plan.mapping() for plan in self._found.plans)}
        )
        return Inspection(
            study, mapping, [s.name for s in self._context.sheets if s not in used and s.rows], refusal
        )

    def _read(self, plan: Plan, name_sheets: bool) -> None:
        records = split_records(plan)
        scenarios = list(
            ScenarioReader(self._context, self._actions, plan, name_sheets=name_sheets).read(
                records.scenarios
            )
        )
        reproduced = list(map(is_reproduced, scenarios))
        outcomes = Counter(reproduced)
        place = plan.table.place
        if question := open_question(plan) or (not self._given.tables and unread_credits(plan, scenarios)):
            self._leave_out(place, *question)
        elif asked := register_question(self._holding("register"), scenarios):
            register, reason, advice = asked
            self._leave_out(place, f"on {register.table.place or 'the register'}, {reason}", advice)
        elif not self._given.tables and is_in_doubt(plan, records.scenarios, outcomes):
            self._doubted += scenarios
            reason = (
                f"the stated result follows from the inputs on only {outcomes[True]} of "
                f"{outcomes[True] + outcomes[False]} rows, so the reading is suspect and not the study"
            )
            self._leave_out(place, reason, "and check each column's role and notation")
        else:
            self._scenarios += scenarios
            self._remarks += table_remarks(plan, records, self._declared.columns_in(plan.table))
            unreproduced = [s for s, follows in zip(scenarios, reproduced, strict=True) if follows is False]
            self._remarks += explaining_cells(plan, records.scenarios, unreproduced)
            self._not_imported += rows_left_out(plan, records, self._found.plans)
        self._outcomes += outcomes
        self._layouts.append(f"{_layout(plan, records)}{f' ({place})' if place else ''}")

    def _leave_out(self, place: str, reason: str, advice: str) -> None:
        way_out = f"{self._save} {advice}, then audit with --mapping."
        self._refusals.append(f"{', '.join(filter(None, (self._name, place)))}: {reason}. {way_out}")
        self._not_imported.append(
            Remark(message=f"The table on {place or 'this sheet'} was not audited: {reason}. {way_out}")
        )

    def _why_none(self) -> str:
        if self._holding("scenarios"):
            return "the worksheet has no scenarios in it. Fill in at least a cause and its frequency."
        return (
            "no LOPA scenarios were found. A study needs a table or forms with causes, initiating "
            "frequencies, and layers or targets. If this file has them, describe its columns in a mapping "
            "and pass it with --mapping; `lopa-rules template FILE.xlsx` writes a worksheet that is read in "
            "full."
        ) + self._declared.wanted


def _layout(plan: Plan, records: Records) -> str:
    if plan.table.layout != "rows":
        return _LAYOUTS[plan.table.layout]
    return (
        "several rows per scenario"
        if any(len(record.rows) > 1 for record in records.scenarios)
        else "one row per scenario"
    )
