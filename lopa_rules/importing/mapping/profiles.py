"""What a column's values look like, from a sample of its cells."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Literal

from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.values.answers import (
    declines,
    is_empty,
    is_word,
    says,
    stated_sil,
    verdict,
    yes_or_no,
)
from lopa_rules.importing.values.cells import Cell, filled
from lopa_rules.importing.values.headers import wording
from lopa_rules.importing.values.packed import quantities
from lopa_rules.importing.values.quantities import Quantity
from lopa_rules.study.layer_facts import layer_facts
from lopa_rules.study.lexicons import lexicon
from lopa_rules.study.scenario_facts import category_of
from lopa_rules.study.tags import read_tags

Content = Literal["empty", "number", "flag", "packed", "text"]
_SAMPLE = 120
_YEARLY = re.compile(r"(?:/ ?|\b(?:per|a|in [\d,. ]+|once every [\d,. ]*) ?)y(?:ea)?rs?\b", re.I)
_GRADED = re.compile(r"\d|\w{3} ?[/,:-] ?[a-f]$")
_UNITS = {
    "per_year", "per_hour", "years_between", "frequency", "pfd", "rrf", "probability", "percent", "credit",
    "factor",
}  # fmt: skip


@dataclass
class Profile:
    cells: list[Cell]
    """Those that say something."""

    @cached_property
    def content(self) -> Content:
        if not self.cells:
            return "empty"
        if self.share(lambda cell: isinstance(cell.value, str) and yes_or_no(cell) is not None) >= 0.7:
            return "flag"
        numbers = [cell for cell in self.cells if cell.quantity]
        words = [cell for cell in self.cells if not cell.quantity]
        if numbers:  # a gap column says "Met" more often than it holds a number
            words = [cell for cell in words if verdict(cell) is None and not declines(cell)]
        if len(numbers) >= 0.4 * (len(numbers) + len(words)):
            return "number"
        packed = sum(bool(quantities(cell)) for cell in words[:30])
        return "packed" if packed >= 0.5 * len(words[:30]) else "text"

    @cached_property
    def numbers(self) -> list[Quantity]:
        return [quantity for cell in self.cells for quantity in quantities(cell)]

    @cached_property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells if not cell.quantity][:30]

    @property
    def is_prose(self) -> bool:
        return bool(self.texts) and sum(map(len, self.texts)) / len(self.texts) > 16

    @property
    def length(self) -> float:
        return median(map(len, self.texts)) if self.texts else 0

    @property
    def is_unique(self) -> bool:
        return len({cell.value for cell in self.cells}) == len(self.cells)

    @property
    def repeats(self) -> bool:
        """Whether its values recur, or are too few to tell."""
        return len(self.cells) < 4 or len({cell.value for cell in self.cells}) < 0.8 * len(self.cells)

    @property
    def holds_fractions(self) -> bool:
        return self.content in ("number", "packed") and not self.is_whole

    @property
    def holds_frequencies(self) -> bool:
        """Whether the cells say so themselves: "0.1/yr", "once in 10 years"."""
        return self.share(lambda cell: cell.quantity and _YEARLY.search(cell.text)) > 0.6

    @property
    def is_sil(self) -> bool:
        return bool(self.cells) and not self.is_prose and self.share(_reads_as_sil) >= 0.6

    @property
    def is_whole(self) -> bool:
        return all(number.shown % 1 == 0 and not number.unit for number in self.numbers)

    @property
    def names_categories(self) -> bool:
        """Safety, Environment, Asset: one word for each category, as against severities within one."""
        named = {text.casefold(): category_of(text) for text in self.texts}
        kinds = set(named.values())
        is_plain = not any(says(text, "harm") or _GRADED.search(text) or len(text) > 28 for text in named)
        only_letters = all(len(text) == 1 for text in named)
        return bool(named) and is_plain and None not in kinds and (not only_letters or "safety" in kinds)

    @cached_property
    def names_units(self) -> bool:
        """Whether it only says "per year" or "RRF" of the numbers beside it."""
        said = [wording(text) for text in self.texts]
        are_units = all(w.is_label and w.concepts <= _UNITS for w in said)
        return len(said) == len(self.cells[:30]) > 0 and are_units and not self.numbers

    def share(self, test: Callable[[Cell], object]) -> float:
        sample = self.cells[:40]
        return sum(bool(test(cell)) for cell in sample) / len(sample) if sample else 0.0

    @cached_property
    def like_layers(self) -> float:
        return self.share(
            lambda c: layer_facts(c.text).kind not in ("other", "procedure") or read_tags(c.text)
        )

    @cached_property
    def like_layer_types(self) -> float:
        return self.share(lambda cell: len(cell.text) < 26 and lexicon("layer_type").scan(cell.text))

    @cached_property
    def like_factor_types(self) -> float:
        """Kinds of layer, or words such as "IPL" and "Modifier"."""
        kinds = {"layer", "modifier", "layer_kind"}
        return self.share(lambda cell: len(cell.text) < 26 and wording(cell.text).concepts & kinds)

    @property
    def names_factors(self) -> bool:
        """Whether it sorts lines into layers and modifiers."""
        said = [wording(text) for text in self.texts]
        has_both = any(w.is_label and "modifier" in w.concepts for w in said) and any(
            w.concepts & {"layer", "layer_kind"} for w in said
        )
        return has_both and self.like_factor_types > 0.6

    @property
    def like_statuses(self) -> float:
        return self.share(lambda c: len(c.text) < 20 and lexicon("status").first(c.text) == "in_service")

    def share_of_devices(self, *devices: str) -> float:
        def names_one(text: str) -> bool:
            return any(tag.device in devices and text.startswith(tag.text) for tag in read_tags(text))

        return self.share(lambda cell: len(cell.text) < 45 and names_one(cell.text))

    @cached_property
    def like_causes(self) -> float:
        return self.share(
            lambda c: {"fails", "human_error"} & {h.label for h in lexicon("cause").scan(c.text)}
        )

    @cached_property
    def like_consequences(self) -> float:
        return self.share(lambda cell: says(cell.text, "harm"))

    @cached_property
    def like_actions(self) -> float:
        return self.share(lambda cell: says(cell.text[:30], "action"))


def _reads_as_sil(cell: Cell) -> bool:
    return "sil" in cell.text.lower() or (stated_sil(cell) is not None and not cell.quantity)


def profiles(table: Table) -> list[Profile]:
    return [_profile(table, at) for at in range(len(table.columns))]


def _profile(table: Table, at: int) -> Profile:
    cells: list[Cell] = []
    # A column that is blank at the top may be filled further down.
    for start in range(0, len(table.rows), _SAMPLE):
        cells += (
            cell for cell in filled(row[at] for row in table.rows[start : start + _SAMPLE]) if _tells(cell)
        )
        if len(cells) >= _SAMPLE / 4:
            break
    if any(yes_or_no(cell) for cell in cells if isinstance(cell.value, str)) or not cells:
        return Profile(
            cells
            + [cell for row in table.rows[:_SAMPLE] if is_word(cell := row[at], "no") and is_empty(cell)]
        )
    return Profile(cells)


def _tells(cell: Cell) -> bool:
    return not (is_empty(cell) or cell.fault or is_word(cell, "ditto") or is_word(cell, "unknown"))
