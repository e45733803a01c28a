"""The second kind of evidence: what a column holds, and what stands beside it."""

from collections.abc import Callable
from statistics import median

from lopa_rules.importing.detection.guesses import LEAST_LIKELY_PFD, Guess, having
from lopa_rules.importing.mapping.model import LAYER_ROLES, MODIFIER_ROLES, Role
from lopa_rules.importing.values.quantities import plain_value

_RESULTS = ("result", "total", "gap", "required_sil", "verdict", "total_pfd")
_CAUSES = ("cause", "cause_type", "cause_tags", "initiating_frequency")
_MEASURES = {"pfd", "rrf", "credit", "probability", "factor", "log", "percent"}
_FREQUENCIES = {"frequency", "per_year", "years_between"}
_AWAITING_VALUE = LAYER_ROLES - {"layer_value"}


def assign_by_position(guesses: list[Guess]) -> None:
    for guess in guesses:
        place = _Place(guess, guesses)
        is_packed_frequency = guess.profile.content == "packed" and "frequency" in guess.label.concepts
        if not guess.is_open:
            place.check_role()
        elif guess.profile.content in ("number", "empty") or is_packed_frequency:
            place.place_number()
        elif guess.profile.content != "flag":
            place.place_text()
        _keep_one_id(guesses)
        _keep_one_frequency(guesses)
    if not having(guesses, "id"):
        for title in [guess for guess in having(guesses, "title") if not guess.profile.is_prose][:1]:
            title.role = "id"


def role_of_details(guess: Guess, before: list[Guess]) -> Role | None:
    """A layer's sensor, final element, SIL or status, told by the values alone."""
    profile = guess.profile
    is_described = having(before, "layer", "layer_tag", "id")
    if profile.is_sil:
        return "layer_sil"
    if is_described and profile.share_of_devices("sensor", "switch") > 0.6:
        return "sensor"
    if is_described and profile.share_of_devices("valve", "control_valve") > 0.4:
        return "final_element"
    return "status" if profile.content != "flag" and profile.like_statuses > 0.5 else None


