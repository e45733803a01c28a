"""Descriptions and their numbers packed into one cell: "1) LAH-2, 20 min (PFD 0.1)  2) PSV-3 = 0.01"."""

import re
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from lopa_rules.importing.values.answers import says
from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.quantities import Quantity, normalise, plain_value, read_quantity
from lopa_rules.importing.values.sums import worked


class Piece(NamedTuple):
    text: str
    number_text: str = ""
    """As typed. Given without a quantity, it is a number that could not be read."""
    quantity: Quantity | None = None


_BULLET = re.compile(
    r"^\s*(?:[-•*·▪●–]\s+|\(?(?:\d{1,2}|[a-hA-H])[.)]\s+|(?:IPL|PL|Layer) ?#?\d ?[:.)–-]\s*)"
)
_INLINE_BULLET = re.compile(r"(?<!\s)\s+(?=\(?[2-9b-h]\)\s|[•▪●]|(?:IPL|PL) ?[2-9] ?:)")
_JOINTS = re.compile(r";\s*|\s\|\s|\s\+\s|\s//?\s|(?<=[)\]])\s*,\s|(?<=\d),\s(?=\D)|\s[x×*]\s(?=[^\W\d])")
_NUMBER = (
    r"(?:(?<!SIL )(?<!SIL)1 ?(?:(?:time |chance )?in|/|:) ?[1-9][\d,.]*\d?"
    r"|(?:-?\d[\d,.]*|\.\d+) ?(?:[x*] ?10 ?\^?\(?-? ?\d+\)?|\^-?\d+|[eE][-+]?\d+)?)"
    r"(?: ?%| ?(?:/ ?|per )(?:yr|year|y|a|h|hr)\b| y(?:ea)?rs\b| p\.a\b)?"
)
_BROKEN = r"TB[ADC]\b|\?+|#[A-Z/0]+[!?]?|unknown\b|pending\b"
_LABELLED = re.compile(
    r"\b(?:PFD(?: ?avg)?|RRF|prob(?:ability|\.)?|credits?|[Pf](?= ?=)|freq(?:uency|\.)?|IEF)"
    rf"(?: of)? ?[=:≈]? ?(?P<number>{_NUMBER}(?!\w)|{_BROKEN})"
    r"|(?<![\w.,-])(?P<counted>\d(?:[.,]\d)? (?:credits?|points?|pts?))\b",
    re.I,
)
_TIMES = re.compile(
    r"\([a-z ]{0,20}(\d[\d,]*)[ -]?(?:times|fold|x)(?: \w+er)?\)|\b(?:factor (?:of )?|÷ ?)(\d[\d,]*)\)?\.?$",
    re.I,
)
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]{1,30})[)\]}]")
_WORDED = re.compile(rf"(?:[^\W\d]+\.?[ :=]+){{1,3}}({_NUMBER})")
_TRAILING = re.compile(
    rf"(?:(?P<sign> ?(?:=>|->|[=:@→|]|\s-\s))|,?\s)\s*(?P<number>{_NUMBER}|{_BROKEN})\.?$", re.I
)
# "50 - 200 fatalities" is a range, and no number before a description.
_LEADING = re.compile(rf"(?!\d+ - \d+ )(?P<number>{_NUMBER})\s*(?:[-:=|,;]\s|(?=\())")
_UNREADABLE = re.compile(_BROKEN, re.I)


@lru_cache(maxsize=1 << 15)
def unpack(text: str, decimal_comma: bool = False) -> tuple[Piece, ...]:
    """The things that a cell lists, each with its number if it has one."""
    if (
        (done := worked(text, decimal_comma))
        and "\n" not in text
        and (done.answer or not any(t.words for t in done.terms))
        and (done.terms or len(items(text)) == 1)
    ):
        return tuple(Piece(*term) for term in done.terms or filter(None, [done.answer]))
    pieces: list[Piece] = []
    for item in _items(text[:20_000]):
        pieces += _joined([piece for line in item for piece in _line_pieces(line, decimal_comma)])
    return tuple(pieces)


def quantities(cell: Cell) -> list[Quantity]:
    """The cell's number, or those packed into its text."""
    if quantity := cell.quantity:
        return [quantity]
    pieces = unpack(cell.value, cell.sheet.decimal_comma) if isinstance(cell.value, str) else ()
    return [] if cell.marks.uncalculated else [piece.quantity for piece in pieces if piece.quantity]


def heading_number(heading: str) -> Piece | None:
    """The credit in a header such as "Relief valve (PFD 0.01)"."""
    pieces = [p for p in unpack(heading) if p.text and p.quantity and 0 < plain_value(p.quantity) < 1]
    return pieces[0] if len(pieces) == 1 else None


