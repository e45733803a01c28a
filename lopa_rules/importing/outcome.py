"""What came of reading a workbook: the study, what was left out of it, or why it cannot be audited."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from lopa_rules.importing.building.cover import read_cover
from lopa_rules.importing.building.declared_tables import DeclaredTables
from lopa_rules.importing.building.remarks import context_remarks, remark, table_remarks
from lopa_rules.importing.building.study import Builder, Part, holding
from lopa_rules.importing.detection.workbook import Detected
from lopa_rules.importing.mapping.model import Mapping
from lopa_rules.importing.values.cells import Sheet
from lopa_rules.importing.verification.ambiguity import open_question, register_question
from lopa_rules.importing.verification.omissions import omissions
from lopa_rules.importing.verification.verdicts import Verified
from lopa_rules.study.assembly import assemble
from lopa_rules.study.models import Reading, Remark, Study


class Outcome:
    def __init__(
        self, name: str, found: Detected, builder: Builder, declared: DeclaredTables, decoded: list[str]
    ) -> None:
        self._name, self._found, self._builder, self._declared = name, found, builder, declared
        self._decoded = decoded
        self._every: list[Part] = []
        self._not_imported = list(found.not_imported)
        self._refusals: list[str] = []

    def settled(self, parts: list[Part]) -> list[Part]:
        """Without the tables whose numbers could mean several things, as no figure of theirs holds."""
        self._every, kept = parts, []
        for part in parts:
            scenarios = [scenario for _, scenario in part.blocks]
            if question := open_question(part.plan):
                self._leave_out(part.plan.table.place, *question)
            elif asked := register_question(holding(self._found.plans, "register"), scenarios):
                register, reason, advice = asked
                self._leave_out(
                    part.plan.table.place, f"on {register.table.place or 'the register'}, {reason}", advice
                )
            else:
                kept.append(part)
        for table in self._found.unread:
            reason = "it has causes and credits, but no initiating frequency was found"
            self._leave_out(
                table.place,
                reason,
                "and name that column (likelihood codes need a table of their frequencies)",
            )
        return kept

    def _leave_out(self, place: str, reason: str, advice: str) -> None:
        saved = Path(self._name).with_suffix(".toml").name
        command = f'lopa-rules inspect "{self._name}" --save-mapping "{saved}"'
        way_out = f"Run `{command}` {advice}, then audit with --mapping."
        self._refusals.append(f"{', '.join(filter(None, (self._name, place)))}: {reason}. {way_out}")
        self._not_imported.append(
            Remark(message=f"The table on {place or 'this sheet'} was not audited: {reason}. {way_out}")
        )

    def study(self, parts: list[Part], verified: Verified, digest: str, remarks: Sequence[Remark]) -> Study:
        found, declared = self._found, self._declared
        cover = read_cover(self._builder.context, found.plans)
        searched = [sheet for sheet in found.sheets if sheet not in found.accounted_for]
        reading = Reading(
            layouts=(*(part.layout for part in self._every), *declared.layouts),
            has_scenarios=bool(verified.scenarios) or not declared.rows,
            scenarios=len(verified.scenarios),
            checked=verified.checked,
            reproduced=verified.reproduced,
            doubts=tuple(verified.doubts),
            not_imported=(*self._not_imported, *omissions(searched, self._every, found.plans)),
            remarks=(*remarks, *found.remarks, *self._remarks(parts), *declared.remarks),
        )
        actions = self._builder.actions.listed
        study = assemble(
            verified.scenarios,
            file=self._name,
            sha256=digest,
            recommendations=actions,
            cover=cover,
            reading=reading,
        )
        return study.model_copy(update={"side_tables": dict(declared.rows)})

    def _remarks(self, parts: list[Part]) -> Iterator[Remark]:
        yield from remark(
            self._decoded,
            "A likelihood code was read as the frequency that the workbook's own table gives it.",
            "{} likelihood codes were read as the frequencies that the workbook's own table gives them.",
        )
        for part in parts:
            yield from table_remarks(part.plan, part.records)
        yield from context_remarks(self._builder.context)

    def mapping(self, given: Mapping) -> Mapping:
        """The one that gives this reading again."""
        context = self._builder.context
        return given.model_copy(
            update={
                "tables": tuple({id(own := plan.mapping()): own for plan in self._found.plans}.values()),
                "ignore_sheets": (*given.ignore_sheets, *(sheet.name for sheet in self._found.left_alone)),
                "infer_targets": given.infer_targets
                or bool(context.implied_targets or context.criteria.used_loose),
            }
        )

    def ignored_sheets(self, sheets: list[Sheet]) -> list[str]:
        used = {sheet for plan in self._found.plans for sheet in plan.table.sheets} | self._declared.sheets
        return [sheet.name for sheet in sheets if sheet not in used and sheet.rows]

    def refusal(self, study: Study) -> str | None:
        if study.scenarios or (self._declared.rows and not self._refusals):
            return None
        if self._refusals:
            return self._refusals[0]
        if self._every:
            advice = "Fill in at least a cause and its frequency."
            return f"{self._name}: the worksheet has no scenarios in it. {advice}"
        return (
            f"{self._name}: no LOPA scenarios were found. {self._found.looks_like}"
            "A study needs a table or forms "
            "with causes, initiating frequencies, and layers or targets. If this file has them, describe its "
            "columns in a mapping and pass it with --mapping; `lopa-rules template FILE.xlsx` writes a "
            f"worksheet that is read in full.{self._declared.wanted}"
        )