class _Place:
    """A column among its neighbours, with the roles that those to its left already have."""

    def __init__(self, guess: Guess, guesses: list[Guess]) -> None:
        self._guess, self._all = guess, guesses
        self._said = guess.label.concepts
        self._before = guesses[: guess.at]
        telling = (g for g in reversed(self._before) if g.role not in ("ignore", "justification", "notes"))
        self._left = next(telling, None)
        self._beside = self._left.role if self._left else ""
        layers = having(self._before, "layer", "layer_value", "layer_tag")
        results = having(self._before, "result", "total", "gap", "target")
        self._is_past_results = bool(layers and results) and results[-1].at > layers[-1].at

    def place_number(self) -> None:
        guess, said, left, beside = self._guess, self._said, self._left, self._beside
        is_measure = bool(said & _MEASURES)
        is_probability = all(0 < plain_value(number) <= 1 for number in guess.profile.numbers)
        by_place = f'it stands beside "{left.column.header}"' if left else ""
        by_header = f'its header says "{guess.column.label}"'
        if not guess.is_numeric and not is_measure and not said & {"frequency", "per_year"}:
            return
        if said & _FREQUENCIES:
            if self._may_be_initiating():
                guess.settle("initiating_frequency", by_header)
        elif beside == "modifier" and left and self._could_be_value_of(left):
            guess.settle("modifier_value", by_place, firm=is_measure)
        elif beside == "recommendation" and is_measure:
            guess.settle("recommendation_pfd", by_place, firm=True)
        elif beside in _AWAITING_VALUE and (is_measure or self._could_be_its_pfd(is_probability)):
            guess.settle("layer_value", by_place, firm=is_measure)
        elif said & {"pfd", "rrf"}:
            is_late = self._is_past_results or (beside == "total_pfd" and "rrf" in said)
            guess.settle("gap" if is_late else "layer_value", by_header)
        elif left and beside.endswith("_value") and is_probability and self._shares_heading(left):
            guess.settle(left.role, f'it stands under "{guess.column.group}", like the column beside it')
        elif "probability" in said and is_probability and having(self._before, "initiating_frequency"):
            guess.settle("modifier_value", by_header)

    def _could_be_value_of(self, words: Guess) -> bool:
        """Not where those have numbers of their own, or these are as small as results."""
        numbers = [plain_value(number) for number in self._guess.profile.numbers]
        has_its_own = words.profile.content == "packed" or words.is_registered
        return not has_its_own and not (numbers and 0 < median(numbers) < LEAST_LIKELY_PFD)

    def _could_be_its_pfd(self, is_probability: bool) -> bool:
        left = self._before[-1]
        return self._could_be_value_of(left) and (is_probability or left.role == "layer")

    def _may_be_initiating(self) -> bool:
        rivals = having(self._all, "initiating_frequency")
        is_first = not having(self._before, "layer_value") and self._beside not in _RESULTS
        return not rivals or (is_first and not any(rival.firm for rival in rivals))

    def _shares_heading(self, other: Guess) -> bool:
        heading, is_sum = self._guess.column.group, self._said & {"total", "mitigated"}
        return bool(heading) and heading == other.column.group and not self._guess.in_form and not is_sum

    def place_text(self) -> None:
        guess, profile, said = self._guess, self._guess.profile, self._said
        by_layer, by_cause = self._beside in LAYER_ROLES, self._beside in _CAUSES
        may_be_type = not (
            profile.is_prose or by_cause or "description" in said or self._beside == "layer_type"
        )
        names_types = may_be_type and profile.like_factor_types > 0.6
        names_categories = profile.names_categories and max(map(len, profile.texts)) > 2
        if profile.is_sil:
            guess.settle("layer_sil" if by_layer else "required_sil", "it holds SILs")
        elif said & {"type", "tag"} and by_cause and not profile.names_factors:
            guess.settle("cause_type" if "type" in said else "cause_tags", "it stands beside the cause")
        elif "tag" in said and (by_layer or profile.like_layers > 0.5):
            guess.settle("layer_tag", "it holds the layers' tags")
        elif ("type" in said and by_layer) or names_types or profile.names_factors:
            guess.settle("layer_type", "it holds kinds of layer")
        elif names_categories and not having(self._all, "category"):
            guess.settle("category", "it holds consequence categories")
        elif self._beside in _AWAITING_VALUE and (role := role_of_details(guess, self._before)):
            guess.settle(role, "it holds details of the layer beside it")
        else:
            self._place_description()

    def _place_description(self) -> None:
        guess, profile = self._guess, self._guess.profile
        describes = "description" in self._said
        lists_actions = profile.like_actions >= 0.5 or (
            profile.like_actions and not having(self._all, "recommendation")
        )
        lists_layers = profile.like_layers >= 0.5 and (describes or self._has_number())
        is_among_factors = having(self._before, "initiating_frequency") and not self._is_past_results
        if self._is_past_results and profile.is_prose and lists_actions:
            guess.settle("recommendation", "its text reads like actions")
        elif lists_layers and not self._is_past_results:
            guess.settle("layer", "its text reads like protection layers")
        elif describes and self._beside in _AWAITING_VALUE:
            guess.settle("layer", "it describes the layer beside it")
        elif profile.content == "packed" and is_among_factors:
            guess.settle("modifier", "its cells hold descriptions with probabilities")
        elif not profile.is_prose and not any(other.profile.cells for other in self._before):
            guess.settle("id", "it is the first column, and holds short names")

    def _has_number(self) -> bool:
        # A short type or tag may stand between a description and its number.
        after = self._all[self._guess.at + 1 : self._guess.at + 4]
        right = next((guess for guess in after if guess.is_numeric or guess.profile.is_prose), None)
        is_beside = right is not None and right.is_numeric and right.role in ("ignore", "layer_value")
        return is_beside or self._guess.profile.content == "packed"

    def check_role(self) -> None:
        """Some words mean one thing beside a layer and another beside the result."""
        guess, role, beside = self._guess, self._guess.role, self._beside
        if role == "result" and self._stands_below_results():
            guess.settle("total", "it stands below the results of several causes")
        elif role == "layer_sil" and (self._is_past_results or beside not in LAYER_ROLES):
            guess.settle("required_sil", guess.why)
        elif role in ("layer", "layer_value", "layer_tag") and self._is_late_sif():
            if "existing" not in guess.concepts:
                sized: Role = "recommendation_pfd" if role == "layer_value" else "recommendation"
                guess.settle(sized, "a SIF after the result is the one being sized", firm=True)
        elif role == "layer" and self._is_late_prose():
            late: Role = "recommendation" if guess.profile.like_actions >= 0.3 else "notes"
            guess.settle(late, "it stands after the result")
        elif role == "layer_value" and beside == "modifier" and not self._said & {"layer", "layer_kind"}:
            guess.role = "modifier_value"
        elif role == "layer_type" and beside in MODIFIER_ROLES and "layer" not in guess.concepts:
            guess.reopen()
        elif role == "id" and beside in LAYER_ROLES | {"recommendation"} and having(self._before, "id"):
            is_tag = beside in LAYER_ROLES and guess.profile.like_layers > 0.5
            guess.settle("layer_tag" if is_tag else "ignore", guess.why)

    def _stands_below_results(self) -> bool:
        is_beside_grid = not self._guess.column.letter and not self._guess.in_form
        return is_beside_grid and any(guess.column.letter for guess in having(self._all, "result"))

    def _is_late_sif(self) -> bool:
        results = having(self._before, "result", "total")
        is_late = results and having(self._before[: results[-1].at], "layer", "layer_value")
        return bool(is_late) and "sif" in self._guess.concepts

    def _is_late_prose(self) -> bool:
        has_credit = any(right.may_be_credit for right in self._all[self._guess.at + 1 : self._guess.at + 2])
        return self._is_past_results and not self._guess.in_form and not has_credit


def _keep_one_id(guesses: list[Guess]) -> None:
    def rank(guess: Guess) -> tuple[bool, ...]:
        return bool(guess.column.letter), "scenario" in guess.label.concepts, bool(guess.profile.cells)

    for rival in _all_but_best(having(guesses, "id"), rank):
        rival.reopen()


def _keep_one_frequency(guesses: list[Guess]) -> None:
    rivals = having(guesses, "initiating_frequency")

    def rank(guess: Guess) -> tuple[bool, ...]:
        is_explained = guess.concepts & {"per_year", "years_between", "factor", "log", "credit"}
        return (
            bool(guess.profile.numbers),
            bool(is_explained) or not guess.profile.is_whole,
            guess.firm,
            len(guess.profile.cells) >= 0.8 * max(len(other.profile.cells) for other in rivals),
            "cause" in guess.label.concepts,
            guesses[guess.at - 1].role == "cause",
        )

    for rival in _all_but_best(rivals, rank):
        # Forms that word one label two ways each fill one of the two columns.
        sheets = {cell.sheet for cell in rival.profile.cells}
        is_apart = sheets and sheets.isdisjoint(cell.sheet for cell in max(rivals, key=rank).profile.cells)
        if not (rival.firm and is_apart):
            rival.reopen()


def _all_but_best(rivals: list[Guess], rank: Callable[[Guess], tuple[bool, ...]]) -> list[Guess]:
    best = max(rivals, key=rank, default=None)
    return [rival for rival in rivals if rival is not best]
