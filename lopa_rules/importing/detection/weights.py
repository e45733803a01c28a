"""All the evidence for each column, added up."""

from collections import defaultdict
from collections.abc import Iterable

from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.detection.evidence import neighbours, values, words
from lopa_rules.importing.detection.evidence.clues import Clue, Setting
from lopa_rules.importing.detection.evidence.formulas import from_formulas
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.drafts import Draft, blank_drafts
from lopa_rules.importing.values.headers import sense

_EVIDENCE = (
    words.from_header,
    words.against_credit,
    words.harm_measures,
    values.size_of_numbers,
    values.descriptions,
    values.kind_of_texts,
    values.listed_in_criteria,
    values.numbers_elsewhere,
    neighbours.its_description,
    neighbours.its_unit,
    neighbours.its_place,
    neighbours.its_twin,
    neighbours.its_company,
    neighbours.its_product,
    neighbours.its_siblings,
    neighbours.other_branch,
)


class Weights:
    """One column's, by role."""

    def __init__(self, clues: Iterable[Clue]) -> None:
        self._by_role: defaultdict[str, list[Clue]] = defaultdict(list)
        for clue in (clue for clue in clues if clue.weight):
            for role in ("layer_value", "modifier_value") if clue.role == "credit" else (clue.role,):
                self._by_role[role].append(clue)

    def __getitem__(self, role: str) -> float:
        return sum(clue.weight for clue in self._by_role.get(role, ()))

    @property
    def roles(self) -> list[str]:
        return list(self._by_role)

    def reason(self, role: str) -> str:
        """That of the strongest clue for it; "" if nothing speaks for it."""
        clues = (clue for clue in self._by_role.get(role, ()) if clue.reason and clue.weight > 0)
        return max(clues, key=lambda clue: clue.weight, default=Clue("ignore", 0)).reason


def setting_of(table: Table, register: Register, criteria: Criteria) -> Setting:
    drafts = blank_drafts(table, sense)
    named = {draft: clues[0] for draft in drafts if draft.is_open and (clues := words.by_header(draft))}
    return Setting(table, drafts, named, register, criteria)


def weigh(setting: Setting) -> dict[Draft, Weights]:
    formulas = from_formulas(setting)
    return {
        draft: Weights(
            [*(clue for evidence in _EVIDENCE for clue in evidence(draft, setting)), *formulas.get(draft, ())]
            if draft.is_open and (draft.profile.cells or draft in setting.named or draft.column.header)
            else ()
        )
        for draft in setting.drafts
    }
