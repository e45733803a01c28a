"""Working that is typed out in words: "0.2/yr x 0.5 (ignition) = 0.1", "no more than 1E-5 a year"."""

import re
from functools import lru_cache
from typing import NamedTuple

from lopa_rules.importing.values.quantities import Quantity, normalise, plain_value, read_quantity

_POWER = r"(?: ?[x*] ?10 ?(?:\^ ?\(?-? ?\d+\)?|-\d+)|\^\(?-?\d+\)?|[eE][-+]?\d+)?"
_FIGURE = rf"(?:\d{{1,3}}(?:[, ]\d{{3}})+(?!\d)|\d+(?:[.,]\d+)?|\.\d+){_POWER}"
_YEARS = r"(?:years?|yrs?)\b"
_YEARLY = r"(?: ?/ ?(?:yr|year|y|a)\b| (?:per|a|each) (?:year|yr|annum)\b| p\.?a\b)"
_NUMBER = re.compile(
    rf"(?<![\w.,/^-])(?:(?:1|one|once) (?:in|every|per) (?:every )?{_FIGURE}(?: {_YEARS})?|1/{_FIGURE}"
    rf"|{_FIGURE}(?: ?%|{_YEARLY}| {_YEARS})?)(?![\w^]|[.,-]\d)",
    re.I,
)
_TIMES = re.compile(r"\s*(?<![A-Za-z])[x*](?![A-Za-z]| ?10 ?[\^-])(?![^()]*\))\s*")
_EQUALS = re.compile(r"(?<![<>])=>?|->|→|≈")
_WORKING = re.compile(r"[^\d]{0,24}\d[^A-Za-z]*(?:[A-Za-z/ ]{1,14})?[/÷+x*-] ?\(?\d[^=]{0,50}")
_LONGEST = 600


class Term(NamedTuple):
    words: str
    typed: str
    quantity: Quantity


class Sum(NamedTuple):
    terms: tuple[Term, ...]
    """Empty unless the working is a product."""
    answer: Term | None


class Mention(NamedTuple):
    before: str
    """The words since the number before."""
    typed: str
    quantity: Quantity
    after: str


@lru_cache(maxsize=1 << 12)
def worked(text: str, decimal_comma: bool = False) -> Sum | None:
    """The terms and the answer of a sum, if the text is one."""
    if len(text) > _LONGEST or not ("=" in text or _TIMES.search(text) or not text.isascii()):
        return None
    if (whole := read_quantity(text, decimal_comma)) and whole.unit == "one_in":
        return None
    sides = [side.strip() for side in _EQUALS.split(normalise(text))]
    answer = _term(sides[-1], decimal_comma, leads=True) if len(sides) > 1 else None
    for side in sides:
        terms = [_term(part, decimal_comma) for part in _TIMES.split(side)]
        if len(terms) > 1 and all(terms):
            return Sum(tuple(filter(None, terms)), answer if side is not sides[-1] else None)
    is_working = len(sides) > 1 and _WORKING.fullmatch(sides[-2].rpartition(":")[2]) and "\n" not in sides[-2]
    return Sum((), answer) if answer and is_working else None


def _term(text: str, decimal_comma: bool, *, leads: bool = False) -> Term | None:
    """A number with its name before or after it. Of several numbers, one outside brackets."""
    bare = re.sub(r"\((?=[^()]*[A-Za-z]{2})[^()]*\)", lambda match: " " * len(match[0]), text)
    matches = list(_NUMBER.finditer(bare)) or list(_NUMBER.finditer(text))
    if not matches or (leads and (matches[0].start() > 2 or len(_TIMES.split(text)) > 1)):
        return None
    match = matches[0] if matches[0].start() < 2 else matches[-1]
    quantity = read_quantity(match[0], decimal_comma)
    words = f"{text[: match.start()]} {text[match.end() :]}".strip(" ()[].,;:\n")
    return Term(" ".join(words.split()), match[0], quantity) if quantity else None


@lru_cache(maxsize=1 << 12)
def mentions(text: str, decimal_comma: bool = False) -> tuple[Mention, ...]:
    """Each fraction, rate or return period in a sentence. Whole numbers are too common in prose to count."""
    plain = normalise(text[:2000])
    found = [
        (match, quantity)
        for match in _NUMBER.finditer(plain)
        if (quantity := read_quantity(match[0], decimal_comma))
        and (0 < plain_value(quantity) < 1 or quantity.unit == "as_is")
        and not (match[0][0] != "1" and match[0].endswith(("years", "yrs")) and quantity.shown < 100)
    ]
    starts = [0, *(match.end() for match, _ in found)]
    ends = [*(match.start() for match, _ in found[1:]), len(plain)]
    return tuple(
        Mention(plain[start : match.start()], match[0], quantity, plain[match.end() : end])
        for (match, quantity), start, end in zip(found, starts, ends, strict=False)
    )
