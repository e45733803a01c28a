"""Recognising the tables that scenarios are joined with: risk criteria, an IPL register, an action list."""

from collections.abc import Callable

from lopa_rules.importing.detection.criteria_tables import as_criteria
from lopa_rules.importing.detection.evidence.words import settle_by_header
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.drafts import Draft, blank_drafts, having, plan_of
from lopa_rules.importing.mapping.grouping import assign_details
from lopa_rules.importing.mapping.model import Holds, Role
from lopa_rules.importing.mapping.notation_options import assign_notations
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.headers import sense, wording

_DETAILS = ("sensor", "final_element", "status", "test_interval", "response_time", "layer_sil")
_KEPT_IN_REGISTER = (*_DETAILS, "logic_solver", "last_tested", "justification")
_KEPT_IN_ACTIONS = ("recommendation", "id", "scenarios", "owner", "due", "status", "recommendation_pfd")


def side_plan(table: Table) -> Plan | None:
    if _is_plainly_scenarios(table):
        return None
    about = wording(table.title).concepts | wording(table.sheets[0].name).concepts
    tests: tuple[tuple[Holds, Callable[[list[Draft], frozenset[str]], bool]], ...] = (
        ("criteria", as_criteria),
        ("register", _as_register),
        ("actions", _as_actions),
    )
    for holds, test in tests:
        drafts = blank_drafts(table, sense)
        in_grid = [draft for draft in drafts if draft.column.letter and draft.profile.cells]
        settle_by_header(in_grid)
        if not in_grid or _has_results(in_grid):
            return None
        if test(in_grid, about):
            assign_details(drafts)
            assign_notations(drafts)
            return plan_of(table, holds, drafts)
    return None


def _is_plainly_scenarios(table: Table) -> bool:
    said = [sense(column.label).concepts for column in table.columns]
    return len(said) > 12 and all(
        any(own >= set(need) for own in said) for need in (["cause"], ["mitigated", "frequency"])
    )


def _has_results(drafts: list[Draft]) -> bool:
    """Scenarios, or a summary of them: several columns of fractions that are not all targets."""
    fractions = [g for g in drafts if g.profile.holds_fractions]
    has_causes = any(g.profile.is_prose for g in having(drafts, "cause"))
    is_summary = any(g.firm for g in having(drafts, "result")) and len(fractions) > 1
    return is_summary or (has_causes and len([g for g in drafts if g.profile.numbers]) > 1)


def _as_actions(drafts: list[Draft], about: frozenset[str]) -> bool:
    if (text := _action_texts(drafts, about)) is None:
        return False
    for draft in drafts:
        said, by_header = draft.label.concepts, f'its header says "{draft.column.label}"'
        if draft is text:
            draft.settle("recommendation", draft.why or "it holds the actions")
        elif "scenario" in said or (draft.role == "id" and having(drafts[: draft.at], "id")):
            draft.settle("scenarios", by_header)
        elif draft.role == "recommendation" or (draft is drafts[0] and not draft.profile.is_prose):
            draft.settle("id", "it holds the actions' numbers")
        elif draft.is_numeric and said & {"pfd", "rrf"}:
            draft.settle("recommendation_pfd", by_header)
        elif draft.role == "ignore" and "due" in said:
            draft.settle("due", by_header)
        elif draft.role not in _KEPT_IN_ACTIONS:
            draft.reopen()
    return True


def _action_texts(drafts: list[Draft], about: frozenset[str]) -> Draft | None:
    has_frequencies = any(g.is_numeric for g in having(drafts, "initiating_frequency", "result", "target"))
    has_frequencies |= sum(draft.is_numeric for draft in drafts) > 4
    lists_layers = having(drafts, "layer", "layer_tag") and "recommendation" not in about
    if (
        has_frequencies
        or lists_layers
        or having(drafts, "sensor", "final_element", "layer_type", "cause", "severity")
    ):
        return None
    texts = [draft for draft in having(drafts, "recommendation") if draft.profile.is_prose]
    if not texts and ("recommendation" in about or having(drafts, "recommendation")):
        texts = [draft for draft in drafts if draft.profile.is_prose and draft.role != "title"]
    return max(texts, key=lambda draft: sum(map(len, draft.profile.texts)), default=None)


