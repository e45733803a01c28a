"""Telling a file's format from its content."""

import re
import struct
import zipfile
import zlib
from io import BytesIO
from pathlib import Path

from lopa_rules.importing.errors import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, StudyError, UnreadableFileError
from lopa_rules.importing.files.delimited import read_delimited
from lopa_rules.importing.files.html_tables import read_html
from lopa_rules.importing.files.ods import read_ods
from lopa_rules.importing.files.packages import repacked
from lopa_rules.importing.files.text import decode
from lopa_rules.importing.files.xls import read_xls
from lopa_rules.importing.files.xlsx import read_xlsx
from lopa_rules.importing.files.xml_spreadsheet import read_xml_spreadsheet
from lopa_rules.importing.values.cells import Sheet

_MAX_PACKING = 200
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_NOT_SPREADSHEETS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a document",
}
_TRY = "Give the LOPA worksheet as xlsx, xlsm, xls, ods, CSV or an Open-PHA file."
_DAMAGED = "the file is damaged or cut short. Copy it again, or open it in Excel and save it anew."


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise StudyError(f"{path}: this is a folder. Name the file in it.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise StudyError(
                f"{path}: the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB. "
                "Save a copy without its pictures, or split the study."
            )
        with path.open("rb") as file:  # a pipe has no size
            return file.read(path.stat().st_size if path.is_file() else MAX_FILE_BYTES)
    except FileNotFoundError:
        raise StudyError(f"{path}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise StudyError(
            f"{path}: the file cannot be opened ({error.strerror}). Close it in other programs and try again."
        ) from None


def open_sheets(path: Path) -> list[Sheet]:
    """The sheets of any spreadsheet or delimited text file."""
    try:
        return read_sheets(read_bytes(path), path.name)
    except UnreadableFileError as error:
        raise StudyError(f"{path}: {error}") from None


def read_sheets(content: bytes, name: str) -> list[Sheet]:
    if not content.strip(b" \t\r\n\x00\xef\xbb\xbf\xff\xfe"):
        raise UnreadableFileError("the file is empty. Check that it was saved or copied in full.")
    if name.startswith("~$"):
        raise UnreadableFileError(f"this is Excel's lock file, not a workbook. Try {name[2:]}.")
    if content.startswith(_ZIP):
        return _read_archive(content)
    if content.startswith(_COMPOUND_FILE):
        return read_xls(content)
    if kind := next((kind for start, kind in _NOT_SPREADSHEETS.items() if content.startswith(start)), None):
        raise UnreadableFileError(f"this is {kind}, not a spreadsheet. {_TRY}")
    text = decode(content)
    if name.lower().endswith(".opha") and (text is None or "\n" not in text.strip()):
        raise UnreadableFileError(
            "this Open-PHA file is encrypted or damaged. Turn encryption off in Open-PHA and save a copy."
        )
    if text is None:
        raise UnreadableFileError(f"this is not a spreadsheet or a text file. {_TRY}")
    if text.lstrip().startswith("<"):
        if "urn:schemas-microsoft-com:office:spreadsheet" in text[:2000] and "<Worksheet" in text:
            return read_xml_spreadsheet(text)
        if re.search("<table", text, re.I):
            return read_html(text)
    return [read_delimited(text)]


def _check_parts(parts: list[zipfile.ZipInfo]) -> None:
    if any(part.flag_bits & 1 for part in parts):
        raise UnreadableFileError("the file is protected by a password. Save a copy without one.")
    way_out = "Copy the worksheet's filled cells into a new workbook."
    if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
        raise UnreadableFileError(
            f"the file unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB. {way_out}"
        )
    # A real sheet packs up to about 50 to 1. Blank pictures pack further, and are never unpacked.
    sheets = [part for part in parts if "media/" not in part.filename and "Pictures/" not in part.filename]
    packed = sum(part.compress_size for part in sheets)
    if sum(part.file_size for part in sheets) > max(10_000_000, _MAX_PACKING * packed):
        raise UnreadableFileError(
            f"the file unpacks to over {_MAX_PACKING} times its size, which is the limit. {way_out}"
        )


def _read_archive(content: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            parts = archive.infolist()
            _check_parts(parts)
            names = {part.filename for part in parts}
            if "content.xml" in names or "encrypted-package" in names:
                return read_ods(archive)
            if "xl/workbook.bin" in names:
                raise UnreadableFileError("this is a binary workbook (xlsb). Save it as xlsx in Excel.")
            if "xl/workbook.xml" not in names and (tidied := repacked(archive)):
                return _read_archive(tidied)
            if "xl/workbook.xml" not in names:
                kind = "a Word document" if "word/document.xml" in names else "an archive"
                raise UnreadableFileError(f"this is {kind}, not a spreadsheet. {_TRY}")
            return read_xlsx(archive, content)
    # zipfile and the XML parser each have several ways of saying that the bytes are not what they claim.
    except (
        zipfile.BadZipFile,
        zlib.error,
        struct.error,
        OverflowError,
        EOFError,
        LookupError,
        SyntaxError,
        ValueError,
        RuntimeError,
        OSError,
    ):
        raise UnreadableFileError(_DAMAGED) from None
