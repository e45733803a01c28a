"""Evidence from elsewhere in the workbook: columns whose values a register, a legend or the criteria list."""

import math

from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.detection.guesses import Guess, having
from lopa_rules.importing.layouts.labels import look_up
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.model import Role
from lopa_rules.importing.values.answers import is_word
from lopa_rules.importing.values.notations import convert
from lopa_rules.importing.values.packed import heading_number
from lopa_rules.study.scenario_facts import modifier_kind
from lopa_rules.study.tags import read_tags


def find_registered_layers(guesses: list[Guess], table: Table, register: Register) -> None:
    for guess in having(guesses, "ignore", "layer", "layer_tag", "id", "due", "owner") if register else ():
        is_own_id = guess.role == "id" and not any(other.profile.cells for other in guesses[: guess.at])
        is_listed = guess.profile.share(lambda cell: register.find(cell.text.split(",")[0])) >= 0.6
        if is_listed and not is_own_id and not guess.is_numeric:
            role: Role = "layer_tag" if guess.role == "layer_tag" else "layer"
            guess.settle(role, guess.why or "it names layers of the register", firm=True)
            guess.is_registered = _has_numbers_elsewhere(guess, table, register)
    registered = [guess for guess in guesses if guess.is_registered and not guess.profile.is_prose]
    if having(registered, "layer_tag"):  # or a column of names would describe the tag beside it
        for guess in registered:
            guess.role = "layer_tag"


def _has_numbers_elsewhere(guess: Guess, table: Table, register: Register) -> bool:
    """Whether the register gives these layers' numbers, and the next column does not repeat them."""
    repeats = []
    for row in table.rows[:60]:
        if (found := register.find(row[guess.at].text)) and found.quantity:
            beside = row[min(guess.at + 1, len(row) - 1)].quantity
            ways = [convert(beside, way) for way in ("probability", "rrf", "credits")] if beside else []
            repeats.append(any(math.isclose(way, found.quantity.shown) for way in ways))
    return sum(repeats) < 0.7 * len(repeats)


def find_ticked_layers(guesses: list[Guess], table: Table, register: Register) -> None:
    """Ticks under a layer whose number is in its header, a legend or the register."""
    for guess in guesses:
        label = guess.column.label
        is_ticked = guess.profile.content == "flag" and guess.profile.share(lambda cell: is_word(cell, "yes"))
        if not is_ticked or guess.role in ("verdict", "goes_to_lopa"):
            continue
        is_explained = any(cell.quantity for keys in table.keys.values() for cell in look_up(keys, label))
        if heading_number(guess.column.legend or label) or is_explained or register.find(label):
            name = guess.column.legend or label
            is_modifier = "named_modifier" in guess.label.concepts or "modifier" in guess.above.concepts
            is_modifier = is_modifier and modifier_kind(name) != "other" and not read_tags(name)
            why = "its ticks take the number that goes with its header"
            guess.settle("modifier_value" if is_modifier else "layer_value", why, firm=True)


def find_shared_keys(guesses: list[Guess], criteria: Criteria) -> None:
    """A column with the header and the values of one of the criteria's keys is that key.

    One whose values head the criteria's columns of targets is the category.
    """
    for guess in guesses:
        is_key = criteria.has_key(guess.column.label) and _share_known(guess, criteria) >= 0.8
        is_category = guess.profile.share(lambda cell: criteria.knows_category(cell.text)) >= 0.8
        is_free = not guess.firm or (guess.role == "severity" and _share_known(guess, criteria) < 0.5)
        if is_key and guess.role != "category":
            guess.settle("severity", "its header and values are those of the criteria table", firm=True)
        elif is_category and is_free and not guess.is_numeric and not having(guesses, "category"):
            guess.settle("category", "its values are the criteria table's categories", firm=True)


def find_listed_severity(guesses: list[Guess], criteria: Criteria) -> None:
    """Whatever its header, the severity is the column whose values the criteria table lists."""

    def is_listed(guess: Guess) -> bool:
        return _share_known(guess, criteria) >= 0.8 and guess.profile.repeats

    severities = having(guesses, "severity")
    free = having(guesses, "ignore", "node", "category", "title")
    if not severities and len(having(guesses, "consequence")) > 1:
        free += [guess for guess in having(guesses, "consequence") if guess.profile.length < 30]
    listed = [guess for guess in free if guess.profile.is_whole and is_listed(guess)]
    if listed and not any(map(is_listed, severities)):
        for other in severities:
            if other.profile.texts and len(other.profile.texts[0]) > 4:
                other.reopen()
        chosen = min(listed, key=lambda guess: guess.is_numeric)
        chosen.settle("severity", "its values are those of the criteria table", firm=True)


def _share_known(guess: Guess, criteria: Criteria) -> float:
    return guess.profile.share(lambda cell: len(cell.text) < 60 and criteria.knows(cell.text))
