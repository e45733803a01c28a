"""The scenarios of an Open-PHA study, from either of its two trees."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from lopa_rules.importing.building.remarks import remark, screened_out_remark
from lopa_rules.importing.errors import UnreadableFileError
from lopa_rules.importing.open_pha.document import Item, load_document
from lopa_rules.importing.open_pha.libraries import Libraries, read_overview, read_value
from lopa_rules.importing.verification.results import checks
from lopa_rules.study.assembly import assemble
from lopa_rules.study.models import Reading, Recommendation, Remark, Scenario, Stated, Study
from lopa_rules.study.scenario_facts import category_of
from lopa_rules.study.site import Site
from lopa_rules.study.values import Value

_CATEGORIES = ("Safety", "Environment", "Asset", "Community", "Reputation")


@dataclass
class _Pair:
    """A cause with one of its consequences."""

    cell: str
    node: Item
    cause: Item
    consequence: Item
    event: str = ""
    category: str = ""
    """These two are set in the tree that hangs causes under a consequence."""

    def of_category(self, name: str) -> str:
        return f"{name}_{self.category}" if self.category else name


def read_open_pha(content: bytes, file: str, sha256: str, site: Site) -> Study:
    document = load_document(content)
    libraries = Libraries(document, site)
    by_consequence = document.child("Settings").text("Analysis_Mode") == "ConsequenceCause"
    pairs = list(_pairs(document, by_consequence))
    chosen = [
        pair for pair in pairs if pair.consequence.flag("Lopa_Required") and not pair.node.flag("Disabled")
    ]
    if not chosen:
        raise UnreadableFileError(
            'this Open-PHA study has no scenarios: no consequence is marked "LOPA required". '
            "Mark those to audit in Open-PHA, and save the study again."
        )
    shared = Counter(pair.cell for pair in chosen)
    scenarios = [_scenario(libraries, pair, is_one_of_many=shared[pair.cell] > 1) for pair in chosen]
    outcomes = Counter(check.follows for check in checks(scenarios) if check)
    screened = [pair.cell for pair in pairs if not pair.consequence.flag("Lopa_Required")]
    disabled = [
        pair.cell for pair in pairs if pair.consequence.flag("Lopa_Required") and pair.node.flag("Disabled")
    ]
    tree = "causes under each consequence" if by_consequence else "consequences under each cause"
    reading = Reading(
        layouts=(f"Open-PHA, {tree}, {'implicit' if libraries.is_implicit else 'explicit'} LOPA",),
        scenarios=len(scenarios),
        checked=outcomes[True] + outcomes[False],
        reproduced=outcomes[True],
        not_imported=tuple(
            remark(
                disabled,
                "A scenario is in a disabled node, and was not audited.",
                "{} scenarios are in disabled nodes, and were not audited.",
            )
        ),
        remarks=(
            *screened_out_remark(screened),
            *(
                Remark(
                    message=f"The column {column} is hidden, so its values earn no credit, as in Open-PHA.",
                    cells=(cell,),
                )
                for column, cell in libraries.hidden.items()
            ),
            *remark(
                [
                    s.cell
                    for s, pair in zip(scenarios, chosen, strict=True)
                    if _counted(libraries, libraries.actions(pair.consequence)) < 1
                ],
                "One stored result counts a recommendation that is not yet built. Here it earns no credit.",
                "{} stored results count recommendations that are not yet built. Here they earn no credit.",
            ),
        ),
    )
    listed = libraries.recommendations.values()
    return assemble(
        scenarios,
        file=file,
        sha256=sha256,
        recommendations=listed,
        cover=read_overview(document),
        reading=reading,
    )


def _pairs(document: Item, by_consequence: bool) -> Iterator[_Pair]:
    outer, inner = ("Consequences", "Causes") if by_consequence else ("Causes", "Consequences")
    for n, node in enumerate(document.items("Nodes"), 1):
        for d, deviation in enumerate(node.items("Deviations"), 1):
            for o, parent in enumerate(deviation.items(outer), 1):
                # A consequence that has no cause yet is kept, so that it is reported and not lost.
                children = parent.items(inner) or [Item(None)] * by_consequence
                for i, child in enumerate(children, 1):
                    cell = f"{n}.{d}.{o}.{i}"
                    if not by_consequence:
                        yield _Pair(cell, node, parent, child)
                        continue
                    rated = [
                        c
                        for c in _CATEGORIES
                        if parent.text(f"{c}_Severity_ID") not in ("", "empty") or parent.text(f"Tmel_{c}")
                    ]
                    yield from (
                        _Pair(cell, node, child, parent, f"{n}.{d}.{o}", c) for c in rated or _CATEGORIES[:1]
                    )


def _scenario(libraries: Libraries, pair: _Pair, *, is_one_of_many: bool) -> Scenario:
    cell, cause, consequence = pair.cell, pair.cause, pair.consequence
    severity_id = consequence.text(f"{pair.category or 'Consequence'}_Severity_ID")
    severity = libraries.severities.get(severity_id, Item(None))
    tabled = read_value(severity.text("RM_Tmel"), "Risk_Criteria") if severity.text("RM_Tmel") else None
    frequency, own_target = cause.text("Frequency"), consequence.text(pair.of_category("Tmel"))
    target = read_value(own_target, cell) if own_target else tabled
    if libraries.is_implicit:
        frequency = libraries.likelihoods.get(cause.text("Likelihood_ID"), Item(None)).text("Frequency")
        asked = libraries.implicit_target(severity_id, cause.text("Likelihood_ID"))
        target, tabled = Value(asked, "Risk_Criteria", f"{asked:g}") if asked else tabled, None
    ipls, others = libraries.layers(cause if pair.category else consequence, cell)
    actions = libraries.actions(consequence)
    stated = _stated(libraries, pair, actions)
    name = f"{cell} {pair.category.lower()}" if is_one_of_many else cell
    return Scenario(
        id=name,
        # Positions change when rows move, so they are not the study's own ids.
        node=pair.node.text("Node_Description"),
        cause=cause.text("Cause"),
        cause_type=cause.text("Cause_Type"),
        consequence=consequence.text("Consequence"),
        severity=severity.text("Code") or severity.text("RM_Description"),
        category=category_of(pair.category or severity.text("Severity_Type")),
        initiating_frequency=read_value(frequency, cell),
        target=target,
        criteria_target=tabled if tabled and tabled.number else None,
        modifiers=(
            *libraries.modifiers(cause, "Enabling_Events", "EE", cell),
            *libraries.modifiers(
                consequence,
                pair.of_category("Conditional_Modifiers"),
                f"CM_{pair.category[:1]}".rstrip("_"),
                cell,
            ),
        ),
        ipls=tuple(ipls),
        other_safeguards="; ".join(others),
        recommendations=tuple(actions),
        stated=Stated() if pair.event or stated is None else stated,
        event_key=pair.event,
        event_stated=(stated or Stated()) if pair.event else None,
        cells={"cause": cell, "consequence": cell},
        site=libraries.site,
    )


def _counted(libraries: Libraries, actions: list[Recommendation]) -> float:
    """The credit that Open-PHA's stored results take for recommendations."""
    return math.prod(action.pfd or 1 for action in actions) if libraries.counts_recommendations else 1


def _stated(libraries: Libraries, pair: _Pair, actions: list[Recommendation]) -> Stated | None:
    """The stored result, with any credit for recommendations taken out again."""
    stored = read_value(pair.consequence.text(pair.of_category("Mel")), pair.event or pair.cell)
    if libraries.is_implicit or stored.number is None or stored.span is None:
        return None
    credit = _counted(libraries, actions)
    low, high = stored.span
    return Stated(
        frequency=stored._replace(number=stored.number / credit, span=(low / credit, high / credit))
    )
