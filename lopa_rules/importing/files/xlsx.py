"""xlsx and xlsm. Values come from calamine; what it cannot see comes from each sheet's XML."""

import posixpath
import zipfile
from io import BytesIO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring
from python_calamine import CalamineError, CalamineWorkbook

from lopa_rules.importing.errors import MAX_TEXT_BYTES, UnreadableFileError, check_cells, check_spread
from lopa_rules.importing.files.xlsx_marks import Scan, Style, scan_sheet, shared_strings
from lopa_rules.importing.values.cells import Sheet, telling_format

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "11": "0.00E+00"}
_SAVE_ANEW = "Open it in Excel and save it anew."


def read_xlsx(archive: zipfile.ZipFile, content: bytes) -> list[Sheet]:
    styles, strings = _styles(archive), shared_strings(archive)
    workbook = _xml(archive, "xl/workbook.xml")
    targets = {r.get("Id"): r.get("Target", "") for r in _xml(archive, "xl/_rels/workbook.xml.rels")}
    # Programs that write formulas without working them out ask Excel to do so on opening.
    never_calculated = any(c.get("fullCalcOnLoad") in ("1", "true") for c in workbook.iterfind("{*}calcPr"))
    scans: list[tuple[Element, Scan]] = []
    cells = text_bytes = 0
    seen: set[str] = set()
    for entry in workbook.iterfind("{*}sheets/{*}sheet"):
        target = targets.get(next((v for k, v in entry.attrib.items() if k.endswith("}id")), None), "")
        if not target or any(f"{kind}sheets/" in target for kind in ("chart", "macro", "dialog")):
            continue
        name, path = entry.get("name", ""), posixpath.normpath(posixpath.join("/xl", target))[1:]
        if path in seen:
            raise UnreadableFileError(f'the workbook is damaged at sheet "{name}". {_SAVE_ANEW}')
        seen.add(path)
        with archive.open(path) as part:
            scan = scan_sheet(part, name, styles, strings)
        # Before calamine, which would set memory aside for the whole area, and copy each shared text.
        check_spread(scan.height, scan.width, scan.values, name)
        check_cells(cells := cells + scan.height * scan.width, name)
        if (text_bytes := text_bytes + scan.long_text_bytes) > MAX_TEXT_BYTES:
            raise UnreadableFileError(
                f"its cells hold more text than the limit of {MAX_TEXT_BYTES // 10**6} MB. Split the study."
            )
        if never_calculated:
            scan.doubt_zeros()
        scans.append((entry, scan))
    try:
        book = CalamineWorkbook.from_filelike(BytesIO(content))
        return [_sheet(book, entry, scan) for entry, scan in scans]
    except BaseException as error:
        # A panic in calamine's Rust is no Exception, and its class cannot be imported.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        raise UnreadableFileError(f"the workbook is damaged ({error}). {_SAVE_ANEW}") from None


def _sheet(book: CalamineWorkbook, entry: Element, scan: Scan) -> Sheet:
    name = entry.get("name", "")
    values: list[list[object]] = []
    if scan.height:
        values = list(map(list, book.get_sheet_by_name(name).to_python(skip_empty_area=False)))
    for (row, column), text in scan.texts.items():
        values += ([] for _ in range(row + 1 - len(values)))
        values[row] += [""] * (column + 1 - len(values[row]))
        values[row][column] = text
    sheet = Sheet.of(name, values)
    sheet.hidden = entry.get("state", "visible") != "visible"
    sheet.hidden_rows, sheet.hidden_columns = scan.hidden_rows, scan.hidden_columns
    for (row, column), marks in scan.marks.items():
        if (cell := sheet.at(row, column)) is not None:
            cell.marks = marks
    sheet.merge(scan.merges)
    return sheet


def _xml(archive: zipfile.ZipFile, name: str) -> Element:
    if archive.getinfo(name).file_size > 50_000_000:
        raise UnreadableFileError(
            f"its part {name} is over the limit of 50 MB. Copy the cells to a new workbook."
        )
    root: Element = fromstring(archive.read(name))
    return root


def _styles(archive: zipfile.ZipFile) -> dict[bytes, Style]:
    """The cell styles that matter, by their number."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    root = _xml(archive, "xl/styles.xml")
    formats = _BUILT_IN_FORMATS | {
        f.get("numFmtId", ""): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/{*}numFmt")
    }
    struck = {
        str(number)
        for number, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val", "1") in ("1", "true") for strike in font.iterfind("{*}strike"))
    }
    styles = {}
    for number, xf in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
        style = Style(xf.get("fontId") in struck, telling_format(formats.get(xf.get("numFmtId", ""), "")))
        if any(style):
            styles[b"%d" % number] = style
    return styles