def _as_register(drafts: list[Draft], about: frozenset[str]) -> bool:
    numeric = [draft for draft in drafts if draft.is_numeric]
    fractions = [draft for draft in numeric if not draft.profile.is_whole]
    credits = [
        g
        for g in numeric
        if g.label.concepts & {"pfd", "rrf", "credit", "log"} and "required" not in g.concepts
    ] or [draft for draft in fractions if draft.role not in ("response_time", "test_interval")]
    is_about_layers = "layer" in about or any(
        g.label.concepts & {"layer", "pfd", "rrf", "sensor"} or (credits and g.profile.like_layers > 0.6)
        for g in drafts
    )
    is_action_list = "recommendation" in about or any(
        draft.profile.like_actions > 0.5 and draft.profile.is_prose for draft in drafts
    )
    if not is_about_layers or is_action_list or len(fractions) > 2 or any(map(_is_frequency, numeric)):
        return False
    for draft in drafts:
        by_header = f'its header says "{draft.column.label}"'
        if draft in credits:
            draft.settle("layer_value", by_header if draft.label.concepts else "it holds probabilities")
        elif "scenario" in draft.label.concepts:
            draft.settle("scenarios", by_header)
        elif credits and draft.role == "layer_value":
            draft.settle("response_time" if "response_time" in draft.concepts else "ignore", by_header)
        elif draft.profile.content not in ("number", "flag") and draft.role not in _KEPT_IN_REGISTER:
            _place_in_register(draft, drafts)
    is_named = having(drafts, "id", "layer_tag", "layer")
    return bool(is_named and having(drafts, "layer_value", "layer_type", *_DETAILS))


def _is_frequency(draft: Draft) -> bool:
    is_named = draft.role in ("initiating_frequency", "target", "result", "gap")
    is_rate = "per_year" in draft.concepts or (
        "frequency" in draft.label.concepts and not draft.profile.is_whole
    )
    return is_named or (is_rate and draft.role != "test_interval")


def _role_of_details(draft: Draft, before: list[Draft]) -> Role | None:
    """A layer's sensor, final element, SIL or status, told by the values alone."""
    profile = draft.profile
    is_described = having(before, "layer", "layer_tag", "id")
    if profile.is_sil:
        return "layer_sil"
    if is_described and profile.share_of_devices("sensor", "switch") > 0.6:
        return "sensor"
    if is_described and profile.share_of_devices("valve", "control_valve") > 0.4:
        return "final_element"
    return "status" if profile.content != "flag" and profile.like_statuses > 0.5 else None


def _place_in_register(draft: Draft, drafts: list[Draft]) -> None:
    profile, before = draft.profile, drafts[: drafts.index(draft)]
    is_named = bool(having(before, "id", "layer_tag", "layer"))
    said = draft.label.concepts
    is_tag = "tag" in draft.concepts
    names_types = profile.like_layer_types > 0.6 and not profile.is_sil and not having(before, "layer_type")
    if not (is_named or profile.is_prose) or (is_tag and not having(before, "layer_tag")):
        draft.settle("layer_tag" if is_tag or profile.like_layers > 0.4 else "id", "it names the layers")
    elif ("type" in said and "description" not in said) or names_types:
        draft.settle("layer_type", "it holds kinds of layer")
    elif role := _role_of_details(draft, before):
        draft.settle(role, f"it holds what a layer's {role.replace('_', ' ')} would")
    elif (profile.is_prose or "description" in said) and not having(before, "layer"):
        draft.settle("layer", "it describes the layers")
    else:
        draft.reopen()
