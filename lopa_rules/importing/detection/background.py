"""Numbers that stand beside the factors and are none: head counts, doses, the basis of a credit factor."""

from fnmatch import fnmatchcase
from typing import Any

from lopa_rules.importing.detection.guesses import Guess, having
from lopa_rules.importing.values.headers import vocabulary
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.importing.values.side_data import header_forms
from lopa_rules.study.scenario_facts import modifier_kind

_OF_A_FACTOR = {
    "probability",
    "pfd",
    "rrf",
    "credit",
    "factor",
    "frequency",
    "per_year",
    "target",
    "severity",
}


def set_aside_background(guesses: list[Guess]) -> None:
    """Taken for a credit, 12 fatalities would be twelve orders of magnitude."""
    words: dict[str, Any] = vocabulary("background.toml")
    numeric = [guess for guess in guesses if guess.profile.content in ("number", "packed")]
    harm = [g for g in _headed(numeric, words["counts"]) if _counts(g)]
    # "f EI (/an)" is a frequency in French, and no fire and explosion index.
    harm += [g for g in _headed(numeric, words["doses"]) if not g.concepts & {"frequency", "per_year"}]
    if harm:
        harm += [g for g in _headed(numeric, words["beside_harm"]) if g.at and not _holds_probabilities(g)]
        _set_aside(harm, "it measures the harm")
        for guess in having(guesses, "modifier_value"):
            # Such a sheet may use the probability of death for its count of deaths, and not in its result.
            guess.firm &= modifier_kind(guess.column.label) != "fatality"
    for credit in words["credit"]:
        for factor in _headed(numeric, credit["factor"])[:1]:
            _set_aside(_headed(guesses, credit["basis"]), f'it is the basis of "{factor.column.label}"')


def _headed(guesses: list[Guess], patterns: list[str]) -> list[Guess]:
    return [
        guess
        for guess in guesses
        if any(fnmatchcase(form, each) for form in header_forms(guess.column.label) for each in patterns)
    ]


def _counts(guess: Guess) -> bool:
    return guess.label.concepts.isdisjoint(_OF_A_FACTOR) and not _holds_probabilities(guess)


def _holds_probabilities(guess: Guess) -> bool:
    numbers = [plain_value(number) for number in guess.profile.numbers]
    return any(0 < number < 1 for number in numbers) and max(numbers) <= 1


def _set_aside(guesses: list[Guess], why: str) -> None:
    for guess in guesses:
        guess.settle("ignore", why, firm=True)
        guess.is_background = True
