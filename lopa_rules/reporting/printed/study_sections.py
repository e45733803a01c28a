"""The sections of a printed report on one study."""

from collections.abc import Iterable, Iterator, Sequence
from typing import get_args

from lopa_rules.evaluation.results import Finding, Readiness, ScenarioResult
from lopa_rules.reporting import readiness
from lopa_rules.reporting.charts import margins, risk_matrix
from lopa_rules.reporting.faults import Fault
from lopa_rules.reporting.gaps import Gap
from lopa_rules.reporting.printed.blocks import (
    Block,
    Callout,
    Cell,
    Chart,
    Column,
    Figures,
    Heading,
    Run,
    Tone,
    code,
    line,
    paragraph,
    quiet,
    strong,
    table,
)
from lopa_rules.reporting.printed.entries import MOST_NAMES, STANDINGS, fault_entry, scenario_entry
from lopa_rules.reporting.printed.medium import Medium
from lopa_rules.reporting.printed.side_tables import side_tables
from lopa_rules.reporting.reliance import RegisterEntry
from lopa_rules.reporting.view import Standing, StudyReport
from lopa_rules.reporting.wording import (
    SET_APART,
    WHY_SET_APART,
    by_level,
    cells,
    how_read,
    number,
    rrf,
    some,
)

_READINESS: dict[Readiness, Tone] = {"evidence_found": "good", "shortfall": "bad", "not_shown": "neutral"}
_MOST_HIDDEN = 8


