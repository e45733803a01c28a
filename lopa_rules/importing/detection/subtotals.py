"""Columns that follow from the factors: subtotals, sums and gaps. Any that does not is dropped."""

import math
from collections import defaultdict
from itertools import permutations

from lopa_rules.importing.detection.guesses import DERIVED_ROLES, Guess, having, set_notation
from lopa_rules.importing.detection.notation_options import (
    factor_notations,
    fill_notations,
    frequency_options,
    gap_options,
    number_columns,
)
from lopa_rules.importing.detection.proof import Fit, Logs, Sample, added, agreement
from lopa_rules.importing.mapping.model import LAYER_ROLES, Role
from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.notations import Notation
from lopa_rules.importing.values.numbers import read_stated

_MAY_BE_THE_SUM = ("ignore", "recommendation_pfd", "unmitigated", "total_pfd", "result")


def find_tasks(sample: Sample) -> None:
    """A count and a probability whose product is the initiating frequency are tasks and errors."""
    for frequency in having(sample.serving, "initiating_frequency")[:1]:
        near = sample.serving[max(0, frequency.at - 4) : frequency.at]
        free = [g for g in having(near, "ignore", "opportunities", "error_probability") if g.is_numeric]
        stated = sample.stated(frequency, "per_year")
        for count, chance in permutations(free, 2):
            is_count = all(number.shown >= 1 for number in count.profile.numbers)
            fit = agreement(added(*(sample.single(guess, "per_year") for guess in (count, chance))), stated)
            if is_count and chance.profile.holds_fractions and fit.convinces:
                why = f"their product is the initiating frequency on {fit}"
                count.settle("opportunities", why, firm=True)
                chance.settle("error_probability", why, firm=True)
                return


def find_layer_total(sample: Sample) -> None:
    """The layers' own total must not be taken for one more factor, or for the result."""
    layers = having(number_columns(sample.serving), *LAYER_ROLES)
    if not layers:
        return
    total = _product(sample, layers)
    for guess in having(sample.serving, "ignore", "modifier_value", *DERIVED_ROLES):
        if guess.is_numeric and not guess.firm and guess.at > layers[-1].at:
            notation = factor_notations(guess, sample.in_logs)[0]
            fit = agreement(total, sample.stated(guess, notation))
            if fit.convinces and fit.matched > 2:
                guess.settle("total_pfd", f"it is the layers' total on {fit}", firm=True)
                guess.notations, guess.ambiguous = [notation], False
                fill_notations(sample.guesses)


def explain_subtotals(sample: Sample, proven: Guess | None) -> None:
    """`proven` is the column by which the factors were found."""
    factors = number_columns(sample.serving)
    layers = having(factors, *LAYER_ROLES)
    frequency = next(sample.readings(factors))[1]
    derived: dict[Role, Logs] = {
        "result": frequency,
        "gap": frequency,
        "total_pfd": _product(sample, layers, layers_only=True),
        "unmitigated": next(sample.readings([guess for guess in factors if guess not in layers]))[1],
    }
    _find_sum(sample)
    _check_sums(sample, frequency)
    for guess in sample.serving:
        is_checkable = guess.role in derived and (guess.role != "result" or proven)
        if guess is not proven and guess.is_numeric and (guess.is_open or is_checkable):
            _explain(sample, guess, derived, is_proven=proven is not None)


def _product(sample: Sample, factors: list[Guess], *, layers_only: bool = False) -> Logs:
    shares = (sample.factor(guess, guess.notations[0], layers_only=layers_only) for guess in factors)
    return added([0.0] * len(sample.records), *shares)


