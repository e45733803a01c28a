"""HTML tables, which many exporters save under the name .xls."""

import re
from html.parser import HTMLParser

from lopa_rules.importing.errors import MAX_NESTING, UnreadableFileError
from lopa_rules.importing.files.runs import Run, standing_text
from lopa_rules.importing.files.sparse import SparseSheets
from lopa_rules.importing.values.cells import Marks, Sheet

_INLINE = {"s", "strike", "del", "span", "font", "sup", "p", "div", "li", "b", "i", "em", "strong", "a"}
_UNSEEN = ("script", "style", "title", "xml")
_CLASS = re.compile(r"\.([\w-]+)\s*(?:,|$)")
_EXACT = re.compile(r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")
_SHOWN = re.compile(r"-?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?")


def read_html(text: str) -> list[Sheet]:
    """All tables on one sheet, one below the other, as Excel opens them."""
    parser = _TableParser()
    try:
        parser.feed(text)
        parser.close()
    except (AssertionError, ValueError):  # how the parser refuses a malformed declaration or entity
        raise UnreadableFileError("its HTML is damaged. Export it again.") from None
    if parser.depth and "</html" not in text[-2000:].lower():
        raise UnreadableFileError("its table is never closed, so the file is cut short. Export it again.")
    return parser.grid.finish()


def _span(text: str | None) -> int:
    return min(int(text), 1000) if text and text.isdecimal() and len(text) < 9 and int(text) else 1


class _TableParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.grid = SparseSheets()
        self.depth = 0
        self._row, self._column = -1, 0
        self._busy_until: dict[int, int] = {}
        self._cell: dict[str, str | None] | None = None
        self._runs: list[Run] = []
        self._open: list[tuple[str, bool]] = []
        """The elements around the text within its cell, and whether each strikes it through."""
        self._classes: dict[str, str] = {}
        self._unseen = ""
        self._row_struck = False

    def _style(self, given: dict[str, str | None]) -> str:
        named = (self._classes.get(name, "") for name in (given.get("class") or "").split())
        return "".join((*named, given.get("style") or "")).lower().replace(" ", "")

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        style = self._style(given)
        if tag == "table":
            self._end_cell()
            self.depth += 1
            if self.depth > MAX_NESTING:
                raise UnreadableFileError(f"its tables are nested over {MAX_NESTING} deep. Save it as xlsx.")
        elif tag == "tr":
            self._end_cell()
            self._row, self._column = self._row + 1, 0
            self._row_struck = "line-through" in style
            if "display:none" in style or "hidden" in given:
                self.grid.hide_row(self._row)
        elif tag in ("td", "th"):
            self._end_cell()
            self._cell = given
            self._open = [(tag, self._row_struck or "line-through" in style)]
        elif tag in _INLINE and len(self._open) < MAX_NESTING:
            self._open.append((tag, tag in ("s", "strike", "del") or "line-through" in style))
        elif tag in _UNSEEN:
            self._unseen = tag
        if tag in ("br", "p", "div", "li"):
            self._runs.append(Run("\n"))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._end_cell()
            self.depth -= tag == "table" and self.depth > 0
        elif tag in ("h1", "h2", "h3", "p", "caption") and self._cell is None:
            if heading := self._text()[0]:
                self._row += 1
                self.grid.put(self._row, 0, heading)
            self._runs = []
        elif tag == self._unseen:
            self._unseen = ""
        if places := [at for at, (name, _) in enumerate(self._open) if name == tag]:
            del self._open[places[-1] :]

    def handle_data(self, data: str) -> None:
        if self._unseen == "style":
            for rule in data.split("}"):
                selectors, _, style = rule.partition("{")
                self._classes |= dict.fromkeys(_CLASS.findall(selectors[-500:]), style[:2000])
        elif not self._unseen:
            is_raised = any(name == "sup" for name, _ in self._open)
            self._runs.append(Run(data.replace("\n", " "), any(s for _, s in self._open), is_raised))

    def _text(self) -> tuple[str, bool]:
        text, struck = standing_text(self._runs)
        return "\n".join(filter(None, (" ".join(line.split()) for line in text.split("\n")))), struck

    def _end_cell(self) -> None:
        if self._cell is not None:
            row = max(self._row, 0)
            while self._busy_until.get(self._column, -1) >= row:
                self._column += 1
            down, across = _span(self._cell.get("rowspan")), _span(self._cell.get("colspan"))
            text, struck = self._text()
            # Excel and LibreOffice keep the exact number beside the rounded one that they show.
            exact = self._cell.get("x:num") or self._cell.get("sdval") or ""
            value = float(exact) if _EXACT.fullmatch(exact) and _SHOWN.fullmatch(text) else text
            self.grid.put(row, self._column, value, Marks(struck=struck), down, across)
            for column in range(self._column, self._column + across):
                self._busy_until[column] = row + down - 1
        self._cell, self._runs, self._open = None, [], []
