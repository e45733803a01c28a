"""The facts file: a small TOML file beside a study, with what its workbook does not say."""

import hashlib
import os
import tomllib
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from lopa_rules.importing.errors import StudyError
from lopa_rules.importing.files.opening import read_bytes
from lopa_rules.importing.files.text import decode
from lopa_rules.importing.values.dates import date_in
from lopa_rules.study.durations import read_duration
from lopa_rules.study.reviews import REVIEWS

FORMAT = 1
SUFFIX = ".facts.toml"

Kind = Literal["text", "date", "duration", "deadline"]
Fact = str | date | float
Facts = dict[str, Fact]

SECTIONS: dict[str, dict[str, Kind]] = {
    "study": {"completed": "date", "team": "text", "failure_data": "text", "first_turnaround": "date"},
    "pha": {"reference": "text", "method": "text", "completed": "date", "revalidation_due": "date"},
    "reviews": dict.fromkeys(REVIEWS, "text"),
    "actions": {
        "id": "text", "status": "text", "owner": "text", "due": "deadline", "completed": "date",
        "resolution": "text",
    },
    "tests": {"tag": "text", "last_tested": "date", "interval": "duration", "result": "text"},
}  # fmt: skip
_NAMED_BY = {"actions": "id", "tests": "tag"}
_EXPECTED = {
    "text": "text. Put it in double quotes",
    "date": "a date. Write it as year-month-day: 2024-05-16",
    "duration": 'a span of time. Write it with its unit, in quotes: "12 months"',
    "deadline": 'a date or text. Write 2026-03-31, or "2027 turnaround"',
}
_CURLY = str.maketrans({"“": '"', "”": '"', "\u00a0": " "})


@dataclass(frozen=True)
class FactsFile:
    """What is left blank in the file is left out here."""

    path: Path
    sha256: str
    sections: dict[str, Facts]
    actions: list[Facts]
    tests: list[Facts]


def facts_beside(study: Path) -> FactsFile | None:
    path = study.with_name(study.stem + SUFFIX)
    # Unlike Path.exists, this is false for a name that the system refuses.
    return load_facts(path) if os.path.lexists(path) else None


def load_facts(path: Path) -> FactsFile:
    content = read_bytes(path)
    data = _parse(path, content)
    version = data.pop("format", None)
    if type(version) is not int:
        raise StudyError(f"{path}: its first line must be `format = {FORMAT}`. Add it.")
    if version != FORMAT:
        raise StudyError(f"{path}: facts format {version} is not known here. Upgrade lopa-rules.")
    for name in data:
        if name not in SECTIONS:
            raise StudyError(f"{path}: there is no section [{name}]. Choose from: {', '.join(SECTIONS)}.")
    sections = {
        name: _facts(f"{path}, [{name}]", name, data.get(name, {}))
        for name in SECTIONS
        if name not in _NAMED_BY
    }
    actions, tests = (_listed(path, name, data.get(name, [])) for name in _NAMED_BY)
    return FactsFile(path, hashlib.sha256(content).hexdigest(), sections, actions, tests)


def _parse(path: Path, content: bytes) -> dict[str, object]:
    if (text := decode(content)) is None:
        raise StudyError(f"{path}: this is not a text file. `lopa-rules template` writes a blank one.")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:  # a word processor has been at the quotation marks
            return tomllib.loads(text.translate(_CURLY))
    except (ValueError, RecursionError) as error:
        raise StudyError(
            f"{path}: this is not valid TOML: {error}. Text needs double quotes, and a date is 2024-05-16."
        ) from None


def _listed(path: Path, section: str, entries: object) -> list[Facts]:
    if not isinstance(entries, list):
        raise StudyError(f"{path}: each of the {section} starts with [[{section}]], in double brackets.")
    found, name = [], _NAMED_BY[section]
    for number, entry in enumerate(entries, 1):
        place = f"{path}, [[{section}]] number {number}"
        facts = _facts(place, section, entry)
        if facts and name not in facts:
            raise StudyError(f"{place}: it has no `{name}`. Give the one that the study uses.")
        if len(facts) > 1:
            found.append(facts)
    return found


def _facts(place: str, section: str, entry: object) -> Facts:
    if not isinstance(entry, dict):
        raise StudyError(f'{place}: this should be a heading in brackets, with lines such as name = "value".')
    kinds, facts = SECTIONS[section], {}
    for name, value in entry.items():
        if name not in kinds:
            raise StudyError(f"{place}: there is no fact `{name}`. Choose from: {', '.join(kinds)}.")
        if isinstance(value, list) and all(isinstance(item, str) for item in value):
            value = "; ".join(filter(None, map(str.strip, value)))
        if isinstance(value, str) and not value.strip():
            continue
        if (fact := _fact(value, kinds[name])) is None:
            raise StudyError(f"{place}: `{name}` is not {_EXPECTED[kinds[name]]}.")
        facts[name] = fact
    return facts


def _fact(value: object, kind: Kind) -> Fact | None:
    if isinstance(value, date):
        value = (value.date() if isinstance(value, datetime) else value).isoformat()
    elif type(value) is int and kind in ("text", "deadline"):
        value = str(value)
    if not isinstance(value, str):
        return None
    if kind == "duration":
        return read_duration(value) or None
    return date_in(value) if kind == "date" else value.strip()