def _find_sum(sample: Sample) -> None:
    """Whatever its label, one figure for several causes that is the sum of their results is the total."""
    results = having(sample.serving, "result")
    if not results or having(sample.serving, "total") or not sample.is_whole:
        return
    own = sample.single(results[0], results[0].notations[0])
    for guess in having(sample.serving, *_MAY_BE_THE_SUM):
        parts: defaultdict[Cell, list[float]] = defaultdict(list)
        for record, value in zip(sample.records, own, strict=True):
            parts[record.cells[guess.at]].append(math.nan if value is None else 10**value)
        stated = ((read_stated(cell, "per_year"), values) for cell, values in parts.items() if cell.quantity)
        agrees = [bool(v and v.admits(sum(values))) for v, values in stated if len(values) > 1]
        if guess.is_numeric and guess is not results[0] and sum(agrees) > len(agrees) / 2:
            guess.settle("total", "it is the sum of its causes' results", firm=True)
            guess.notations, guess.ambiguous = ["per_year"], False
            return


def drop_late_layers(sample: Sample, result: Guess) -> None:
    """Safeguards that are listed after the result, and that it never counts, take no credit."""
    stated = sample.stated(result, result.notations[0])
    for guess in having(number_columns(sample.serving), "layer", "layer_tag"):
        if guess.at > result.at and guess.column.letter and not guess.in_form:
            others = [factor for factor in number_columns(sample.serving) if factor is not guess]
            shares = sample.factor(guess, guess.notations[0])
            used = [bounds if share else None for bounds, share in zip(stated, shares, strict=True)]
            without = agreement(next(sample.readings(others))[1], used)
            if without.checked and without.matched == without.checked:
                guess.settle("other_safeguards", "the stated result does not use it", firm=True)


def _check_sums(sample: Sample, frequency: Logs) -> None:
    """A total that is seldom the sum of its causes is some other figure."""
    for guess in having(sample.serving, "total") if sample.is_whole else ():
        sums: defaultdict[Cell, float] = defaultdict(float)
        for record, value in zip(sample.records, frequency, strict=True):
            sums[record.cells[guess.at]] += math.nan if value is None else 10**value
        stated = ((read_stated(cell, guess.notations[0]), total) for cell, total in sums.items())
        near = [0.3 < total / v.number < 3 for v, total in stated if v and v.number and total > 0]
        may_be_a_slip = len(near) < 2 and guess is having(sample.serving, "total")[0]
        if sum(near) < len(near) / 2 and not may_be_a_slip:
            guess.settle("ignore", "it is not the sum of the causes above it", firm=True)


def _fits(sample: Sample, guess: Guess, derived: dict[Role, Logs]) -> list[tuple[Fit, Role, Notation]]:
    targets = sample.targets()
    frequencies = frequency_options(guess, sample.in_logs)[0]
    notations: dict[Role, list[Notation]] = {
        "gap": gap_options(guess, sample.in_logs) if targets else [],
        "total_pfd": factor_notations(guess, sample.in_logs),
        "unmitigated": frequencies,
        "result": frequencies if guess.role == "result" or not having(sample.serving, "result") else [],
    }
    return [
        (
            agreement(values, sample.stated(guess, notation, targets if role == "gap" else None)),
            role,
            notation,
        )
        for role, values in derived.items()
        for notation in notations[role]
    ]


def _explain(sample: Sample, guess: Guess, derived: dict[Role, Logs], *, is_proven: bool) -> None:
    fits = _fits(sample, guess, derived)
    fit, role, notation = max(fits, key=lambda f: (f[0].matched, f[1] == guess.role, f[0].exact))
    factors = number_columns(sample.serving)
    is_past_factors = guess.at > min((factor.at for factor in factors), default=0)
    overrules_header = fit.convinces and fit.matched > 2 and is_past_factors
    enough = 1 if guess.role == "result" else 3
    was_tested = any(tried.checked >= enough for tried, as_role, _ in fits if as_role == guess.role)
    if not fit.holds or not (role == guess.role or overrules_header):
        if was_tested and (is_proven or guess.role != "gap"):
            why = "it does not follow from the factors, so it must mean something else"
            guess.settle("ignore", why, firm=True)
    elif role == "total_pfd" and (
        agreement(_product(sample, factors), sample.stated(guess, notation)).matched > fit.matched
    ):
        guess.settle("ignore", "it is the total of the layers and the modifiers", firm=True)
    else:
        guess.settle(role, f"it follows from the factors on {fit}", firm=True)
        set_notation(sample.guesses, guess, notation)
