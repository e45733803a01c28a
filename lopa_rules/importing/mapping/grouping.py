"""Which columns belong to one layer or modifier, and what their headers add: kind, category, unit."""

from collections import defaultdict

from lopa_rules.importing.mapping.drafts import Draft, having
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


def assign_groups(drafts: list[Draft]) -> None:
    groups: list[dict[str, Draft]] = []
    indexed: dict[tuple[bool, str], dict[str, Draft]] = {}
    current: dict[str, Draft] | None = None
    described = {draft.column.group for draft in having(drafts, "layer") if not draft.in_form} - {""}
    for draft in _descriptions_first(drafts):
        draft.group = None
        if draft.role in LAYER_ROLES | MODIFIER_ROLES:
            name = (draft.role in LAYER_ROLES, _index(draft))
            if current and _opens_a_heading(draft, current, described):
                current = None
            current = _home(draft, indexed.get(name) if name[1] else None, current)
            if not current:
                groups.append(current)
            if name[1]:
                indexed.setdefault(name, current)
            current[draft.role] = draft
        elif draft.role in ("justification", "notes") and current and _annotates(draft, current):
            current.setdefault("justification", draft)
        elif draft.role != "ignore":
            current = None
    for number, group in enumerate(groups, 1):
        for role, draft in group.items():
            draft.group = number
            draft.role = "justification" if role == "justification" else draft.role


def _opens_a_heading(draft: Draft, current: dict[str, Draft], described: set[str]) -> bool:
    """Columns under a heading that has its own description do not belong to a description outside it."""
    heading = draft.column.group
    return heading in described and "layer" in current and current["layer"].column.group != heading


def _descriptions_first(drafts: list[Draft]) -> list[Draft]:
    """The columns, with each pair turned round on a sheet that puts the number before the description."""
    pairs = having(drafts, "layer", "layer_value")
    ordered = list(drafts)
    if [draft.role for draft in pairs] == ["layer_value", "layer"] * (len(pairs) // 2):
        for value, text in zip(pairs[::2], pairs[1::2], strict=True):
            if (
                text.at == value.at + 1
                and text.profile.content not in ("packed", "empty")
                and not _names_a_kind(value)
            ):
                ordered[value.at], ordered[text.at] = text, value
    return ordered


def _index(draft: Draft) -> str:
    return draft.above.ordinal or (
        draft.label.ordinal if draft.label.is_label or len(draft.column.label) < 4 else ""
    )


def _home(
    draft: Draft, by_index: dict[str, Draft] | None, current: dict[str, Draft] | None
) -> dict[str, Draft]:
    if by_index is not None and draft.role not in by_index and not _names_a_kind(draft):
        return by_index
    if current is None:
        return {}
    lead = next(iter(current.values()))
    if (lead.role in LAYER_ROLES) != (draft.role in LAYER_ROLES):
        return {}
    _demote_short_name(draft, current)
    is_other = _index(draft) and _index(lead) and _index(draft) != _index(lead)
    is_done = draft.role in _NAMING and current.keys() & {"layer_value", "modifier_value"}
    names_own = _names_a_kind(draft) and not _shares_words(draft, lead) and draft.role.endswith("_value")
    if draft.role in current or is_other or names_own or (is_done and not _shares_words(draft, lead)):
        return {}
    return current


def _demote_short_name(draft: Draft, group: dict[str, Draft]) -> None:
    """Where a description follows a layer's short name, the short name is its tag or type."""
    is_description = draft.role == "layer" and "description" in draft.label.concepts
    is_only_named = group.keys() & (_NAMING | {"layer_value"}) == {"layer"}
    if is_description and is_only_named and not group["layer"].profile.is_prose:
        short = group.pop("layer")
        short.role = "layer_tag" if short.profile.like_layer_types < 0.5 else "layer_type"
        group[short.role] = short


def _names_a_kind(draft: Draft) -> bool:
    return bool(draft.label.concepts & {"layer_kind", "named_modifier"})


def _shares_words(draft: Draft, lead: Draft) -> bool:
    """ "BPCS" and "BPCS PFD" are one layer; "Enabling condition" and "Ignition" are two modifiers."""
    if draft.column.label == lead.column.label or (
        draft.column.group
        and not _names_a_kind(draft)
        and draft.column.group == lead.column.group
        and _index(draft)
    ):
        return True
    return not set(words(draft.column.label)).isdisjoint(
        set(words(lead.column.label)) - {"of", "p", "(", ")", "probability"}
    )


def _annotates(draft: Draft, group: dict[str, Draft]) -> bool:
    last = max(group.values(), key=lambda member: member.at)
    is_own = (
        draft.role == "justification" or "layer" in draft.concepts or draft.column.label == last.column.label
    )
    return is_own and draft.at == last.at + 1


def assign_details(drafts: list[Draft]) -> None:
    _assign_categories(drafts)
    for draft in having(drafts, "response_time", "test_interval"):
        size = next(
            (UNITS[word] for word in reversed(words(draft.column.label.replace("_", " "))) if word in UNITS),
            None,
        )
        draft.unit = _UNIT_NAMES[size] if size else None


def _assign_categories(drafts: list[Draft]) -> None:
    named: defaultdict[str, dict[Draft, Category]] = defaultdict(dict)
    for draft in having(drafts, *_BY_CATEGORY):
        last = draft.column.label.replace("_", " ").replace("(", " ").replace(")", " ").split()[-1:] or [""]
        said = draft.column.header if draft.column.line is None else draft.column.label[:40]
        found = category_of(said.replace("_", " "), initials=False) or category_of(last[0])
        if found:
            named[draft.role][draft] = found
    is_blocks = any(draft.column.line is not None for draft in drafts)
    several = [found for found in named.values() if len(set(found.values())) > 1]
    if not any(len(set(named[role].values())) > 1 for role in ("target", "severity")[: 2 - is_blocks]):
        return
    for columns in several:
        for draft, category in columns.items():
            draft.category = category
    for draft in having(drafts, *MODIFIER_ROLES):
        # "People present" is no category; "Safety" above it or in brackets after it is.
        marked = f"{draft.column.group} {draft.column.label.partition('(')[2]}"
        if len({hit.label for hit in lexicon("category").scan(marked)}) == 1:
            draft.category = category_of(marked, initials=False)
