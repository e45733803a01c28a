"""What is left alone: old revisions, specimens, summaries, generic data, and other kinds of study."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from lopa_rules.importing.building.records import split_records
from lopa_rules.importing.building.remarks import remark
from lopa_rules.importing.detection.readings import Candidate
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.values.answers import says
from lopa_rules.importing.values.cells import Sheet
from lopa_rules.importing.values.headers import sense, vocabulary
from lopa_rules.importing.values.standing import NOUNS, standing_of
from lopa_rules.study.lexicons import split_phrases
from lopa_rules.study.models import Remark
from lopa_rules.study.prose import Lexicon, key

_REVISION = re.compile(
    r"\b(?:rev(?:ision)?|issue|version|v)[ ._]*([A-Z]|\d{1,2})\b|\b((?:19|20)\d\d)\b", re.I
)


@cache
def _other_studies() -> Lexicon:
    return Lexicon(
        {name: split_phrases(text) for name, text in vocabulary("other_studies.toml")["headers"].items()}
    )


def other_study(table: Table) -> str | None:
    """The kind of study, such as "an FMEA", that several of its headers belong to."""
    found: dict[str, set[int]] = {}
    for at, column in enumerate(table.columns):
        for hit in _other_studies().scan(column.label[:80].replace("_", " "), negated=True):
            found.setdefault(hit.label, set()).add(at)
    return next((kind for kind, columns in found.items() if len(columns) > 1), None)


def is_lopa(candidate: Candidate, *, beside_other_study: bool = False) -> bool:
    """As against a list of failure rates, a ranking, or any other table with a frequency in it."""
    plan = candidate.plan
    has_cause, has_target = _has(candidate, "cause"), _has(candidate, "target", "gap", "reduction_required")
    has_layers, is_proven = any(group.is_layer for group in plan.groups), candidate.proven >= 0.5
    if other_study(plan.table) and not (is_proven and has_target and plan.groups):
        return False
    if beside_other_study and not (candidate.judged >= 0.5 and has_cause):
        return False
    # With nothing to hold its results against, it must at least speak of layers.
    names_layers = any("layer" in sense(column.header).concepts for column in plan.table.columns)
    if not (has_target or candidate.judged) and not (names_layers and not _is_ranked(candidate)):
        return False
    if is_proven:
        return (candidate.is_named or has_layers or has_cause) and bool(
            plan.groups or (has_target and has_cause)
        )
    is_worked = has_layers or has_target or bool(plan.groups and _has(candidate, "result"))
    is_named = candidate.is_named or (has_layers and has_target)
    return is_worked and is_named and (has_cause or (has_layers and names_layers))


def _is_ranked(candidate: Candidate) -> bool:
    """Whether its frequencies could be ranks from 1 to 10, and no header says otherwise."""
    plan = candidate.plan
    starts = (row[at].quantity for row in plan.table.rows[:60] for at in plan.all("initiating_frequency"))
    is_small = all(not number.unit and number.shown in range(1, 11) for number in starts if number)
    return is_small and not (candidate.is_named and _has(candidate, "result"))


def left_alone(chosen: list[Candidate]) -> dict[Sheet, str]:
    """The sheets that are no part of the study, each with what it looks like. Never all of them."""
    sheets = dict.fromkeys(sheet for each in chosen for sheet in home_sheets(each.plan.table))
    stamped = {sheet: NOUNS[standing] for sheet in sheets if (standing := standing_of(sheet))}
    if len(stamped) == len(sheets):
        stamped = {
            sheet: noun
            for sheet, noun in stamped.items()
            if noun == NOUNS["superseded"] and len(set(stamped.values())) > 1
        }
    causes = (
        {sheet: own for sheet, own in _causes(chosen).items() if sheet not in stamped}
        if len(sheets) > 1
        else {}
    )
    return stamped | dict.fromkeys(_earlier_copies(causes), NOUNS["superseded"])


def only_in_hidden_copies(chosen: list[Candidate], apart: dict[Sheet, str]) -> list[Remark]:
    """Nothing but being hidden says that such a scenario was withdrawn."""
    hidden = {sheet for sheet in apart if sheet.hidden and not standing_of(sheet) and not _revision(sheet)}
    kept = (
        {cause for sheet, own in _causes(chosen).items() if sheet not in apart for cause in own}
        if hidden
        else set()
    )
    starts = (
        record.first(plan.all("initiating_frequency"))
        for plan in (each.plan for each in chosen if hidden.intersection(each.plan.table.sheets))
        for record in split_records(plan).scenarios
        if key(record.text(plan.all("cause")) or record.text(plan.all("id"))) not in kept
    )
    what = "only on a hidden copy of the worksheet, and"
    cells = [cell.address for cell in starts if cell.sheet in hidden]
    return remark(
        cells, f"A scenario is {what} was not audited.", f"{{}} scenarios are {what} were not audited."
    )


def home_sheets(table: Table) -> list[Sheet]:
    return table.sheets[:1] if "joined" in table.steps else table.sheets


def _causes(chosen: Iterable[Candidate]) -> dict[Sheet, set[str]]:
    found: dict[Sheet, set[str]] = {}
    for plan in (each.plan for each in chosen):
        is_suspect = any(
            sheet.hidden or _REVISION.search(sheet.name)
            for each in chosen
            for sheet in each.plan.table.sheets
        )
        for record in split_records(plan).scenarios if is_suspect else ():
            own = found.setdefault(record.first(plan.all("initiating_frequency")).sheet, set())
            own.add(key(record.text(plan.all("cause")) or record.text(plan.all("id"))))
    return found


def _earlier_copies(causes: dict[Sheet, set[str]]) -> Iterator[Sheet]:
    """A hidden sheet that repeats visible ones, or the same name with a lower revision."""
    shown = {cause for sheet, own in causes.items() if not sheet.hidden for cause in own}
    for sheet, own in causes.items():
        if sheet.hidden and len(own & shown) >= len(own) / 2:
            yield sheet
        elif revision := _revision(sheet):
            for other, theirs in causes.items():
                later = _revision(other)
                is_named_alike = _REVISION.sub("", other.name) == _REVISION.sub(
                    "", sheet.name
                ) and not revision[1].startswith(("19", "20"))
                is_copy = len(own & theirs) >= len(own) / 2
                if (
                    other is not sheet
                    and not other.hidden
                    and (
                        later > revision and (is_named_alike or is_copy)
                        if later
                        else is_copy and len(theirs) >= len(own)
                    )
                ):
                    yield sheet


def _revision(sheet: Sheet) -> tuple[int, str] | None:
    match = _REVISION.search(sheet.name.replace("_", " "))
    name = (match[1] or match[2]).upper() if match else ""
    return (len(name), name) if name else None


def lesser(chosen: list[Candidate], with_criteria: set[Sheet]) -> Iterator[tuple[Candidate, str]]:
    """Beside the worksheet, another table must earn its place. Summaries and lists do not."""
    best = max(chosen, key=lambda each: each.merit + min(each.scenarios, 8) / 4 + 2 * describes_layers(each))
    for each in (each for each in chosen if each is not best):
        is_reference = all(
            says(sheet.name.replace("_", " "), "reference") for sheet in each.plan.table.sheets
        )
        is_beside_criteria = with_criteria.issuperset(each.plan.table.sheets) and not each.states_results
        is_repeat = len((own := _causes_of(each)) & _causes_of(best)) > len(own) / 2
        is_thinner = describes_layers(best) and not describes_layers(each)
        is_whole = each.plan.groups and (_has(each, "cause") or not _has(best, "cause"))
        if is_thinner and (is_repeat or is_reference or (_has(each, "result") and not is_whole)):
            yield each, "a summary" if _has(each, "result") else "a pick list or generic data"
        elif (
            not is_whole
            or is_beside_criteria
            or (each.judged < 0.5 * best.judged and not _has(each, "consequence"))
            or (
                each.proven < 0.5
                and (
                    is_reference
                    or (
                        best.proven >= 0.5
                        and not (
                            each.states_results
                            or (_has(each, "consequence") and each.plan.table.layout == "rows")
                        )
                    )
                )
            )
        ):
            yield each, "a pick list or generic data"


def _has(each: Candidate, *roles: str) -> bool:
    return not each.plan.by_role.keys().isdisjoint(roles)


def describes_layers(each: Candidate) -> bool:
    layers = [group for group in each.plan.groups if group.is_layer]
    return len(layers) > 1 or any(group.text is not None or "layer_tag" in group.at for group in layers)


def _causes_of(each: Candidate) -> set[str]:
    places = each.plan.all("cause") or each.plan.all("id")
    return {key(row[at].text) for row in each.plan.table.rows[:400] for at in places if row[at]}
