"""How a file was read, for the terminal: its tables, each column's role and why, and the first scenarios."""

import re
from collections.abc import Iterator

from lopa_rules.importing.mapping.model import NUMBER_ROLES, ColumnMapping, TableMapping
from lopa_rules.importing.reader import Inspection
from lopa_rules.importing.verification.results import checks, claimed_frequency
from lopa_rules.language.datatypes import listing
from lopa_rules.reporting.terminal import Blocks, heading, indented, table, text
from lopa_rules.reporting.wording import counted, how_read, number
from lopa_rules.study.models import Scenario, Study
from lopa_rules.study.values import Value

_FIRST_SCENARIOS = 3
_TITLES = {
    "scenarios": "Scenarios",
    "criteria": "Risk criteria",
    "register": "IPL register",
    "actions": "Actions",
}
_SAYS = re.compile('its header says "(.*?)"')
_LAYOUTS = {"rows": "", "columns": ", a column per scenario", "forms": ", as forms", "blocks": ", as blocks"}


def describe(inspection: Inspection) -> Blocks:
    study = inspection.study
    yield from _overview(study, is_refused=inspection.refusal is not None)
    for each in inspection.mapping.tables:
        yield from _columns(each)
    if any(inspection.ignored_sheets):
        yield from heading("Sheets from which no table was read")
        yield indented(text(", ".join(inspection.ignored_sheets)))
    reading = study.reading
    for title, remarks in (
        ("In doubt", reading.doubts),
        ("Not imported", reading.not_imported),
        ("Remarks", reading.remarks),
    ):
        if remarks:
            yield from heading(title)
            for remark in remarks:
                yield indented(
                    text(remark.message + (f" ({listing(remark.cells)})" if remark.cells else ""), most=2000)
                )
    for scenario in study.scenarios[:_FIRST_SCENARIOS]:
        yield from heading(f"Scenario {scenario.id}")
        yield table(["", "Read as", "Typed", "Cell", "Description"], _scenario_rows(scenario))
    if (rest := len(study.scenarios) - _FIRST_SCENARIOS) > 0:
        yield from ("", text(f"... and {counted(rest, 'more scenario')}.", "dim"))


def _overview(study: Study, *, is_refused: bool) -> Blocks:
    if is_refused:
        yield text(f"{study.file}: this cannot be audited as read.", "bold red")
    else:
        counts = {"scenario": study.scenarios, "event": study.events, "safeguard": study.safeguards}
        counts |= {"recommendation": study.recommendations}
        yield text(f"{study.file}: {', '.join(counted(len(v), noun) for noun, v in counts.items())}.", "bold")
    if doubted := sum(scenario.reading == "in_doubt" for scenario in study.scenarios):
        yield text(
            f"The reading of {counted(doubted, 'scenario')} is in doubt: see the questions below.",
            "bold yellow",
        )
    if study.reading.layouts:
        yield text(how_read(study.reading))
    checked = zip(study.scenarios, checks(study.scenarios), strict=True)
    if wrong := [f"{s.id} ({s.cell})" for s, check in checked if check and not check.follows]:
        yield text(f"Not reproduced: scenario {listing(wrong)}.")
    cover = study.cover
    facts = {
        "Title": cover.title,
        "Site": cover.site,
        "Revision": cover.revision,
        "Completed": cover.completed,
    }
    if rows := [[label, str(value)] for label, value in facts.items() if value]:
        yield from heading("Cover")
        yield table(["", ""], rows)


def _columns(mapping: TableMapping) -> Blocks:
    sheets = [name for name in mapping.sheets if name]
    place = f" on sheet{'s' * (len(sheets) > 1)} {listing(sheets)}" if sheets else ""
    rows = [str(row) for row in mapping.header_rows]
    header = f", header in row{'s' * (len(rows) > 1)} {listing(rows)}" if rows else ""
    yield from heading(f"{_TITLES[mapping.holds]}{place}{_LAYOUTS[mapping.layout]}{header}")
    yield table(
        ["Col", "Header", "Role", "Notation", "Why"],
        (
            [
                column.column or column.cell,
                text(column.header, most=80),
                _role(column),
                _notation(column),
                _why(column),
            ]
            for column in mapping.columns
            if column.role != "ignore"
        ),
    )
    ignored = [c for c in mapping.columns if c.role == "ignore"]
    if ignored:
        names = (" ".join(filter(None, (c.column or c.cell, c.header and f'"{c.header}"'))) for c in ignored)
        yield indented(text(f"Ignored: {', '.join(names)}.", most=4000))


def _role(column: ColumnMapping) -> str:
    group = None if column.group is None else f"#{column.group}"
    return " ".join(filter(None, (column.role, group, column.kind, column.category)))


def _why(column: ColumnMapping) -> str:
    """The header is in the same row, and need not be said twice."""
    return _SAYS.sub(lambda match: "its header" if match[1] in column.header else match[0], column.why)


def _notation(column: ColumnMapping) -> str:
    if column.role in NUMBER_ROLES and (column.notation or not column.cell):
        return column.notation or "UNSETTLED"
    return column.unit or ""


def _scenario_rows(scenario: Scenario) -> Iterator[list[str]]:
    harm = ", ".join(filter(None, (scenario.severity and f"severity {scenario.severity}", scenario.category)))
    yield _row("Cause", scenario.initiating_frequency, "/yr", scenario.cause, scenario.cause_kind)
    for modifier in scenario.modifiers:
        yield _row("Modifier", modifier.probability, "", modifier.name, modifier.kind)
    for ipl in scenario.ipls:
        yield _row("IPL", ipl.pfd, "", ipl.text, ipl.kind)
    frequency = claimed_frequency(scenario)
    yield _row("Product", Value(frequency), "/yr", "the cause times its modifiers and IPLs")
    if stated := scenario.stated.frequency:
        agrees = frequency is not None and stated.admits(frequency)
        yield _row("Stated", stated, "/yr", "reproduced" if agrees else "NOT reproduced")
    yield _row("Target", scenario.target or Value(None), "/yr", scenario.consequence, harm)


def _row(label: str, value: Value, unit: str, words: str, kind: str = "") -> list[str]:
    read = number(value.number) + unit * (value.number is not None)
    words = text(words, most=100).plain + (f" ({kind})" if kind else "")
    problem = f". The value {value.problem}." if value.problem else ""
    return [label, read, text(value.text, most=20).plain, value.cell, words + problem]
