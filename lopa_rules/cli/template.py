"""`lopa-rules template`."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from lopa_rules.cli import streams
from lopa_rules.cli.options import MappingOption
from lopa_rules.errors import LopaError
from lopa_rules.reporting.output_files import check_output, whole_file

_STUDIES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".opha", ".csv", ".tsv")


def template(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            readable=False,
            help="FILE.xlsx for a workbook; STUDY.facts.toml for the dates, team and tests of a study.",
        ),
    ],
    mapping: MappingOption = None,
) -> None:
    """Write a blank LOPA workbook or facts file."""
    if path.suffix.lower() not in (".xlsx", ".toml"):
        raise LopaError(
            f"{path}: the template is an Excel workbook or a facts file. "
            "Give it a name that ends in .xlsx or .facts.toml."
        )
    if mapping and path.suffix.lower() != ".toml":
        raise LopaError(f"{path}: a blank workbook needs no mapping. --mapping is for a study's facts file.")
    check_output(path)
    if path.exists():
        raise LopaError(f"{path}: this file exists, and may hold a study. Choose another name, or delete it.")
    content, next_step = _facts(path, mapping) if path.suffix.lower() == ".toml" else _workbook(path)
    with whole_file(path) as file:
        file.write(content)
    streams.tell(f"Wrote {path}. {next_step}")


def _workbook(path: Path) -> tuple[bytes, str]:
    from lopa_rules.reporting.blanks.workbook import blank_study

    return blank_study(), f'Fill it in, save it, and run: lopa-rules audit "{path}"'


def _facts(path: Path, mapping: list[Path] | None) -> tuple[bytes, str]:
    from lopa_rules.api.studies import read_study
    from lopa_rules.importing.building.facts_file import SUFFIX
    from lopa_rules.reporting.blanks.facts import blank_facts

    beside = (path.with_name(path.name.removesuffix(SUFFIX) + suffix) for suffix in _STUDIES)
    source, study = next(filter(Path.is_file, beside), None), None
    if source is None:
        return blank_facts().encode(), (
            f"Fill it in, and keep it beside the study under its name: unit-40.xlsx has unit-40{SUFFIX}."
        )
    if mapping:
        study = read_study(source, mapping)
    else:
        with suppress(LopaError):  # A study that needs a mapping still gets a plain blank.
            study = read_study(source)
    options = "".join(f' --mapping "{each}"' for each in mapping or ())
    return blank_facts(
        study
    ).encode(), f'Fill it in, and run: lopa-rules audit "{source}" -p osha-psm{options}'