class StudySections:
    def __init__(self, study: StudyReport, medium: Medium) -> None:
        self._study, self._result, self._medium = study, study.result, medium
        self._unverified, self._waived = study.faults_that_are("unverified"), study.faults_that_are("waived")
        # Paper has no links, so each root cause has a number to be found by.
        self._reference = {
            found.id: f"{letter}{at}"
            for letter, faults in (("F", study.root_causes), ("U", self._unverified), ("W", self._waived))
            for at, fault in enumerate(faults, 1)
            for found in (*fault.findings, *(gap.finding for gap in fault.gaps if gap.is_first))
        }

    def blocks(self) -> Iterator[Block]:
        yield from self._summary()
        if self._medium.has_charts and self._result.scenarios:
            yield from self._charts()
        if self._study.gaps:
            yield from self._gaps()
        if self._study.passing_by_modifiers:
            yield from self._modifiers()
        if self._result.readiness:
            yield from self._readiness()
        yield _heading("Findings")
        yield paragraph(
            "One entry for each root cause, the worst first." if self._study.faults else "No finding failed."
        )
        firm, apart = self._study.split(self._failed())
        yield from self._faults(firm)
        if apart:
            yield Heading(2, line(SET_APART))
            yield paragraph(WHY_SET_APART)
            yield from self._faults(apart)
        if self._result.side_tables:
            yield from side_tables(self._result.side_tables, self._medium)
        if self._unverified or self._result.missing:
            yield from self._not_verified()
        if self._result.waivers:
            yield from self._waivers()
        if self._study.register:
            yield from self._register()
        if self._result.scenarios:
            yield from self._scenarios()
        yield from self._reading()

    def _summary(self) -> Iterator[Block]:
        study, total = self._study, len(self._result.scenarios)
        yield _heading("Summary")
        yield Callout(line(strong(study.headline)), study.tone, is_large=True)
        yield Figures(
            [
                (
                    "As claimed",
                    f"{study.claimed['meets']:,} of {total:,}",
                    "meet their target on the study's own inputs",
                ),
                (
                    "As allowed",
                    f"{study.allowed['meets']:,} of {total:,}",
                    "meet it with the credit that the policy allows",
                ),
                ("Findings", f"{sum(study.failed.values()):,} failed", by_level(study.failed)),
            ][0 if total else -1 :]
        )
        yield from (Callout(line(caveat)) for caveat in study.caveats)
        if study.has_sums:
            yield paragraph("Where the study adds up the causes of an event, each is judged by the sum.")
        if study.priorities:
            yield Heading(2, line("Fix first"))
            yield table(
                [Column("Finding", 1), Column("What is wrong", 5.5), Column("What to do", 5.5)],
                (
                    [
                        strong(self._reference[p.fault.lead.id]),
                        [line(strong(p.fault.lead.headline)), line(quiet(p.gain))],
                        p.fault.lead.advice,
                    ]
                    for p in study.priorities
                ),
            )
        if hidden := study.hidden_gaps:
            yield Heading(2, line("Hidden gaps, the widest first"))
            yield table(
                [
                    Column("Scenario", 1.4),
                    Column("Consequence", 7),
                    Column("Findings", 2),
                    Column("RRF needed", 1.6, True),
                ],
                (
                    [
                        _names(gap.scenarios),
                        gap.judged.consequence,
                        self._references(gap.reasons),
                        strong(rrf(gap.judged.allowed.required_rrf)),
                    ]
                    for gap in hidden[:_MOST_HIDDEN]
                ),
            )
            if len(hidden) > _MOST_HIDDEN:
                yield paragraph(quiet(f"And {len(hidden) - _MOST_HIDDEN:,} more: see Gaps."))

    def _charts(self) -> Iterator[Block]:
        yield _heading("Risk as claimed and as allowed")
        yield Chart(margins(self._study), "Each scenario against its target, before and after the policy.")
        yield Chart(risk_matrix(self._study), "The risk matrix, before and after the policy.")

    def _gaps(self) -> Iterator[Block]:
        yield _heading("Gaps")
        yield paragraph(
            "A hidden gap looks safe on paper. Frequencies are per year, as allowed. "
            "RRF is the risk reduction factor still needed."
        )
        numbers = [Column("Frequency", 1.3, True), *(Column(t, 1, True) for t in ("Target", "RRF", "SIL"))]
        columns = [Column("Scenario", 1.6), Column("Consequence, and why it misses", 6.6), *numbers]
        yield from self._medium.table(columns, self._study.gaps, self._gap)

    def _gap(self, gap: Gap) -> list[Cell]:
        allowed = gap.judged.allowed
        why = [
            line(strong(gap.judged.consequence)),
            line("Its own inputs miss the target." * (gap.judged.claimed.verdict == "gap")),
            *(
                line(f"{reason.headline} ({self._reference[reason.id]})")
                for reason in gap.reasons[:MOST_NAMES]
            ),
            line("The policy rounds its values." * gap.rounded),
            line(quiet(gap.outlook_words)),
        ]
        name = [line(_names(gap.scenarios)), line(STANDINGS["hidden_gap" if gap.hidden else "gap"])]
        return [
            name,
            why,
            number(allowed.frequency),
            number(allowed.target),
            strong(rrf(allowed.required_rrf)),
            _sil(allowed.sil),
        ]

    def _modifiers(self) -> Iterator[Block]:
        yield _heading("Scenarios that pass only by their modifiers")
        yield paragraph(
            "Each would miss its target with every modifier at 1, so the basis of these values matters."
        )
        yield from self._medium.table(
            [
                Column("Scenario", 1.3),
                Column("Consequence", 6.4),
                Column("Modifiers", 3.4),
                Column("RRF without", 1.5, True),
            ],
            self._study.passing_by_modifiers,
            lambda each: [
                _names(each.scenarios),
                each.judged.consequence,
                some([f"{name} {number(value)}" for name, value in each.modifiers], MOST_NAMES),
                rrf(each.without.required_rrf),
            ],
        )

    def _readiness(self) -> Iterator[Block]:
        yield _heading("Readiness")
        yield Callout(line(readiness.NOTICE))
        for policy, rows in readiness.by_policy(self._result.readiness).items():
            yield Heading(2, line(policy))
            yield paragraph(quiet(readiness.tally(rows).capitalize()))
            yield table(
                [Column("Requirement", 4), Column("Result", 2), Column("What was found, and where", 6)],
                (
                    [
                        [line(row.title), line(quiet(row.clause))],
                        Run(readiness.STATUSES[row.status], _READINESS[row.status]),
                        [
                            line(
                                row.detail,
                                *(
                                    f"({self._reference[name]})"
                                    for name in row.findings[:1]
                                    if name in self._reference
                                ),
                            ),
                            line(code(cells(row.cells, MOST_NAMES))),
                        ],
                    ]
                    for row in rows
                ),
            )
        yield paragraph(quiet(readiness.facts_note(self._result)))

    def _failed(self) -> list[Fault]:
        """Where not all will fit, those to fix first must."""
        faults, first = self._study.root_causes, {each.fault.lead.id for each in self._study.priorities}
        if len(faults) <= (self._medium.most_entries or len(faults)):
            return faults
        return sorted(faults, key=lambda fault: fault.lead.id not in first)

    def _faults(self, faults: Sequence[Fault]) -> Iterator[Block]:
        return self._medium.entries(
            faults, lambda each: fault_entry(each, self._reference[each.lead.id], self._medium)
        )

    def _references(self, findings: Iterable[Finding]) -> str:
        return some(list(dict.fromkeys(self._reference[found.id] for found in findings)), MOST_NAMES)

    def _not_verified(self) -> Iterator[Block]:
        yield _heading("Not verified")
        yield paragraph(
            "These checks neither passed nor failed, because the study does not give what they need. "
            "The data that would let the most rules run comes first."
        )
        if missing := self._study.missing_columns:
            yield table(
                [
                    Column("Not given", 3.6),
                    Column("Lacking in", 1.5),
                    Column("Rules that need it", 6),
                    Column("Checks", 1, True),
                ],
                (
                    [
                        code(f.name),
                        "Whole study" if f.everywhere else "Some rows",
                        ", ".join(f.rules),
                        f"{f.checks:,}",
                    ]
                    for f in missing
                ),
            )
        yield from self._faults(self._unverified)

    def _waivers(self) -> Iterator[Block]:
        yield _heading("Waivers")
        yield table(
            [
                Column("Rule, and for what", 3.4),
                Column("Reason", 4.4),
                Column("By", 2),
                Column("Until", 1.4),
                Column("State", 1.2),
            ],
            (
                [
                    [line(code(waiver.rule)), line(waiver.scope or "All")],
                    waiver.reason,
                    waiver.by,
                    str(waiver.until or "No end"),
                    Run(waiver.state.capitalize(), "bad" if waiver.state == "expired" else "neutral"),
                ]
                for waiver in self._result.waivers
            ),
        )
        yield from self._faults(self._waived)

    def _register(self) -> Iterator[Block]:
        yield _heading("Safeguard register")
        yield paragraph(
            "Each physical layer, with every other layer at the credit that the policy allows. "
            "Demand is summed over its scenarios, per year."
        )
        numbers = [Column(title, 1.15, True) for title in ("Demand", "Claimed PFD", "Allowed PFD")]
        columns = [
            Column("Safeguard", 2.5),
            Column("Scenarios", 1.7),
            *numbers,
            Column("Must reach", 2.4),
            Column("If bypassed", 2.5),
        ]
        yield from self._medium.table(columns, self._study.register, _safeguard)

    def _scenarios(self) -> Iterator[Block]:
        study, order = self._study, get_args(Standing)
        scenarios = sorted(self._result.scenarios, key=lambda each: order.index(study.standing[each.id]))
        yield _heading("Scenarios")
        yield paragraph("Those that miss their target come first. Frequencies are per year.")
        yield from self._medium.entries(
            scenarios,
            lambda each: scenario_entry(study, each, self._references(study.failed_on(each)), self._medium),
        )

    def _reading(self) -> Iterator[Block]:
        reading, facts = self._result.reading, self._result.cover.facts
        yield _heading("How the file was read")
        yield paragraph(how_read(reading))
        yield from self._medium.entries(
            reading.doubts,
            lambda r: Callout(line(strong("In doubt."), r.message, code(cells(r.cells, MOST_NAMES)))),
        )
        yield from self._medium.entries(
            reading.not_imported,
            lambda r: Callout(
                line(strong("Not in this audit."), r.message, code(cells(r.cells, MOST_NAMES)))
            ),
        )
        yield from self._medium.entries(
            [*reading.remarks, *(facts.remarks if facts else ())],
            lambda remark: paragraph(remark.message, code(cells(remark.cells, MOST_NAMES))),
        )


