"""The target and the severity where no header names them: each goes with the other, row after row."""

import math
from collections import Counter, defaultdict
from statistics import median

from lopa_rules.importing.detection.guesses import DERIVED_ROLES, Guess, having
from lopa_rules.importing.detection.notation_options import (
    bare_numbers,
    counts_in_logs,
    fill_notations,
    frequency_options,
    number_columns,
)
from lopa_rules.importing.detection.proof import Sample, agreement
from lopa_rules.importing.values.notations import Notation
from lopa_rules.importing.values.quantities import plain_value

# Agreeing with the criteria table row after row outweighs a header that says one of these.
_OUTWEIGHED = ("layer_value", "test_interval", "response_time")


def doubt_target(sample: Sample) -> None:
    """A header that speaks of a target gives way to a column that agrees with the criteria table."""
    named = having(sample.serving, "target")
    if named and not any(guess.is_numeric and _is_target(sample, guess, False) for guess in named):
        others = (guess for guess in sample.serving if guess.is_open and guess.is_numeric)
        if any(_is_target(sample, guess, False) for guess in others):
            for guess in named:
                guess.reopen()


def find_target(sample: Sample, *, is_proven: bool = False) -> bool:
    """Whether one was newly found. `is_proven` says that the factors are known, so none is left over."""
    if having(sample.serving, "target"):
        return False
    for guess in sample.serving:
        is_outweighed = guess.role in _OUTWEIGHED and sample.looked_up and len(set(guess.profile.numbers)) > 2
        is_doubtable = is_outweighed or (not guess.firm and guess.role in ("ignore", *DERIVED_ROLES))
        if guess.is_numeric and is_doubtable and _is_target(sample, guess, is_proven):
            guess.settle("target", "it holds small frequencies that go with the severity")
            guess.group = guess.unit = None
            sample.in_logs = counts_in_logs(sample.serving)
            guess.notations, guess.ambiguous = frequency_options(guess, sample.in_logs)[0], False
            fill_notations(sample.guesses)
            return True
    return False


def _is_target(sample: Sample, guess: Guess, is_proven: bool) -> bool:
    if (notation := _as_target(sample, guess)) is None:
        return False
    if sample.looked_up:
        bounds = [None if t is None else (t - 0.01, t, t + 0.01) for t in sample.looked_up]
        return agreement(sample.single(guess, notation), bounds).holds
    if guess.role not in ("ignore", "gap") or guess.label.concepts & {"pfd", "rrf"}:
        return False
    if _find_severity_of(sample, guess):
        return True
    return is_proven and not having(sample.serving, "severity") and len(set(bare_numbers(guess))) <= 5


def _as_target(sample: Sample, guess: Guess) -> Notation | None:
    """The notation in which its numbers could be targets."""
    numbers = [plain_value(number) for number in guess.profile.numbers]
    counts_credits = any(g.notations[:1] == ["credits"] for g in number_columns(sample.serving))
    allows_credits = sample.in_logs or counts_credits or sample.looked_up
    if guess.profile.is_whole and allows_credits and all(2 <= number <= 9 for number in numbers):
        return "credits"
    if all(number >= 100 and math.log10(number) % 1 == 0 for number in numbers):
        return "years_between"
    return "per_year" if 0 < median(numbers) <= 1e-3 else None


def find_severity(sample: Sample) -> None:
    for target in having(sample.serving, "target")[:1]:
        if not having(sample.serving, "severity"):
            _find_severity_of(sample, target)
        if not sample.looked_up:
            _complete_severity(sample, target)


def _find_severity_of(sample: Sample, target: Guess) -> bool:
    free = [guess for guess in sample.serving if guess.is_open and guess is not target]
    for guess in having(sample.serving, "severity") or [g for g in free if _is_code(sample, g)]:
        if _explained(sample, [guess], target) >= 0.7 * len(sample.records):
            guess.role, guess.why = "severity", guess.why or "the target goes with it"
            return True
    return False


def _complete_severity(sample: Sample, target: Guess) -> None:
    """A severity may be in two columns, such as who is harmed and how badly."""
    named = having(sample.serving, "severity", "category")
    if len(named) != 1:
        return
    alone = _explained(sample, named, target)
    for guess in sample.serving:
        is_beside = abs(guess.at - named[0].at) == 1 and guess.role == "ignore" and _is_code(sample, guess)
        if is_beside and _explained(sample, [*named, guess], target) > alone + 1:
            guess.settle("severity", "the target goes with it and its neighbour", firm=True)
            return


def _is_code(sample: Sample, guess: Guess) -> bool:
    texts = {record.cells[guess.at].text for record in sample.records}
    is_short = "" not in texts and not guess.profile.is_prose and guess.profile.is_whole
    is_credit = guess.label.concepts & {"pfd", "rrf", "credit"}
    return is_short and not is_credit and 1 < len(texts) < 0.8 * len(sample.records)


def _explained(sample: Sample, keys: list[Guess], target: Guess) -> int:
    """How many records have the target that is usual for their values in these columns."""
    seen: defaultdict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
    for record in sample.records:
        seen[tuple(record.cells[key.at].text for key in keys)][record.cells[target.at].text] += 1
    return sum(max(counts.values()) for counts in seen.values())
