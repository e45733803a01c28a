"""What a cover sheet or title block says of the study: title, dates, team, parent PHA, reviews."""

import re
from collections.abc import Iterator
from typing import cast

from lopa_rules.importing.building.context import Context
from lopa_rules.importing.building.roster import read_roster
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Cell, Sheet, filled
from lopa_rules.importing.values.dates import date_in
from lopa_rules.importing.values.headers import vocabulary
from lopa_rules.study.models import Cover, Entry
from lopa_rules.study.prose import Lexicon, words
from lopa_rules.study.reviews import REVIEWS

Line = tuple[str, Cell]
"""A label and its value."""

_WORDS = cast(dict[str, dict[str, list[str]]], vocabulary("cover.toml"))
_FIELDS = Lexicon(_WORDS["fields"])
_RECORD = Lexicon(_WORDS["record"] | _WORDS["qualifiers"])
_TEAM = Lexicon(_WORDS["team"] | {"team": _WORDS["fields"]["team"]})
_DATES = ("completed", "pha_completed", "revalidation_due", "first_turnaround")

_INLINE = re.compile(r"#?\s*([^:\n]{2,40}):\s*(\S.*)", re.S)
_REVISION = re.compile(r"\b(?:rev(?:ision)?|issue|edition|version)\b\.?\s*([A-Z]?\d[\w.]*|[A-Z])\b", re.I)
_METHOD = re.compile(r"\b(?:HAZOP|what.if(?:.checklist)?|FMEC?A|fault tree)\b", re.I)
_COMBINED = re.compile(rf"{_METHOD.pattern} ?(?:with|and|[&/+-]) ?LOPA", re.I)
_CITED_PHA = re.compile(r"\b(?:HAZOP|PHA) (?:report |study |no\. )?(?=\S*\d)[A-Z][A-Z\d]*(?:[-/][A-Z\d]+)+")
_HELD = re.compile(r"\b(?:sessions?|meetings?|workshop|held|completed)\b (?:of |on )?[^.;]{6,40}", re.I)
_REFERS = re.compile(r"\d|\b(?:see|reviewed|checklist|attached|appendix|report|done|completed?|none)\b", re.I)
_OF_THE_DOCUMENT = re.compile(r"\b(?:rev|revision|issued?|approv\w+|checked|signed)\b", re.I)
_LONGEST_LABEL = {"site": 2, "team": 6}
_MOST_ROWS = 60


def read_cover(context: Context, plans: list[Plan]) -> Cover:
    lines: list[Line] = []
    lone: list[Cell] = []
    roster = None
    for sheet in context.sheets:
        rows = _front_rows(sheet, plans)
        roster = roster or read_roster(rows, _team_word)
        lines += _lines(rows, lone)
    found = {"team": roster} if roster else {}
    # The date of a revision is the study's only for want of another.
    for label, cell in sorted(lines, key=lambda line: bool(_OF_THE_DOCUMENT.search(line[0]))):
        name = _record_field(label, cell) or _field(label)
        if name and not cell.marks.struck and (name not in _DATES or context.date(cell)):
            found.setdefault(name, cell)
    if "title" not in found and lone:
        found["title"] = next(
            (c for c in lone[:4] if re.search("lopa|layers? of prot", c.text, re.I)), lone[0]
        )
    for name, cell in _in_prose(found, lone[:6], lines):
        if name not in _DATES or context.date(cell):
            found.setdefault(name, cell)
    texts = {name: cell.text.lstrip("# ") for name, cell in found.items()}
    return Cover.model_validate(
        {
            **{name: text for name, text in texts.items() if name not in REVIEWS},
            **{name: context.date(found[name]) for name in _DATES if name in found},
            "reviews": {name: text for name, text in texts.items() if name in REVIEWS},
            "cells": {name: cell.address for name, cell in found.items()},
            "entries": tuple(Entry(label=label, text=cell.text, cell=cell.address) for label, cell in lines),
        }
    )


def review_named(label: str) -> str | None:
    """The review that a label or a checklist's title names, if it names one and nothing else."""
    subjects = _record_words(label) - set(_WORDS["qualifiers"])
    return next((name for name in subjects if name in REVIEWS and len(subjects) == 1), None)


def _record_words(label: str) -> set[str]:
    hits = _RECORD.scan(label, negated=True)
    covered = {at for hit in hits for at in range(hit.start, hit.end)}
    is_whole = all(at in covered or not word.isalnum() for at, word in enumerate(words(label)))
    return {hit.label for hit in hits} if is_whole else set()


