"""The first kind of evidence: what a header says, given the kind of value under it."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import NamedTuple, cast

from lopa_rules.importing.detection.guesses import Guess
from lopa_rules.importing.mapping.model import Role
from lopa_rules.study.tags import read_tags

_MEASURES = {"frequency", "pfd", "probability", "rrf", "credit", "factor", "per_year", "log", "gap", "ratio"}
_FLAGS = {"independent", "effective", "auditable", "is_ipl", "goes_to_lopa", "reliable", "access_secured"}


class _Rule(NamedTuple):
    role: Role
    firm: bool
    scope: str
    needs: tuple[frozenset[str], ...]
    forbids: frozenset[str]

    def fits(self, concepts: frozenset[str]) -> bool:
        return self.forbids.isdisjoint(concepts) and all(not need.isdisjoint(concepts) for need in self.needs)


@cache
def _rules() -> dict[str, list[_Rule]]:
    listed = tomllib.loads(
        (files("lopa_rules.importing") / "vocabulary" / "roles.toml").read_text(encoding="utf-8")
    )
    return {content: [_rule(*line) for line in lines] for content, lines in listed.items()}


def _rule(role: str, scope: str, concepts: str) -> _Rule:
    terms = concepts.split()
    needs = tuple(frozenset(term.split("|")) for term in terms if term[0] != "-")
    forbids = frozenset(term[1:] for term in terms if term[0] == "-")
    return _Rule(cast(Role, role.rstrip("?")), not role.endswith("?"), scope, needs, forbids)


def assign_by_words(guesses: list[Guess]) -> None:
    for guess in (guess for guess in guesses if guess.is_open):
        label, above = _meant(guess), guess.above.concepts
        scopes = {"label": label, "group": above, "both": label | above}
        candidates = (rule for content in _contents(guess) for rule in _rules()[content])
        if rule := next((rule for rule in candidates if rule.fits(scopes[rule.scope])), None):
            words = guess.column.label if rule.scope == "label" else guess.column.header
            firm = rule.firm and (guess.label.coverage >= 0.5 or rule.scope != "label")
            guess.settle(rule.role, f'its header says "{words}"' if rule.role != "ignore" else "", firm=firm)


def _meant(guess: Guess) -> frozenset[str]:
    """The label's concepts, unless the label is itself the description of a layer or a modifier."""
    label = guess.label
    is_about_testing = label.is_label and label.concepts & {"last_tested", "test_interval"}
    if guess.is_numeric and label.is_label and _counts_minutes(guess):
        return frozenset({"response_time"})
    if guess.is_numeric and read_tags(guess.column.label) and not is_about_testing:
        return frozenset({"layer_kind"})
    if guess.is_numeric and not label.is_label and guess.above.concepts & {"layer", "modifier"}:
        may_be_modifier = "layer" not in guess.above.concepts
        return label.concepts & (
            {"frequency", "per_year"} | ({"named_modifier"} if may_be_modifier else set())
        )
    return label.concepts


def _counts_minutes(guess: Guess) -> bool:
    """ "Operator time (min)" over 5, 20 and 45 is no credit for the operator."""
    said, numbers = guess.label.concepts, [number.shown for number in guess.profile.numbers]
    is_no_credit = any(n > 3 and n not in (10, 100, 1000) for n in numbers) and min(numbers) >= 1
    return "response_time" in said and not said & (_MEASURES | {"target"}) and is_no_credit


def _contents(guess: Guess) -> tuple[str, ...]:
    """Which lists of rules apply."""
    content, concepts = guess.profile.content, guess.label.concepts
    is_measure = bool(concepts & _MEASURES)
    if content == "empty":
        if (concepts & _FLAGS and "layer" not in concepts) or ("question" in concepts and not is_measure):
            return ("flag", "text")
        is_number = is_measure or concepts & {"target", "mitigated", "named_modifier"}
        return ("number",) if is_number else ("text",)
    if content == "packed":
        is_result = "mitigated" in concepts and not guess.concepts & {"layer", "layer_kind"}
        return ("number",) if is_result or concepts & {"frequency", "target", "per_year"} else ("text",)
    if content == "text" and "frequency" in concepts and not guess.profile.is_prose:
        return ("number",) if "cause" in concepts else ()
    return (content,)
