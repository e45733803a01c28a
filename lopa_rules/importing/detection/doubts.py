"""Taking back a role that a header suggests and the column's values rule out."""

from itertools import pairwise
from statistics import median

from lopa_rules.importing.detection.guesses import LEAST_LIKELY_PFD, Guess, having
from lopa_rules.importing.layouts.rows import BANNER
from lopa_rules.importing.mapping.model import Role
from lopa_rules.importing.values.answers import verdict
from lopa_rules.importing.values.packed import unpack
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.study.layer_facts import layer_facts
from lopa_rules.study.scenario_facts import modifier_kind
from lopa_rules.study.tags import read_tags

_NEVER_BEFORE_A_PFD = ("owner", "due", "node", "id", "title", "verdict", "response_time", "severity")
_MAY_BE_PACKED = (
    "cause", "initiating_frequency", "recommendation", "notes", "justification", "other_safeguards", "target",
    "result",
)  # fmt: skip


def doubt_words(guesses: list[Guess]) -> None:
    for guess, right in zip(guesses, [*guesses[1:], None], strict=False):
        profile = guess.profile
        reads_like_layers = profile.is_prose and profile.like_layers > 0.6
        if guess.role == "target" and profile.content == "packed" and _numbers_rule_out(guess):
            guess.reopen()
        may_be_packed = guess.role in _MAY_BE_PACKED or "frequency" in guess.label.concepts
        if guess.column.label == BANNER and not guess.column.letter:
            guess.settle("node", "the headings between the rows", firm=True)
        elif guess.role in _NEVER_BEFORE_A_PFD and reads_like_layers and right and right.may_be_credit:
            guess.settle("layer", "its text reads like protection layers")
        elif profile.content == "packed" and not may_be_packed:
            _place_packed(guess)
        elif guess.role in ("severity", "category"):
            _severity_or_category(guess)
        elif guess.is_numeric and _numbers_rule_out(guess):
            guess.reopen()
        elif role := _role_by_length(guess):
            guess.settle(role, guess.why)
    _find_remarks_on_forms(guesses)
    _doubt_late_causes(guesses)
    _doubt_early_proposals(guesses)


def _numbers_rule_out(guess: Guess) -> bool:
    numbers = guess.profile.numbers
    if guess.role in ("id", "node"):
        return any(0 < number.shown < 1 for number in numbers)
    if guess.role == "modifier_value" and not guess.firm:
        return 0 < median(map(plain_value, numbers)) < LEAST_LIKELY_PFD
    if guess.role == "target":
        return _are_no_targets([plain_value(number) for number in numbers], guess)
    return guess.role == "opportunities" and all(plain_value(number) <= 1 for number in numbers)


def _are_no_targets(numbers: list[float], guess: Guess) -> bool:
    """Probabilities, or a limit on something else: too large for exponents, and no round counts of years."""
    if all(0.1 < n <= 1 for n in numbers) or (len(numbers) > 2 and min(numbers) > 0.01 and max(numbers) < 1):
        return True
    could_be_years = guess.concepts & {"per_year", "years_between"} or median(numbers) >= 1000
    return median(numbers) >= 10 and not could_be_years and any(n % 100 and n != 10 for n in numbers)


def _role_by_length(guess: Guess) -> Role | None:
    """Prose where the header promises a code, or a code where it promises prose."""
    profile, role = guess.profile, guess.role
    if role == "layer_tag" and profile.length > 30:
        return "layer"
    if role == "id" and profile.is_prose:
        return "title"
    if role in ("layer_sil", "required_sil", "verdict") and profile.is_prose:
        return "recommendation" if profile.like_actions > 0.4 else "ignore" if role == "verdict" else "layer"
    if (
        role == "consequence"
        and not profile.is_prose
        and profile.share(lambda c: verdict(c) is not None) > 0.6
    ):
        return "verdict"
    if role in ("cause", "consequence") and profile.texts and max(map(len, profile.texts)) < 5:
        return "severity" if role == "consequence" else "ignore"
    return None


def _place_packed(guess: Guess) -> None:
    """Cells that list things with their probabilities are layers or modifiers, whatever the header."""
    texts = [p.text for cell in guess.profile.cells[:20] for p in unpack(cell.text) if p.quantity and p.text]
    layers = sum(bool(read_tags(t)) or layer_facts(t).kind not in ("other", "procedure") for t in texts)
    modifiers = sum(modifier_kind(text) != "other" and not read_tags(text) for text in texts)
    if layers > max(modifiers, 0.4 * len(texts)):
        guess.settle("layer", "its cells list layers with their PFDs")
    elif modifiers > 0.5 * len(texts) and guess.role != "layer":
        guess.settle("modifier", "its cells list modifiers with their probabilities")


def _severity_or_category(guess: Guess) -> None:
    profile, said = guess.profile, guess.label.concepts
    is_a_type = "type" in said and (
        profile.like_factor_types > 0.5 or guess.above.concepts & {"layer", "cause"}
    )
    if guess.is_numeric:
        if not profile.is_whole:
            guess.reopen()
    elif profile.names_categories and ("category" in said or len(profile.texts[0]) > 1):
        guess.settle("category", guess.why)
    elif is_a_type:
        guess.reopen()
    elif "target" not in said and profile.length > 55:
        guess.settle("consequence", guess.why)
    elif profile.cells:
        guess.role = "severity"


def _find_remarks_on_forms(guesses: list[Guess]) -> None:
    """On a form's line, what follows the value is a remark on it."""
    for before, guess in pairwise(g for g in guesses if g.profile.cells and not g.profile.names_units):
        own, other = guess.column, before.column
        is_same_line = guess.in_form and (own.label, own.occurrence) == (other.label, other.occurrence)
        is_second = before.role == guess.role or (before.is_numeric and own.group == other.group)
        if not is_same_line or not is_second or guess.is_numeric:
            continue
        if before.role == guess.role == "layer" and guess.profile.is_prose and not before.profile.is_prose:
            before.role = "layer_type" if before.profile.like_layer_types > 0.5 else "layer_tag"
        elif not _describes_its_line(guess, guesses):
            is_kind = guess.profile.like_layer_types > 0.6 and not guess.profile.is_prose
            role: Role = "layer_type" if guess.role == "layer" and is_kind else "justification"
            guess.settle(role, "it follows the value on its line", firm=True)


def _describes_its_line(guess: Guess, guesses: list[Guess]) -> bool:
    is_first = all(g.column.label != guess.column.label for g in having(guesses[: guess.at], guess.role))
    is_measure = guess.label.concepts & {"pfd", "rrf", "frequency", "probability"}
    return guess.role in ("layer", "cause") and is_first and not is_measure


def _doubt_early_proposals(guesses: list[Guess]) -> None:
    """What an action is worth is never given before the initiating frequency."""
    frequency = min((guess.at for guess in having(guesses, "initiating_frequency")), default=0)
    for guess in having(guesses[:frequency], "recommendation_pfd"):
        if not guess.in_form:
            guess.reopen()


def _doubt_late_causes(guesses: list[Guess]) -> None:
    """A cause comes before the numbers. Prose after them that speaks of "why" is a remark."""
    numbers = [g.at for g in guesses if g.column.letter and g.profile.holds_fractions]
    frequency = min((guess.at for guess in having(guesses, "initiating_frequency")), default=0)
    for count, guess in enumerate(having(guesses, "cause")):
        # On a sheet that runs from right to left, the other numbers stand before the frequency.
        passed = sum((0 if count else frequency) <= at < guess.at for at in numbers)
        if passed > (1 if count else 2) and guess.column.letter and not guess.in_form:
            guess.settle("notes", guess.why)