def _record_field(label: str, value: Cell) -> str | None:
    said = _record_words(label)
    subjects = said - set(_WORDS["qualifiers"])
    if len(subjects) != 1 or _is_label(value):
        return None
    name = subjects.pop()
    if name == "pha":
        return "pha_method" if "method" in said else "pha_completed" if "date" in said else name
    # A list of guide words has "Human factors" too, with a prompt beside it.
    return name if name not in REVIEWS or "review" in said or _REFERS.search(value.text) else None


def _field(label: str) -> str | None:
    fields = [hit.label for hit in _FIELDS.scan(label, negated=True)]
    if not fields or "other" in fields or _record_words(label) - set(_WORDS["qualifiers"]):
        return None
    # "Solvent recovery plant: ..." is a heading, and names no site.
    return fields[-1] if len(words(label)) <= _LONGEST_LABEL.get(fields[-1], 99) else None


def _team_word(text: str) -> str | None:
    hits = _TEAM.scan(text, negated=True)
    return hits[0].label if hits else None


def _in_prose(found: dict[str, Cell], lone: list[Cell], lines: list[Line]) -> Iterator[Line]:
    """Fields that have no label of their own. It sees what the caller adds to `found` meanwhile."""
    for cell in lone:
        if match := _REVISION.search(cell.text):
            yield "revision", cell.holding(match[1])
        if (match := _HELD.search(cell.text)) and not re.search("pha|hazop", cell.text, re.I):
            yield "completed", cell.holding(match[0])
    if (parent := found.get("pha")) and not _OF_THE_DOCUMENT.search(parent.text):
        yield "pha_completed", parent
    for cell in (*lone, *(cell for label, cell in lines if "scope" in label.lower())):
        if match := _CITED_PHA.search(cell.text):
            yield "pha", cell.holding(match[0])
    if (title := found.get("title")) and "pha" not in found and _COMBINED.search(title.text):
        yield "pha", title
        if "completed" in found:
            yield "pha_completed", found["completed"]
    if (parent := found.get("pha")) and (match := _METHOD.search(parent.text)):
        yield "pha_method", parent.holding(match[0])
    for label, cell in lines:
        if cell is parent and (match := _METHOD.search(label)):
            yield "pha_method", cell.holding(match[0])


def _front_rows(sheet: Sheet, plans: list[Plan]) -> list[list[Cell]]:
    """A sheet with no table on it, or what stands above the first table of scenarios."""
    own = [plan for plan in plans if sheet in plan.table.sheets]
    if not own:
        return sheet.rows[:_MOST_ROWS]
    if own[0] is not plans[0] or sheet is not own[0].table.sheets[0]:
        return (
            sheet.rows[: min(own[0].table.header_rows, default=1) - 1] if own[0].holds == "criteria" else []
        )
    return sheet.rows[: min(own[0].table.header_rows, default=4) - 1][:_MOST_ROWS]


def _lines(rows: list[list[Cell]], lone: list[Cell]) -> Iterator[Line]:
    for at, row in enumerate(rows):
        cells = filled(row)
        while cells:
            cell, *cells = cells
            if match := _INLINE.fullmatch(cell.text):
                yield match[1].strip(), cell.holding(match[2])
            elif cells and _labels(cell, cells):
                value = cells.pop(0)
                is_team = _field(cell.text) == "team"
                yield cell.text.rstrip(":"), _continued(cell, value, rows[at + 1 :]) if is_team else value
            elif len(cell.text) > 8 and not _is_label(cell):
                lone.append(cell)


def _labels(cell: Cell, rest: list[Cell]) -> bool:
    """Whether the next cell is this one's value."""
    if len(cell.text) > 45 or cell.quantity:
        return False
    if (match := _INLINE.fullmatch(rest[0].text)) and _field(match[1]) and not _is_label(cell):
        return False
    return bool(len(rest) % 2 or _FIELDS.first(cell.text) or _record_words(cell.text)) and not (
        len(rest) > 1 and _is_label(rest[0]) and not _is_label(cell)
    )


def _is_label(cell: Cell) -> bool:
    """Whether it is nothing but a label. "HAZOP" is also a value."""
    text = cell.text
    if len(text) > 45 or date_in(text) or _METHOD.fullmatch(text):
        return False
    hits = _FIELDS.scan(text, negated=True)
    is_field = bool(hits) and sum(h.end - h.start for h in hits) == sum(map(str.isalnum, words(text)))
    return is_field or bool(_record_words(text) - {"review", "date"})


def _continued(label: Cell, value: Cell, below: list[list[Cell]]) -> Cell:
    """A team goes on down the column, for as long as no other label stands beside it."""
    texts = [value.text]
    for row in below:
        cell, beside = row[value.column], row[label.column]
        if not cell or (beside and beside is not label):
            break
        if not cell.marks.struck:
            texts.append(cell.text)
    return value.holding("; ".join(dict.fromkeys(texts)))
