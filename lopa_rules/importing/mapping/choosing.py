"""Of several mappings, the one whose headers a study has."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lopa_rules.importing.errors import StudyError, UnreadableFileError
from lopa_rules.importing.mapping.binding import bind
from lopa_rules.importing.mapping.file import load_mapping
from lopa_rules.importing.mapping.model import Mapping
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Sheet
from lopa_rules.study.models import Remark

_NO_MAPPINGS = (".facts.toml", ".review.toml")


@dataclass(frozen=True)
class Choice:
    mapping: Mapping
    remarks: tuple[Remark, ...] = ()

    def prepare(self, sheets: list[Sheet]) -> list[Sheet]:
        """The sheets that it reads."""
        return [sheet for sheet in sheets if not self.mapping.ignores(sheet.name)]

    def bind(self, sheets: list[Sheet]) -> list[Plan]:
        """Empty where the tables are left to detection."""
        return bind(sheets, self.mapping) if self.mapping.tables else []


@dataclass(frozen=True)
class Mappings:
    by_file: dict[Path, Mapping]
    is_one: bool
    """One file, named on its own, is used whether or not it fits, so that a misfit is an error."""

    @property
    def settings(self) -> Mapping:
        """For a study that none of the tables fit."""
        general = (mapping for mapping in self.by_file.values() if self.is_one or not mapping.tables)
        return next(general, Mapping())

    def choose(self, sheets: list[Sheet]) -> Choice:
        if self.is_one or not self.by_file:
            return Choice(self.settings)
        fits = {file: fit for file, mapping in self.by_file.items() if (fit := _fit(mapping, sheets))}
        best = [file for file, fit in fits.items() if fit == max(fits.values())]
        if not best:
            return Choice(
                self.settings, (Remark(message="None of the mappings fits, so its tables were detected."),)
            )
        if rival := next(
            (file for file in best if self.by_file[file].model_dump() != self.by_file[best[0]].model_dump()),
            None,
        ):
            raise UnreadableFileError(
                f"the mappings {best[0]} and {rival} fit it equally well, and differ. Name the one to use."
            )
        return Choice(self.by_file[best[0]], (Remark(message=f"It was read by the mapping {best[0].name}."),))


def mapping_files(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for the mappings in it."""
    files: list[Path] = []
    for path in paths:
        own = [path]
        if path.is_dir():
            every = (
                file for file in sorted(path.iterdir()) if file.suffix.lower() == ".toml" and file.is_file()
            )
            own = [file for file in every if not file.name.lower().endswith(_NO_MAPPINGS)]
        if not own:
            raise StudyError(
                f"{path}: this folder has no mappings. Make one with `lopa-rules inspect --save-mapping`."
            )
        files += own
    return list(dict.fromkeys(files))


def load_mappings(paths: Sequence[Path]) -> Mappings:
    files = mapping_files(paths)
    return Mappings({file: load_mapping(file) for file in files}, len(files) == 1 and files[0] in paths)


def _fit(mapping: Mapping, sheets: list[Sheet]) -> tuple[int, int, bool] | None:
    """The more of its headers found and the fewer missed, the better; then the one made on these sheets."""
    choice = Choice(mapping)
    try:
        plans = [plan for plan in choice.bind(choice.prepare(sheets)) if plan.holds == "scenarios"]
    except UnreadableFileError:
        return None
    tables = [table for table in mapping.tables if table.holds == "scenarios"]
    found = {plan.table.columns[at].header for plan in plans for at in plan.answered} & {
        column.header for table in tables for column in table.columns if column.header
    }
    missed = {column.header for table in tables for column in table.columns if column.header} - found
    names = {sheet.name for sheet in sheets}
    return (len(found), -len(missed), any(names.issuperset(t.sheets) for t in tables)) if plans else None
