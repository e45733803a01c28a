"""From a reading of the numbers to a plan: the derived columns, the texts, and which go together."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from lopa_rules.importing.detection.arithmetic import FREE, Lot, Sum, proof
from lopa_rules.importing.detection.evidence.clues import LIKELY, Setting
from lopa_rules.importing.detection.evidence.values import descriptions_of
from lopa_rules.importing.detection.options import CREDITS, DERIVED, INPUTS, Option
from lopa_rules.importing.detection.weights import Weights
from lopa_rules.importing.mapping.drafts import Draft, having
from lopa_rules.importing.mapping.grouping import assign_details, assign_groups
from lopa_rules.importing.mapping.model import LAYER_ROLES, MODIFIER_ROLES, NUMBER_ROLES, Role
from lopa_rules.importing.values.leanings import leaning, named_kind

_ENOUGH = 0.95
_ONCE = {"id", "category", "goes_to_lopa", "due"}
_WORDS_OF: dict[str, Role] = {
    "layer_value": "layer",
    "modifier_value": "modifier",
    "initiating_frequency": "cause",
    "recommendation_pfd": "recommendation",
}


def derived_options(
    lots: Sequence[Lot], sums: Sequence[Sum], every: Sequence[list[Option]], reading: Sequence[int]
) -> dict[int, tuple[Option, int, int]]:
    """For each column that is no input, its option, with how often it follows and how often it was checked.

    A scenario has one result, one gap and so on, and the best claim to each takes it.
    """
    worths: defaultdict[tuple[int, int], list[float]] = defaultdict(list)
    lots_of: defaultdict[int, set[int]] = defaultdict(set)
    for number, (lot, total) in enumerate(zip(lots, sums, strict=True)):
        for slot in (slot for slot in lot.slots if reading[slot.column] == FREE):
            lots_of[slot.column].add(number)
            for at, (option, value) in enumerate(zip(every[slot.column], slot.values, strict=True)):
                if (
                    option.role in (*DERIVED, "ignore")
                    and (worth := proof(option, value, slot, total)) is not None
                ):
                    worths[slot.column, at].append(worth)
    worths |= _proofs_of_totals(lots, sums, every, reading)
    # Beside a result that follows and a target that is named, a gap that does not follow is something else.
    has_target = any(
        to != FREE and every[c][to].role == "target" and every[c][to].weight > LIKELY
        for c, to in enumerate(reading)
    )
    has_result = any(
        every[c][at].role == "result" and sum(map(bool, own)) > len(own) / 2
        for (c, at), own in worths.items()
    )
    kept = ("result",) if has_target and has_result else ("result", "gap")
    claims = sorted(
        (-merit, -column, at)
        for column, choice in enumerate(reading)
        if choice == FREE
        for at, option in enumerate(every[column])
        if option.role not in INPUTS
        and not _is_forced(option, every[column], worths[column, at])
        and (merit := _merit(option, worths[column, at], kept)) is not None
    )
    chosen: dict[int, tuple[Option, int, int]] = {}
    taken: defaultdict[str, set[int]] = defaultdict(set)
    for _, column, at in ((merit, -column, at) for merit, column, at in claims):
        option, own = every[column][at], worths[column, at]
        is_taken = (
            option.role in DERIVED and len(taken[option.role] & lots_of[column]) > len(lots_of[column]) / 2
        )
        if column not in chosen and not is_taken:
            chosen[column] = option, sum(map(bool, own)), len(own)
            taken[option.role] |= lots_of[column]
    return chosen


def _is_forced(option: Option, options: list[Option], worths: list[float]) -> bool:
    """Read the other way round, almost any number says that the target is met."""
    first = next(other for other in options if other.role == option.role)
    return option.role == "gap" and option is not first and max(worths, default=0) < 2


def _merit(option: Option, worths: list[float], kept: tuple[str, ...]) -> float | None:
    """None for a column that neither its header nor the arithmetic gives this role."""
    share = sum(map(bool, worths)) / len(worths) if worths else 0
    proven = sum(worths) / len(worths) if worths else 0
    if option.role not in DERIVED:
        return option.weight + proven * (share > 0.5)
    is_headed = option.weight >= LIKELY - 0.5
    # A headed result is never traded away: if it does not follow, that must show.
    if share >= (0.5 if is_headed or option.role != "gap" else 0.9) and option.weight + proven > 1.5:
        return option.weight + proven
    return option.weight - bool(worths) if is_headed and (not worths or option.role in kept) else None


def _proofs_of_totals(
    lots: Sequence[Lot], sums: Sequence[Sum], every: Sequence[list[Option]], reading: Sequence[int]
) -> dict[tuple[int, int], list[float]]:
    """A cell that several scenarios share, against the sum of their results."""
    sharing: defaultdict[int, list[Sum]] = defaultdict(list)
    slots = {}
    for lot, total in zip(lots, sums, strict=True):
        for slot in (slot for slot in lot.slots if slot.is_shared and reading[slot.column] == FREE):
            sharing[id(slot.cell)].append(total)
            slots[id(slot.cell)] = slot
    worths: defaultdict[tuple[int, int], list[float]] = defaultdict(list)
    for cell, slot in slots.items():
        whole = sum(total.result or 0 for total in sharing[cell])
        for at, (option, value) in enumerate(zip(every[slot.column], slot.values, strict=True)):
            if (
                option.role == "total"
                and value.span
                and value.span[0] <= whole <= value.span[1]
                and len(sharing[cell]) > 1
            ):
                worths[slot.column, at].append(5)
    return worths


def settle_number(draft: Draft, option: Option, why: str, setting: Setting) -> None:
    role = option.role
    if role in CREDITS and not setting.is_figures(draft) and draft.profile.content != "flag":
        role = _WORDS_OF[role]  # The description holds the number too, or names what does.
    draft.settle(role, why, firm=True)
    draft.notations, draft.ambiguous = [option.notation] if option.notation else [], option.is_open
    if option.role in CREDITS:
        words = setting.words_of(draft)
        said = draft.concepts | (words.label.concepts if words and not setting.is_blocks else frozenset())
        leans = [leaning(text) for text in descriptions_of(draft, setting)]
        is_one_kind = named_kind(said) or (
            not said & {"layer", "pfd"}
            and "probability" in draft.label.concepts
            and option.role == "modifier_value"
            and max(leans, default=0) < 1
        )
        side = 1 if option.role == "layer_value" else -1
        draft.credited = "not_credited" not in said or "existing" in draft.label.concepts
        draft.mixed = not is_one_kind and any(side * lean <= -0.25 for lean in leans) and len(leans) > 1


def settle_texts(setting: Setting, weights: Mapping[Draft, Weights], texts: Sequence[Draft]) -> None:
    """Each takes the role with the most weight, the surest first, where a role is for one column only."""
    claims = sorted(
        (
            (weight, draft, role, why)
            for draft in texts
            for role, weight, why in _claims(draft, weights[draft], setting)
            if weight >= _ENOUGH
        ),
        key=lambda claim: (-claim[0], claim[1].at),
    )
    settled: set[Draft] = set()
    for weight, draft, role, why in claims:
        rivals = [other for other in having(setting.drafts, role) if other in settled or other.is_numeric]
        if draft not in settled and not _is_taken(draft, role, weight, rivals, setting):
            draft.settle(role, why * (role != "ignore"), firm=True)
            settled.add(draft)
    _settle_story(setting, texts)
    if not having(setting.drafts, "id"):
        for title in [draft for draft in having(setting.drafts, "title") if not draft.profile.is_prose][:1]:
            title.role = "id"


def _settle_story(setting: Setting, texts: Sequence[Draft]) -> None:
    """Every scenario has a cause and a consequence. Where no header names one, the likeliest prose is it."""
    prose = [draft for draft in texts if draft.profile.is_prose]
    if not having(setting.drafts, "cause"):
        beside = (setting.words_of(start) for start in having(setting.drafts, "initiating_frequency"))
        for draft in (
            d for d in beside if d in prose and d and d.role in ("ignore", "justification", "notes")
        ):
            draft.settle("cause", "it stands beside the initiating frequency", firm=True)
    if not having(setting.drafts, "consequence"):
        causes = having(prose, "cause")
        spare = (
            having(prose, "ignore")
            + [d for d in having(prose, "node") if not d.column.letter]
            + causes * (len(causes) > 1 and not setting.is_blocks)
        )
        best = max(spare, key=lambda draft: draft.profile.like_consequences, default=None)
        if best and best.profile.like_consequences >= 0.3:
            best.settle("consequence", "its text reads like consequences", firm=True)


def _is_taken(draft: Draft, role: Role, weight: float, rivals: list[Draft], setting: Setting) -> bool:
    rows = [row for row in setting.table.rows[:60] if row[draft.at]]
    overlaps = any(sum(bool(row[other.at]) for row in rows) > len(rows) / 2 for other in rivals)
    is_plainly_named = weight >= LIKELY + 1 and draft.label.coverage >= 0.75
    if role in ("severity", "verdict", "required_sil"):  # There may be one for each category.
        return overlaps and not is_plainly_named
    if role in ("cause", "consequence"):
        return overlaps and not (is_plainly_named and draft.profile.is_prose)
    return overlaps and role in _ONCE


def _claims(draft: Draft, weights: Weights, setting: Setting) -> Iterator[tuple[Role, float, str]]:
    number = setting.described.get(draft)
    owner = number or next((d for d, own in setting.attendants.items() if draft in own), None)
    follows = _WORDS_OF.get(number.role) if number else None
    # "Probability of death" needs no description, and the short word before it is none.
    if (
        number
        and number.label.concepts & {"named_modifier"}
        and not (setting.is_blocks or draft.profile.is_prose)
    ):
        follows = follows if setting.name_of(draft) == "modifier" else None
    is_of_layer = (owner is not None and owner.role == "layer_value") or not setting.is_blocks
    for role in {*weights.roles, *filter(None, [follows])} - NUMBER_ROLES:
        weight, why = weights[role], weights.reason(role)
        if role == follows and number:
            weight += (
                9
                if setting.is_blocks
                else 2.2
                + 2.5
                * (
                    setting.name_of(draft) in ("layer", "modifier")
                    or (
                        follows == "layer"
                        and draft.profile.like_layers > 0.5
                        and setting.name_of(draft) not in ("cause", "consequence", "other_safeguards")
                    )
                )
            )
            why = why or f'it describes "{number.column.header}"'
        elif role in ("layer", "modifier") and (
            setting.is_blocks or (follows and number and number.role in CREDITS)
        ):
            continue
        if role == "id":
            weight += (
                ("scenario" in draft.label.concepts)
                + 0.5 * draft.profile.is_unique
                - 4 * (setting.is_blocks and draft.profile.repeats and not draft.profile.is_unique)
                - 2 * (not draft.profile.cells)
                - 1.5 * (not draft.column.letter and not setting.is_blocks)
            )
        if (
            draft.column.part == "detail"
            and role in ("cause", "consequence", "recommendation")
            and not draft.label.concepts - {"notes"}
        ):
            continue
        if is_of_layer or role not in LAYER_ROLES:
            yield cast(Role, role), weight, why


def settle_groups(setting: Setting) -> None:
    """Ties each number to its words and details. Words with no number are no layer."""
    drafts = setting.drafts
    times = having(drafts, "response_time")
    if setting.is_blocks:
        credits = {d.column.line: d for d in having(drafts, *CREDITS)}
        for draft in having(drafts, *LAYER_ROLES, *MODIFIER_ROLES, "justification", "notes"):
            if number := credits.get(draft.column.line):
                draft.group = draft.column.line
                draft.role = "justification" if draft.role == "notes" else draft.role
                draft.role = (
                    "ignore" if (draft.role in LAYER_ROLES) and number.role != "layer_value" else draft.role
                )
    else:
        assign_groups(drafts)
        _tie_to_numbers(setting)
    valued = {
        draft.group for draft in drafts if draft.notations and draft.role in LAYER_ROLES | MODIFIER_ROLES
    }
    valued |= {draft.group for draft in having(drafts, "layer") if not draft.profile.cells}
    for draft in having(drafts, *LAYER_ROLES, *MODIFIER_ROLES):
        if draft.group is None or draft.group not in valued:
            draft.settle(
                "other_safeguards" if draft.role == "layer" else "ignore", "it goes with no number", firm=True
            )
            draft.group = None
    assign_details(drafts)
    if (
        len(times) == 1
        and len({draft.group for draft in having(drafts, "layer", "layer_value")}) > 1
        and _is_for_any(times[0])
    ):
        times[0].role, times[0].group, times[0].shared = "response_time", None, True
        assign_details(drafts)


def _tie_to_numbers(setting: Setting) -> None:
    """Words go with the number that they describe, as do the details between the two, one of a kind."""
    texts, numbers = having(setting.drafts, "layer"), having(setting.drafts, "layer_value")
    if len(texts) == len(numbers) == 1 and not texts[0].notations:
        for draft in having(setting.drafts, *LAYER_ROLES):
            draft.group = numbers[0].group
    if texts and len(texts) == len(numbers) and numbers[0].at < texts[0].at:
        return  # Each number comes first.
    for words, number in setting.described.items():
        if number.role not in CREDITS or words.role not in (_WORDS_OF[number.role], "layer_tag"):
            continue
        between = setting.drafts[words.at + 1 : number.at]
        between = (
            []
            if any(map(setting.is_figures, between)) or any(d in setting.described for d in between)
            else between
        )
        seen = {"layer_value"}
        for draft in having(between, "severity", "category"):
            draft.settle("ignore", "", firm=True)
        for draft in (d for d in (words, *between) if d.role in LAYER_ROLES | MODIFIER_ROLES):
            draft.group = None if draft.role in seen else number.group
            draft.role = "ignore" if draft.role in seen else draft.role
            seen.add(draft.role)
        for other in having(setting.drafts, words.role):
            other.group = (
                None
                if other is not words and other.group == number.group and not other.notations
                else other.group
            )


def _is_for_any(time: Draft) -> bool:
    """Whether its header ties it to no one layer."""
    return bool(time.column.letter) and not (
        time.label.ordinal or time.above.ordinal or time.above.concepts & {"layer_kind"}
    )
