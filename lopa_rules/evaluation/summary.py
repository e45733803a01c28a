"""Copying a finished evaluation into plain results."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import get_args

from lopa_rules.evaluation import results
from lopa_rules.evaluation.books import Books
from lopa_rules.evaluation.checks import Checks
from lopa_rules.evaluation.readiness import readiness
from lopa_rules.evaluation.results import Finding, RecommendationResult
from lopa_rules.evaluation.side_results import side_results
from lopa_rules.language.datatypes import DURATION, LEVELS, TOPICS
from lopa_rules.language.policy import Policy
from lopa_rules.language.views import RecommendationView, ScenarioView, StudyView

_STATUSES = get_args(results.Status)


def summarise(
    study: StudyView,
    policy: Policy,
    books: Books,
    checks: Sequence[Checks],
    findings: list[Finding],
    missing: tuple[results.MissingField, ...],
    waivers: tuple[results.WaiverResult, ...],
) -> results.StudyResult:
    position = {scenario.name: scenario.position for scenario in study.scenarios}
    ordered = sorted(
        findings,
        key=lambda f: (
            _STATUSES.index(f.status),
            LEVELS.index(f.level),
            position[f.scenarios[0]] if f.scenarios else -1,
            TOPICS.index(f.topic),
            f.rule,
        ),
    )
    listed: defaultdict[str, list[Finding]] = defaultdict(list)
    for finding in ordered:
        for name in finding.scenarios:
            listed[name].append(finding)
    actions = {each: _recommendation(each) for each in study.recommendations}
    return results.StudyResult(
        file=study.model.file,
        sha256=study.model.sha256,
        as_of=study.today,
        policies=tuple(results.PolicyStamp(f.name, f.version, f.sha256) for f in policy.files),
        cover=study.model.cover,
        reading=study.model.reading,
        scenarios=tuple(
            _scenario(each, books, listed.get(each.name, ()), actions) for each in study.scenarios
        ),
        events=tuple(
            results.EventResult(
                e.name,
                e.model.consequence,
                _ids(e.scenarios),
                e.model.summed,
                e.claimed,
                e.allowed,
                e.after_actions,
            )
            for e in study.events
        ),
        safeguards=tuple(
            results.SafeguardResult(
                g.identity, g.name, g.model.kind, g.model.tagged, _ids(g.scenarios), g.demand, g.required_rrf
            )
            for g in study.safeguards
        ),
        recommendations=tuple(actions.values()),
        findings=tuple(ordered),
        rules=tuple(
            sorted((_rule(each, policy) for each in checks), key=lambda r: (TOPICS.index(r.topic), r.name))
        ),
        disabled=tuple(sorted((each.rule, each.reason) for each in policy.disabled)),
        missing=missing,
        waivers=waivers,
        readiness=readiness(study.model, policy, checks, ordered),
        band_edge=study.edge,
        revalidation_interval=_revalidation_interval(policy),
        side_tables=tuple(side_results(study, policy)),
    )


def _revalidation_interval(policy: Policy) -> float | None:
    setting = policy.settings.get("revalidation_interval")
    return setting.value if setting and setting.type == DURATION else None


def _ids(scenarios: Iterable[ScenarioView]) -> tuple[str, ...]:
    return tuple([scenario.name for scenario in scenarios])


def _recommendation(view: RecommendationView) -> RecommendationResult:
    model = view.model
    return RecommendationResult(
        model.id, model.text, model.pfd, model.owner, model.due, model.status, _ids(view.scenarios)
    )


def _rule(checks: Checks, policy: Policy) -> results.RuleResult:
    rule, waived = checks.rule, sum(failure.waiver is not None for failure in checks.failures)
    return results.RuleResult(
        name=rule.name,
        title=rule.title,
        topic=rule.topic,
        source=rule.source,
        policy=next(file.name for file in policy.files if file.source is rule.span.source),
        passed=checks.passed,
        failed=len(checks.failures) - waived,
        unverified=len(checks.unverified),
        waived=waived,
        is_on_rows=rule.subject.is_row,
    )


def _scenario(
    view: ScenarioView,
    books: Books,
    findings: Sequence[Finding],
    actions: Mapping[RecommendationView, RecommendationResult],
) -> results.ScenarioResult:
    model, changes = view.model, books.by_factor.get
    modifiers = [
        results.ModifierResult(
            m.name, m.kind, m.claimed, m.allowed, m.cell, m.model.probability.text, tuple(changes(m, ()))
        )
        for m in view.modifiers
    ]
    ipls = [
        results.IplResult(
            name=ipl.name,
            text=ipl.model.text,
            kind=ipl.facts.kind,
            kind_inferred=ipl.facts.kind_inferred,
            safeguard=ipl.safeguard.identity,
            claimed_pfd=ipl.claimed,
            allowed_pfd=ipl.allowed,
            cell=ipl.cell,
            typed=ipl.model.pfd.text,
            adjustments=tuple(changes(ipl, ())),
        )
        for ipl in view.layers
    ]
    return results.ScenarioResult(
        id=model.id,
        identity=model.identity,
        cell=view.initiating.cell,
        target_cell=view.target.cell,
        typed=model.initiating_frequency.text,
        target_typed=model.target.text if model.target else "",
        reading=model.reading,
        event=view.event.name,
        node=model.node,
        title=model.title,
        cause=model.cause,
        cause_kind=model.cause_kind,
        consequence=model.consequence,
        severity=model.severity,
        category=model.category,
        modifiers=tuple(modifiers),
        ipls=tuple(ipls),
        recommendations=tuple([actions[each] for each in view.recommendations]),
        stated_frequency=None if view.stated.frequency is None else view.stated.frequency.number,
        claimed=view.claimed,
        allowed=view.allowed,
        after_actions=view.after_actions,
        adjustments=tuple(books.by_scenario.get(view, ())),
        findings=tuple([finding.id for finding in findings]),
        unverified=tuple(sorted({finding.rule for finding in findings if finding.status == "unverified"})),
    )
