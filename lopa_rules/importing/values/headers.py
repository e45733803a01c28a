"""The concepts that a header or a label speaks of, in any of the languages in vocabulary/headers.toml."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from lopa_rules.study.lexicons import lexicon, split_phrases
from lopa_rules.study.prose import Lexicon, words

_BREAKS = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{2})(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])")
_PUNCTUATION = re.compile(r"[_.,;:()\n]")
_SYMBOLS = str.maketrans({"#": " no ", "%": " percent ", "Σ": " total ", "∑": " total ", "Δ": " gap "})
_PER_HOUR = re.compile(r"/ ?h(?:r|our)?\b|\bh ?(?:\^?-1|⁻¹)")
_CURRENCY = re.compile("[$£€¥₹]")
_MILLION_HOURS = re.compile(r"(?:per|/) ?(?:10 ?\^ ?6|10⁶|1[eE]6|million) ?h(?:ours|rs?)?\b")
_ORDINALS = {"first": "1", "second": "2", "third": "3", "fourth": "4", "fifth": "5"}
_NAMED_MODIFIERS = ("ignition", "explosion", "occupancy", "fatality", "time_at_risk")
_LONGEST = 140


class Wording(NamedTuple):
    concepts: frozenset[str]
    coverage: float
    """The share of its words that the vocabulary knows: high for a label, low for prose."""
    ordinal: str
    """The 2 of "IPL 2 PFD" or the B of "Layer B"."""

    @property
    def is_label(self) -> bool:
        return self.coverage >= 0.6 and bool(self.concepts - {"layer_kind", "person"})


NO_WORDING = Wording(frozenset(), 0.0, "")


def vocabulary(name: str) -> dict[str, dict[str, str]]:
    return tomllib.loads((files("lopa_rules.importing") / "vocabulary" / name).read_text(encoding="utf-8"))


@cache
def _phrases(*, further: bool = False) -> dict[str, list[str]]:
    merged: defaultdict[str, list[str]] = defaultdict(list)
    for language in (
        *vocabulary("headers.toml").values(),
        *(vocabulary("captions.toml").values() if further else ()),
    ):
        for concept, listing in language.items():
            merged[concept] += split_phrases(listing)
    return merged


@cache
def _concepts(further: bool) -> Lexicon:
    return Lexicon(_phrases(further=further))


@cache
def _long_words() -> list[str]:
    return sorted({p for phrases in _phrases().values() for p in phrases if len(p) > 6 and p.isalpha()})


def wording(text: str) -> Wording:
    """By the words that shape tables."""
    return _wording(text, False) if 0 < len(text) <= _LONGEST else NO_WORDING


def sense(text: str) -> Wording:
    """By all the words that are known."""
    return _wording(text[: 2 * _LONGEST], True) if text else NO_WORDING


@lru_cache(maxsize=1 << 14)
def _wording(text: str, further: bool) -> Wording:
    text = _MILLION_HOURS.sub(" fpmh ", text) if further else text
    plain = _PER_HOUR.sub(" per hour ", text).translate(_SYMBOLS)
    plain = _CURRENCY.sub(" currency ", plain) if further else plain
    spaced = _PUNCTUATION.sub(" ", _BREAKS.sub(" ", plain))
    found = words(spaced)
    concepts: set[str] = set()
    known: set[int] = set()
    in_units: set[int] = set()
    for hit in _concepts(further).scan(spaced, negated=True):
        concepts.add(hit.label)
        known.update(range(hit.start, hit.end))
        if hit.label == "per_year":  # the occ of "occ/yr" is no occupancy
            in_units.add(hit.start)
    for section, concept in (("modifier", ""), ("layer_type", "layer_kind"), ("category", "category_name")):
        for hit in lexicon(section).scan(spaced, negated=True):
            if (concept or hit.label in (*_NAMED_MODIFIERS, "person")) and hit.start not in in_units:
                concepts.add(concept or ("person" if hit.label == "person" else "named_modifier"))
                known.update(range(hit.start, hit.end))
    counted = [at for at, word in enumerate(found) if not word.isdigit() and (len(word) > 1 or at in known)]
    if "?" in text:
        concepts.add("question")
    coverage = sum(at in known for at in counted) / len(counted) if counted else 0.0
    concepts.discard("filler")
    return Wording(
        frozenset(concepts) if concepts != {"question"} else frozenset(), coverage, _ordinal(spaced, found)
    )


def nearest_wording(text: str, read: Callable[[str], Wording] = wording) -> Wording:
    """Allowing for a slip of the keys in a long word: "Frequncy"."""
    exact = read(text)
    if exact.coverage == 1 or not text or len(text) > 60:
        return exact
    from rapidfuzz import distance, process

    def mended(match: re.Match[str]) -> str:
        if read(match[0]).concepts:
            return match[0]
        near = process.extractOne(
            match[0].lower(), _long_words(), scorer=distance.OSA.distance, score_cutoff=1
        )
        # A slip seldom falls on the first letter: "catches" is not "batches".
        return near[0] if near and near[0][0] == match[0][0].lower() else match[0]

    return read(re.sub(r"[A-Za-z]{7,}", mended, text))


def _ordinal(spaced: str, found: tuple[str, ...]) -> str:
    bare = re.sub(r"\b1 ?(?:/|in\b)", "", spaced)  # the 1 of "1/yr" counts nothing
    if number := re.search(r"(?<![\d-])\d{1,2}(?!\d)|(?<=[A-Z]{2}-)\d$", bare):
        return number[0].lstrip("0")
    if letter := re.search(r"(?:^|(?<=\w )|(?<=\w-))([A-H])\s*(?:$|[-–—/]|PFD|RRF)", bare.strip()):
        return letter[1]
    return next((_ORDINALS[word] for word in found if word in _ORDINALS), "")
