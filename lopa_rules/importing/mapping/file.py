"""A mapping as commented TOML that a person can correct."""

import json
import textwrap
import tomllib
from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from lopa_rules.importing.errors import StudyError
from lopa_rules.importing.files.opening import read_bytes
from lopa_rules.importing.files.text import decode
from lopa_rules.importing.mapping.model import (
    FORMAT,
    NUMBER_ROLES,
    ROLES,
    ColumnMapping,
    Mapping,
    TableMapping,
)
from lopa_rules.importing.values.notations import MEANINGS

_CURLY = str.maketrans({"“": '"', "”": '"', "\u00a0": " "})


def load_mapping(path: Path) -> Mapping:
    text = decode(read_bytes(path))
    if text is None or not text.strip():
        cause = "this is not a text file" if text is None else "the file is empty"
        raise StudyError(f"{path}: {cause}. Make a mapping with `lopa-rules inspect --save-mapping`.")
    try:
        data = _parse(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        raise StudyError(
            f"{path}: this is not valid TOML: {error}. Text needs straight double quotes."
        ) from None
    if type(data.get("format")) is int and data["format"] != FORMAT:
        raise StudyError(f"{path}: mapping format {data['format']} is not known here. Upgrade lopa-rules.")
    try:
        return Mapping.model_validate(data)
    except ValidationError as error:
        # An empty list of columns follows from the mistakes in them.
        details = [d for d in error.errors() if d["type"] != "too_short"] or error.errors()
        raise StudyError("\n".join(f"{path}, {_explained(detail)}" for detail in details)) from None


def _parse(text: str) -> dict[str, object]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:  # a word processor has been at the quotation marks
        return tomllib.loads(text.translate(_CURLY))


def _explained(detail: ErrorDetails) -> str:
    from rapidfuzz import process

    place = " ".join(str(part + 1) if isinstance(part, int) else part for part in detail["loc"])
    place = (
        place.replace("tables ", "table ")
        .replace(" columns ", ", entry ")
        .replace("cells ", "[[cells]] entry ")
    )
    if detail["type"] == "extra_forbidden":
        return f"{place}: there is no such setting. Check its spelling."
    if detail["type"] == "missing":
        return f"{place}: this setting is needed. Add it."
    if detail["type"] == "string_pattern_mismatch":
        return f'{place}: "{detail["input"]}" is not a column\'s letter. For its text, write `header`.'
    if detail["loc"][-1:] == ("role",) and (near := process.extractOne(str(detail["input"]).lower(), ROLES)):
        return f'{place}: "{detail["input"]}" is not a role. Did you mean "{near[0]}"?'
    cause = detail["msg"].removeprefix("Value error, ").removeprefix("Input ")
    return f"{place}: {cause}."


def mapping_text(mapping: Mapping, questions: Sequence[str] = ()) -> str:
    """`questions` are the doubts that whoever uses the file vouches for having settled."""
    lines = [
        "# How lopa-rules reads this workbook. Correct it, and use it for any study on the same template:",
        "#   lopa-rules audit STUDY --mapping THIS_FILE",
        "#",
        *textwrap.wrap(f"Roles: {', '.join(ROLES)}", 110, initial_indent="# ", subsequent_indent="#   "),
        "# Notations:",
        *(f"#   {notation}: {meaning}" for notation, meaning in MEANINGS.items()),
        "# Columns with the same group describe one layer or modifier.",
        *["#", "# CHECK THESE FIRST. A study that is read by this file counts as confirmed."]
        * bool(questions),
        *(line for question in questions for line in _comment(question)),
        "",
        f"format = {FORMAT}",
        f"dates = {_value(mapping.dates)}" if mapping.dates else '# dates = "day_first"  # or "month_first"',
        f"ignore_sheets = {_value(mapping.ignore_sheets)}"
        if mapping.ignore_sheets
        else '# ignore_sheets = ["Old revision"]',
        *["infer_targets = true  # from a note, a heading or the study's own ratios"] * mapping.infer_targets,
        "",
        "[kinds]  # this site's own words for a kind of layer, cause or modifier",
        *(
            [f"{kind} = {_value(words)}" for kind, words in mapping.kinds.items()]
            or ['# sif = ["class A trip"]']
        ),
        "",
        "[tags]  # this site's tag scheme, if it is not ISA-5.1",
        *(
            [
                f"{name} = {_value(value)}"
                for name, value in mapping.tags.model_dump(exclude_defaults=True).items()
            ]
            or ['# letters = { CP = "PT", CL = "LT" }', "# serial_loops = true"]
        ),
    ]
    if mapping.side_tables:
        lines += [
            "",
            "[side_tables]",
            *(f"{_value(name)} = {_value(own)}" for name, own in mapping.side_tables.items()),
        ]
    for table in mapping.tables:
        lines += _table_lines(table)
    for cell in mapping.cells:
        lines += [
            "",
            "[[cells]]",
            *(f"{name} = {_value(value)}" for name, value in cell.model_dump(exclude_defaults=True).items()),
        ]
    return "\n".join(lines) + "\n"


def _comment(text: str) -> list[str]:
    return textwrap.wrap(_printable(text), 110, initial_indent="# - ", subsequent_indent="#   ")


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _table_lines(table: TableMapping) -> list[str]:
    settings = table.model_dump(exclude={"columns"})
    lines = ["", "[[tables]]", *(f"{name} = {_value(value)}" for name, value in settings.items() if value)]
    return [*lines, "columns = [", *map(_column_line, table.columns), "]"]


def _column_line(column: ColumnMapping) -> str:
    why = _printable(column.why)
    if column.role in NUMBER_ROLES and column.notation is None and not column.cell:
        why = f"SET THE NOTATION: {why}"
    return f"  {_value(column.model_dump(exclude_defaults=True))},{f'  # {why}' if why else ''}"


def _value(value: object) -> str:
    if isinstance(value, dict):
        names = (name if name.isascii() and name.isalnum() else _value(name) for name in value)
        return (
            "{ " + ", ".join(f"{n} = {_value(v)}" for n, v in zip(names, value.values(), strict=True)) + " }"
        )
    # JSON's strings, numbers and lists are also TOML's, but for this one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
