"""The saved results of a workbook's formulas, which openpyxl drops.

Without them a copy shows blanks in Protected View and in previews, and cannot be audited.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from io import BytesIO
from typing import BinaryIO
from xml.sax.saxutils import escape

from defusedxml.ElementTree import fromstring, iterparse

from lopa_rules.importing.values.cells import column_letter
from lopa_rules.reporting.spreadsheets.marks import place_of

Results = dict[str, tuple[str, str]]
"""By cell: the type and the value, as the file spells them."""

_FORMULA_CELL = re.compile(
    rb'<c r="([A-Z]+\d+)"([^<>]*)>(<f[^<>]*/>|<f[^<>]*>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_TYPE = re.compile(rb' t="\w+"')


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The file in the archive, by sheet name."""
    targets = {r.get("Id"): r.get("Target") for r in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    return {
        entry.get("name"): posixpath.normpath(posixpath.join("/xl", targets[value]))[1:]
        for entry in fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
        for key, value in entry.attrib.items()
        if key.endswith("}id") and value in targets
    }


def save_with_results(copy: zipfile.ZipFile, original: zipfile.ZipFile, file: BinaryIO) -> None:
    sources = sheet_parts(original)
    source_of = {part: sources.get(name) for name, part in sheet_parts(copy).items()}
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as output:
        for name in copy.namelist():
            content = copy.read(name)
            if (source := source_of.get(name)) and _FORMULA_CELL.search(content):
                content = _restored(content, dict(_results(original, source)))
            output.writestr(name, content)


def _results(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[str, tuple[str, str]]]:
    strings: list[str] = []
    row = 0
    for _, element in iterparse(BytesIO(archive.read(part))):
        if not element.tag.endswith("}row"):
            continue
        # Rows and cells may leave out their addresses.
        row, column, space = int(element.get("r", row + 1)), -1, element.tag.removesuffix("row")
        for cell in element:
            place = place_of(cell.get("r", ""))
            column = place.column if place else column + 1
            if cell.find(space + "f") is None:
                continue
            kind, value = cell.get("t", "n"), cell.findtext(space + "v")
            if kind == "inlineStr":
                kind, value = "str", "".join(text.text or "" for text in cell.iter(space + "t"))
            elif kind == "s" and value:
                strings = strings or _shared_strings(archive)
                kind, value = "str", strings[int(value)]
            if value or kind == "str":
                yield f"{column_letter(column)}{row}", (kind, value or "")
        element.clear()


def _shared_strings(archive: zipfile.ZipFile) -> list[str]:
    items = fromstring(archive.read("xl/sharedStrings.xml"))
    return ["".join(text.text or "" for text in item.iterfind(".//{*}t")) for item in items]


def _restored(sheet: bytes, results: Results) -> bytes:
    def with_result(match: re.Match[bytes]) -> bytes:
        if (result := results.get(match[1].decode())) is None:
            return match[0]
        kind, value = (escape(each, {'"': "&quot;"}).encode() for each in result)
        attributes = _TYPE.sub(b"", match[2])
        return b'<c r="%s"%s t="%s">%s<v>%s</v></c>' % (match[1], attributes, kind, match[3], value)

    return _FORMULA_CELL.sub(with_result, sheet)
