"""What a header says, given the kind of value under it."""

import tomllib
from fnmatch import fnmatchcase
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple, cast

from lopa_rules.importing.detection.evidence.clues import FIRM, LIKELY, Clue, Clues, Setting
from lopa_rules.importing.mapping.drafts import Draft
from lopa_rules.importing.mapping.model import Role
from lopa_rules.importing.values.headers import sense, vocabulary
from lopa_rules.importing.values.leanings import leaning, named_kind
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.importing.values.side_data import header_forms
from lopa_rules.study.tags import read_tags

_MEASURES = {"frequency", "pfd", "probability", "rrf", "credit", "factor", "per_year", "log", "gap", "ratio"}
_FLAGS = {"independent", "effective", "auditable", "is_ipl", "goes_to_lopa", "reliable", "access_secured"}
_NUMBER_OF: dict[str, Role] = {
    "layer": "layer_value",
    "modifier": "modifier_value",
    "cause": "initiating_frequency",
}
_LATER_LINES = 0.3
"""What a line of roles.toml is worth after one above it has fitted."""


class _Rule(NamedTuple):
    role: Role
    weight: float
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
    return _Rule(cast(Role, role.rstrip("?")), LIKELY if role.endswith("?") else FIRM, scope, needs, forbids)


def by_header(draft: Draft) -> list[Clue]:
    """The strongest first."""
    label, above = meant(draft), draft.above.concepts
    scopes = {"label": label, "group": above, "both": label | above}
    clues: dict[Role, Clue] = {}
    for rule in (rule for content in _contents(draft) for rule in _rules()[content]):
        if rule.role not in clues and rule.fits(scopes[rule.scope]):
            words = draft.column.label if rule.scope == "label" else draft.column.header
            share = min(1.0, 0.55 + 0.9 * draft.label.coverage) if rule.scope == "label" else 1.0
            weight = rule.weight * share * (_LATER_LINES if clues else 1)
            clues[rule.role] = Clue(rule.role, weight, f'its header says "{words}"')
    return list(clues.values())


def settle_by_header(drafts: list[Draft]) -> None:
    """For the small tables beside the scenarios, whose headers are enough."""
    for draft in (draft for draft in drafts if draft.is_open):
        for role, weight, reason in by_header(draft)[:1]:
            draft.settle(cast(Role, role), reason * (role != "ignore"), firm=weight >= FIRM)


def meant(draft: Draft) -> frozenset[str]:
    """The label's concepts, unless the label is itself the description of a layer or a modifier."""
    label, text = draft.label, draft.column.label
    if not draft.is_numeric and (draft.column.line is None or draft.column.part):
        main = sense(text.partition("(")[0]).concepts  # "Consequence (no safeguards)" names no safeguard
        return (
            main
            if main & {"consequence", "cause"} and "(" in text and draft.profile.is_prose
            else label.concepts
        )
    if label.is_label and _counts_minutes(draft):
        return frozenset({"response_time"})
    if named_kind(sense(text.partition("(")[0]).concepts) < 0:  # "Time at risk (back-up mode)" names no layer
        label = label._replace(concepts=label.concepts - {"layer", "layer_kind"})
    if (
        {"person", "probability"} <= label.concepts
        and label.concepts.isdisjoint({"layer_kind", "pfd"})
        and leaning(text) < 0
    ):
        return label.concepts - {"layer"}
    if label.coverage >= 0.75 and not read_tags(text):
        return label.concepts
    # In a block, the label of a line comes before its description.
    lead = sense(text.partition(" / ")[0])
    own = lead.concepts if " / " in text and lead.is_label else frozenset[str]()
    head = sense(" ".join(text.split()[:3])).concepts & {
        "target",
        "mitigated",
        "required",
        "total",
        "cause",
        "gap",
        "after_actions",
        "proposed",
    }
    lean = leaning(text)
    if own - _MEASURES or (
        head
        and not read_tags(" ".join(text.split()[:2]))
        and (lean < 1 or label.concepts & _MEASURES or label.coverage >= 0.5)
    ):
        return own | (
            label.concepts - {"layer_kind"}
            if not own - _MEASURES
            else label.concepts & {"per_year", "years_between"}
        )
    if read_tags(text) and label.concepts.isdisjoint({"last_tested", "test_interval", "per_year"}):
        return own | {"layer_kind"}
    if not label.is_label and draft.above.concepts & {"layer", "modifier"}:
        return own | label.concepts & (
            {"frequency", "per_year"}
            | ({"named_modifier"} - ({"named_modifier"} if "layer" in draft.above.concepts else set()))
        )
    if abs(lean) >= 0.75 and not label.is_label and not label.concepts & {"per_year", "frequency"}:
        return own | {"layer_kind" if lean > 0 else "named_modifier"}
    # A word of a long description proves little.
    stray = {
        "named_modifier" if lean > 0 else "layer_kind",
        "after_actions",
        "recommendation",
        "measure",
        "previous",
        "generic",
        "safe_outcome",
    }
    return label.concepts - stray if len(text) > 32 and label.coverage < 0.5 else label.concepts


