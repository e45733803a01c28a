"""Cells that hold a word in place of a number: yes, no, none, ditto, a verdict, a SIL."""

import re
from functools import cache, lru_cache

from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.headers import vocabulary
from lopa_rules.importing.values.quantities import normalise
from lopa_rules.study.layer_facts import read_sil
from lopa_rules.study.lexicons import split_phrases
from lopa_rules.study.prose import Lexicon, key, words

_REASON = re.compile(r"\s*[(,:]|\s[-–—]\s")


@cache
def _words() -> tuple[dict[str, frozenset[str]], dict[str, Lexicon]]:
    listed = vocabulary("cells.toml")
    whole = {name: frozenset(map(key, split_phrases(text))) for name, text in listed["whole"].items()}
    return whole, {name: Lexicon({name: split_phrases(text)}) for name, text in listed["phrases"].items()}


@cache
def _meanings_by_spelling() -> dict[str, tuple[str, ...]]:
    whole = _words()[0]
    every = {spelling for spellings in whole.values() for spelling in spellings}
    return {spelling: tuple(name for name in whole if spelling in whole[name]) for spelling in every}


@lru_cache(maxsize=1 << 14)
def _meanings(text: str) -> tuple[str, ...]:
    known = _meanings_by_spelling()
    plain = key(normalise(text)).rstrip(".")
    if plain in known:
        return known[plain]
    # A reason may follow: "NA (toxic)", "n/a - no ignition".
    lead = _REASON.split(text)[0]
    is_reasoned = lead != text and not any(map(str.isdigit, text)) and len(lead) > 1
    return ("nothing",) if is_reasoned and set(known.get(key(lead).rstrip("."), ())) == {"nothing"} else ()


def is_word(cell: Cell, meaning: str) -> bool:
    """Whether the whole cell is one of the spellings of yes, no, nothing, ditto or unknown."""
    value = cell.value
    return isinstance(value, str) and 0 < len(value) < 20 and meaning in _meanings(value)


def is_tick(cell: Cell) -> bool:
    return is_word(cell, "tick")


def says(text: str, meaning: str, *, at_start: bool = False) -> bool:
    hits = _words()[1][meaning].scan(text, negated=True)
    return bool(hits) and (not at_start or hits[0].start <= (words(text)[0] == "("))


def is_empty(cell: Cell) -> bool:
    """Blank, or a dash or word that says that there is nothing."""
    value = cell.value
    return isinstance(value, str) and len(value) < 32 and (not value or "nothing" in _meanings(value))


def declines(cell: Cell) -> bool:
    """In a column of numbers, a few words that turn the credit down: "not applied", "no help"."""
    text = cell.text
    is_brief = isinstance(cell.value, str) and len(text) < 30 and not any(map(str.isdigit, text))
    return is_brief and says(text, "declined", at_start=True) and not says(text, "awaited")


def yes_or_no(cell: Cell) -> bool | None:
    if isinstance(cell.value, float):
        return {1.0: True, 0.0: False}.get(cell.value)
    lead = cell if len(cell.text) < 4 else cell.holding(re.split(r"\s[-–—(]|[,;:.]", cell.text)[0])
    return True if is_word(lead, "yes") else False if is_word(lead, "no") else None


def verdict(cell: Cell) -> bool | None:
    """Whether the cell says that the target is met."""
    text = cell.text
    if not isinstance(cell.value, str) or is_empty(cell) != is_word(cell, "no") or len(text) > 60:
        return None
    return _verdict_in(text)


@lru_cache(maxsize=1024)
def _verdict_in(text: str) -> bool | None:
    if re.search(r"\b(?:once|after|with|when|if|alarp)\b", text, re.I):
        return None
    return (
        True if says(text, "met", at_start=True) else False if says(text, "missed", at_start=True) else None
    )


def stated_sil(cell: Cell) -> int | None:
    if isinstance(cell.value, float) or (len(cell.text) == 1 and cell.text in "01234"):
        return int(float(cell.text)) if cell.text in ("0", "1", "2", "3", "4") else None
    if re.match(r"(?:<|below|under|less than)\s*(?:SIL)?\s*1", cell.text, re.I):
        return 0
    if re.match(r"(?:>|above|over)\s*SIL", cell.text, re.I):
        return (read_sil(cell.text) or 3) + 1
    return read_sil(cell.text) or (0 if says(cell.text, "below_sil_1", at_start=True) else None)
