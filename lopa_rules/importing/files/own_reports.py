"""Recognising the spreadsheets that lopa-rules wrote, so that a report is never taken for a study."""

import codecs
import zipfile
import zlib
from pathlib import Path

from lopa_rules.importing.errors import UnreadableFileError
from lopa_rules.importing.values.cells import Sheet

PROPERTY = "lopa-rules report"
"""The name of a custom document property of each workbook."""
SHEET_MARK = "Written by lopa-rules"
"""In A1 of each sheet that holds results."""
FIRST_HEADER = "lopa_rules_id"
"""Of the CSV of findings."""

_MOST_BYTES = 1 << 20


def is_own_report(path: Path) -> bool:
    """Whether this is a tracker, a CSV of findings or a marked-up copy. False if it cannot be read."""
    try:
        with path.open("rb") as file:
            if file.read(64).removeprefix(codecs.BOM_UTF8).lstrip(b'"').startswith(FIRST_HEADER.encode()):
                return True
            with zipfile.ZipFile(file) as archive, archive.open("docProps/custom.xml") as part:
                return f'name="{PROPERTY}"'.encode() in part.read(_MOST_BYTES)
    except (OSError, KeyError, EOFError, ValueError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False


def without_reports(sheets: list[Sheet]) -> list[Sheet]:
    """A marked-up copy is still a study, less the sheets that were added to it."""
    marks = (SHEET_MARK, FIRST_HEADER)
    kept = [sheet for sheet in sheets if (first := sheet.at(0, 0)) is None or first.value not in marks]
    if len(kept) < len(sheets) and not any(sheet.rows for sheet in kept):
        raise UnreadableFileError("this is a report that lopa-rules wrote. Name the study that it is about.")
    return kept
