"""The pipeline from a file to a study."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from lopa_rules.importing.building.declared_tables import take_tables
from lopa_rules.importing.building.facts import with_facts
from lopa_rules.importing.building.facts_file import facts_beside
from lopa_rules.importing.building.likelihood_codes import write_out_codes
from lopa_rules.importing.building.study import Builder, holding
from lopa_rules.importing.detection.workbook import detect, holds_scenarios
from lopa_rules.importing.errors import StudyError, UnreadableFileError
from lopa_rules.importing.files.frames import read_frame
from lopa_rules.importing.files.opening import read_bytes, read_sheets
from lopa_rules.importing.files.own_reports import without_reports
from lopa_rules.importing.mapping.cells import with_roles
from lopa_rules.importing.mapping.choosing import Mappings, load_mappings
from lopa_rules.importing.mapping.model import Mapping
from lopa_rules.importing.open_pha.document import is_open_pha
from lopa_rules.importing.open_pha.scenarios import read_open_pha
from lopa_rules.importing.outcome import Outcome
from lopa_rules.importing.values.cells import Sheet
from lopa_rules.importing.verification.verdicts import Weighed, verify
from lopa_rules.study.models import Study
from lopa_rules.study.side_tables import TableSpec

if TYPE_CHECKING:
    import pandas

MappingFiles = Path | Sequence[Path] | None


@dataclass
class Inspection:
    """How a file was read. It is there to be shown even when the reading is not good enough to audit."""

    study: Study
    mapping: Mapping
    ignored_sheets: list[str] = field(default_factory=list)
    refusal: str | None = None
    """Why the study cannot be audited as read."""


def read_study(
    source: "Path | pandas.DataFrame", mapping: MappingFiles = None, specs: Sequence[TableSpec] = ()
) -> Study:
    inspection = inspect_study(source, mapping, specs)
    if inspection.refusal:
        raise StudyError(inspection.refusal)
    facts = facts_beside(source) if isinstance(source, Path) else None
    return with_facts(inspection.study, facts) if facts else inspection.study


def inspect_study(
    source: "Path | pandas.DataFrame", mapping: MappingFiles = None, specs: Sequence[TableSpec] = ()
) -> Inspection:
    """`mapping` is a file, a folder or several of them. `specs` are a policy's side tables."""
    mappings = load_mappings([mapping] if isinstance(mapping, Path) else mapping or ())
    name = str(source) if isinstance(source, Path) else "DataFrame"
    try:
        if not isinstance(source, Path):
            sheet = read_frame(source)
            digest = hashlib.sha256(repr([[c.text for c in row] for row in sheet.rows]).encode()).hexdigest()
            return _inspect(name, digest, [sheet], mappings, specs)
        content = read_bytes(source)
        digest = hashlib.sha256(content).hexdigest()
        if is_open_pha(content):
            study = read_open_pha(content, name, digest, mappings.settings.site())
            return Inspection(study.model_copy(update={"sought": tuple(specs)}), mappings.settings)
        return _inspect(name, digest, without_reports(read_sheets(content, source.name)), mappings, specs)
    except UnreadableFileError as error:
        raise StudyError(f"{name}: {error}") from None


def _inspect(
    name: str, digest: str, sheets: list[Sheet], mappings: Mappings, specs: Sequence[TableSpec]
) -> Inspection:
    choice = mappings.choose(sheets)
    given, sheets = choice.mapping, choice.sheets(sheets)
    choice.set_values(sheets)
    declared = take_tables(sheets, choice.specs(specs), holds_scenarios)
    decoded = write_out_codes(sheets)
    found = detect(sheets, choice.bind(sheets))
    found.plans = with_roles(found.plans, choice.cells, sheets)
    builder = Builder(found.sheets, found.plans, given, declared.specs)
    outcome = Outcome(name, found, builder, declared, decoded)
    parts = outcome.settled([builder.part(plan) for plan in holding(found.plans, "scenarios")])
    verified = verify(
        [
            Weighed(
                p,
                [builder.part(rival) for rival in found.rivals.get(id(p.plan), ())],
                declared.columns_in(p.plan.table),
            )
            for p in parts
        ],
        is_mapped=bool(given.tables),
        answered={cell.address for _, cell in choice.cells},
    )
    study = outcome.study(parts, verified, digest, choice.remarks).model_copy(update={"sought": tuple(specs)})
    inspection = Inspection(
        study, outcome.mapping(given), outcome.ignored_sheets(sheets), outcome.refusal(study)
    )
    for sheet in sheets:  # A sheet and its cells hold each other, and the audit can use their memory.
        sheet.rows.clear()
    return inspection
