"""OpenDocument spreadsheets, from their XML: libraries show neither errors nor strikethrough in them."""

import re
import zipfile
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from lopa_rules.importing.errors import MAX_NESTING, UnreadableFileError
from lopa_rules.importing.files.runs import Run, standing_text
from lopa_rules.importing.files.sparse import SparseSheets
from lopa_rules.importing.values.cells import Marks, Sheet

_OWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_FORMULA_SYNTAX = re.compile(r"^\w+:|[\[\]]|(?<=[\[:])\.")
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}
_MOST_REPEATS = 500_000


def read_ods(archive: zipfile.ZipFile) -> list[Sheet]:
    names = archive.namelist()
    manifest = archive.read("META-INF/manifest.xml") if "META-INF/manifest.xml" in names else b""
    if b"encryption-data" in manifest:
        raise UnreadableFileError("the workbook is protected by a password. Save a copy without one.")
    reader = _Reader()
    with archive.open("content.xml") as part:
        depth = 0
        for event, element in iterparse(part, events=("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > MAX_NESTING:
                raise UnreadableFileError(f"its XML is nested over {MAX_NESTING} deep. Save it anew as xlsx.")
            reader.take(event, element)
    return reader.grid.finish()


@lru_cache(maxsize=1024)
def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _count(about: dict[str, str], name: str) -> int:
    return max(1, int(about.get(name, 1)))


class _Reader:
    def __init__(self) -> None:
        self.grid = SparseSheets()
        self._struck: dict[str, bool] = {}
        self._raised: set[str] = set()
        self._hidden_styles: set[str] = set()
        self._struck_columns: set[int] = set()
        self._row = self._column = self._repeats = 0

    def take(self, event: str, element: Element) -> None:
        name = _local(element.tag)
        if event == "start":
            if name == "table":
                given = _attributes(element)
                self.grid.begin(given.get("name", ""), hidden=given.get("style-name") in self._hidden_styles)
                self._row = self._column = 0
                self._struck_columns = set()
        elif name == "style":
            self._take_style(element)
        elif name == "table-column":
            given = _attributes(element)
            columns = range(self._column, min(self._column + _count(given, "number-columns-repeated"), 16384))
            if given.get("visibility") == "collapse":
                self.grid.hide_columns(columns)
            if self._struck.get(given.get("default-cell-style-name", "")):
                self._struck_columns.update(columns)
            self._column = columns.stop
        elif name == "table-row":
            self._take_row(element)
            element.clear()

    def _take_style(self, style: Element) -> None:
        name = _attributes(style).get("name", "")
        for properties in map(_attributes, style):
            if line := properties.get("text-line-through-style"):
                self._struck[name] = line != "none"
            if re.match("super|[1-9]", properties.get("text-position", "")):
                self._raised.add(name)
            if properties.get("display") == "false":
                self._hidden_styles.add(name)

    def _take_row(self, row: Element) -> None:
        given = _attributes(row)
        rows = _count(given, "number-rows-repeated")
        column = 0
        for cell in row:
            about = _attributes(cell)
            count = _count(about, "number-columns-repeated")
            style = about.get("style-name") or given.get("default-cell-style-name")
            struck = self._struck.get(style, False) if style else column in self._struck_columns
            value, marks = self._content(cell, about, struck)
            if value != "":
                self._repeats += rows * count - 1
                if self._repeats > _MOST_REPEATS:
                    raise UnreadableFileError(
                        f"it repeats values over more cells than the limit of {_MOST_REPEATS:,}. Delete what "
                        "was filled down or across the whole sheet."
                    )
                down, across = _count(about, "number-rows-spanned"), _count(about, "number-columns-spanned")
                for r in range(self._row, self._row + rows):
                    for c in range(column, column + count):
                        self.grid.put(r, c, value, marks, down, across)
                    if given.get("visibility") in ("collapse", "filter"):
                        self.grid.hide_row(r)
            column += count
        self._row += rows

    def _content(self, cell: Element, about: dict[str, str], struck: bool) -> tuple[object, Marks]:
        kind = "error" if cell.get(_OWN_TYPE) == "error" else about.get("value-type")
        formula = _FORMULA_SYNTAX.sub("", about.get("formula", ""))
        runs = [run for p in cell if _local(p.tag) == "p" for run in (Run("\n"), *self._runs(p, Run("")))]
        text, all_struck = standing_text(runs, in_struck_cell=struck)
        value: object = text or about.get("string-value", "")
        if kind in ("float", "percentage", "currency") and not re.match("#[^#]|Err:", text):
            value = float(about["value"]) if "value" in about else value
        elif kind == "date":
            value = date.fromisoformat(about["date-value"][:10])
        uncalculated = bool(formula) and value == "" and not runs and kind != "string"
        marks = Marks(formula, uncalculated, all_struck if text else struck, "%" * (kind == "percentage"))
        return formula if uncalculated else value, marks

    def _runs(self, element: Element, outer: Run) -> Iterator[Run]:
        style = _attributes(element).get("style-name", "")
        look = Run("", self._struck.get(style, outer.struck), outer.raised or style in self._raised)
        yield Run(_SPACES.get(_local(element.tag), element.text or ""), look.struck, look.raised)
        for child in element:
            yield from self._runs(child, look)
            yield Run(child.tail or "", look.struck, look.raised)