def _counts_minutes(draft: Draft) -> bool:
    """ "Operator time (min)" over 5, 20 and 45 is no credit for the operator."""
    said, numbers = draft.label.concepts, [number.shown for number in draft.profile.numbers]
    is_no_credit = any(n > 3 and n not in (10, 100, 1000) for n in numbers) and min(numbers) >= 1
    return "response_time" in said and not said & (_MEASURES | {"target", "years_between"}) and is_no_credit


def _contents(draft: Draft) -> tuple[str, ...]:
    """Which lists of rules apply."""
    content, concepts = draft.profile.content, draft.label.concepts
    is_measure = bool(concepts & _MEASURES)
    if draft.column.line is not None:
        return ("number",) if not draft.column.part else ("flag", "text") if content == "flag" else ("text",)
    if content == "empty":
        if (concepts & _FLAGS and "layer" not in concepts) or ("question" in concepts and not is_measure):
            return ("flag", "text")
        return (
            ("number",) if is_measure or concepts & {"target", "mitigated", "named_modifier"} else ("text",)
        )
    if content == "packed":
        is_result = "mitigated" in concepts and not draft.concepts & {"layer", "layer_kind"}
        return ("number",) if is_result or concepts & {"frequency", "target", "per_year"} else ("text",)
    if content == "text" and "frequency" in concepts and not draft.profile.is_prose:
        return ("number",) if "cause" in concepts and draft.column.letter else ()
    return (content,)


def from_header(draft: Draft, setting: Setting) -> Clues:
    for clue in by_header(draft):
        yield clue
        if (
            clue.role == "reduction_required"
            and "credit" in draft.label.concepts
            and _sums_credits_with_cause(setting)
        ):
            yield clue._replace(role="target", weight=FIRM)
        # A description may hold its number too.
        if not setting.is_figures(draft) and clue.role in _NUMBER_OF:
            yield clue._replace(
                role=_NUMBER_OF[clue.role], weight=clue.weight * (0.6 if clue.role == "cause" else 1)
            )


def _sums_credits_with_cause(setting: Setting) -> bool:
    """Where the cause earns points too and all are added up, the points that are needed are the target."""
    starts, totals = setting.called("initiating_frequency"), setting.called("total", "total_pfd", "result")
    return (
        any("credit" in d.label.concepts for d in starts)
        and any("layer" not in d.concepts for d in totals)
        and not setting.called("target")
    )


