"""Joining a facts file to its study. The file is taken as the later word, and each difference is told."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from lopa_rules.importing.building.facts_file import Facts, FactsFile
from lopa_rules.importing.errors import StudyError
from lopa_rules.importing.values.dates import date_in
from lopa_rules.study.assembly import assemble
from lopa_rules.study.durations import MONTH
from lopa_rules.study.models import Cover, FactsStamp, Ipl, Recommendation, Remark, Study
from lopa_rules.study.prose import key, words

Part = TypeVar("Part", Cover, Ipl, Recommendation)

_FIELDS = {
    "pha": {"reference": "pha", "method": "pha_method", "completed": "pha_completed"},
    "tests": {"interval": "test_interval", "result": "test_result"},
    "actions": {"due": "due_text"},
}


def with_facts(study: Study, file: FactsFile) -> Study:
    join = _Join(file)
    cover, actions, layers = join.cover(study.cover), join.actions(study), join.tests(study)
    scenarios = [
        replace(
            scenario,
            ipls=tuple(layers.get(id(ipl), ipl) for ipl in scenario.ipls),
            recommendations=tuple(actions[r.id, r.text] for r in scenario.recommendations),
        )
        for scenario in study.scenarios
    ]
    remarks = tuple(join.remarks.values())
    stamp = FactsStamp(file=file.path.name, sha256=file.sha256, remarks=remarks)
    return assemble(
        scenarios,
        file=study.file,
        sha256=study.sha256,
        recommendations=actions.values(),
        cover=cover.model_copy(update={"facts": stamp}),
        reading=study.reading.model_copy(update={"remarks": (*study.reading.remarks, *remarks)}),
    ).model_copy(update={"sought": study.sought, "side_tables": study.side_tables})


def _name(text: str) -> str:
    return "".join(filter(str.isalnum, words(text)))


def _shown(value: object) -> str:
    return f"{value / MONTH:.3g} months" if isinstance(value, float) else f'"{value}"'


class _Join:
    def __init__(self, file: FactsFile) -> None:
        self._file, self._name = file, file.path.name
        self.remarks: dict[str, Remark] = {}

    def _remark(self, message: str, *cells: str) -> None:
        self.remarks.setdefault(message, Remark(message=message, cells=tuple(filter(None, cells))))

    def _place(self, where: str, old: object, new: object, cell: str) -> str:
        """Where a fact is in the file. If the study says otherwise, that is noted."""
        place = f"{self._name}: {where}"
        if old not in (None, "") and key(_shown(old)) != key(_shown(new)):
            self._remark(
                f"The facts file and the study disagree on {where}. The study gives {_shown(old)}; "
                f"{self._name} gives {_shown(new)}, which is used.",
                cell,
                place,
            )
        return place

    def _updated(self, part: Part, section: str, where: str, facts: Facts) -> Part:
        update: dict[str, Any] = {}
        cells = dict(part.cells)
        for name, value in facts.items():
            field = _FIELDS.get(section, {}).get(name, name)
            old, cell = getattr(part, field), field.removesuffix("_text")
            if field == "due_text":
                update["due"] = day = date_in(str(value))
                old = value if day and day == getattr(part, "due", None) else old
            update[field] = value
            cells[cell] = self._place(f"{where}.{name}", old, value, cells.get(cell, ""))
        update["cells"] = cells
        return replace(part, **update) if isinstance(part, Ipl) else part.model_copy(update=update)

    def cover(self, cover: Cover) -> Cover:
        for section in ("study", "pha"):
            cover = self._updated(cover, section, section, self._file.sections[section])
        reviews, cells = dict(cover.reviews), dict(cover.cells)
        for name, text in self._file.sections["reviews"].items():
            cells[name] = self._place(f"reviews.{name}", reviews.get(name), text, cells.get(name, ""))
            reviews[name] = str(text)
        return cover.model_copy(update={"reviews": reviews, "cells": cells})

    def actions(self, study: Study) -> dict[tuple[str, str], Recommendation]:
        actions = {(r.id, r.text): r for r in study.recommendations}
        named: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        for action in study.recommendations:
            named[key(action.id or action.text)].append((action.id, action.text))
        for name, facts in self._entries(self._file.actions, "id", "action", named):
            for each in named[key(name)]:
                actions[each] = self._updated(actions[each], "actions", f"actions[{name[:40]}]", facts)
        return actions

    def tests(self, study: Study) -> dict[int, Ipl]:
        """The changed layers, by the identity of those that they replace."""
        named: defaultdict[str, list[Ipl]] = defaultdict(list)
        for safeguard in study.safeguards:
            named[_name(safeguard.name)] += (ipl for _, ipl in safeguard.uses)
        return {
            id(ipl): self._updated(ipl, "tests", f"tests[{name}]", facts)
            for name, facts in self._entries(self._file.tests, "tag", "credited layer", named)
            for ipl in named[_name(name)]
        }

    def _entries(
        self, entries: list[Facts], field: str, noun: str, known: Mapping[str, object]
    ) -> list[tuple[str, Facts]]:
        found: dict[str, tuple[str, Facts]] = {}
        for entry in entries:
            name = str(entry[field])
            plain = _name(name) if field == "tag" else key(name)
            if plain in found:
                raise StudyError(f'{self._file.path}: the {field} "{name}" is here twice. Keep the latest.')
            if plain in known:
                found[plain] = name, {fact: value for fact, value in entry.items() if fact != field}
            else:
                self._remark(
                    f'The facts file names "{name}", and the study has no such {noun}. '
                    f"That entry of {self._name} is not used."
                )
        return list(found.values())
