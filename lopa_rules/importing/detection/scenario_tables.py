"""Reading one table as scenarios: the steps, in the order in which the evidence is weighed."""

from dataclasses import dataclass

from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.entries import read_entries
from lopa_rules.importing.building.records import split_records
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.detection.background import set_aside_background
from lopa_rules.importing.detection.by_position import assign_by_position
from lopa_rules.importing.detection.by_words import assign_by_words
from lopa_rules.importing.detection.descriptions import find_cause_and_consequence, pair_descriptions
from lopa_rules.importing.detection.doubts import doubt_words
from lopa_rules.importing.detection.factors import adopt, follow_formula
from lopa_rules.importing.detection.grouping import assign_details, assign_groups
from lopa_rules.importing.detection.guesses import Guess, blank_guesses, having, plan_of
from lopa_rules.importing.detection.joins import (
    find_listed_severity,
    find_registered_layers,
    find_shared_keys,
    find_ticked_layers,
)
from lopa_rules.importing.detection.notation_options import assign_notations, fill_notations, number_columns
from lopa_rules.importing.detection.proof import Fit, Sample
from lopa_rules.importing.detection.reordering import other_orders
from lopa_rules.importing.detection.results import find_result
from lopa_rules.importing.detection.sorting import sort_unnamed_factors
from lopa_rules.importing.detection.subtotals import (
    drop_late_layers,
    explain_subtotals,
    find_layer_total,
    find_tasks,
)
from lopa_rules.importing.detection.targets import doubt_target, find_severity, find_target
from lopa_rules.importing.layouts.labels import is_label
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.model import LAYER_ROLES, MODIFIER_ROLES
from lopa_rules.importing.mapping.plans import Group, Plan
from lopa_rules.importing.values.headers import NO_WORDING, wording
from lopa_rules.importing.values.packed import quantities
from lopa_rules.importing.values.quantities import plain_value

_TELLING_ROLES = {"cause", "consequence", "target", "result", "layer", "layer_value"}
_MOST_TRIALS, _MOST_SUSPECTS = 4, 6


@dataclass
class Candidate:
    plan: Plan
    fit: Fit | None
    scenarios: int
    is_headed: bool
    """Whether a header row names the causes and their frequencies, which no form's lines do."""

    @property
    def merit(self) -> float:
        """For choosing between two ways to read one sheet, whatever the number of sheets pooled."""
        proof = self.fit.matched / self.fit.checked if self.fit else 0
        size = min(self.scenarios / len(self.plan.table.sheets), 9) / 10
        return len(self.plan.by_role.keys() & _TELLING_ROLES) + 3 * proof + size + 3 * self.is_headed


def looks_like_scenarios(table: Table) -> bool:
    guesses = blank_guesses(table)
    assign_by_words(guesses)
    has_credits = any(
        guess.profile.numbers and (guess.role == "layer_value" or guess.concepts & {"pfd", "rrf", "credit"})
        for guess in having(guesses, "layer_value", "layer", "ignore")
    )
    return has_credits and bool(having(guesses, "cause"))


def read_as_scenarios(table: Table, register: Register, criteria: Criteria) -> Candidate | None:
    found = [_with_second_thoughts(each, register, criteria) for each in (table, *other_orders(table))]
    # Another order of the columns must be borne out by the arithmetic.
    proven = [other for other in found[1:] if other and other.fit and other.fit.convinces]
    return max(filter(None, (found[0], *proven)), key=_order_preference, default=None)


def _order_preference(candidate: Candidate) -> tuple[int, int, bool]:
    plan = candidate.plan
    texts = [g.text for g in plan.groups if g.is_layer and g.text is not None and g.value is not None]
    described = sum(any(len(row[at].text) > 8 for row in plan.table.rows[:60]) for at in texts)
    return candidate.fit.matched if candidate.fit else 0, described, bool(plan.all("cause"))


def _with_second_thoughts(table: Table, register: Register, criteria: Criteria) -> Candidate | None:
    candidate = _read(table, register, criteria)
    if candidate is None or candidate.fit or candidate.scenarios < 3:
        return candidate
    # The stated results do not follow. If they do with one header unheard, that header misled.
    for at in _suspects(candidate.plan)[:_MOST_SUSPECTS]:
        second = _read(table, register, criteria, unheard=at)
        if second and second.fit and second.fit.convinces and second.fit.matched > 2:
            return second
    return candidate


def _suspects(plan: Plan) -> list[int]:
    """Columns with numbers that are not taken as factors, on a sheet that states results."""
    holds_numbers = [
        any(quantities(row[at]) for row in plan.table.rows[:60]) for at in range(len(plan.columns))
    ]
    if not any(holds_numbers[at] for at in plan.all("result") + plan.all("gap")):
        return []
    trusted = {"ignore", "cause", "consequence", "initiating_frequency", *LAYER_ROLES, *MODIFIER_ROLES}
    return [at for at, column in enumerate(plan.columns) if holds_numbers[at] and column.role not in trusted]


