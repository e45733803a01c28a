"""Columns of prose with no telling header: the cause, the consequence, and what describes each number."""

from collections.abc import Callable
from itertools import groupby, pairwise

from lopa_rules.importing.detection.guesses import Guess, having
from lopa_rules.importing.mapping.model import LAYER_ROLES, Role

_WEAK = ("justification", "notes", "node", "cause_tags", "status")
_CLASSIC_CRITERIA: tuple[Role, ...] = ("independent", "effective", "auditable")


def find_cause_and_consequence(guesses: list[Guess]) -> None:
    # Some sheets put each cause above its frequency, in one column.
    is_with_frequency = any(
        "cause" in guess.label.concepts and guess.profile.is_prose and guess.profile.like_causes >= 0.1
        for guess in having(guesses, "initiating_frequency")
        if guess.is_numeric and len(guess.profile.texts) >= 0.8 * min(30, len(guess.profile.cells) / 2)
    )
    if not is_with_frequency:
        _find_prose(guesses, "cause", lambda g: g.profile.like_causes - g.profile.like_consequences / 2)
    _find_prose(guesses, "consequence", lambda g: g.profile.like_consequences)


def _find_prose(guesses: list[Guess], role: Role, likeness: Callable[[Guess], float]) -> None:
    if having(guesses, role):
        return
    frequency = min((guess.at for guess in having(guesses, "initiating_frequency")), default=0)

    def is_free(guess: Guess) -> bool:
        profile = guess.profile
        is_taken = not (
            guess.is_open or guess.role == "title" or (guess.at < frequency and guess.role in _WEAK)
        )
        is_layer = role != "cause" and profile.like_layers >= 0.9 and profile.like_consequences <= 0.5
        return not is_taken and profile.is_prose and profile.content == "text" and not is_layer

    def is_early(guess: Guess) -> bool:
        return guess.at <= frequency + 1 and guess.role != "title"

    best = max(filter(is_free, guesses), key=lambda g: likeness(g) + 0.2 * is_early(g), default=None)
    if best and likeness(best) >= (0 if is_early(best) else 0.25):
        best.settle(role, f"its text reads like {role}s")


def pair_descriptions(guesses: list[Guess]) -> None:
    _find_layer_descriptions(guesses)
    _find_short_companions(guesses)
    _find_modifier_descriptions(guesses)
    _find_leading_value(guesses)
    _find_criteria_flags(guesses)
    _sort_recommendations(guesses)


def _find_layer_descriptions(guesses: list[Guess]) -> None:
    """A PFD has its description to the left, past any type, tag and yes-or-no columns."""
    for value in having(guesses, "layer_value"):
        left = next((g for g in reversed(guesses[: value.at]) if g.is_numeric or g.profile.is_prose), None)
        if (
            left
            and left.role in ("ignore", "title")
            and not left.is_numeric
            and left.profile.like_layers >= 0.3
        ):
            left.settle("layer", "it describes the layer whose PFD follows")


def _find_modifier_descriptions(guesses: list[Guess]) -> None:
    """Texts such as "Somebody is there", each with a probability beside it."""
    for words, value in pairwise(guesses):
        is_free = words.is_open and (value.is_open or value.role == "modifier_value") and value.is_numeric
        is_own = value.column.label == words.column.label or "named_modifier" not in value.label.concepts
        if is_free and is_own and words.profile.content == "text" and words.profile.like_modifiers >= 0.6:
            is_late = having(guesses[: words.at], "initiating_frequency") and not value.profile.is_whole
            if is_late and words.profile.like_consequences < 0.5:
                words.settle("modifier", "its text reads like modifiers")
                value.settle("modifier_value", f'it stands beside "{words.column.header}"', firm=value.firm)


def _find_short_companions(guesses: list[Guess]) -> None:
    """Under one heading, a column of short names that shares its number with a description is no layer."""
    for is_named, found in groupby(having(guesses, "layer", "layer_value"), lambda g: g.role == "layer"):
        run = list(found)
        long = max(run, key=lambda guess: guess.profile.length)
        has_value = having(guesses[run[-1].at :], "layer_value")
        for guess in run if is_named and has_value and long.profile.is_prose and not long.in_form else ():
            profile = guess.profile
            is_weak = not guess.label.concepts and profile.content == "text" and not guess.is_registered
            if is_weak and guess.column.group == long.column.group != "" and not profile.is_prose:
                role: Role = "layer_type" if profile.like_factor_types > 0.5 else "layer_tag"
                guess.settle(role, "it holds short names beside the layer's description")


def _find_leading_value(guesses: list[Guess]) -> None:
    """Where each number stands before its description, the first has no layer to its left to tell by."""
    stems = {guess.stem for guess in having(guesses, "layer_value")}
    pairs = having(guesses, "layer", "layer_value")
    alternates = [guess.role for guess in pairs] == ["layer", *["layer_value", "layer"] * (len(pairs) // 2)]
    is_one_short = alternates and len(pairs) > 1 and pairs[-1].profile.content == "text"
    # A list of other safeguards further along is not the description of the last number.
    is_one_short = is_one_short and not pairs[0].in_form and pairs[-1].at == pairs[-2].at + 1
    for guess, right in pairwise(guesses):
        is_alike = guess.stem in stems or (is_one_short and right is pairs[0] and guess.is_open)
        if guess.is_numeric and not guess.firm and is_alike and right.role == "layer":
            guess.settle("layer_value", "it stands like the other layers' numbers", firm=True)


def _find_criteria_flags(guesses: list[Guess]) -> None:
    """Three yes-or-no columns in a row beside a layer are the three classic criteria, however worded."""
    for at in range(1, len(guesses) - 2):
        three = list(zip(guesses[at : at + 3], _CLASSIC_CRITERIA, strict=True))
        are_flags = all(g.profile.content == "flag" and g.role in ("ignore", role) for g, role in three)
        if are_flags and having(guesses[max(0, at - 2) : at], *LAYER_ROLES):
            for guess, role in three:
                guess.settle(role, guess.why or "it is one of three yes-or-no columns beside a layer")


def _sort_recommendations(guesses: list[Guess]) -> None:
    results = having(guesses, "result")
    for guess in having(guesses, "recommendation"):
        is_early = results and guess.at < results[0].at and guess.profile.cells
        if is_early and guess.profile.like_actions < 0.3 and len(having(guesses, "recommendation")) > 1:
            guess.settle("other_safeguards", "it stands before the result, and lists no actions")