def against_credit(draft: Draft, setting: Setting) -> Clues:
    """Words that make a number something else, however well it would complete a sum."""
    own = meant(draft)
    said = own | draft.above.concepts
    words = setting.words_of(draft)
    if words and not setting.is_blocks and not own - _MEASURES:
        said |= words.label.concepts & {"not_credited", "proposed"}
    reason = f'its header says "{draft.column.header}"'
    if setting.name_of(draft) in (
        "total_pfd",
        "total",
        "result",
        "unmitigated",
        "gap",
        "reduction_required",
    ) or own >= {"total", "modifier"}:
        yield Clue("credit", -1.6 * min(setting.named[draft].weight, 3) if draft in setting.named else -4)
    if setting.name_of(draft) == "target" and setting.named[draft].weight > LIKELY:
        yield from (Clue("result", -4), Clue("credit", -2))
    if (
        "id" in draft.label.concepts
        and not draft.label.concepts & (_MEASURES | {"layer_kind", "named_modifier", "modifier"})
        and draft.profile.is_whole
        and draft.is_numeric
    ):
        yield Clue("credit", -4)
    if (
        any(sign in draft.column.label for sign in "$£€¥₹")
        and not own & {"severity", "consequence", "target", "pfd"}
        and draft.label.coverage >= 0.5
    ):
        yield from (Clue("ignore", 2 * FIRM, "it is a sum of money"), Clue("credit", -9))
    elif own & {"previous", "generic"} and not own & {"named_modifier", "layer_kind"}:
        yield from (
            Clue("credit", -9),
            Clue("ignore", FIRM, reason),
            Clue("initiating_frequency", -1.5),
            Clue("result", -3),
            Clue("target", -3),
        )
    elif "not_credited" in said and "existing" not in own:
        yield from (Clue("credit", -4), Clue("ignore", 2.5, reason))
    elif said & {"proposed", "after_actions"} and "existing" not in said and setting.name_of(draft) != "gap":
        yield Clue("credit", -6)
        yield Clue("recommendation_pfd", LIKELY * (setting.name_of(draft) in ("layer_value", "")), reason)


def harm_measures(draft: Draft, setting: Setting) -> Clues:
    """Taken for a credit, 12 fatalities would be twelve orders of magnitude."""
    words: dict[str, Any] = _background()
    is_harm = _measures_harm(draft) or (
        draft.at
        and _headed(draft, words["beside_harm"])
        and not _holds_probabilities(draft)
        and any(map(_measures_harm, setting.drafts))
    )
    if is_harm:
        yield from (Clue("ignore", 2 * FIRM, "it measures the harm"), Clue("credit", -9))
    elif (
        "named_modifier" in draft.label.concepts
        and any(word in draft.column.label.lower() for word in ("fatal", "death"))
        and any(map(_measures_harm, setting.drafts))
    ):
        yield Clue(
            "credit", -4
        )  # Such a sheet may use the chance of death for its count, and not in its result.
    for credit in words["credit"]:
        if _headed(draft, credit["basis"]) and (
            factor := next((d for d in setting.drafts if _headed(d, credit["factor"])), None)
        ):
            yield from (
                Clue("ignore", 2 * FIRM, f'it is the basis of "{factor.column.label}"'),
                Clue("credit", -9),
            )


@cache
def _background() -> dict[str, Any]:
    return vocabulary("background.toml")


def _measures_harm(draft: Draft) -> bool:
    said, words = draft.label.concepts, _background()
    if not draft.is_numeric or said & {
        "frequency",
        "per_year",
    }:  # "f EI (/an)" is no fire and explosion index
        return False
    is_count = said.isdisjoint(_MEASURES | {"target", "severity"}) and not _holds_probabilities(draft)
    return _headed(draft, words["doses"]) or (is_count and _headed(draft, words["counts"]))


def _headed(draft: Draft, patterns: list[str]) -> bool:
    forms = header_forms(draft.column.label) if len(draft.column.label) < 60 else ()
    return any(fnmatchcase(form, each) for form in forms for each in patterns)


def _holds_probabilities(draft: Draft) -> bool:
    numbers = [plain_value(number) for number in draft.profile.numbers]
    return any(0 < number < 1 for number in numbers) and max(numbers) <= 1
