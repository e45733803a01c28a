"""Reading a study from a path, a bundled example's name or a DataFrame."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from lopa_rules.errors import LopaError
from lopa_rules.importing import reader
from lopa_rules.resources import bundled
from lopa_rules.study.models import Study

if TYPE_CHECKING:
    import pandas

    from lopa_rules.language.policy import Policy

AnyPath: TypeAlias = str | os.PathLike[str]

Mappings: TypeAlias = AnyPath | Sequence[AnyPath] | None

_EXAMPLE = "example:"


def is_example(name: AnyPath) -> bool:
    return isinstance(name, str) and name.startswith(_EXAMPLE)


def study_path(name: AnyPath) -> Path:
    """`example:solvent-plant` is a bundled study. Anything else is a path."""
    if not is_example(name):
        return Path(name)
    paths = sorted(bundled("studies").glob("*.*"), key=lambda path: path.stem)
    # Excel leaves a lock file beside an example that is open.
    studies = [path for path in paths if path.suffix != ".md" and path.name[0].isalnum()]
    for path in studies:
        if name in (_EXAMPLE + path.stem, _EXAMPLE + path.name):
            return path
    names = ", ".join(_EXAMPLE + path.stem for path in studies)
    raise LopaError(f"{name}: there is no such example. Choose from: {names}.")


def mapping_paths(mapping: Mappings) -> list[Path]:
    return [Path(mapping)] if isinstance(mapping, str | os.PathLike) else list(map(Path, mapping or ()))


def read_study(
    source: "AnyPath | pandas.DataFrame", mapping: Mappings = None, *, policy: "Policy | None" = None
) -> Study:
    """Read a study once, to audit it under several policies.

    `mapping` is a file saved by `lopa-rules inspect --save-mapping`, a folder of them, or a list. Raises
    `LopaError` if the study cannot be read. A loaded `policy` says which side tables to read as well.
    """
    specs = policy.table_specs if policy else ()
    mappings = mapping_paths(mapping)
    if isinstance(source, str | os.PathLike):
        study = reader.read_study(study_path(source), mappings, specs)
        # Where the package is installed is no part of a report.
        return study.model_copy(update={"file": source}) if is_example(source) else study

    import pandas

    if not isinstance(source, pandas.DataFrame):
        raise TypeError(f"A study is a path or a pandas DataFrame, not {type(source).__name__}.")
    return reader.read_study(source, mappings, specs)
