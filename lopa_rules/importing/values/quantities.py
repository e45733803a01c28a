"""Numbers as people type them: 1E-2, 1 × 10⁻², 0,01, 1 %, 1/100, RRF 100, 1 in 100 years."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

from lopa_rules.study.arithmetic import HOURS_PER_YEAR
from lopa_rules.study.durations import HOUR, UNITS, YEAR
from lopa_rules.study.prose import fold

Unit = Literal["", "as_is", "one_in", "rrf", "credit"]


class Quantity(NamedTuple):
    shown: float
    unit: Unit = ""
    """What the cell itself says of its notation; "" leaves that to the column."""
    scale: float = 1.0
    """Turns the reading into a plain probability, or a frequency per year."""
    digits: int | None = None
    """Significant digits typed, where trailing zeros show them."""


_SUPERSCRIPTS = re.compile("[⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_SIGNS = str.maketrans({**dict.fromkeys("‐‑‒–—−", "-"), **dict.fromkeys("×·∙⋅", "x"), "⁄": "/", "’": "'"})
_DECIMAL = (
    r"(?:[1-9]\d{0,2}(?:[,.' ]\d{3}(?!\d)){1,4}(?:[.,]\d{1,20})?|\d{1,20}(?:[.,]\d{0,20})?|[.,]\d{1,20})"
)
_POWER = r"(?:\^|\*\*|e)? ?\(?([-+] ?\d{1,2})\)?|(?:\^|\*\*) ?\(?(\d{1,2}(?:\.\d)?)\)?"
_NUMBER = re.compile(
    rf"([-+]?{_DECIMAL}) ?[x*] ?10 ?(?:{_POWER})"  # 2 x 10^-3
    rf"|10(?:(?:\^|\*\*)\(?([-+]?\d{{1,2}}(?:\.\d)?)\)?|(-\d)(?!\d))"  # 10^-3, or with its superscript lost
    rf"|([-+]?{_DECIMAL})?(?: ?e ?([-+]? ?\d{{1,3}}))?"
)
_LEAD = re.compile(
    r"(?:[<>~≈≤≥=' ]|fails(?= 1 )|approx\.?|about|ca\.|c\.)*"
    r"(?:(?P<label>pfd(?: ?avg)?|rrf|probability|prob\.?|[pf](?= ?=)|frequency|freq\.?|credits?|ief|tmel)"
    r"(?![a-z])(?: of)?[ :=<>~≈≤≥]*)?"
)
_TIMES = {"once": "1", "one": "1", "twice": "2", "two": "2", "three": "3", "einmal": "1", "una vez": "1"}
_COUNTED = re.compile(rf"^({'|'.join(_TIMES)})(?: times?)?\b")
_ROUND_NUMBERS = {"ten": 10, "hundred": 100, "thousand": 1000, "million": 1_000_000}
_ROUND = "|".join(_ROUND_NUMBERS)
_ROUND_NUMBER = re.compile(rf"(?<![\w.,])(?:a |one |(\d{{1,3}}) )?((?:{_ROUND})(?: (?:{_ROUND}))?)\b")
_PERIODS = {**UNITS, "a": YEAR, "annum": YEAR, "jahren": YEAR, "ar": YEAR, "decade": 10 * YEAR}
_PERIOD = "|".join(sorted(_PERIODS, key=len, reverse=True))
_RATE = re.compile(
    r"(?:x|times?|events?|occ\w*|failures?|mal|fois|vez|veces|vezes|次)? ?"
    rf"(?:(?:/|per|pro|por|par|al|ao|im|a|an|each|every|1/) ?(?:a )?({_PERIOD})\.?"
    rf"|({_PERIOD}) ?\^?-1|p\.?a\.?|py)"
)
_OUT_OF = re.compile(
    r"(?:x |times? |chance |events? |fois |vez |mal )?"
    r"(?:in every|in|per|/|:|out of|every|en|em|cada|sur|alle|tous les|par|a cada) ?"
)
_EVERY = re.compile(r"^(?:every|alle|cada|tous les) ")
_PER_DEMAND = re.compile(r"(?:/|per) ?(?:demand|opp\w*|task|operation)|pfd(?: ?avg)?|demands")
_FOOTNOTE = re.compile(r"(?:\*+|†| ?[(\[](?:see )?note[^)\]]*[)\]]|\.)$")
_RAISED_NOTE = re.compile(r"^(0[.,]\d+)\^\d$")  # Only ten is ever raised to a power.
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}([,.])\d{3}")


def normalise(text: str) -> str:
    """The text with superscripts, dashes and multiplication signs spelt the one plain way."""
    if text.isascii():
        return text
    raised = _SUPERSCRIPTS.sub(lambda match: "^" + unicodedata.normalize("NFKC", match[0]), text)
    return unicodedata.normalize("NFKC", raised).translate(_SIGNS)


def read_quantity(text: str, decimal_comma: bool = False) -> Quantity | None:
    """The one number that a whole text stands for. `decimal_comma` settles 1,000 and 1.000."""
    return _read_quantity(text, decimal_comma) if 0 < len(text) <= 48 else None


@lru_cache(maxsize=1 << 15)
def _read_quantity(text: str, decimal_comma: bool) -> Quantity | None:
    plain = " ".join(fold(normalise(text)).split())
    if plain[:1] in "([" and plain[-1:] in ")]":
        plain = plain[1:-1].strip()
    plain = _RAISED_NOTE.sub(r"\1", plain) if "^" in plain else plain
    plain = _COUNTED.sub(lambda match: _TIMES[match[1]], _EVERY.sub("1 in ", _FOOTNOTE.sub("", plain)))
    lead = _LEAD.match(plain)
    label, rest = (lead["label"] or "", plain[lead.end() :]) if lead else ("", plain)
    number, rest = _take_number(rest, decimal_comma)
    if number is None:
        return None
    found = _with_unit(number, _ROUND_NUMBER.sub(_in_figures, rest), decimal_comma)
    if found is None or not abs(found.shown * found.scale) < 1e99:
        return None
    if label and not found.unit:
        unit: Unit = "rrf" if label == "rrf" else "credit" if label.startswith("credit") else "as_is"
        return found if unit == "credit" and found.shown % 0.5 else found._replace(unit=unit)
    return found


def _in_figures(match: re.Match[str]) -> str:
    return str(int(match[1] or 1) * math.prod(_ROUND_NUMBERS[word] for word in match[2].split()))


def _with_unit(number: Quantity, rest: str, decimal_comma: bool) -> Quantity | None:
    if not rest:
        return number
    if rest in ("%", "percent", "per cent", "pct"):
        return number._replace(unit="as_is", scale=0.01)
    if rate := _RATE.fullmatch(rest):
        return number._replace(unit="as_is", scale=_per_year(rate[1] or rate[2] or "year"))
    if _PER_DEMAND.fullmatch(rest):
        return number._replace(unit="as_is")
    if rest in ("rrf", "credit", "credits", "cr", "point", "points", "pt", "pts"):
        # "0.01 credit" is a PFD: orders of magnitude come in halves.
        is_pfd = 0 < number.shown < 0.3
        return number._replace(unit="rrf" if rest == "rrf" else "as_is" if is_pfd else "credit")
    if _PERIODS.get(rest) == YEAR and len(rest) > 1 and number.shown > 0:  # "10 years" between events
        return number._replace(unit="one_in")
    if rest[0] in "x*" and (other := read_quantity(rest[1:].strip(), decimal_comma)):
        return Quantity(
            number.shown * plain_value(other), "as_is"
        )  # opportunities times an error probability
    return _out_of(number, rest, decimal_comma)


def _out_of(number: Quantity, rest: str, decimal_comma: bool) -> Quantity | None:
    """1 in 10, 3/24, 1 in 10,000 years, 52/yr x 0.01."""
    if (rate := _RATE.match(rest)) and rest[rate.end() :].lstrip()[:2] in ("x ", "* "):
        scaled = number._replace(shown=number.shown * _per_year(rate[1] or rate[2] or "year"))
        return _with_unit(scaled, rest[rate.end() :].lstrip(), decimal_comma)
    if (joint := _OUT_OF.match(rest)) is None:
        return None
    whole, period = _take_number(rest[joint.end() :], decimal_comma)
    period = "" if _PER_DEMAND.fullmatch(period) else period.removeprefix("per ").lstrip("/ ")
    if whole is None or whole.shown <= 0 or (period and period not in _PERIODS):
        return None
    return Quantity(whole.shown, "one_in", number.shown * (_per_year(period) if period else 1), whole.digits)


def plain_value(quantity: Quantity) -> float:
    """The probability or frequency that a quantity stands for, taking a bare number as it is."""
    if quantity.unit in ("one_in", "rrf"):
        return quantity.scale / quantity.shown if quantity.shown else math.inf
    if quantity.unit == "credit":
        return float(10 ** -min(abs(quantity.shown), 99))
    return quantity.shown * quantity.scale


def _per_year(period: str) -> float:
    return HOURS_PER_YEAR * HOUR / _PERIODS[period]


def _take_number(text: str, decimal_comma: bool) -> tuple[Quantity | None, str]:
    match = _NUMBER.match(text)
    if match is None or not match[0]:
        return None, text
    mantissa = match[1] or match[6]
    power = next((match[group] for group in (2, 3, 4, 5, 7) if match[group]), "").replace(" ", "")
    if mantissa is None and match[7] and not power.startswith("-"):  # E-3 is a number; E3 is a class
        return None, text
    # Nobody groups thousands before a power of ten, so 1.000E-3 and 1,000E-3 are both 0.001.
    digits = _plain_digits(mantissa or "1", "," in (mantissa or "") if power else decimal_comma)
    try:
        shown = float(digits) * 10 ** float(power) if "." in power else float(f"{digits}e{power or 0}")
    except ValueError:
        return None, text
    if not math.isfinite(shown) or (shown and not 1e-99 < abs(shown) < 1e99):
        return None, text
    typed = len(digits.replace(".", "").lstrip("+-0")) if "." in digits else None
    return Quantity(shown, digits=typed or None), text[match.end() :].strip()


def _plain_digits(number: str, decimal_comma: bool) -> str:
    number = number.replace(" ", "").replace("'", "")
    marks = [mark for mark in number if mark in ",."]
    if len(marks) > 1 and len(set(marks)) == 1 and len(number.rpartition(marks[0])[2]) != 3:
        return ""  # 1.100.2 is an outline number
    if len(set(marks)) == 2:
        return number.replace("," if marks[-1] == "." else ".", "").replace(",", ".")
    if len(marks) > 1 or ((lone := _THOUSANDS.fullmatch(number)) and (lone[1] == ",") != decimal_comma):
        return number.replace(marks[0], "")
    return number.replace(",", ".")
