"""A study's own risk criteria: the target for each severity and category."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from lopa_rules.importing.building.records import Record
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.numbers import read_frequency
from lopa_rules.study.kinds import Category
from lopa_rules.study.prose import key
from lopa_rules.study.scenario_facts import category_of
from lopa_rules.study.values import Value

_PARTS = re.compile(r"\s*(?:[:/(),=]|\s[-–—]\s)\s*")
_GENERIC = re.compile(
    r"^(?:category|cat\.?(?![a-z]{2})|severity|sev\.?(?![a-z]{2})|class|level)\s*(?=\S)", re.I
)


@dataclass(frozen=True)
class Criterion:
    names: frozenset[str]
    category_names: frozenset[str]
    category: Category | None
    described_category: Category | None
    """From its wording, which tells what kind of harm it is about and need not be the scenario's label."""
    target: Value


def names_in(text: str) -> list[str]:
    """The whole text, then its parts: "Safety / S4" is found by S4 and "4 - Major" by 4."""
    parts = [text, *_PARTS.split(text), *text.split()[:1]]
    return [name for name in dict.fromkeys(key(_GENERIC.sub("", part)) for part in parts) if name]


class Criteria:
    def __init__(self, plans: list[Plan], loose: Callable[[], list[Criterion]] = list) -> None:
        """`loose` finds those that stand in no table. It is called only if a scenario needs them."""
        self.loose = cache(loose)
        self.used_loose = False
        self._rows = [row for plan in plans for row in _criteria(plan)]
        self._known = {name for row in self._rows for name in row.names}
        self._categories = {name for row in self._rows for name in row.category_names}
        self._headers = {key(plan.table.columns[at].label) for plan in plans for at in plan.all("severity")}
        self._found: dict[object, Criterion | None] = {}

    def knows(self, severity: str) -> bool:
        known = self._known or (name for row in self.loose() for name in row.names)
        return not set(names_in(severity)).isdisjoint(known)

    def knows_category(self, name: str) -> bool:
        return key(name) in self._categories

    def has_key(self, header: str) -> bool:
        """Whether the criteria's own column of severities has this header."""
        return bool(header) and key(header) in self._headers

    def of_record(
        self, plan: Plan, record: Record, category: Category | None
    ) -> tuple[str, Category | None, Criterion | None]:
        """A record's severity and category, and the criterion for them."""
        severity = record.text(plan.all("severity", category)[:2], " / ")
        category_name = record.text(plan.all("category")[:1])
        category = category or category_of(category_name) or category_of(severity, initials=False)
        asked = (severity, category_name, category)
        if asked not in self._found:
            self._found[asked] = _find(self._rows, *asked) if severity else None
        found = self._found[asked]
        if found is None and not record.first(plan.all("target")):
            found = self._loosely(asked, record.first(plan.all("initiating_frequency")).sheet.prefix)
        return severity, category or (found.described_category if found else None), found

    def _loosely(self, asked: tuple[str, str, Category | None], prefix: str) -> Criterion | None:
        """By name, or else the one target that its sheet or the workbook gives for everything."""
        if (asked, prefix) not in self._found:
            near = [row for row in self.loose() if row.target.cell.startswith(prefix)]
            found = _find(near, *asked) or _find(self.loose(), *asked) if asked[0] else None
            for rows in () if found else (near, [*self._rows, *self.loose()]):
                if len({row.target.number for row in rows}) == 1:
                    found = found or next((row for row in rows if not row.names or not asked[0]), None)
            self._found[asked, prefix] = found
            self.used_loose |= found is not None
        return self._found[asked, prefix]


def _find(
    every: list[Criterion], severity: str, category_name: str, category: Category | None
) -> Criterion | None:
    """The one criterion that fits. Where several do and they differ, none."""
    names = [*names_in(severity), key(category_name + severity)]
    said = {*names, key(category_name)}
    if whole := [row for row in every if names[0] in row.names]:
        rows = whole
    else:
        most = max((len(row.names & said) for row in every), default=0)
        rows = [
            row for row in every if most and len(row.names & said) == most and row.names.intersection(names)
        ]
    if own := [row for row in rows if row.category_names & said]:
        rows = own
    elif category:
        rows = [row for row in rows if row.category in (None, category)]
        rows = [row for row in rows if row.described_category == category] or rows
    if len({row.target.number for row in rows}) != 1:
        return None
    is_one_kind = len({row.described_category for row in rows}) == 1
    return rows[0] if is_one_kind else replace(rows[0], described_category=None)


def _criteria(plan: Plan) -> Iterator[Criterion]:
    category_name = ""
    targets = plan.all("target")
    is_sideways = not plan.all("severity") and not plan.all("consequence") and len(targets) > 1
    for row in plan.table.rows:
        texts = [row[at].text for at in plan.all("severity") + plan.all("consequence") if row[at]]
        category_name = next((row[at].text for at in plan.all("category") if row[at]), category_name)
        names = frozenset(name for text in texts for name in names_in(text)[: 1 if len(text) > 40 else 3])
        for at in targets:
            target = read_frequency(row[at], plan.columns[at].notation)
            category = plan.columns[at].category or category_of(category_name)
            described = category or category_of(" ".join(texts), initials=False)
            heading = plan.table.columns[at].label if len(targets) > 1 else category_name
            if is_sideways and target.number:
                above = (own[at] for own in plan.table.rows if own[at] and not own[at].quantity)
                severity = {*names_in(plan.table.columns[at].label), *(key(cell.text) for cell in above)}
                yield Criterion(
                    frozenset(severity), frozenset(names_in(category_name)), category, category, target
                )
            elif target.number and names:
                yield Criterion(names, frozenset(names_in(heading)), category, described, target)
