"""Giving roles to the columns that the arithmetic, or the result's formula, shows to be factors."""

from itertools import takewhile

from lopa_rules.importing.detection.guesses import Guess, having, set_notation
from lopa_rules.importing.detection.proof import Sample
from lopa_rules.importing.detection.results import Reading, could_be_factor
from lopa_rules.importing.mapping.model import LAYER_ROLES, MODIFIER_ROLES
from lopa_rules.importing.values.formulas import precedents
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.study.layer_facts import layer_facts
from lopa_rules.study.scenario_facts import modifier_kind

_DESCRIBING = LAYER_ROLES - {"layer_value"}


def adopt(sample: Sample, reading: Reading) -> None:
    check, fit = reading.check, reading.fit
    for guess, notation in reading.notations.items():
        set_notation(sample.guesses, guess, notation)
        guess.why += f"; the arithmetic bears it out on {fit}"
    for guess in reading.dropped:
        # A layer that the header names stays one: a formula that skips it is a finding.
        is_skipped = guess.firm and guess.at < check.at and could_be_factor(sample, guess)
        if not is_skipped and any(sample.factor(guess, guess.as_factor)):
            guess.settle("ignore", "the stated result does not use it")
    for guess in fit.included:
        _make_factor(sample, guess, f"it is a factor of the result on {fit}")
    check.settle("gap" if reading.is_gap else "result", f"it follows from the factors on {fit}", firm=True)
    set_notation(sample.guesses, check, reading.check_notation)


def follow_formula(sample: Sample) -> None:
    """With no saved results to check, a formula still names its factors."""
    for result in having(sample.serving, "result"):
        places = set()
        for record in sample.records[:10]:
            named = {id(cell) for cell in precedents(record.cells[result.at]) if not cell.marks.formula}
            places |= {at for row in record.rows for at, cell in enumerate(row) if id(cell) in named}
        for guess in sample.serving:
            if guess.at in places and guess.is_open and guess.is_numeric and could_be_factor(sample, guess):
                _make_factor(sample, guess, f'the formula of "{result.column.header}" names it')


def _make_factor(sample: Sample, guess: Guess, why: str) -> None:
    guess.notations, guess.ambiguous = [guess.as_factor], False
    if guess.role in LAYER_ROLES | MODIFIER_ROLES:
        guess.why += f"; {why}"
        return
    left = _nearest_words(guess, sample.guesses)
    describes = left.is_open and left.profile.content == "text"
    awaits_number = left.role in _DESCRIBING and not left.is_registered and left.profile.content != "packed"
    is_layer = awaits_number or _is_layer(sample, guess, left if describes else None)
    guess.settle("layer_value" if is_layer else "modifier_value", why, firm=True)
    if describes and (left.profile.is_prose or is_layer or left.profile.like_modifiers >= 0.5):
        left.settle("layer" if is_layer else "modifier", f'it describes "{guess.column.header}"')


def _nearest_words(guess: Guess, guesses: list[Guess]) -> Guess:
    """The description to the left with no other number in between, or else the neighbour."""

    def has_no_value(other: Guess) -> bool:
        return not other.profile.numbers or other.role in _DESCRIBING or other.profile.content == "text"

    near = takewhile(has_no_value, reversed(guesses[max(0, guess.at - 6) : guess.at]))
    return next((g for g in near if g.profile.is_prose or g.role == "layer"), guesses[guess.at - 1])


def _is_layer(sample: Sample, guess: Guess, description: Guess | None) -> bool:
    name, heading = guess.column.legend or guess.column.label, guess.column.group
    layers = having(sample.guesses, "layer_value")
    if description and (description.profile.like_layers >= 0.5 or guess.stem in {g.stem for g in layers}):
        return True
    if modifier_kind(name) != "other" or (description and description.profile.is_prose):
        return False
    siblings = {g.role for g in sample.guesses if g.column.group == heading}
    if heading and not guess.in_form and len(siblings & {"layer_value", "modifier_value"}) == 1:
        return "layer_value" in siblings
    if layer_facts(name).kind != "other" or guess.as_factor == "rrf":
        return True
    # Layers come in decades, down to 0.01; modifiers are any fraction.
    numbers = [plain_value(number) for number in guess.profile.numbers if number.shown != 1]
    in_decades = sum(number == 0.1 or number < 0.05 for number in numbers) >= 0.8 * len(numbers)
    before = having(sample.guesses[: guess.at], *LAYER_ROLES, *MODIFIER_ROLES)
    follows_layer = bool(before) and before[-1].role in LAYER_ROLES
    return (in_decades or sample.in_logs) and (min(numbers, default=1) < 0.1 or follows_layer)
