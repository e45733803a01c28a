"""Layer or modifier? For numbers that no header of their own names, the other factors' habits tell."""

from itertools import pairwise

from lopa_rules.importing.detection.guesses import Guess, having
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.study.layer_facts import layer_facts
from lopa_rules.study.scenario_facts import modifier_kind
from lopa_rules.study.tags import read_tags

_SAYS_LAYER = {"layer", "layer_kind", "pfd", "rrf", "sif", "sil"}


def sort_unnamed_factors(guesses: list[Guess]) -> None:
    """The columns must be in their groups, and need grouping again afterwards."""
    _sort_bare_numbers(guesses)
    _sort_by_descriptions(guesses)
    _describe_modifiers_on_forms(guesses)


def _describe_modifiers_on_forms(guesses: list[Guess]) -> None:
    """The words on a modifier's own line say what kind it is."""
    needed = having(guesses, "cause", "modifier") + having(guesses, "consequence")[:1]
    for words, value in pairwise(guesses):
        is_same_line = value.in_form and words.column.label == value.column.label
        is_free = words not in needed and words.profile.content == "text"
        is_own = is_same_line and words.column.occurrence == value.column.occurrence
        if is_own and is_free and value.role == "modifier_value" and not words.profile.names_units:
            words.settle("modifier", f'it describes "{value.column.header}"')


def _sort_by_descriptions(guesses: list[Guess]) -> None:
    """Lines such as "Somebody is there" are modifiers, unless their own label calls them layers."""
    for words in having(guesses, "layer"):
        members = [guess for guess in guesses if guess.group == words.group]
        is_plain = [guess.role for guess in members] == ["layer", "layer_value"]
        if is_plain and not words.label.concepts & _SAYS_LAYER and words.profile.like_modifiers >= 0.6:
            words.settle("modifier", "its text reads like modifiers")
            members[1].settle("modifier_value", f'it stands beside "{words.column.header}"', firm=True)


def _sort_bare_numbers(guesses: list[Guess]) -> None:
    described = {guess.group for guess in having(guesses, "layer", "layer_tag")}
    bare = [guess for guess in having(guesses, "layer_value") if guess.group not in described]
    unnamed = [guess for guess in bare if guess.is_numeric and not _is_named_a_layer(guess, guesses)]
    has_described = any(guess.profile.cells for guess in having(guesses, "layer", "layer_tag"))
    for guess in unnamed:
        if modifier_kind(_name(guess)) != "other":
            guess.settle("modifier_value", "its header reads like a modifier", firm=guess.firm)
        elif has_described and len(unnamed) == len(bare) and not _shares_stem(guess, guesses):
            guess.settle("modifier_value", "every layer has a description, and it has none", firm=guess.firm)
        elif _stands_among_modifiers(guess, guesses) and _has_odd_fractions(guess):
            guess.settle("modifier_value", "it stands with the modifiers, and is like them", firm=guess.firm)


def _name(guess: Guess) -> str:
    return guess.column.legend or guess.column.label


def _is_named_a_layer(guess: Guess, guesses: list[Guess]) -> bool:
    name = _name(guess)
    if guess.label.concepts & _SAYS_LAYER or read_tags(name) or guess.notations[:1] == ["rrf"]:
        return True
    if layer_facts(name).kind not in ("other", "procedure"):
        return True
    # A heading that is also over a modifier says nothing.
    headings = {other.column.group for other in having(guesses, "modifier", "modifier_value")}
    return bool(guess.above.concepts & _SAYS_LAYER) and guess.column.group not in headings


def _shares_stem(guess: Guess, guesses: list[Guess]) -> bool:
    return any(other is not guess and other.stem == guess.stem for other in having(guesses, "layer_value"))


def _stands_among_modifiers(guess: Guess, guesses: list[Guess]) -> bool:
    return bool(having(guesses[max(0, guess.at - 1) : guess.at + 2], "modifier_value"))


def _has_odd_fractions(guess: Guess) -> bool:
    """No layer is credited with less than a factor of ten."""
    numbers = [number for number in map(plain_value, guess.profile.numbers) if 0 < number < 1]
    return guess.notations[:1] == ["probability"] and sum(n > 0.1 for n in numbers) > len(numbers) / 3
