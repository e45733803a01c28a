"""The search for the stated result, and for the factors and notations that reproduce it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from lopa_rules.importing.detection.guesses import DERIVED_ROLES, LEAST_LIKELY_PFD, Guess, having
from lopa_rules.importing.detection.notation_options import (
    factor_notations,
    frequency_options,
    gap_options,
    number_columns,
)
from lopa_rules.importing.detection.proof import Bounds, Fit, Sample, Subsets
from lopa_rules.importing.mapping.model import LAYER_ROLES, MODIFIER_ROLES
from lopa_rules.importing.values.notations import Notation


@dataclass
class Reading:
    check: Guess
    """The column that the factors reproduce: the result, or else the gap."""
    check_notation: Notation
    is_gap: bool
    notations: dict[Guess, Notation]
    fit: Fit
    dropped: list[Guess]


def find_result(sample: Sample) -> Reading | None:
    """Trust the headers first, then doubt the weak ones, then all."""
    credits = [guess for guess in having(sample.serving, "layer_value", "modifier_value") if guess.is_numeric]
    weak = [guess for guess in credits if not guess.firm]
    trusting = _Search(sample, [])
    if reading := trusting.among_named():
        # With no layer in it, that is the unmitigated frequency if a later column takes more factors.
        has_layers = any(guess.profile.numbers for guess in having(sample.serving, "layer", "layer_value"))
        later = None if has_layers else trusting.among_unnamed()
        goes_further = later and not later.is_gap and set(later.fit.included) > set(reading.fit.included)
        return later if goes_further and not reading.check.firm else reading
    for doubted in (weak, credits):
        search = _Search(sample, doubted)
        if reading := search.among_named() or search.among_unnamed():
            # Rather than do without a layer, look for a result with no name that counts it.
            fuller = trusting.among_unnamed() if having(reading.dropped, "layer_value") else None
            return fuller if fuller and not fuller.is_gap else reading
    return None


def could_be_factor(sample: Sample, guess: Guess) -> bool:
    """Also notes the notation that it would have as one."""
    is_credit = guess.role in LAYER_ROLES | MODIFIER_ROLES
    guess.as_factor = (guess.notations if is_credit else factor_notations(guess, sample.in_logs))[0]
    shares = [share for share in sample.factor(guess, guess.as_factor) if share]
    is_plausible = bool(shares) and LEAST_LIKELY_PFD < 10 ** median(shares) < 1
    return is_plausible and "per_year" not in guess.label.concepts


class _Search:
    """With some columns in doubt: each of them may be a factor, the result, or neither."""

    def __init__(self, sample: Sample, doubted: list[Guess]) -> None:
        self._sample, self._doubted = sample, doubted
        guesses = sample.serving
        self._factors = [guess for guess in number_columns(guesses) if guess not in doubted]
        self._loose = list(filter(_is_loose, guesses)) + doubted
        self._subsets = Subsets(sample, [guess for guess in self._loose if could_be_factor(sample, guess)])
        inputs = having(guesses, "initiating_frequency") + self._factors
        self._last = max((g.at for g in inputs if g.profile.numbers and g.column.letter), default=0)
        self._named = [g for g in having(guesses, "result", "total", "gap") if g.firm or g.at > self._last]

    def among_named(self) -> Reading | None:
        def preference(reading: Reading) -> tuple[bool, bool, int, tuple[int, int, int]]:
            fit = reading.fit
            return not reading.is_gap, fit.matched / fit.checked > 0.7, -reading.check.at, fit.rank

        return max(self._readings(self._named), key=preference, default=None)

    def among_unnamed(self) -> Reading | None:
        def could_be_result(guess: Guess) -> bool:
            is_modifier = guess.firm and "named_modifier" in guess.label.concepts
            varies = len(set(guess.profile.numbers)) > 1
            return guess not in self._named and guess.at > self._last and varies and not is_modifier

        readings = self._readings(list(filter(could_be_result, self._loose)))
        found = [r for r in readings if r.fit.convinces and (self._factors or r.fit.included)]
        # A sparse column of credits can equal the product of the others on its few rows.
        most = max((reading.fit.matched for reading in found), default=0)
        return max(
            (r for r in found if r.fit.matched > 0.6 * most), key=self._unnamed_preference, default=None
        )

    def _unnamed_preference(self, reading: Reading) -> tuple[bool, bool, bool, int, tuple[int, int, int]]:
        # Once the layers are in, a later column that takes more factors is the result after actions.
        taken = [*self._factors, *reading.fit.included]
        awaited = [g for g in having(self._doubted, *LAYER_ROLES) if g.firm and g.at > reading.check.at]
        has_layers = bool(having(taken, *LAYER_ROLES)) and not awaited
        return (
            not reading.is_gap,
            has_layers,
            reading.is_gap and any(cell.marks.formula for cell in reading.check.profile.cells),
            -reading.check.at if has_layers else len(taken),
            reading.fit.rank,
        )

    def _readings(self, checks: list[Guess]) -> Iterator[Reading]:
        stated = [(check, *option) for check in checks for option in self._statements(check)]
        most: Counter[int] = Counter()
        is_open = any(guess.ambiguous for guess in self._sample.serving)
        for tried, (notations, base) in enumerate(self._sample.readings(self._factors)):
            for way, (check, notation, is_gap, bounds) in enumerate(stated):
                fit = self._subsets.best(base, bounds, check)
                # A notation under which most rows cannot be read must not win on the few that are left.
                most[way] = max(most[way], fit.checked)
                dropped = [g for g in self._doubted if g not in fit.included and g is not check]
                is_as_headed = is_gap == (check.role == "gap") and check.notations[:1] == [notation]
                is_first_guess = is_as_headed and not tried and not dropped
                settles_doubt = is_open and fit.exact == len(bounds)
                # Two rows can agree by chance, which is too little to turn a named layer into a result.
                is_rash = check in self._doubted and check.firm and fit.matched < 3
                is_believed = is_first_guess or fit.convinces or settles_doubt
                if fit.matched > most[way] / 2 and is_believed and not is_rash:
                    yield Reading(check, notation, is_gap, notations, fit, dropped)

    def _statements(self, check: Guess) -> list[tuple[Notation, bool, Bounds]]:
        """What the column would say of the frequency: in each notation, as a result and as a gap."""
        sample = self._sample
        options = [(n, False, sample.stated(check, n)) for n in frequency_options(check, sample.in_logs)[0]]
        if check.role not in ("result", "total") and (targets := sample.targets()):
            options += [
                (n, True, sample.stated(check, n, targets)) for n in gap_options(check, sample.in_logs)
            ]
        return options


def _is_loose(guess: Guess) -> bool:
    is_free = guess.role == "ignore" or (not guess.firm and guess.role in DERIVED_ROLES)
    return guess.is_numeric and is_free and "after_actions" not in guess.concepts
