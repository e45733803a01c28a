"""A doubt: a question about a cell, and the scenarios that wait on the answer."""

from collections.abc import Iterable
from typing import NamedTuple

from lopa_rules.study.models import Remark, Scenario

_MOST_CELLS, _LONGEST_QUOTE = 20, 70


class Doubt(NamedTuple):
    topic: object
    """Doubts on one topic, such as a column, are asked once."""
    cell: str
    question: str
    scenario: Scenario


def quoted(text: str) -> str:
    line = " ".join(text.split())
    return f'"{line if len(line) <= _LONGEST_QUOTE else line[: _LONGEST_QUOTE - 1] + "…"}"'


def as_remarks(doubts: Iterable[Doubt]) -> list[Remark]:
    topics: dict[object, list[Doubt]] = {}
    asked: dict[str, object] = {}
    for doubt in doubts:
        if asked.setdefault(doubt.cell, doubt.topic) == doubt.topic:
            topics.setdefault(doubt.topic, []).append(doubt)
    return list(map(_remark, topics.values()))


def _remark(doubts: list[Doubt]) -> Remark:
    cells = tuple(dict.fromkeys(doubt.cell for doubt in doubts))
    sheet, _, cell = cells[0].rpartition("!")
    place = f"Sheet {sheet}, cell {cell}" if sheet else f"Cell {cell}"
    others = len(cells) - 1
    rest = f" The same goes for {others:,} more cell{'s' * (others > 1)}." * bool(others)
    return Remark(message=f"{place}: {doubts[0].question}{rest}", cells=cells[:_MOST_CELLS])
