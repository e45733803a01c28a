"""Which columns belong to one layer or modifier, and what their headers add: kind, category, unit."""

from collections import defaultdict

from lopa_rules.importing.detection.guesses import Guess, having
from lopa_rules.importing.mapping.model import LAYER_ROLES, MODIFIER_ROLES
from lopa_rules.study.durations import DAY, HOUR, MINUTE, MONTH, UNITS, WEEK, YEAR
from lopa_rules.study.kinds import Category
from lopa_rules.study.lexicons import lexicon
from lopa_rules.study.prose import words
from lopa_rules.study.scenario_facts import category_of

_UNIT_NAMES = {
    MINUTE / 60: "s",
    MINUTE: "min",
    HOUR: "h",
    DAY: "days",
    WEEK: "weeks",
    MONTH: "months",
    YEAR: "years",
}
_BY_CATEGORY = ("severity", "target", "result", "total", "gap", "required_sil", "verdict", "unmitigated")
_NAMING = {"layer", "layer_tag", "modifier"}


def assign_groups(guesses: list[Guess]) -> None:
    groups: list[dict[str, Guess]] = []
    indexed: dict[tuple[bool, str], dict[str, Guess]] = {}
    current: dict[str, Guess] | None = None
    described = {guess.column.group for guess in having(guesses, "layer") if not guess.in_form} - {""}
    for guess in _descriptions_first(guesses):
        guess.group = None
        if guess.role in LAYER_ROLES | MODIFIER_ROLES:
            name = (guess.role in LAYER_ROLES, _index(guess))
            if current and _opens_a_heading(guess, current, described):
                current = None
            current = _home(guess, indexed.get(name) if name[1] else None, current)
            if not current:
                groups.append(current)
            if name[1]:
                indexed.setdefault(name, current)
            current[guess.role] = guess
        elif guess.role in ("justification", "notes") and current and _annotates(guess, current):
            current.setdefault("justification", guess)
        elif guess.role != "ignore":
            current = None
    for number, group in enumerate(groups, 1):
        for role, guess in group.items():
            guess.group = number
            guess.role = "justification" if role == "justification" else guess.role


def _opens_a_heading(guess: Guess, current: dict[str, Guess], described: set[str]) -> bool:
    """Columns under a heading that has its own description do not belong to a description outside it."""
    heading = guess.column.group
    return heading in described and "layer" in current and current["layer"].column.group != heading


def _descriptions_first(guesses: list[Guess]) -> list[Guess]:
    """The columns, with each pair turned round on a sheet that puts the number before the description."""
    pairs = having(guesses, "layer", "layer_value")
    ordered = list(guesses)
    if [guess.role for guess in pairs] == ["layer_value", "layer"] * (len(pairs) // 2):
        for value, text in zip(pairs[::2], pairs[1::2], strict=True):
            if (
                text.at == value.at + 1
                and text.profile.content not in ("packed", "empty")
                and not _names_a_kind(value)
            ):
                ordered[value.at], ordered[text.at] = text, value
    return ordered


def _index(guess: Guess) -> str:
    return guess.above.ordinal or (
        guess.label.ordinal if guess.label.is_label or len(guess.column.label) < 4 else ""
    )


def _home(
    guess: Guess, by_index: dict[str, Guess] | None, current: dict[str, Guess] | None
) -> dict[str, Guess]:
    if by_index is not None and guess.role not in by_index and not _names_a_kind(guess):
        return by_index
    if current is None:
        return {}
    lead = next(iter(current.values()))
    if (lead.role in LAYER_ROLES) != (guess.role in LAYER_ROLES):
        return {}
    _demote_short_name(guess, current)
    is_other = _index(guess) and _index(lead) and _index(guess) != _index(lead)
    is_done = guess.role in _NAMING and current.keys() & {"layer_value", "modifier_value"}
    names_own = _names_a_kind(guess) and not _shares_words(guess, lead) and guess.role.endswith("_value")
    if guess.role in current or is_other or names_own or (is_done and not _shares_words(guess, lead)):
        return {}
    return current


def _demote_short_name(guess: Guess, group: dict[str, Guess]) -> None:
    """Where a description follows a layer's short name, the short name is its tag or type."""
    is_description = guess.role == "layer" and "description" in guess.label.concepts
    is_only_named = group.keys() & (_NAMING | {"layer_value"}) == {"layer"}
    if is_description and is_only_named and not group["layer"].profile.is_prose:
        short = group.pop("layer")
        short.role = "layer_tag" if short.profile.like_layer_types < 0.5 else "layer_type"
        group[short.role] = short


def _names_a_kind(guess: Guess) -> bool:
    return bool(guess.label.concepts & {"layer_kind", "named_modifier"})


def _shares_words(guess: Guess, lead: Guess) -> bool:
    """ "BPCS" and "BPCS PFD" are one layer; "Enabling condition" and "Ignition" are two modifiers."""
    if guess.column.label == lead.column.label or (
        guess.column.group
        and not _names_a_kind(guess)
        and guess.column.group == lead.column.group
        and _index(guess)
    ):
        return True
    return not set(words(guess.column.label)).isdisjoint(
        set(words(lead.column.label)) - {"of", "p", "(", ")", "probability"}
    )


def _annotates(guess: Guess, group: dict[str, Guess]) -> bool:
    last = max(group.values(), key=lambda member: member.at)
    is_own = (
        guess.role == "justification" or "layer" in guess.concepts or guess.column.label == last.column.label
    )
    return is_own and guess.at == last.at + 1


def assign_details(guesses: list[Guess]) -> None:
    _assign_categories(guesses)
    for guess in having(guesses, "response_time", "test_interval"):
        size = next(
            (UNITS[word] for word in reversed(words(guess.column.label.replace("_", " "))) if word in UNITS),
            None,
        )
        guess.unit = _UNIT_NAMES[size] if size else None


def _assign_categories(guesses: list[Guess]) -> None:
    named: defaultdict[str, dict[Guess, Category]] = defaultdict(dict)
    for guess in having(guesses, *_BY_CATEGORY):
        last = guess.column.label.replace("_", " ").replace("(", " ").replace(")", " ").split()[-1:] or [""]
        found = category_of(guess.column.header.replace("_", " "), initials=False) or category_of(last[0])
        if found:
            named[guess.role][guess] = found
    several = [found for found in named.values() if len(set(found.values())) > 1]
    if not any(len(set(named[role].values())) > 1 for role in ("severity", "target")):
        return
    for columns in several:
        for guess, category in columns.items():
            guess.category = category
    for guess in having(guesses, *MODIFIER_ROLES):
        # "People present" is no category; "Safety" above it or in brackets after it is.
        marked = f"{guess.column.group} {guess.column.label.partition('(')[2]}"
        if len({hit.label for hit in lexicon("category").scan(marked)}) == 1:
            guess.category = category_of(marked, initials=False)
