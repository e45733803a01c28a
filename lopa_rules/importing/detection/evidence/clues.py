"""A clue, and the table around the column that it is about."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from lopa_rules.importing.building.criteria import Criteria
from lopa_rules.importing.building.register import Register
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.drafts import Draft
from lopa_rules.importing.mapping.model import Role
from lopa_rules.importing.values.packed import unpack

FIRM, LIKELY = 4.0, 2.5
"""What a header is worth when it leaves no doubt, and when arithmetic may overrule it."""


class Clue(NamedTuple):
    role: Role | Literal["credit"]
    """A credit is a layer's number or a modifier's."""
    weight: float
    reason: str = ""


Clues = Iterator[Clue]
_DETAILS = {
    "layer_type", "layer_tag", "layer_sil", "sensor", "logic_solver", "final_element", "response_time",
    "test_interval", "last_tested", "status", "is_ipl", "independent", "effective", "auditable", "integrity",
    "reliable", "access_secured", "change_managed",
}  # fmt: skip


@dataclass
class Setting:
    table: Table
    drafts: list[Draft]
    named: dict[Draft, Clue]
    """What each column's header alone makes of it."""
    register: Register
    criteria: Criteria

    @property
    def is_blocks(self) -> bool:
        return self.table.layout == "blocks"

    def called(self, *roles: str) -> list[Draft]:
        return [draft for draft, clue in self.named.items() if clue.role in roles and draft.profile.cells]

    def name_of(self, draft: Draft | None) -> str:
        return self.named[draft].role if draft in self.named else ""

    @cached_property
    def attendants(self) -> dict[Draft, list[Draft]]:
        """For each column of numbers, the texts that go with it: its description first, then its details."""
        if not self.is_blocks:
            return {
                draft: self._in_series(draft) or self._before(draft)
                for draft in self.drafts
                if self.is_figures(draft)
            }
        lines: dict[int | None, list[Draft]] = {}
        for draft in (draft for draft in self.drafts if draft.column.part):
            lines.setdefault(draft.column.line, []).append(draft)
        return {d: lines.get(d.column.line, []) for d in self.drafts if self.is_figures(d)}

    @cached_property
    def described(self) -> dict[Draft, Draft]:
        """For each description, the column of numbers that it describes."""
        return {words: draft for draft in self.attendants if (words := self.words_of(draft))}

    def is_figures(self, draft: Draft) -> bool:
        if self.is_blocks:
            return draft.column.line is not None and not draft.column.part
        name = self.name_of(draft) or "frequency" * (draft.label.concepts == {"frequency"})
        is_awaited = not draft.profile.numbers and name.endswith(
            ("_value", "frequency", "target", "result", "gap")
        )
        is_awaited &= all(cell.fault for cell in draft.profile.cells)
        is_list = draft.profile.content == "packed" and not any(
            p.text for text in draft.profile.texts for p in unpack(text)
        )
        return (draft.is_numeric or is_awaited or is_list) and self.name_of(draft) not in _DETAILS

    def words_of(self, draft: Draft) -> Draft | None:
        first = next(iter(self.attendants.get(draft, ())), None)
        return first if first and first.column.part != "detail" else None

    def _in_series(self, draft: Draft) -> list[Draft]:
        """As in TAG 1, TAG 2, PFD 1, PFD 2."""
        series = [
            d for d in self.drafts[max(0, draft.at - 8) : draft.at + 2] if d.label.ordinal and d.column.letter
        ]
        own = [
            d
            for d in series
            if d.label.ordinal == draft.label.ordinal and not self.is_figures(d) and d.at < draft.at - 1
        ]
        is_parallel = own and all(
            d.label.ordinal != draft.label.ordinal for d in self.drafts[own[-1].at + 1 : draft.at]
        )
        is_run = (
            all(
                d in series and d.label.concepts in (own[-1].label.concepts, draft.label.concepts)
                for d in self.drafts[own[-1].at : draft.at]
            )
            if own
            else False
        )
        return own[-1:] if is_parallel and is_run else []

    def _before(self, draft: Draft) -> list[Draft]:
        run: list[Draft] = []
        for other in reversed(self.drafts[max(0, draft.at - 18) : draft.at]):
            if (
                self.is_figures(other)
                or (other.profile.content == "packed" and other.label.concepts & {"frequency", "per_year"})
                or bool(other.column.letter) != bool(draft.column.letter)
            ):
                break
            if other.above.ordinal not in ("", draft.above.ordinal):
                break
            if other.profile.cells or self.name_of(other) in ("layer", "modifier"):
                run.append(other)
            if self.name_of(other) in ("cause", "consequence"):
                break
        texts = [
            d
            for d in run
            if d.profile.content != "flag" and self.name_of(d) not in {*_DETAILS, "justification", "notes"}
        ]
        # The nearest prose, which a short code or an unknown detail may stand after.
        named = [d for d in texts if self.name_of(d) in ("layer", "modifier")]
        words = next((d for d in (*named, *texts[:2]) if d.profile.is_prose), None)
        words = words if words and (not named or words in named) else next(iter(named or texts), None)
        words = words or next((d for d in run if self.name_of(d) == "layer_tag"), None)
        return [words, *(d for d in run if d is not words and self.name_of(d) in _DETAILS)] if words else []
