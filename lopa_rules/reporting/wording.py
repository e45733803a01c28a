"""Words and numbers as every report shows them."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from lopa_rules.language.datatypes import Level, listing
from lopa_rules.study.numbers import at_most, show

if TYPE_CHECKING:
    from lopa_rules.evaluation.results import PolicyStamp
    from lopa_rules.study.models import Reading

# Control characters drive a terminal, direction overrides reorder a line, and half a surrogate pair
# cannot be encoded.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


SET_APART = "Findings that may be our own misreading"
WHY_SET_APART = (
    "They rest on scenarios whose reading is in doubt. Answer those questions before you act on them."
)


def printable(text: str) -> str:
    """A study's text on one line, with nothing in it that acts."""
    return _UNPRINTABLE.sub(" ", text)


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


@lru_cache(maxsize=1 << 14)
def number(value: float | None) -> str:
    return "unknown" if value is None else show(value)


def rrf(value: float | None) -> str:
    """A narrow miss must not read as 1, which meets the target."""
    shown = number(value)
    return "just over 1" if value and shown == "1" and not at_most(value, 1) else shown


def some(names: Sequence[str], most: int) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def cells(addresses: Sequence[str], most: int) -> str:
    """A sheet is named once for a run of its cells: LOPA!F7, K7."""
    short, last_sheet = list(addresses), None
    for at, address in enumerate(addresses[:most]):
        sheet, _, cell = address.rpartition("!")
        short[at], last_sheet = cell if sheet == last_sheet else address, sheet
    return some(short, most)


def policy_name(stamp: "PolicyStamp") -> str:
    return f"{stamp.name} (version {stamp.version})" if stamp.version else stamp.name


def by_level(counts: dict[Level, int]) -> str:
    return ", ".join(counted(n, level, "" if level == "note" else level) for level, n in counts.items() if n)


def provisional(cause: str, answer: str) -> str:
    """A headline that says what is wrong with the reading before it gives any count."""
    return f"{cause}, so these figures are provisional. {answer}" if cause else answer


def how_read(reading: "Reading") -> str:
    if not reading.has_scenarios:
        return f"Read: {listing(reading.layouts)}."
    return reproduced(reading) + f" Layout: {listing(reading.layouts)}." * bool(reading.layouts)


def reproduced(reading: "Reading") -> str:
    if not reading.checked:
        return "No stated result could be checked, so the study's arithmetic does not confirm this reading."
    total = max(reading.scenarios, reading.checked)
    unchecked = f" ({total - reading.checked:,} could not be checked)" * (total > reading.checked)
    return f"Stated results reproduced: {reading.reproduced:,} of {total:,}{unchecked}."