def items(text: str) -> list[str]:
    """What stands under each of its bullets."""
    return [" ".join(lines) for lines in _items(text)]


def listed(text: str, count: int) -> list[str]:
    """The text as `count` descriptions, to go with as many numbers in the next cell; else as one."""
    for parts in (
        items(text),
        text.split("\n"),
        *(text.split(joint) for joint in (";", "|", " + ", " / ", ", ")),
    ):
        if len(kept := [_BULLET.sub("", part).strip() for part in parts if part.strip()]) == count:
            return kept
    return [text]


def _items(text: str) -> list[list[str]]:
    """Lines, grouped under their bullets where there are any."""
    lines = [line for line in text.split("\n") if line.strip()]
    if lines and _BULLET.match(lines[0]):
        lines = [part for line in lines for part in _INLINE_BULLET.split(line)]
    items: list[list[str]] = []
    for line in lines:
        bullet = _BULLET.match(line)
        if bullet or not items:
            items.append([])
        items[-1].append(line[bullet.end() :] if bullet else line)
    return items


def _line_pieces(line: str, decimal_comma: bool) -> list[Piece]:
    pieces: list[Piece] = []
    start = 0
    for joint in islice(_JOINTS.finditer(line), 50):  # each joint costs a look at the whole line
        after = joint.end()
        piece = _piece(line[start : joint.start()], decimal_comma)
        if (piece.number_text or says(piece.text, "no_credit")) and _piece(
            line[after:], decimal_comma
        ).number_text:
            pieces.append(piece)
            start = after
    return [*pieces, _piece(line[start:], decimal_comma)]


def _joined(pieces: list[Piece]) -> list[Piece]:
    """A description may run over several lines, and its number may have a line to itself."""
    joined: list[Piece] = []
    for piece in pieces:
        last = joined[-1] if joined else None
        if last and not last.number_text and not says(last.text, "no_credit"):
            joined[-1] = piece._replace(text=f"{last.text} {piece.text}".strip())
        elif last and not last.text and not piece.number_text:
            joined[-1] = last._replace(text=piece.text)
        else:
            joined.append(piece)
    return joined


def _piece(text: str, decimal_comma: bool) -> Piece:
    text = text.strip()
    if (whole := read_quantity(text, decimal_comma)) or _UNREADABLE.fullmatch(text):
        return Piece("", text, whole)
    plain = normalise(text)
    if (times := _TIMES.search(plain)) and not _LABELLED.search(plain):
        return _without(plain, times, f"RRF {times[1] or times[2]}", decimal_comma)
    if found := list(_LABELLED.finditer(plain)):
        # "PFD 0.01 (RRF 100)" says one thing twice, and a PFD is the more exact.
        match = next((m for m in reversed(found) if m[0].upper().startswith("PFD")), found[-1])
        return _without(plain, match, match[0].rstrip(".,"), decimal_comma)
    trailing = _TRAILING.search(plain, max(0, len(plain) - 50))
    if trailing and (trailing["sign"] or _is_fraction(trailing["number"], decimal_comma)):
        return _without(plain, trailing, trailing["number"].rstrip(".,"), decimal_comma)
    for match in reversed(list(_BRACKETED.finditer(plain))):
        number = read_quantity(match[1], decimal_comma)
        at_end = not plain[match.end() :].strip(" .")
        if (
            at_end
            and not number
            and (worded := _WORDED.fullmatch(match[1]))
            and _is_fraction(worded[1], decimal_comma)
        ):
            return _without(plain, match, worded[1], decimal_comma)
        if (number and _is_likely(number, match[1], at_end)) or (at_end and _UNREADABLE.fullmatch(match[1])):
            return _without(plain, match, match[1], decimal_comma)
    if leading := _LEADING.match(plain):
        return _without(plain, leading, leading["number"].strip(), decimal_comma)
    return Piece(text)


def _is_fraction(text: str, decimal_comma: bool) -> bool:
    number = read_quantity(text, decimal_comma)
    return number is not None and (0 < plain_value(number) < 1 or "/" in text) and not text.endswith("years")


def _is_likely(number: Quantity, text: str, at_end: bool) -> bool:
    """A bracket also holds capacities, years and item numbers: "(110 %)", "(2024)"."""
    if "%" in text:
        return at_end and number.shown <= 100
    return 0 < plain_value(number) < 1 or (at_end and not re.fullmatch(r"(?:19|20)[1-9]\d", text))


def _without(text: str, match: re.Match[str], number_text: str, decimal_comma: bool) -> Piece:
    rest = re.sub(r"[(\[]\s*[)\]]|[,;]\s*(?=[)\]])", "", text[: match.start()] + text[match.end() :])
    return Piece(
        " ".join(rest.split()).strip(" -:=,;|@"), number_text, read_quantity(number_text, decimal_comma)
    )
