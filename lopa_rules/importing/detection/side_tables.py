"""Recognising the tables that scenarios are joined with: risk criteria, an IPL register, an action list."""

from collections.abc import Callable

from lopa_rules.importing.detection.by_position import role_of_details
from lopa_rules.importing.detection.by_words import assign_by_words
from lopa_rules.importing.detection.criteria_tables import as_criteria
from lopa_rules.importing.detection.grouping import assign_details
from lopa_rules.importing.detection.guesses import Guess, blank_guesses, having, plan_of
from lopa_rules.importing.detection.notation_options import assign_notations
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.model import Holds
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.headers import wording

_DETAILS = ("sensor", "final_element", "status", "test_interval", "response_time", "layer_sil")
_KEPT_IN_REGISTER = (*_DETAILS, "logic_solver", "last_tested", "justification")
_KEPT_IN_ACTIONS = ("recommendation", "id", "scenarios", "owner", "due", "status", "recommendation_pfd")


def side_plan(table: Table) -> Plan | None:
    about = wording(table.title).concepts | wording(table.sheets[0].name).concepts
    tests: tuple[tuple[Holds, Callable[[list[Guess], frozenset[str]], bool]], ...] = (
        ("criteria", as_criteria),
        ("register", _as_register),
        ("actions", _as_actions),
    )
    for holds, test in tests:
        guesses = blank_guesses(table)
        in_grid = [guess for guess in guesses if guess.column.letter and guess.profile.cells]
        assign_by_words(in_grid)
        if not in_grid or _has_results(in_grid):
            return None
        if test(in_grid, about):
            assign_details(guesses)
            assign_notations(guesses)
            return plan_of(table, holds, guesses)
    return None


def _has_results(guesses: list[Guess]) -> bool:
    """Scenarios, or a summary of them: several columns of fractions that are not all targets."""
    fractions = [g for g in guesses if g.profile.holds_fractions]
    has_causes = any(g.profile.is_prose for g in having(guesses, "cause"))
    is_summary = any(g.firm for g in having(guesses, "result")) and len(fractions) > 1
    return is_summary or (has_causes and len([g for g in guesses if g.profile.numbers]) > 1)


def _as_actions(guesses: list[Guess], about: frozenset[str]) -> bool:
    if (text := _action_texts(guesses, about)) is None:
        return False
    for guess in guesses:
        said, by_header = guess.label.concepts, f'its header says "{guess.column.label}"'
        if guess is text:
            guess.settle("recommendation", guess.why or "it holds the actions")
        elif "scenario" in said or (guess.role == "id" and having(guesses[: guess.at], "id")):
            guess.settle("scenarios", by_header)
        elif guess.role == "recommendation" or (guess is guesses[0] and not guess.profile.is_prose):
            guess.settle("id", "it holds the actions' numbers")
        elif guess.is_numeric and said & {"pfd", "rrf"}:
            guess.settle("recommendation_pfd", by_header)
        elif guess.role == "ignore" and "due" in said:
            guess.settle("due", by_header)
        elif guess.role not in _KEPT_IN_ACTIONS:
            guess.reopen()
    return True


def _action_texts(guesses: list[Guess], about: frozenset[str]) -> Guess | None:
    has_frequencies = any(g.is_numeric for g in having(guesses, "initiating_frequency", "result", "target"))
    has_frequencies |= sum(guess.is_numeric for guess in guesses) > 4
    lists_layers = having(guesses, "layer", "layer_tag") and "recommendation" not in about
    if (
        has_frequencies
        or lists_layers
        or having(guesses, "sensor", "final_element", "layer_type", "cause", "severity")
    ):
        return None
    texts = [guess for guess in having(guesses, "recommendation") if guess.profile.is_prose]
    if not texts and ("recommendation" in about or having(guesses, "recommendation")):
        texts = [guess for guess in guesses if guess.profile.is_prose and guess.role != "title"]
    return max(texts, key=lambda guess: sum(map(len, guess.profile.texts)), default=None)


def _as_register(guesses: list[Guess], about: frozenset[str]) -> bool:
    numeric = [guess for guess in guesses if guess.is_numeric]
    fractions = [guess for guess in numeric if not guess.profile.is_whole]
    credits = [
        g
        for g in numeric
        if g.label.concepts & {"pfd", "rrf", "credit", "log"} and "required" not in g.concepts
    ] or [guess for guess in fractions if guess.role not in ("response_time", "test_interval")]
    is_about_layers = "layer" in about or any(
        g.label.concepts & {"layer", "pfd", "rrf", "sensor"} or (credits and g.profile.like_layers > 0.6)
        for g in guesses
    )
    is_action_list = "recommendation" in about or any(
        guess.profile.like_actions > 0.5 and guess.profile.is_prose for guess in guesses
    )
    if not is_about_layers or is_action_list or len(fractions) > 2 or any(map(_is_frequency, numeric)):
        return False
    for guess in guesses:
        by_header = f'its header says "{guess.column.label}"'
        if guess in credits:
            guess.settle("layer_value", by_header if guess.label.concepts else "it holds probabilities")
        elif "scenario" in guess.label.concepts:
            guess.settle("scenarios", by_header)
        elif credits and guess.role == "layer_value":
            guess.settle("response_time" if "response_time" in guess.concepts else "ignore", by_header)
        elif guess.profile.content not in ("number", "flag") and guess.role not in _KEPT_IN_REGISTER:
            _place_in_register(guess, guesses)
    is_named = having(guesses, "id", "layer_tag", "layer")
    return bool(is_named and having(guesses, "layer_value", "layer_type", *_DETAILS))


def _is_frequency(guess: Guess) -> bool:
    is_named = guess.role in ("initiating_frequency", "target", "result", "gap")
    is_rate = "per_year" in guess.concepts or (
        "frequency" in guess.label.concepts and not guess.profile.is_whole
    )
    return is_named or (is_rate and guess.role != "test_interval")


def _place_in_register(guess: Guess, guesses: list[Guess]) -> None:
    profile, before = guess.profile, guesses[: guesses.index(guess)]
    is_named = bool(having(before, "id", "layer_tag", "layer"))
    said = guess.label.concepts
    is_tag = "tag" in guess.concepts
    names_types = profile.like_layer_types > 0.6 and not profile.is_sil and not having(before, "layer_type")
    if not (is_named or profile.is_prose) or (is_tag and not having(before, "layer_tag")):
        guess.settle("layer_tag" if is_tag or profile.like_layers > 0.4 else "id", "it names the layers")
    elif ("type" in said and "description" not in said) or names_types:
        guess.settle("layer_type", "it holds kinds of layer")
    elif role := role_of_details(guess, before):
        guess.settle(role, f"it holds what a layer's {role.replace('_', ' ')} would")
    elif (profile.is_prose or "description" in said) and not having(before, "layer"):
        guess.settle("layer", "it describes the layers")
    else:
        guess.reopen()
