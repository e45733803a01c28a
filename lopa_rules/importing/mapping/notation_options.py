"""Which notations a column's numbers allow, and whether anything but arithmetic can choose among them."""

from collections import defaultdict
from statistics import median

from lopa_rules.importing.mapping.drafts import Draft, having
from lopa_rules.importing.mapping.model import FREQUENCY_ROLES, LAYER_ROLES, MODIFIER_ROLES, PROBABILITY_ROLES
from lopa_rules.importing.values.notations import Notation

Options = tuple[list[Notation], bool]
"""The notations, likeliest first, and whether the choice is open."""

_CODES = {"severity", "type", "id"}
_HINTS = {"pfd", "rrf", "credit", "log", "percent"}


def bare_numbers(*drafts: Draft) -> list[float]:
    return [number.shown for draft in drafts for number in draft.profile.numbers if not number.unit]


def counts_in_logs(drafts: list[Draft]) -> bool:
    """Whether the sheet counts in orders of magnitude: its target says so, or it has no fractions at all."""
    if numbers := bare_numbers(*having(drafts, "target", "result")):
        return (2 <= median(numbers) <= 12 or median(numbers) < 0) and _are_credits(numbers)
    counted = [
        g
        for g in drafts
        if g.is_numeric and g.role not in ("id", "severity", "response_time", "test_interval")
    ]
    numbers = [number.shown for draft in counted for number in draft.profile.numbers]
    is_small = all(number % 0.5 == 0 for number in numbers) and sum(
        abs(n) <= 9 for n in numbers
    ) > 0.85 * len(numbers)
    return len(counted) >= 4 and is_small and (0 in numbers or 2 in numbers)


def assign_notations(drafts: list[Draft]) -> None:
    logs = counts_in_logs(drafts)
    for draft in having(drafts, *FREQUENCY_ROLES):
        draft.notations, draft.ambiguous = frequency_options(draft, logs)
    for draft in having(drafts, "gap"):
        draft.notations = gap_options(draft, logs)
    for alike in _alike(drafts):
        options = probability_options(bare_numbers(*alike), alike[0], logs)
        for draft in alike:
            draft.notations, draft.ambiguous = list(options[0]), options[1]


def number_columns(drafts: list[Draft]) -> list[Draft]:
    """The columns that the layers' and modifiers' numbers come from, one for each group."""
    leads: dict[object, Draft] = {}
    for roles in (("layer_value", "modifier_value"), ("layer", "modifier"), ("layer_tag",)):
        for draft in having(drafts, *roles):
            leads.setdefault(draft.group or draft, draft)
    return sorted(leads.values(), key=lambda draft: draft.at)


def _alike(drafts: list[Draft]) -> list[list[Draft]]:
    """Layer columns with the same hints share a notation: one that holds only 1s follows its neighbours."""
    sets: defaultdict[object, list[Draft]] = defaultdict(list)
    for draft in dict.fromkeys(number_columns(drafts) + having(drafts, *PROBABILITY_ROLES)):
        is_pooled = draft.role in LAYER_ROLES
        sets[draft.label.concepts & _HINTS if is_pooled else draft].append(draft)
    return list(sets.values())


def _are_credits(numbers: list[float]) -> bool:
    return all(abs(number) <= 14 for number in numbers) and sum(
        n % 0.5 == 0 or abs(n) > 1 for n in numbers
    ) > 0.6 * len(numbers)


def frequency_options(draft: Draft, logs: bool) -> Options:
    numbers, said = bare_numbers(draft), draft.concepts
    if "per_hour" in said and "per_year" not in said:
        return ["per_hour", "per_year"], False
    if not numbers:
        return ["credits" if logs else "per_year"], False
    if max(numbers) <= 0 and -1 < min(numbers) < 0:
        return ["per_year"], False
    if max(numbers) <= 0 or median(numbers) <= -1:
        return ["exponent" if min(numbers) < 0 or not logs else "credits"], False
    if _are_credits(numbers) and (logs or (said & {"log", "credit", "factor"} and max(numbers) >= 1)):
        return ["credits"] if 0 in numbers else ["credits", "per_year"], False
    if median(numbers) < 1:
        return ["per_year", "per_hour"] if max(numbers) < 1e-2 else ["per_year"], False
    if "years_between" in said or (draft.role != "initiating_frequency" and median(numbers) >= 20):
        return ["years_between", "per_year"], False
    options: list[Notation] = ["per_year", "years_between", "credits"]
    is_code = draft.role == "initiating_frequency" and bool(draft.label.concepts & _CODES)
    could_be_any = min(numbers) >= 1 and (is_code or (max(numbers) > 1 and len(numbers) > 1))
    return options, "per_year" not in said and could_be_any


def gap_options(draft: Draft, logs: bool) -> list[Notation]:
    said = draft.label.concepts
    likeliest: Notation = "rrf"
    if "rrf" not in said:
        if logs or said & {"log", "credit", "layer"}:
            likeliest = "credits"
        elif said & {"pfd", "ratio"}:
            likeliest = "probability" if "pfd" in said else "ratio"
    others: list[Notation] = ["rrf", "ratio"]
    if not (numbers := bare_numbers(draft)) or not 0 < median(numbers) <= 0.1:
        others += ["credits", "exponent"]
    return list(dict.fromkeys([likeliest, *others]))


def probability_options(numbers: list[float], draft: Draft, logs: bool) -> Options:
    said, own = draft.concepts, draft.label.concepts
    telling = [number for number in numbers if number != 1]
    if ("percent" in own and draft.role not in LAYER_ROLES) or said >= {"percent", "pfd"}:
        is_scaled = max(numbers, default=2) > 1
        return ["percent", "probability"] if is_scaled else ["probability", "percent"], False
    if telling and max(numbers) <= 0 and min(numbers) < 0:
        is_a_slip = min(numbers) > -1 or (
            "pfd" in own and "log" not in said and not logs and len(telling) < 2
        )
        return ["probability"] if is_a_slip else ["exponent", "credits"], False
    if _are_fractions(telling, said, logs):
        return ["probability"], False
    says_rrf = "rrf" in own or ("rrf" in said and not own & {"credit", "log"})
    if says_rrf or (telling and median(telling) >= 8 and "pfd" not in own):
        if draft.role in MODIFIER_ROLES and "rrf" not in said and max(numbers) <= 100:
            return ["percent", "rrf"], True
        return ["rrf"], False
    return _small_whole_numbers(numbers, draft, logs)


def _are_fractions(numbers: list[float], said: frozenset[str], logs: bool) -> bool:
    """On a sheet that counts in orders of magnitude, 0.3 and 0.5 are parts of a credit."""
    fractions = [number for number in numbers if 0 < number < 1 and not (logs and number == 0.5)]
    if len(fractions) < max(1, len(numbers) / 2):
        return False
    return not logs or "probability" in said or min(filter(None, numbers)) < 0.25


def _small_whole_numbers(numbers: list[float], draft: Draft, logs: bool) -> Options:
    said = draft.concepts
    if draft.label.concepts & {"pfd"} and "log" not in said and not logs:
        return ["probability", "rrf" if max(numbers, default=0) >= 8 else "credits"], False
    if logs or "log" in said or (0 in numbers and (max(numbers) > 1 or "credit" in said)):
        return ["credits", "probability"], False
    if max(numbers, default=0) > 1:
        return ["credits", "rrf"], True
    return ["probability", "credits"], "credit" in draft.label.concepts and bool(numbers)
