"""Arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated, Literal

import typer

MappingOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--mapping",
        metavar="FILE_OR_FOLDER",
        readable=False,
        help="Read by this mapping, saved by inspect --save-mapping. Given several or a folder, "
        "each study gets the one whose headers it has.",
    ),
]
PolicyArguments = Annotated[
    list[str],
    typer.Argument(metavar="NAME_OR_FILE", help="Built-in policies or .lopa files, each taken on its own."),
]
FormatOption = Annotated[
    Literal["text", "json"],
    typer.Option("--format", case_sensitive=False, help="What goes to standard output."),
]
AsOfOption = Annotated[
    str | None,
    typer.Option(metavar="YYYY-MM-DD", help="Judge dates and waivers as of this day.  [default: today]"),
]
PolicyOption = Annotated[
    list[str] | None,
    typer.Option(
        "--policy",
        "-p",
        metavar="NAME_OR_FILE",
        help="A built-in policy or a .lopa file. Repeat it to combine several.  [default: baseline]",
    ),
]
