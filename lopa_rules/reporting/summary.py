"""The terminal summary: the answer, the widest gaps and the worst findings, however large the study."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import nsmallest
from itertools import count

from rich.text import Text

from lopa_rules.language.datatypes import LEVELS, listing
from lopa_rules.reporting.faults import Fault
from lopa_rules.reporting.gaps import Gap
from lopa_rules.reporting.readiness_summary import readiness_summary
from lopa_rules.reporting.side_tables import shown_columns
from lopa_rules.reporting.terminal import (
    LEVEL_STYLES,
    TONE_STYLES,
    Blocks,
    caveats,
    heading,
    indented,
    more,
    table,
    text,
)
from lopa_rules.reporting.view import HIDDEN_GAP_RULE, Report, StudyReport
from lopa_rules.reporting.wording import (
    SET_APART,
    by_level,
    cells,
    counted,
    how_read,
    number,
    policy_name,
    rrf,
    some,
)

_MOST_GAPS = 8
_MOST_FAULTS = 6
_MOST_LINES = 6
_MOST_CELLS = 4
_MOST_COLUMNS = 8


def summary(report: Report) -> Blocks:
    """Of one study. Several have the portfolio's ranking instead."""
    (study,) = report.studies
    yield from _answer(study)
    yield from _hidden_gaps(study)
    yield from _findings(study)
    yield from _side_tables(study)
    yield from _unverified(study)
    yield from readiness_summary(study.result)
    yield ""
    yield text(how_read(study.result.reading))
    if report.unread:
        yield text(f"Not audited: {listing([each.file for each in report.unread])}.", "bold red")
    yield text(f"Policy: {' + '.join(map(policy_name, report.policies))}, as of {report.as_of}.")


def _answer(study: StudyReport) -> Blocks:
    yield Text(" ").join(
        [text(f"{study.result.file}:", "bold"), text(study.headline, TONE_STYLES[study.tone])]
    )
    if study.result.scenarios:
        yield from _counts(study)
    yield from caveats(study.caveats)


def _counts(study: StudyReport) -> Blocks:
    yield ""
    yield table(
        ["Scenarios", "Meet target", "Miss target", "Undetermined"],
        (
            [label, f"{counts['meets']:,}", f"{counts['gap']:,}", f"{counts['undetermined']:,}"]
            for label, counts in (("As claimed", study.claimed), ("As allowed", study.allowed))
        ),
        numbers=range(1, 4),
    )
    if study.has_sums:
        yield indented(text("Where the study adds up the causes of an event, each is judged by the sum."))


def _hidden_gaps(study: StudyReport) -> Blocks:
    if gaps := study.hidden_gaps:
        yield from heading(
            "Safe on paper, but short of target as allowed"
            + " (provisional)" * bool(study.result.reading.doubts)
        )
        headers = ["Scenario", "Frequency/yr", "Target/yr", "RRF needed", "Why"]
        yield table(headers, map(_gap_row, gaps[:_MOST_GAPS]), numbers=range(1, 4))
        yield from more(len(gaps) - _MOST_GAPS)


def _gap_row(gap: Gap) -> list[str | Text]:
    allowed, reasons = gap.judged.allowed, gap.why
    why = " ".join(reasons[:2]) + (f" And {len(reasons) - 2:,} more." if len(reasons) > 2 else "")
    return [
        text(" + ".join(scenario.id for scenario in gap.scenarios), most=24),
        number(allowed.frequency),
        number(allowed.target),
        rrf(allowed.required_rrf),
        text(why or "Its own inputs miss the target.", most=240),
    ]


def _findings(study: StudyReport) -> Blocks:
    yield from heading(f"Findings: {by_level(study.failed) or 'none failed'}")
    # The hidden gaps have a table of their own.
    firm, apart = study.split(f for f in study.faults if f.lead.rule != HIDDEN_GAP_RULE)
    yield from _faults(firm)
    if apart:
        yield from heading(SET_APART)
        yield from _faults(apart)


def _faults(faults: list[Fault]) -> Blocks:
    if faults:
        shown = _worst(faults)
        yield table(["", ""], map(_fault_row, shown))
        yield from more(sum(len(f.findings) for f in faults) - sum(len(f.findings) for f in shown))


def _worst(faults: list[Fault]) -> list[Fault]:
    """Within a level the rules take turns, so that one common fault does not crowd out the rest."""
    turns: defaultdict[str, Iterator[int]] = defaultdict(count)
    return nsmallest(
        _MOST_FAULTS, faults, key=lambda f: (LEVELS.index(f.lead.level), next(turns[f.lead.rule]))
    )


def _fault_row(fault: Fault) -> list[Text]:
    lead, scenarios = fault.lead, fault.scenarios
    places = [f"scenario {some(scenarios, 3)}"] * bool(scenarios)
    places += [cells(lead.cells, _MOST_CELLS)] * bool(lead.cells)
    words = text(lead.message, most=400)
    words.stylize("bold", 0, len(text(lead.headline)))
    return [
        text(lead.level, LEVEL_STYLES[lead.level]),
        words + Text(" ") + text(f"({'; '.join([*places, lead.rule])})", "dim"),
    ]


def _side_tables(study: StudyReport) -> Blocks:
    """Of each, the first rows of what the policy works out."""
    for side in study.result.side_tables:
        every = shown_columns(side)
        computed = [each for each in every if side.columns[each.at].computed]
        if computed:
            names = [each for each in every[:2] if each not in computed and not each.is_number]
            shown = [*(names or [c for c in every[:1] if c not in computed]), *computed][:_MOST_COLUMNS]
            yield from heading(side.title)
            yield table(
                [each.header.removesuffix("*") for each in shown],
                ([text(row.shown[each.at], most=40) for each in shown] for row in side.rows[:_MOST_LINES]),
                numbers=[at for at, each in enumerate(shown) if each.is_number],
            )
            yield from more(len(side.rows) - _MOST_LINES)


def _unverified(study: StudyReport) -> Blocks:
    if checks := sum(rule.unverified for rule in study.result.rules):
        yield from heading(f"Unverified: {counted(checks, 'check')}")
        fields = study.result.missing
        yield table(
            ["Not given", "Checks", "Rules"],
            ([each.name, f"{each.checks:,}", some(each.rules, 3)] for each in fields[:_MOST_LINES]),
            numbers=range(1, 2),
        )
        yield from more(len(fields) - _MOST_LINES)
