"""`lopa-rules inspect`."""

from pathlib import Path
from typing import Annotated

import typer

from lopa_rules.cli import streams
from lopa_rules.cli.options import MappingOption
from lopa_rules.errors import LopaError
from lopa_rules.reporting.output_files import check_output, whole_file


def inspect(
    study: Annotated[
        str,
        typer.Argument(metavar="STUDY", help="A workbook, CSV or Open-PHA file, or example:solvent-plant."),
    ],
    policies: Annotated[
        list[str] | None,
        typer.Option(
            "--policy", "-p", metavar="NAME_OR_FILE", help="Look for this policy's side tables too."
        ),
    ] = None,
    mapping: MappingOption = None,
    save_mapping: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.toml", readable=False, help="Save the reading as a mapping that you can correct."
        ),
    ] = None,
) -> None:
    """Show how a study is read.

    Exits 0 if it can be audited as read, and 2 if not. The mapping is saved either way.
    """
    from lopa_rules.api.policies import load_policy
    from lopa_rules.api.studies import study_path
    from lopa_rules.importing.mapping.choosing import mapping_files
    from lopa_rules.importing.mapping.file import mapping_text
    from lopa_rules.importing.reader import inspect_study
    from lopa_rules.reporting.inspection import describe

    path, mappings = study_path(study), mapping_files(mapping or ())
    if save_mapping:
        check_output(save_mapping, [path, *mappings])
        if save_mapping.suffix.lower() != ".toml":
            raise LopaError(f"{save_mapping}: a mapping is a TOML file. Give it a name that ends in .toml.")
    inspection = inspect_study(path, mapping, load_policy(*policies).table_specs if policies else ())
    streams.show(describe(inspection))
    if save_mapping:
        questions = [doubt.message for doubt in inspection.study.reading.doubts]
        _save(save_mapping, mapping_text(inspection.mapping, questions).encode(errors="replace"), mappings)
    if inspection.refusal:
        raise LopaError(inspection.refusal)


def _save(path: Path, content: bytes, mappings: list[Path]) -> None:
    # The file that is there may hold somebody's corrections.
    if path.exists() and (earlier := path.read_bytes()) not in (b"", content):
        backup = path.with_name(f"{path.name}.bak")
        check_output(backup, mappings)
        with whole_file(backup) as file:
            file.write(earlier)
        streams.tell(f"Kept the earlier mapping as {backup}")
    with whole_file(path) as file:
        file.write(content)
    streams.tell(f"Wrote {path}")
