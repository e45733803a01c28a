"""Which cells of a study to mark, in what colour, and with what note."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from lopa_rules.evaluation.results import Finding, StudyResult
from lopa_rules.importing.values.cells import column_index
from lopa_rules.reporting.spreadsheets.cell_text import cell_text
from lopa_rules.reporting.spreadsheets.pages import FILLS

AUTHOR = "lopa-rules"
OPENING = "lopa-rules found:"
"""Starts our part of a note."""

_ADDRESS = re.compile(r"(?:(.*)!)?([A-Z]{1,3})([1-9]\d{0,6})", re.DOTALL)
_MOST_IN_NOTE = 5
_LONGEST_MESSAGE = 700
_NOTE_WIDTH, _LETTERS_A_LINE, _LINE_PIXELS = 420, 58, 17


class Place(NamedTuple):
    sheet: str
    row: int
    column: int


class Mark(NamedTuple):
    colour: str
    note: str


def place_of(address: str) -> Place | None:
    """None for what is not a cell, such as a line of a facts file."""
    match = _ADDRESS.fullmatch(address)
    return Place(match[1] or "", int(match[3]) - 1, column_index(match[2])) if match else None


def marks(result: StudyResult, shown_at: Callable[[Place], Place | None]) -> dict[Place, Mark]:
    """Findings are numbered worst first. `shown_at` gives the first cell of a merged range."""
    found: defaultdict[Place, dict[int, Finding]] = defaultdict(dict)
    ends = {cell for scenario in result.scenarios for cell in (scenario.cell, scenario.target_cell)}
    for number, finding in enumerate(result.findings, 1):
        # A check that could not be made says nothing against a cell.
        if finding.status != "unverified":
            for place in filter(None, map(place_of, _offending(finding, ends))):
                if shown := shown_at(place):
                    found[shown][number] = finding
    doubted = {scenario.id for scenario in result.scenarios if scenario.reading == "in_doubt"}
    marked = {place: _mark(list(numbered.items()), doubted) for place, numbered in found.items()}
    for doubt in result.reading.doubts:
        for shown in filter(None, map(shown_at, filter(None, map(place_of, doubt.cells)))):
            colour, note = marked.get(shown, Mark(FILLS["minor"], OPENING))
            asked = f"{OPENING}\nIN DOUBT\n{cell_text(doubt.message, _LONGEST_MESSAGE)}\n"
            marked[shown] = Mark(colour, asked + note.removeprefix(OPENING))
    return marked


def _offending(finding: Finding, ends: set[str]) -> tuple[str, ...]:
    """A gap cites every factor of its scenario. Marking the sound ones would hide the one at fault."""
    if finding.topic != "risk_gap":
        return finding.cells
    return (*finding.cells[:1], *(cell for cell in finding.cells if cell in ends))


def _mark(numbered: list[tuple[int, Finding]], doubted: set[str]) -> Mark:
    worst = numbered[0][1]
    parts = [
        f"{'WAIVED' if finding.waiver else finding.level.upper()}, finding {number} ({finding.rule})\n"
        + "Provisional: the reading is in doubt. " * (not doubted.isdisjoint(finding.scenarios))
        + cell_text(
            " ".join(filter(None, (finding.message, finding.effect, finding.advice))), _LONGEST_MESSAGE
        )
        for number, finding in numbered[:_MOST_IN_NOTE]
    ]
    if rest := numbered[_MOST_IN_NOTE:]:
        parts.append(f"And {len(rest):,} more, on the sheet of findings.")
    return Mark(
        FILLS[worst.level if worst.status == "failed" else "quiet"], f"{OPENING}\n" + "\n\n".join(parts)
    )


def note_size(note: str) -> tuple[int, int]:
    """Width and height in pixels. Excel cuts off what does not fit."""
    lines = sum(len(line) // _LETTERS_A_LINE + 1 for line in note.split("\n"))
    return _NOTE_WIDTH, min(900, _LINE_PIXELS * (lines + 1))
