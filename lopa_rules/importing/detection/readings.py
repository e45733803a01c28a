"""One table read as scenarios: each way to read its numbers competes, and the best becomes a plan."""

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field

from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.detection.arithmetic import FREE, Lot, add_up, proof
from lopa_rules.importing.detection.evidence.clues import LIKELY, Setting
from lopa_rules.importing.detection.evidence.values import is_registered, is_ticked
from lopa_rules.importing.detection.lots import sample
from lopa_rules.importing.detection.options import (
    CREDITS,
    DERIVED,
    INPUTS,
    Option,
    options,
    ways_to_count,
)
from lopa_rules.importing.detection.roles import derived_options, settle_groups, settle_number, settle_texts
from lopa_rules.importing.detection.search import Reading, Search
from lopa_rules.importing.detection.weights import Weights, setting_of, weigh
from lopa_rules.importing.layouts.tables import START, Table
from lopa_rules.importing.mapping.drafts import Draft, having, plan_of
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.packed import quantities

_STRONG = 4
_MOST_STARTS, _MOST_RIVALS, _MOST_NUMBERS = 3, 4, 400


@dataclass
class Candidate:
    plan: Plan
    scenarios: int
    merit: float
    """For each scenario: how many of its numbers the reading explains, and how well."""
    proven: float
    """The share of its scenarios whose stated result follows."""
    judged: float
    """The share that have a target."""
    is_named: bool
    """Whether its words name the initiating frequency."""
    states_results: bool
    """Whether its words name a result or a gap."""
    rivals: list[Plan] = field(default_factory=list)
    effort: int = 0
    """About how many cells were weighed to find it."""


@dataclass
class _Trial:
    start: Draft
    options: list[list[Option]]
    lots: list[Lot]
    scenarios: int
    search: Search
    reading: Reading = ()

    @property
    def worth(self) -> float:
        return self.search.total(self.reading) / len(self.lots)

    def is_proven(self, lot: Lot, reading: Reading) -> bool:
        return self.proof(lot, reading) > _STRONG

    def proof(self, lot: Lot, reading: Reading) -> float:
        total = add_up(lot, self.options, reading)
        worths = (
            proof(option, value, slot, total) or 0
            for slot in lot.slots
            if reading[slot.column] == FREE
            for option, value in zip(self.options[slot.column], slot.values, strict=True)
            if option.role in ("result", "gap")
            and option.weight > max(-2, self.options[slot.column][0].weight - 6)
        )
        return max(worths, default=0)


def _has_own_numbers(names: Draft, numbers: Draft, setting: Setting) -> bool:
    """Whether the numbers beside these names are their own, and not a total after the last of them."""
    if not names.label.ordinal == numbers.label.ordinal != "" and (
        any(is_registered(other, setting) for other in setting.drafts[max(0, names.at - 1) : names.at])
        and names.at + 1 == numbers.at
    ):
        return names.profile.is_prose
    return True


def _under_one_heading(draft: Draft, setting: Setting) -> Draft | None:
    """The column of numbers under the same "IPL 2"."""
    after = setting.drafts[draft.at + 1 : draft.at + 8] if draft.above.ordinal else []
    return next((d for d in after if d.column.group == draft.column.group and setting.words_of(d)), None)


def read_as_scenarios(table: Table, register: Register, criteria: Criteria) -> Candidate | None:
    setting = setting_of(table, register, criteria)
    if not any(draft.profile.numbers for draft in setting.drafts):
        return None
    reader = _Reader(setting)
    trials = list(reader.trials())
    if not trials:
        return None
    found = reader.candidate(max(trials, key=lambda trial: trial.worth))
    found.effort = sum(trial.search.effort for trial in trials) + 60 * len(table.columns)
    return found