def _read(
    table: Table, register: Register, criteria: Criteria, unheard: int | None = None
) -> Candidate | None:
    guesses = _first_guesses(table, register, criteria, unheard)
    if _is_a_form(table, guesses):
        return None
    named = having(guesses, "initiating_frequency")
    rivals = _possible_frequencies(guesses)
    found = []
    if named or len(having(guesses, "opportunities", "error_probability")) == 2:
        is_firm = all(guess.firm for guess in named)
        candidate = _proven(table, guesses, register, criteria)
        if is_firm or (candidate and candidate.fit and not _leaves_out_a_rival(named[0], rivals)):
            return candidate
        found = [candidate] if candidate else []
    # No header leaves it beyond doubt, so it is the column with which the arithmetic works.
    for rival in rivals[:_MOST_TRIALS]:
        trial = _first_guesses(table, register, criteria, rival.at if rival.firm else unheard, rival.at)
        looks_right = _follows_cause(trial[rival.at], trial) and _has_fractions(rival) and not rival.firm
        candidate = _proven(table, trial, register, criteria)
        if candidate and ((candidate.fit and candidate.fit.convinces) or (looks_right and not found)):
            found.append(candidate)
    return max(found, key=_trial_preference, default=None)


def _is_a_form(table: Table, guesses: list[Guess]) -> bool:
    """A form with headings over its lines looks like a table, but for the labels down its side."""
    first = next((guess.profile for guess in guesses if guess.profile.cells), None)
    if table.layout != "rows" or first is None or not first.is_prose or first.share(is_label) <= 0.5:
        return False
    return any(wording(text).is_label and "layer" in wording(text).concepts for text in first.texts)


def _trial_preference(candidate: Candidate) -> tuple[bool, bool, bool, int]:
    """An equation can be solved for any term, so the frequency is the one that comes first."""
    plan, fit = candidate.plan, candidate.fit
    later = [*plan.all("result"), *(group.lead for group in plan.groups if group.is_layer)]
    frequency = min(plan.all("initiating_frequency"), default=0)
    is_first = all(frequency < at for at in later)
    return bool(fit), is_first, bool(plan.all("result")), len(plan.groups) if fit else 0


def _first_guesses(
    table: Table, register: Register, criteria: Criteria, unheard: int | None, frequency_at: int | None = None
) -> list[Guess]:
    guesses = blank_guesses(table)
    if unheard is not None:
        guesses[unheard].label = guesses[unheard].above = NO_WORDING
    assign_by_words(guesses)
    find_registered_layers(guesses, table, register)
    find_ticked_layers(guesses, table, register)
    find_shared_keys(guesses, criteria)
    doubt_words(guesses)
    set_aside_background(guesses)
    find_cause_and_consequence(guesses)
    assign_by_position(guesses)
    pair_descriptions(guesses)
    find_listed_severity(guesses, criteria)
    if frequency_at is not None:
        for other in having(guesses, "initiating_frequency"):
            other.reopen()
        guesses[frequency_at].settle("initiating_frequency", "it is the first factor", firm=True)
    elif not having(guesses, "initiating_frequency"):
        for cause in [guess for guess in having(guesses, "cause") if guess.profile.content == "packed"][:1]:
            cause.settle("initiating_frequency", "each cause has its frequency in the same cell", firm=True)
    return guesses


def _possible_frequencies(guesses: list[Guess]) -> list[Guess]:
    """The columns that could be the initiating frequency, the likeliest first. It is never a total."""
    has_grid = any(guess.column.letter and not guess.in_form for guess in guesses)
    is_missing = not having(guesses, "initiating_frequency")
    possible = [
        guess
        for guess in guesses
        if guess.profile.content in ("number", "packed")
        and (not guess.firm or (is_missing and _follows_cause(guess, guesses)))
        and guess.role not in ("id", "severity", "layer", "initiating_frequency")
        and "total" not in guess.label.concepts
        and (guess.column.letter or not has_grid)
    ]
    return sorted(possible, key=lambda guess: not _follows_cause(guess, guesses))


def _follows_cause(guess: Guess, guesses: list[Guess]) -> bool:
    return guess.at > 0 and guesses[guess.at - 1].role == "cause"


def _has_fractions(guess: Guess) -> bool:
    return any(0 < plain_value(number) < 1 for number in guess.profile.numbers)


def _leaves_out_a_rival(named: Guess, rivals: list[Guess]) -> bool:
    return any(g.at < named.at and g.role == "ignore" and not g.profile.is_whole for g in rivals)


