"""Sheets and rows that say of themselves that they are no part of the study."""

import re
from itertools import islice
from typing import Literal

from lopa_rules.importing.values.answers import says
from lopa_rules.importing.values.cells import Sheet, filled

Standing = Literal["superseded", "specimen"]
NOUNS: dict[Standing, str] = {"superseded": "an old revision", "specimen": "a specimen"}

_STAMPS: dict[Standing, re.Pattern[str]] = {
    "superseded": re.compile(
        r"\b(?:superseded|obsolete|withdrawn|void|do not use|not current|for (?:the )?record only)\b", re.I
    ),
    "specimen": re.compile(
        r"\b(?:specimen|dummy|do not fill|(?:teaching|training|worked|filled.in) example"
        r"|(?:example|sample) only"
        r"|not part of (?:the|this|any) study)\b|^(?-i:EXAMPLE|SAMPLE)\b",
        re.I,
    ),
}
_ROW_STAMP = re.compile(
    r"\W*(?:(?:\S{1,6} [-–(] ?)?(?:superseded|obsolete|withdrawn|deleted|cancelled|void|archived|retired)\b"
    r"|e\.g\.|specimen\b|(?:worked )?(?:example|illustration)\b(?! \d)|dummy\b"
    r"|(?:template|demo|practice)\s*$|sample\s*(?:$|[:(–—-]|only|row|line|entry)|ex\.?$)",
    re.I,
)


def standing_of(sheet: Sheet) -> Standing | None:
    """By its name, or by a short line at its top."""
    lines = islice(filter(None, map(filled, sheet.rows[:8])), 3)
    titles = [cell.text for cells in lines if len(cells) < 4 for cell in cells if len(cell.text) < 130]
    name = re.sub(r"[_()]", " ", sheet.name)
    for standing, stamp in _STAMPS.items():
        # "Rev B (Rev A is superseded)" speaks of another sheet; a stamp is shouted, or opens its line.
        found = (match for title in titles if (match := stamp.search(title)))
        if says(name, standing) or any(match[0].isupper() or match.start() < 3 for match in found):
            return standing
    return None


def stamp_on(start: str) -> bool:
    """Of a row, by how one of its cells starts."""
    return _ROW_STAMP.match(start) is not None


def stamped_rows(sheet: Sheet) -> set[int]:
    """From each banner that calls what follows an example or superseded, down to a blank row."""
    rows: set[int] = set()
    is_stamped = False
    for number, row in enumerate(sheet.rows):
        text = next((cell.value for cell in row[:2] if cell.value != ""), "")
        is_banner = isinstance(text, str) and len(text) > 6 and stamp_on(text[:24]) and len(filled(row)) == 1
        is_stamped = bool(is_banner) or (is_stamped and any(row))
        rows.update([number] * is_stamped)
    return rows