class _Reader:
    def __init__(self, setting: Setting) -> None:
        self._setting = setting
        self._weights: dict[Draft, Weights] = weigh(setting)
        self._numbers = [draft for draft in setting.drafts if draft.is_open and self._gives_numbers(draft)][
            :_MOST_NUMBERS
        ]
        self._blank = [copy(draft) for draft in setting.drafts]

    def _gives_numbers(self, draft: Draft) -> bool:
        setting = self._setting
        if setting.is_blocks or draft.is_numeric:
            return setting.is_figures(draft) or not setting.is_blocks
        if (
            setting.is_figures(draft)
            or is_ticked(draft, setting)
            or setting.name_of(draft) == "initiating_frequency"
        ):
            return True
        number = setting.described.get(draft) or _under_one_heading(draft, setting)
        has_own_number = (
            number is not None
            and max(self._weights[number][role] for role in CREDITS) > LIKELY
            and (
                not number.label.concepts
                & {"layer_kind", "named_modifier", "total", "mitigated", "severity", "target", "id"}
                - draft.label.concepts
            )
        )
        is_packed = draft.profile.content == "packed" or (
            setting.name_of(draft) in ("layer", "modifier", "") and any(map(quantities, draft.profile.cells))
        )
        if number and has_own_number and is_registered(draft, setting):
            has_own_number = _has_own_numbers(draft, number, setting)
        is_free = setting.name_of(draft) not in (
            "recommendation",
            "notes",
            "justification",
            "consequence",
            "title",
            "other_safeguards",
            "id",
            "node",
        )
        return (is_packed or is_registered(draft, setting)) and is_free and not has_own_number

    def trials(self) -> Iterator[_Trial]:
        inputs = [d for d in self._numbers if any(self._weights[d][role] >= LIKELY for role in INPUTS)]
        for logs in ways_to_count(inputs, self._setting.called("target")):
            every = [options(draft, self._weights[draft], logs=logs) for draft in self._numbers]
            for at in self._starts(every):
                self._settle(every, [0] * len(every), at, {})
                lots, scenarios = sample(
                    self._setting,
                    plan_of(self._setting.table, "scenarios", self._setting.drafts),
                    self._numbers,
                    every,
                )
                self._reset()
                if lots:
                    trial = _Trial(self._numbers[at], every, lots, scenarios, Search(lots, every, at))
                    trial.reading = trial.search.best(is_proven=trial.is_proven)
                    yield trial

    def _starts(self, every: list[list[Option]]) -> list[int]:
        """The columns that could be the initiating frequency, the likeliest first."""
        weights = {
            at: max(option.weight for option in own if option.role == "initiating_frequency")
            for at, own in enumerate(every)
            if any(option.role == "initiating_frequency" for option in own)
            and self._could_start(self._numbers[at])
        }
        if self._setting.is_blocks:
            return [at for at in weights if self._numbers[at].column.line == START]
        best = max(weights.values(), default=0)
        likely = [at for at, weight in weights.items() if weight > max(-0.5, best - 3)]
        return sorted(likely, key=lambda at: -weights[at])[:_MOST_STARTS]

    def _could_start(self, draft: Draft) -> bool:
        name, said = self._setting.name_of(draft), draft.label.concepts
        is_other = (
            self._setting.called("target") == [draft] or "named_modifier" in said
        ) and "cause" not in said
        if name == "initiating_frequency" or self._setting.is_blocks:
            return name == "initiating_frequency" or not is_other or not draft.label.is_label
        is_count = name == "id" and (draft.profile.is_unique or not draft.at)
        return bool(draft.profile.cells or said == {"frequency"}) and not is_count and not is_other

    def _reset(self) -> None:
        for draft, blank in zip(self._setting.drafts, self._blank, strict=True):
            vars(draft).update(vars(blank))

    def _settle(
        self,
        every: list[list[Option]],
        reading: Sequence[int],
        start: int,
        derived: dict[int, tuple[Option, int, int]],
    ) -> None:
        """With nothing `derived`, by the evidence alone."""
        for at, (draft, own) in enumerate(zip(self._numbers, every, strict=True)):
            if derived or reading[at] > 0:
                option, follows, checked = (
                    (own[reading[at]], 0, 0)
                    if reading[at] != FREE
                    else derived.get(at, (Option("ignore", None, 0), 0, 0))
                )
            else:
                option, follows, checked = (
                    next(o for o in own if (o.role == "initiating_frequency") == (at == start)),
                    0,
                    0,
                )
            why = self._weights[draft].reason(option.role)
            if option.role in DERIVED and follows:
                why = ", and ".join(
                    filter(None, (why, f"it follows from the inputs on {follows} of {checked} scenarios"))
                )
            if option.role != "ignore" or self._setting.is_figures(draft) or draft.is_numeric:
                settle_number(
                    draft,
                    option,
                    why or "the stated results follow with it" * (option.role != "ignore"),
                    self._setting,
                )
        settle_texts(self._setting, self._weights, [draft for draft in self._setting.drafts if draft.is_open])
        settle_groups(self._setting)

    def _plan(self, trial: _Trial, reading: Reading, *, is_proven: bool) -> Plan:
        sums = [add_up(lot, trial.options, reading) for lot in trial.lots]
        derived = derived_options(trial.lots, sums, trial.options, reading) | {
            -1: (Option("ignore", None, 0), 0, 0)
        }
        self._reset()
        self._settle(trial.options, reading, self._numbers.index(trial.start), derived)
        for draft in self._setting.drafts:
            draft.ambiguous &= not is_proven and draft.role not in DERIVED
        return plan_of(self._setting.table, "scenarios", self._setting.drafts)

    def candidate(self, trial: _Trial) -> Candidate:
        proofs = [trial.proof(lot, trial.reading) for lot in trial.lots]
        # A result that follows, but would from most readings, counts little either way.
        proven = sum(worth > _STRONG for worth in proofs) / sum(
            0.3 if 0 < worth <= _STRONG else 1 for worth in proofs
        )
        judged = sum(bool(add_up(lot, trial.options, trial.reading).targets) for lot in trial.lots) / len(
            proofs
        )
        rivals = [
            self._plan(trial, rival, is_proven=True)
            for rival in trial.search.rivals(trial.reading)[:_MOST_RIVALS]
        ]
        plan = self._plan(trial, trial.reading, is_proven=proven > 0.25)
        is_named = self._weights[trial.start]["initiating_frequency"] >= LIKELY
        states = any(
            self._weights[d][d.role] >= LIKELY for d in having(self._setting.drafts, "result", "gap", "total")
        )
        return Candidate(plan, trial.scenarios, self._merit(trial), proven, judged, is_named, states, rivals)

    def _merit(self, trial: _Trial) -> float:
        """Comparable between layouts, so it counts cells and not the weights of their clues."""
        drafts, points = self._setting.drafts, 0.0
        for lot in trial.lots:
            total = add_up(lot, trial.options, trial.reading)
            roles = {self._numbers[slot.column].role for slot in lot.slots}
            worth = trial.proof(lot, trial.reading)
            is_proven = 1 if worth > _STRONG else 0.4 * bool(worth)
            left_over = sum(
                slot.could_be_credit
                and self._numbers[slot.column].role == "ignore"
                and not self._numbers[slot.column].why
                for slot in lot.slots
            )
            points += (
                1
                + (3 + min(total.factors, 4) / 2) * is_proven
                + 1.5 * bool(total.targets)
                + (total.layers < 1)
            )
            points += (
                0.5 * len(roles & set(DERIVED))
                - 0.5 * min(left_over, 3)
                - 2 * ("result" in roles and total.result is not None and not is_proven)
            )
        described = (
            0.7 * bool(having(drafts, "cause"))
            + 0.3 * bool(having(drafts, "consequence"))
            + 0.5 * bool(having(drafts, "layer"))
        )
        return (
            points / len(trial.lots)
            + described
            + min(self._weights[trial.start]["initiating_frequency"], 6) / 4
        )