def _safeguard(entry: RegisterEntry) -> list[Cell]:
    guard = entry.safeguard
    must = [
        line(entry.must_reach + (f", SIL {_sil(entry.sil)}" if entry.sil else "")),
        line(quiet("set by their sum" * entry.set_by_sum)),
        line(Run("Falls short" * entry.falls_short, "bad")),
    ]
    effects = (("Opens", entry.opens), ("Widens", entry.widens), ("Unknown for", entry.undetermined))
    bypassed = [line(f"{verb} {some(names, MOST_NAMES)}") for verb, names in effects if names]
    if entry.worst_rrf:
        bypassed.append(line(quiet(f"RRF up to {rrf(entry.worst_rrf)}")))
    return [
        [
            line(strong(guard.name)),
            line(
                quiet(guard.kind.upper() if guard.kind in ("sif", "bpcs") else guard.kind.replace("_", " "))
            ),
        ],
        some(guard.scenarios, MOST_NAMES),
        *map(number, (guard.demand, entry.claimed_pfd, entry.allowed_pfd)),
        must,
        bypassed or "No gap opens",
    ]


def _heading(title: str) -> Heading:
    return Heading(1, line(title))


def _names(scenarios: Sequence[ScenarioResult]) -> Run:
    return strong("Sum of " * (len(scenarios) > 1) + some([each.id for each in scenarios], MOST_NAMES))


def _sil(sil: int | None) -> str:
    return {None: "unknown", 0: "below 1", 5: "above 4"}.get(sil, str(sil))