def _proven(table: Table, guesses: list[Guess], register: Register, criteria: Criteria) -> Candidate | None:
    assign_groups(guesses)
    _use_total_as_pfd(guesses, register)
    assign_details(guesses)
    assign_notations(guesses)
    fit = _weigh_arithmetic(Sample(table, guesses, register, criteria))
    _drop_uncredited(table, guesses, register)
    plan = plan_of(table, "scenarios", guesses)
    count = len(split_records(plan, 600).scenarios)
    if not count or not _is_lopa(plan, guesses, fit, register):
        return None
    is_a_list = table.layout == "rows" and count > len(table.sheets) and any(g.is_layer for g in plan.groups)
    return Candidate(plan, fit, count, is_a_list and _is_headed(guesses))


def _is_headed(guesses: list[Guess]) -> bool:
    in_grid = [guess for guess in guesses if guess.column.letter]
    causes = [guess for guess in having(in_grid, "cause") if "cause" in guess.concepts]
    lists_causes = any(guess.profile.share(is_label) < 0.3 for guess in causes)
    frequencies = having(in_grid, "initiating_frequency")
    is_reshaped = len({guess.column.letter for guess in in_grid}) < len(in_grid)
    return (
        lists_causes
        and not is_reshaped
        and any(guess.concepts & {"frequency", "per_year"} for guess in frequencies)
    )


def _weigh_arithmetic(sample: Sample) -> Fit | None:
    if sample.looked_up:
        doubt_target(sample)
        find_target(sample)
    find_tasks(sample)
    find_layer_total(sample)
    reading = find_result(sample)
    if reading is None and find_target(sample):
        reading = find_result(sample)
    if reading:
        adopt(sample, reading)
        if not reading.is_gap:
            drop_late_layers(sample, reading.check)
    else:
        follow_formula(sample)
    assign_groups(sample.guesses)
    sort_unnamed_factors(sample.guesses)
    assign_groups(sample.guesses)
    fill_notations(sample.guesses)
    find_target(sample, is_proven=reading is not None)
    find_severity(sample)
    explain_subtotals(sample, reading.check if reading else None)
    return reading.fit if reading else None


def _is_lopa(plan: Plan, guesses: list[Guess], fit: Fit | None, register: Register) -> bool:
    """As against a list of failure rates, or any other table with a frequency in it."""
    roles = plan.by_role.keys()
    goes_further = plan.groups or roles & {"target", "result", "total", "gap"}
    is_described = roles & {"cause", "layer", "layer_value", "layer_tag"} or (fit and plan.groups)
    numbered = having(guesses, "layer_value", "layer", "target", "result", "modifier_value")
    is_named = roles >= {"cause", "consequence"} or roles >= {"cause", "target"}
    has_numbers = (
        register
        or any(guess.profile.numbers or guess.profile.content == "flag" for guess in numbered)
        or (is_named and any(guess.firm for guess in having(guesses, "layer_value", "target")))
    )
    # With no layer, target or proof, a frequency that was only guessed leaves nothing that says LOPA.
    is_telling = (
        fit
        or roles & {"target", "layer", "layer_value", "layer_tag"}
        or any(
            guess.concepts & {"frequency", "per_year"} for guess in having(guesses, "initiating_frequency")
        )
    )
    return bool(goes_further and is_described and has_numbers and is_telling)


def _use_total_as_pfd(guesses: list[Guess], register: Register) -> None:
    layers = having(guesses, "layer", "layer_tag", "layer_value")
    is_valued = any(g.role == "layer_value" or g.profile.numbers for g in layers) or (register and layers)
    may_be_valued = any(g.is_open and g.is_numeric and not g.profile.is_whole for g in guesses)
    if not is_valued and not may_be_valued:
        for total in having(guesses, "total_pfd")[:1]:
            total.settle("layer_value", "it is the only PFD given", firm=True)
            assign_groups(guesses)


def _drop_uncredited(table: Table, guesses: list[Guess], register: Register) -> None:
    """A list of safeguards with no numbers is no layer."""
    plan = plan_of(table, "scenarios", guesses)
    records = split_records(plan, 2000).scenarios

    def is_idle(group: Group) -> bool:
        if group.value is not None or (group.text is not None and not guesses[group.text].profile.cells):
            return False
        return not any(entry.number_text for r in records for entry in read_entries(plan, r, group, register))

    for group in filter(is_idle, plan.groups):
        is_nameless = group.at.keys().isdisjoint({"layer", "layer_tag"})
        for role, at in group.at.items():
            if is_nameless or role in ("layer", "modifier", "layer_tag"):
                idle = "it gives no numbers"
                guesses[at].settle("other_safeguards" if role == "layer" else "ignore", idle, firm=True)
    assign_groups(guesses)
    valued = {guess.group for guess in number_columns(guesses)}
    for guess in having(guesses, *LAYER_ROLES):
        if guess.group not in valued:
            guess.settle("ignore", "it belongs to no layer", firm=True)
            guess.group = None
