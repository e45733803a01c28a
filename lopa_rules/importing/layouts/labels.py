"""Labels and the values beside them, as in title blocks, total rows and legends."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from lopa_rules.importing.values.cells import Cell, filled
from lopa_rules.importing.values.headers import wording
from lopa_rules.study.prose import key

_INLINE = re.compile(r"([^:=：\n]{1,45}?)\s*[:=：]\s*(\S.*)", re.S)
_INLINE_JOINT = re.compile(r"\s\|\s|\s{3,}|\n|[;.,]\s(?=[^:=;.,]{2,30}[:=])|\s[-–—]\s(?=[^:=;.]{2,30}[:=])")
_DEFINITION = re.compile(r"\(?([\w#/.]{1,8}(?: \w{1,2})?)\)?\s*(?:[=:]|\s[-–—]|(?<=\))\s)\s*(\S.{2,})", re.S)
_DEFINITION_JOINT = re.compile(
    r"\n|\s\|\s|\s{3,}|[;,.:]\s+(?=\(?[\w#/.]{1,8}(?: \w{1,2})?\s*=)|;\s+(?=\w{1,4}\s*[:–-])"
)


class Pair(NamedTuple):
    label: str
    value: Cell


def is_label(cell: Cell) -> bool:
    text = cell.value
    if not isinstance(text, str) or not text or cell.quantity:
        return False
    return wording(text).is_label or (text.endswith(":") and len(text) < 45)


def inline_pairs(cell: Cell, *, any_label: bool = False) -> list[Pair]:
    """The pairs in a cell such as "Severity: C4 | Target: 1E-5"."""
    if not isinstance(cell.value, str) or len(cell.value) > 600:
        return []
    matches = filter(None, map(_INLINE.fullmatch, map(str.strip, _INLINE_JOINT.split(cell.value))))
    return [
        Pair(m[1].lstrip("# "), cell.holding(m[2]))
        for m in matches
        if (any_label and len(m[1]) < 32) or wording(m[1]).is_label
    ]


def pairs(cells: list[Cell]) -> list[Pair]:
    """Each label among a row's filled cells, with the cell that follows it."""
    found: list[Pair] = []
    at = 0
    while at < len(cells):
        cell = cells[at]
        follower = cells[at + 1] if at + 1 < len(cells) else None
        if inline := inline_pairs(cell):
            found += inline
        elif follower and is_label(cell) and not follower.text.endswith(":"):
            found.append(Pair(cell.text.rstrip(": "), follower))
            at += 1
        at += 1
    return found


def without_count(label: str) -> str:
    """ "Total, event 3" is the same label as "Total, event 4"."""
    return " ".join(re.sub(r"\b\w*-?\d[\w./-]*", "", label).split()).strip(" ,:-") or label


def legend(rows: Iterable[list[Cell]]) -> dict[str, list[Cell]]:
    """Short names with the cells that explain them: "A | High level alarm", or "A = high level alarm"."""
    keys: dict[str, list[Cell]] = {}
    for row in rows:
        cells = filled(row)
        for at, cell in enumerate(cells[:2]):
            explanation = cells[at + 1 : at + 5]
            if len(cell.text) <= 12 and len(cells) <= 7 and any(len(c.text) > 8 for c in explanation[:2]):
                keys.setdefault(key(cell.text).strip("=:.()"), explanation)
        for cell in cells[:3]:
            for part in _DEFINITION_JOINT.split(cell.text[:3000]):
                if match := _DEFINITION.fullmatch(part.strip()):
                    keys.setdefault(key(match[1]), [cell.holding(match[2])])
    return keys


def look_up(keys: dict[str, list[Cell]], name: str) -> list[Cell]:
    if not name or len(name) > 24:
        return []
    bare = re.sub(r"(?i)\(.*\)|\b(?:pfd|rrf|ipl|layer|credit)\b", "", name)
    return keys.get(key(name)) or keys.get(key(bare)) or []
