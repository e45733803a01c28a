"""What the sheets of results hold, row by row."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from lopa_rules.evaluation.results import Finding, ScenarioResult
from lopa_rules.reporting import wording
from lopa_rules.reporting.readiness import NOTICE, STATUSES
from lopa_rules.reporting.spreadsheets.pages import (
    CENTRED,
    DATE,
    FREQUENCY,
    TO_FILL,
    Column,
    Page,
    Styled,
    Value,
    badge,
    look,
)
from lopa_rules.reporting.view import Report, Standing, StudyReport
from lopa_rules.study.arithmetic import Outcome
from lopa_rules.study.numbers import at_most, tidy

Rows = Callable[[StudyReport], Iterable[Sequence[Value]]]

_MOST_NAMES = 40
_MOST_MESSAGES = 4
_STANDINGS: dict[Standing, tuple[str, str]] = {
    "hidden_gap": ("Hidden gap", "critical"),
    "gap": ("Gap", "major"),
    "undetermined": ("No verdict", "quiet"),
    "meets_unverified": ("Meets, as far as checked", "minor"),
    "meets": ("Meets", "good"),
}
_READINESS_TONES = {"evidence_found": "good", "shortfall": "critical", "not_shown": "quiet"}
_PROVISIONAL = "PROVISIONAL: this may be our own misreading."
_PROGRESS = ["Open", "In progress", "Closed", "Rejected"]
_A_DATE = {"validate": "date", "criteria": ">", "value": 36526, "error_message": "Type a date."}
_SMALL = look(font_size=8)


def _page(report: Report, name: str, title: str, line: str, columns: list[Column], rows: Rows) -> Page:
    """With several studies, each row starts with the name of its own."""
    is_many = len(report.studies) > 1
    return Page(
        name,
        title,
        [line],
        [Column("Study", 22)] * is_many + columns,
        ((study.result.file, *row) if is_many else row for study in report.studies for row in rows(study)),
    )


def level(finding: Finding) -> Styled:
    return badge(finding.level.capitalize(), finding.level if finding.status == "failed" else "quiet")


def names(items: Iterable[str]) -> str:
    return wording.some(list(dict.fromkeys(items)), _MOST_NAMES)


def what_was_found(study: StudyReport, finding: Finding) -> str:
    sentences = [
        _PROVISIONAL * study.is_provisional(finding),
        finding.message,
        finding.effect,
        *finding.inferred,
    ]
    if waiver := finding.waiver:
        terms = f" by {waiver.by}" * bool(waiver.by) + f" until {waiver.until}" * bool(waiver.until)
        sentences.append(f"Waived{terms}: {waiver.reason}")
    return " ".join(filter(None, sentences))


def _rrf(value: float | None) -> Value:
    """Blank where none is needed. A narrow miss must not read as 1."""
    if value is None or at_most(value, 1):
        return "unknown" if value is None else None
    if value < 1.05:
        return Styled(value, look(num_format="0.00#######"))
    return Styled(tidy(value), look(num_format="0.0" if value < 10 else "#,##0"))


def _known(value: float | None) -> Value:
    return "unknown" if value is None else tidy(value)


def _sil(sil: int | None) -> Value:
    return "over 4" if sil and sil > 4 else sil or None


def actions(report: Report) -> Page:
    columns = [
        Column("No.", 5, CENTRED), Column("Level", 9, CENTRED), Column("Finding", 62),
        Column("What to do", 36), Column("Scenarios", 13), Column("Cells", 20, _SMALL),
        Column("Owner", 15, TO_FILL), Column("Due date", 12, TO_FILL + DATE, _A_DATE),
        Column("Response", 32, TO_FILL),
        Column("Status", 11, TO_FILL, {"validate": "list", "source": _PROGRESS}),
        Column("Rule", 24, _SMALL), Column("Finding id", 14, _SMALL),
    ]  # fmt: skip
    line = "One row for each root cause, the worst first. The cream columns are yours to fill in."
    return _page(report, "Actions", "Action tracker", line, columns, _actions)


def _actions(study: StudyReport) -> Iterator[Sequence[Value]]:
    for number, fault in enumerate(study.faults, 1):
        lead, others = fault.lead, fault.findings[1:]
        also = [each for each in dict.fromkeys(f.headline for f in others) if each != lead.headline]
        found = [what_was_found(study, lead), *(f"Also: {each}" for each in also[:_MOST_MESSAGES])]
        if others:
            found.append(f"The sheet Findings has all {len(fault.findings):,} findings of this action.")
        cells = list(dict.fromkeys(cell for finding in fault.findings for cell in finding.cells))
        advice = " ".join(list(dict.fromkeys(f.advice for f in fault.findings if f.advice))[:_MOST_MESSAGES])
        yield (
            number, level(lead), "\n".join(found), advice, names(fault.scenarios), wording.cells(cells, 12),
            None, None, None, _PROGRESS[0], names(f.rule for f in fault.findings), lead.id,
        )  # fmt: skip


def findings(report: Report) -> Page:
    columns = [
        Column("Action no.", 8, CENTRED), Column("Level", 9, CENTRED), Column("Status", 11, CENTRED),
        Column("Finding", 70), Column("Scenarios", 13), Column("Cells", 20, _SMALL), Column("Topic", 14),
        Column("Rule", 24, _SMALL), Column("Source", 44, _SMALL), Column("Finding id", 14, _SMALL),
    ]  # fmt: skip
    line = "Every finding: those that failed, the checks that could not be made, and those that are waived."
    return _page(report, "Findings", "All findings", line, columns, _findings)


def _findings(study: StudyReport) -> Iterator[Sequence[Value]]:
    numbers = {f.id: number for number, fault in enumerate(study.faults, 1) for f in fault.findings}
    for f in study.result.findings:
        yield (
            numbers.get(f.id), level(f), f.status.capitalize(), what_was_found(study, f), names(f.scenarios),
            wording.cells(f.cells, 12), f.topic.replace("_", " ").replace("ipl", "IPL"),
            f.rule, f.source, f.id,
        )  # fmt: skip


def gaps(report: Report) -> Page:
    columns = [
        Column("Scenarios", 13), Column("Standing", 12, CENTRED), Column("Consequence", 36),
        Column("Claimed (/yr)", 10, FREQUENCY), Column("Allowed (/yr)", 10, FREQUENCY),
        Column("Target (/yr)", 10, FREQUENCY), Column("RRF still needed", 10, CENTRED),
        Column("SIL", 6, CENTRED), Column("Why", 50), Column("The study's recommendations", 34),
    ]  # fmt: skip
    line = "Hidden gaps first: they look safe on paper, and miss their target once the policy is applied."
    return _page(report, "Gaps", "Gaps to target", line, columns, _gaps)


def _gaps(study: StudyReport) -> Iterator[Sequence[Value]]:
    for gap in study.gaps:
        allowed = gap.judged.allowed
        why = gap.why
        standing = badge(*_STANDINGS["hidden_gap" if gap.hidden else "gap"])
        yield (
            names(each.id for each in gap.scenarios), standing,
            gap.judged.consequence, _known(gap.judged.claimed.frequency), *_against_target(allowed),
            "\n".join(why), gap.outlook_words,
        )  # fmt: skip


def _against_target(outcome: Outcome) -> tuple[Value, ...]:
    return _known(outcome.frequency), _known(outcome.target), _rrf(outcome.required_rrf), _sil(outcome.sil)


def scenarios(report: Report) -> Page:
    columns = [
        Column("Scenario", 11), Column("Standing", 15, CENTRED), Column("Cause", 32),
        Column("Consequence", 32), Column("Initiating frequency, allowed (/yr)", 12, FREQUENCY),
        Column("Modifiers and IPLs", 44), Column("Claimed (/yr)", 10, FREQUENCY),
        Column("Allowed (/yr)", 10, FREQUENCY), Column("Target (/yr)", 10, FREQUENCY),
        Column("RRF still needed", 10, CENTRED), Column("SIL", 6, CENTRED), Column("Severity", 9, CENTRED),
        Column("Judged in the sum of event", 12), Column("Cell", 14),
    ]  # fmt: skip
    line = (
        "Claimed: from the study's own inputs. Allowed: after the policy. Where the study adds up an "
        "event's causes, the standing is that of their sum."
    )
    return _page(report, "Scenarios", "Scenarios, as claimed and as allowed", line, columns, _scenarios)


def _scenarios(study: StudyReport) -> Iterator[Sequence[Value]]:
    for s in study.result.scenarios:
        yield (
            s.id, badge(*_STANDINGS[study.standing[s.id]]), s.cause, s.consequence,
            _known(s.allowed.initiating_frequency), _credits(s), _known(s.claimed.frequency),
            *_against_target(s.allowed), s.severity, None if study.judged(s) is s else s.event, s.cell,
        )  # fmt: skip


def _credits(scenario: ScenarioResult) -> str:
    credits = [(m.name, m.claimed_probability, m.allowed_probability) for m in scenario.modifiers]
    credits += [(ipl.name, ipl.claimed_pfd, ipl.allowed_pfd) for ipl in scenario.ipls]
    return "\n".join(
        f"{name}: {wording.number(claimed)}"
        + ("" if claimed == allowed else f" → {'no credit' if allowed == 1 else wording.number(allowed)}")
        for name, claimed, allowed in credits
    )


def safeguards(report: Report) -> Page:
    columns = [
        Column("Safeguard", 34), Column("Kind", 13), Column("Scenarios that rely on it", 22),
        Column("Summed demand (/yr)", 11, FREQUENCY), Column("Best PFD claimed", 10, FREQUENCY),
        Column("Best PFD allowed", 10, FREQUENCY), Column("PFD it must reach", 16, FREQUENCY),
        Column("SIL", 6, CENTRED), Column("Falls short", 9, CENTRED),
        Column("Gaps that open if it is bypassed", 22), Column("Gaps that widen", 18),
    ]  # fmt: skip
    line = "Each physical layer, with every other layer taken at the credit that the policy allows."
    return _page(report, "Safeguards", "Safeguard register", line, columns, _safeguards)


def _safeguards(study: StudyReport) -> Iterator[Sequence[Value]]:
    for entry in study.register:
        guard, pfd = entry.safeguard, entry.required_pfd
        kind = (
            guard.kind.upper() if guard.kind in ("bpcs", "sif") else guard.kind.replace("_", " ").capitalize()
        )
        yield (
            guard.name, kind, names(guard.scenarios), _known(guard.demand), _known(entry.claimed_pfd),
            tidy(entry.allowed_pfd) if entry.allowed_pfd < 1 else "no credit",
            tidy(pfd) if pfd and not at_most(1, pfd) else entry.must_reach, _sil(entry.sil),
            badge("Yes", "major") if entry.falls_short else None, names(entry.opens), names(entry.widens),
        )  # fmt: skip


def readiness(report: Report) -> list[Page]:
    """No page unless the policy has requirements."""
    columns = [
        Column("Policy", 16), Column("Clause", 20), Column("Requirement", 40), Column("Status", 17, CENTRED),
        Column("What the documents show", 70), Column("Cells", 20),
    ]  # fmt: skip
    page = _page(report, "Readiness", "Readiness matrix", NOTICE, columns, _readiness)
    return [page] if any(study.result.readiness for study in report.studies) else []


def _readiness(study: StudyReport) -> Iterator[Sequence[Value]]:
    for row in study.result.readiness:
        status = badge(STATUSES[row.status], _READINESS_TONES[row.status])
        yield row.policy, row.clause, row.title, status, row.detail, wording.cells(row.cells, 12)
