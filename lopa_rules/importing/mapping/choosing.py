"""Of several mappings, the one whose headers a study has."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from lopa_rules.importing.errors import StudyError, UnreadableFileError
from lopa_rules.importing.mapping.cells import applies, located, set_value
from lopa_rules.importing.mapping.file import load_mapping
from lopa_rules.importing.mapping.model import CellMapping, Mapping
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Cell, Sheet
from lopa_rules.study.models import Remark
from lopa_rules.study.side_tables import TableSpec

_NO_MAPPINGS = (".facts.toml", ".review.toml")


@dataclass
class Choice:
    mapping: Mapping
    remarks: list[Remark] = field(default_factory=list)
    cells: list[tuple[CellMapping, Cell]] = field(default_factory=list)
    """The mapping's single cells that apply to this study."""

    def sheets(self, sheets: list[Sheet]) -> list[Sheet]:
        """Those that it reads."""
        return [sheet for sheet in sheets if not self.mapping.ignores(sheet.name)]

    def set_values(self, sheets: list[Sheet]) -> None:
        found = [(entry, located(sheets, entry.cell)) for entry in self.mapping.cells]
        self.cells = [(entry, cell) for entry, cell in found if cell is not None and applies(entry, cell)]
        for entry, cell in found:
            if (entry, cell) not in self.cells:
                why = f'that cell does not hold "{entry.was}"'
                message = f"The mapping's entry for {entry.cell} was not used, as {why}."
            else:
                what = [f'the value "{entry.value}"'] * (entry.value is not None) + [
                    f"the role {entry.role}"
                ] * bool(entry.role)
                message = f'The mapping gives {entry.cell}, which holds "{entry.was}", {" and ".join(what)}.'
            self.remarks.append(Remark(message=message))
        for entry, cell in self.cells:
            set_value(entry, cell)

    def specs(self, declared: Sequence[TableSpec]) -> list[TableSpec]:
        """A policy's side tables, with this site's headers first."""
        return [_with_headers(spec, self.mapping.side_tables.get(spec.name, {})) for spec in declared]

    def bind(self, sheets: list[Sheet]) -> list[Plan]:
        """Empty where the tables are left to detection."""
        if not self.mapping.tables:
            return []
        from lopa_rules.importing.mapping.binding import bind

        return bind(sheets, self.mapping)


def _with_headers(spec: TableSpec, headers: dict[str, str]) -> TableSpec:
    names = [column.name for column in spec.columns]
    if unknown := [name for name in headers if name not in names]:
        raise UnreadableFileError(
            f'the mapping\'s side table "{spec.name}" has no column "{unknown[0]}". '
            f"The policy declares: {', '.join(names)}."
        )
    columns = (replace(c, headers=(headers[c.name],)) if c.name in headers else c for c in spec.columns)
    return replace(spec, columns=tuple(columns))


@dataclass(frozen=True)
class Mappings:
    by_file: dict[Path, Mapping]
    is_one: bool
    """One file, named on its own, is used whether or not it fits, so that a misfit is an error."""

    @property
    def settings(self) -> Mapping:
        """For a study that none of the tables fit."""
        general = (
            mapping
            for mapping in self.by_file.values()
            if self.is_one or not (mapping.tables or mapping.cells)
        )
        return next(general, Mapping())

    def choose(self, sheets: list[Sheet]) -> Choice:
        if self.is_one or not self.by_file:
            return Choice(self.settings)
        fits = {file: fit for file, mapping in self.by_file.items() if (fit := _fit(mapping, sheets))}
        best = [file for file, fit in fits.items() if fit == max(fits.values())]
        if not best:
            return Choice(
                self.settings, [Remark(message="None of the mappings fits, so its tables were detected.")]
            )
        if rival := next(
            (file for file in best if self.by_file[file].model_dump() != self.by_file[best[0]].model_dump()),
            None,
        ):
            raise UnreadableFileError(
                f"the mappings {best[0]} and {rival} fit it equally well, and differ. Name the one to use."
            )
        return Choice(self.by_file[best[0]], [Remark(message=f"It was read by the mapping {best[0].name}.")])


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


def _fit(mapping: Mapping, sheets: list[Sheet]) -> tuple[int, int, int, bool] | None:
    """The more of its headers found and the fewer missed, the better; then the one made on these sheets."""
    choice = Choice(mapping)
    try:
        plans = [plan for plan in choice.bind(choice.sheets(sheets)) if plan.holds == "scenarios"]
    except UnreadableFileError:
        return None
    tables = [table for table in mapping.tables if table.holds == "scenarios"]
    headers = {column.header for table in tables for column in table.columns if column.header}
    found = {plan.table.columns[at].header for plan in plans for at in plan.answered} & headers
    missed = headers - found
    names = {sheet.name for sheet in sheets}
    cells = sum(applies(entry, located(sheets, entry.cell)) for entry in mapping.cells)
    is_fitting = plans or (not tables and 0 < cells == len(mapping.cells))
    return (
        (len(found), -len(missed), cells, any(names.issuperset(t.sheets) for t in tables))
        if is_fitting
        else None
    )
