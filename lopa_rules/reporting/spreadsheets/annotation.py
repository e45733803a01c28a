"""The study itself, marked up: a copy with a note on each offending cell, and a sheet of findings."""

import hashlib
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from lopa_rules.errors import LopaError
from lopa_rules.importing.files.opening import read_bytes, read_sheets
from lopa_rules.importing.files.own_reports import without_reports
from lopa_rules.importing.open_pha.document import is_open_pha
from lopa_rules.importing.values.cells import Sheet, column_letter
from lopa_rules.language.datatypes import listing
from lopa_rules.reporting import wording
from lopa_rules.reporting.output_files import check_output, whole_file
from lopa_rules.reporting.spreadsheets import contents
from lopa_rules.reporting.spreadsheets.edited_copy import EditedCopy, UneditableError
from lopa_rules.reporting.spreadsheets.marks import Place, marks, place_of
from lopa_rules.reporting.spreadsheets.pages import CENTRED, Book, Column, Link, Page, Value, look
from lopa_rules.reporting.spreadsheets.rebuilt_copy import copy_names, free_name, rebuild, rebuilding_losses
from lopa_rules.reporting.view import Report

_KIND = "marked-up copy"
_ALL_BUT_VALUES = ["formulas (their results are kept)", "formatting", "comments", "pictures"]
_KEY = (
    "Each marked cell has a note that names the level and the finding, and the colour of that level as shown "
    "below. Grey is waived. Unverified checks mark no cell."
)
_COLUMNS = (
    Column("No.", 5, CENTRED), Column("Level", 9, CENTRED), Column("Status", 10, CENTRED),
    Column("Go to", 18), Column("Finding", 66), Column("What to do", 38), Column("Scenarios", 13),
    Column("All cells", 20, look(font_size=8)),
    Column("Rule", 22, look(font_size=8)), Column("Source", 44, look(font_size=8)),
)  # fmt: skip


def check_annotation(
    path: Path, studies: Sequence[Path], inputs: Iterable[Path], reports: Iterable[Path]
) -> None:
    """Raise before an audit whatever would stop the copy from being written."""
    if len(studies) != 1 or studies[0].is_dir():
        raise LopaError(f"{path}: --annotate marks up one study. Run it for each study in turn.")
    check_output(path, inputs)
    if path.suffix.lower() != ".xlsx":
        raise LopaError(f"{path}: the marked-up copy is an xlsx workbook. End its name in .xlsx.")
    if any(path.resolve() == report.resolve() for report in reports):
        raise LopaError(f"{path}: --annotate and -o name the same file. Give each its own name.")
    # A pipe can be read only once, and the audit needs it.
    if studies[0].exists() and not studies[0].is_file():
        raise LopaError(f"{studies[0]}: only a file can be marked up. Save the study as one.")
    if is_open_pha(read_bytes(studies[0])):
        raise LopaError(
            f"{studies[0]}: an Open-PHA file has no cells to mark up. "
            f'For its findings in a workbook, use -o "{path}" in place of --annotate.'
        )


def write_annotated(path: Path, source: Path, report: Report) -> str | None:
    """Gives a sentence on what could not be kept, if anything."""
    content = read_bytes(source)
    if hashlib.sha256(content).hexdigest() != report.studies[0].result.sha256:
        raise LopaError(
            f"{source}: the file changed during the audit, so it was not marked up. Run it again."
        )
    copy = _Copy(report, without_reports(read_sheets(content, source.name)))
    with whole_file(path) as file:
        return _not_kept(copy.write(content, file))


def _not_kept(lost: list[str]) -> str | None:
    return f"Not kept in the marked-up copy: {listing(lost)}. The original is unchanged." if lost else None


class _Copy:
    def __init__(self, report: Report, sheets: list[Sheet]) -> None:
        self._report, self._study = report, report.studies[0]
        self._sheets = {sheet.name: sheet for sheet in sheets}
        self._marks = marks(self._study.result, self._shown_at)

    def write(self, content: bytes, file: BinaryIO) -> list[str]:
        if _is_xlsx(content):
            with suppress(UneditableError):
                return self._edit(content, file)
        # Plain text has nothing but values to lose.
        is_plain = list(self._sheets) == [""]
        lost = _ALL_BUT_VALUES * (not is_plain) + rebuilding_losses(self._sheets.values())
        names, book = copy_names(self._sheets.values()), Book(file, _KIND, self._report.as_of)
        for sheet in self._sheets.values():
            rebuild(book, sheet, names[sheet.name], self._marks)
        added = [book.add(page) for page in self._pages(names, lost)]
        added[0].activate()
        book.close()
        return lost

    def _edit(self, content: bytes, file: BinaryIO) -> list[str]:
        copy = EditedCopy(content)
        copy.mark(self._marks)

        def added_sheets(lost: list[str]) -> bytes:
            added = BytesIO()
            book = Book(added, _KIND, self._report.as_of)
            for page in self._pages({name: name for name in copy.sheet_names}, lost):
                book.add(page)
            book.close()
            return added.getvalue()

        return copy.save(file, _KIND, added_sheets)

    def _shown_at(self, place: Place) -> Place | None:
        if (sheet := self._sheets.get(place.sheet)) is None:
            return None
        cell = sheet.at(place.row, place.column)
        return None if cell is None else Place(sheet.name, cell.row, cell.column)

    def _pages(self, names: dict[str, str], lost: list[str]) -> list[Page]:
        """`names` gives the copy's name for each sheet of the study."""
        study, report = self._study, self._report
        policies = ", ".join(map(wording.policy_name, report.policies))
        lines = (
            " ".join((study.headline, *study.caveats)),
            f"{study.result.file}, against {policies}, as of {report.as_of}.",
            _KEY,
            _not_kept(lost),
        )
        findings = Page("Findings", "Audit findings", list(filter(None, lines)), _COLUMNS, self._rows(names))
        return [
            replace(page, name=free_name(f"Audit {page.name.lower()}", names.values()))
            for page in (findings, *contents.readiness(report))
        ]

    def _rows(self, names: dict[str, str]) -> Iterator[Sequence[Value]]:
        for number, f in enumerate(self._study.result.findings, 1):
            yield (
                number, contents.level(f), f.status.capitalize(), next(_links(f.cells, names), None),
                contents.what_was_found(self._study, f), f.advice, contents.names(f.scenarios),
                wording.cells(f.cells, 12),
                f.rule, f.source,
            )  # fmt: skip


def _links(addresses: Iterable[str], names: dict[str, str]) -> Iterator[Link]:
    for address in addresses:
        if (place := place_of(address)) and place.sheet in names:
            yield Link(address, names[place.sheet], f"{column_letter(place.column)}{place.row + 1}")


def _is_xlsx(content: bytes) -> bool:
    if not content.startswith(b"PK\x03\x04"):
        return False
    with zipfile.ZipFile(BytesIO(content)) as archive:
        return "xl/workbook.xml" in archive.namelist()
