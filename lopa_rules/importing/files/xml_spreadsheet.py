"""The XML spreadsheets of Excel 2003, which exporters also save under the name .xls."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from lopa_rules.importing.errors import UnreadableFileError
from lopa_rules.importing.files.runs import Run, standing_text
from lopa_rules.importing.files.sparse import SparseSheets
from lopa_rules.importing.values.cells import Marks, Sheet, telling_format

_SS = "{urn:schemas-microsoft-com:office:spreadsheet}"
_NAMED_FORMATS = {"Percent": "0.00%", "Scientific": "0.00E+00"}


def read_xml_spreadsheet(text: str) -> list[Sheet]:
    grid = SparseSheets()
    try:
        root = fromstring(text.lstrip())
        styles = {style.get(f"{_SS}ID"): _marks(style) for style in root.iterfind("{*}Styles/{*}Style")}
        for sheet in root.iterfind(f"{_SS}Worksheet"):
            is_hidden = "Hidden" in sheet.findtext("{*}WorksheetOptions/{*}Visible", "")
            grid.begin(sheet.get(f"{_SS}Name", ""), hidden=is_hidden)
            for c, column in _numbered(sheet.iterfind("{*}Table/{*}Column"), "Span"):
                if column.get(f"{_SS}Hidden") == "1":
                    grid.hide_columns(range(c, min(c + 1 + _number(column, "Span"), 16384)))
            for r, row in _numbered(sheet.iterfind("{*}Table/{*}Row"), "Span"):
                if row.get(f"{_SS}Hidden") == "1":
                    grid.hide_row(r)
                for c, cell in _numbered(row.iterfind(f"{_SS}Cell"), "MergeAcross"):
                    style = styles.get(cell.get(f"{_SS}StyleID") or row.get(f"{_SS}StyleID"), Marks())
                    value, marks = _content(cell, style)
                    if value != "":
                        down, across = _number(cell, "MergeDown"), _number(cell, "MergeAcross")
                        grid.put(r, c, value, marks, down + 1, across + 1)
    except (SyntaxError, ValueError, RecursionError):
        raise UnreadableFileError("the file is damaged or cut short. Export it again.") from None
    return grid.finish()


def _number(element: Element, name: str) -> int:
    return max(0, int(element.get(_SS + name, 0)))


def _numbered(elements: Iterator[Element], span: str) -> Iterator[tuple[int, Element]]:
    """An element follows the one before it, and any that it spans, unless it gives its own place."""
    place = 0
    for element in elements:
        place = _number(element, "Index") or place + 1
        yield place - 1, element
        place += _number(element, span)


def _marks(style: Element) -> Marks:
    code = next((each.get(f"{_SS}Format", "") for each in style.iterfind("{*}NumberFormat")), "")
    return Marks(
        struck=any(font.get(f"{_SS}StrikeThrough") == "1" for font in style.iterfind("{*}Font")),
        number_format=telling_format(_NAMED_FORMATS.get(code, code)),
    )


def _content(cell: Element, style: Marks) -> tuple[object, Marks]:
    data = cell.find(f"{_SS}Data")
    if data is None:
        formula = cell.get(f"{_SS}Formula", "")
        return formula, style._replace(formula=formula, uncalculated=True)
    text, struck = standing_text(
        _runs(data, Run("", False if len(data) else None)), in_struck_cell=style.struck
    )
    is_number = data.get(f"{_SS}Type") == "Number" and text
    return float(text) if is_number else text, style._replace(struck=struck)


def _runs(element: Element, outer: Run) -> Iterator[Run]:
    name = element.tag.rpartition("}")[2]
    look = Run(element.text or "", name == "S" or outer.struck, name == "Sup" or outer.raised)
    yield look
    for child in element:
        yield from _runs(child, look)
        yield look._replace(text=child.tail or "")
