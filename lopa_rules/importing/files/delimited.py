"""CSV and TSV, with any usual separator."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from lopa_rules.importing.errors import UnreadableFileError, check_cells, check_spread
from lopa_rules.importing.values.cells import Sheet

_SEPARATORS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[ \t]*(?:\r\n|\r|\n)')
_AS_TEXT = re.compile(r'="([^"]*)"')
_COMMENTS = re.compile(r"\A(?:# [^\r\n]*[\r\n]+)+")
_LINE_END = re.compile(r"[\r\n]")
_COMMENT = re.compile(r"# [^\r\n]*(?:\r\n|\r|\n)")


def read_delimited(text: str) -> Sheet:
    # Excel obeys a first line "sep=;" and does not show it.
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _regularity(text[:100_000], candidate))
    # Excel writes separators for every cell that was ever formatted, down to row 1,048,576.
    line_end = _LINE_END.search(text, len(text.rstrip(f"\r\n {separator}")))
    text = text[: line_end.end()] if line_end else text
    check_cells((text.count(separator) + text.count("\n")) // 4, "")
    rows: list[list[str]] = []
    start = 0
    usual = [width for width, _ in _widths(text[:100_000], separator).most_common(1)]
    while (comment := _COMMENT.match(text, start)) and not _is_header(comment[0], separator, usual):
        rows.append([comment[0].rstrip(f"\r\n{separator}")])
        start = comment.end()
    rows += _rows(text[start:], separator, len(rows))
    if not line_end and _stops_short(rows):
        raise UnreadableFileError(
            f"its last line stops after {len(rows[-1])} of {len(rows[-2])} cells, so the file seems to be "
            "cut short. Export it again; if the line is complete, end it with a line break."
        )
    for row in rows:
        while row and not row[-1]:
            row.pop()
    width = max(map(len, rows), default=0)
    check_cells(len(rows) * width, "")
    check_spread(len(rows), max(width, 1), sum(len(row) - row.count("") for row in rows), "")
    if '="' in text:  # how exporters keep Excel from turning an id into a date
        rows = [[match[1] if (match := _AS_TEXT.fullmatch(v)) else v for v in row] for row in rows]
    return Sheet.of("", rows)


def _stops_short(rows: list[list[str]]) -> bool:
    """Whether the last row is narrower than rows that are all of one width, and more than a footnote."""
    widths = {len(row) for row in rows[-11:-1]}
    return len(rows) > 2 and len(widths) == 1 and 2 < len(rows[-1]) < min(widths)


def _rows(text: str, separator: str, lines_before: int) -> list[list[str]]:
    rows: list[list[str]] = []
    # A line after the end shows whether the last quotation was closed.
    reader = csv.reader(io.StringIO(text + "\n\x1e", newline=""), delimiter=separator, skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            if row and row[-1].endswith("\n\x1e"):
                raise csv.Error
            rows.append(row)
            line = reader.line_num
    except csv.Error:
        raise UnreadableFileError(
            f"line {lines_before + line + 1} opens a quotation mark that is never closed, or holds a cell of "
            "over 130,000 characters. The file may be cut short: export it again."
        ) from None
    return rows[:-1]


def _widths(sample: str, separator: str) -> Counter[int]:
    sample = _COMMENTS.sub("", sample)
    try:
        rows = islice(
            csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True), 200
        )
        return Counter(len(row) for row in rows if len(row) > 1)
    except csv.Error:
        return Counter()


def _regularity(sample: str, separator: str) -> int:
    """The right separator gives many rows of one width."""
    return max((rows * rows * width for width, rows in _widths(sample, separator).items()), default=0)


def _is_header(line: str, separator: str, usual: list[int]) -> bool:
    """A header may begin with "# of scenario"; it has as many cells as the rows below it."""
    cells = line.strip().split(separator)
    return [len(cells)] == usual and sum(map(bool, cells)) > len(cells) / 2
