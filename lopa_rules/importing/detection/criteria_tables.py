"""Recognising a study's risk criteria, with the severities down the side or across the top."""

from collections.abc import Iterator
from itertools import pairwise

from lopa_rules.importing.layouts.rows import row_tables
from lopa_rules.importing.mapping.drafts import Draft, blank_drafts, having, plan_of
from lopa_rules.importing.mapping.notation_options import assign_notations
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Cell, Sheet, filled
from lopa_rules.importing.values.headers import wording
from lopa_rules.importing.values.quantities import plain_value
from lopa_rules.study.scenario_facts import category_of

_MOST_ROWS = 60


def as_criteria(drafts: list[Draft], about: frozenset[str]) -> bool:
    """`about` is what the table's title and its sheet's name speak of."""
    texts = [draft.profile for draft in drafts if draft.profile.content == "text"]
    is_long = any(len(draft.profile.cells) > _MOST_ROWS for draft in drafts)
    is_summary = any(draft.profile.content == "flag" for draft in drafts)
    is_named = having(drafts, "target") or "target" in about or "severity" in drafts[0].concepts
    is_about_harm = any(profile.like_consequences >= 0.3 for profile in texts)
    if is_long or is_summary or any(p.like_layers > 0.4 for p in texts) or not (is_named or is_about_harm):
        return False
    targets = _targets(drafts)
    has_other_fractions = any(g.is_numeric and not g.profile.is_whole and g not in targets for g in drafts)
    if (
        not targets
        or has_other_fractions
        or any(
            g.concepts & ({"pfd", "rrf", "cause"} - ({"cause"} if "target" in g.concepts else set()))
            for g in targets
        )
    ):
        return False
    for draft in drafts:
        _place(draft, drafts, targets)
    return bool(having(drafts, "severity", "consequence"))


def _targets(drafts: list[Draft]) -> list[Draft]:
    found = [draft for draft in drafts[1:] if draft.is_numeric and _could_be_targets(draft)]
    # Orders of magnitude beside the frequency that they stand for are one target, not two.
    found = [draft for draft in found if not draft.profile.is_whole] or found
    heading = found[-1].column.group if found else ""
    return [g for g in found if g.role == "target" or (heading and g.column.group == heading)] or found


def _could_be_targets(draft: Draft) -> bool:
    numbers = [plain_value(number) for number in draft.profile.numbers]
    low, high = min(numbers), max(numbers)
    if draft.role == "target":
        return True
    if not draft.profile.is_whole:
        return 0 < low <= 1e-3 and high <= 1
    in_years = low >= 10 and high >= 1e4 and bool(draft.concepts & {"per_year", "years_between"})
    return in_years or (low >= 1 and 4 <= high <= 10 and len(numbers) < high and draft.role != "severity")


def _place(draft: Draft, drafts: list[Draft], targets: list[Draft]) -> None:
    profile = draft.profile
    if draft in targets:
        why = draft.why if draft.role == "target" else "it holds small frequencies beside severities"
        draft.settle("target", why)
    elif profile.names_categories and (draft.role == "category" or len(profile.texts[0]) > 1):
        draft.settle("category", "it holds categories")
    elif draft.at < targets[0].at and _is_key(draft, drafts):
        draft.settle("consequence" if profile.is_prose else "severity", "it names the severities")
    elif profile.is_prose and draft.at <= targets[-1].at + 1:
        draft.settle("consequence", "it describes the severities")
    else:
        draft.reopen()


def _is_key(draft: Draft, drafts: list[Draft]) -> bool:
    """As against the colours of a risk matrix, or a target's order of magnitude."""
    first = drafts[0]
    if draft.is_numeric:
        completes_first = draft in drafts[1:2] and not first.profile.is_unique
        return draft.role == "severity" or draft is first or completes_first
    return draft in drafts[:2] or draft.role in ("severity", "consequence") or draft.profile.is_unique


def sideways_criteria(sheet: Sheet) -> Iterator[Plan]:
    """Severities across the top, over one row of targets or a row for each category."""
    rows = sheet.rows if len(sheet.rows) <= 2 * _MOST_ROWS else sheet.rows[:_MOST_ROWS]
    end = 0
    for at, row in enumerate(rows):
        if at < end or not (ladder := _ladder(row)) or (top := _heading_row(rows, at, ladder)) is None:
            continue
        end = next((r for r in range(at, len(rows)) if not _ladder(rows[r])), len(rows))
        labels = [filled(own)[0].text for own in rows[at:end]]
        if _names_targets(labels, sheet.name):
            for table in row_tables(sheet, [range(top, top + 1)], end=end):
                drafts = blank_drafts(table)
                drafts[filled(row)[0].column].settle("category", "it names the rows of targets")
                for cell in ladder:
                    drafts[cell.column].settle("target", "it holds the targets of the severity above it")
                assign_notations(drafts)
                yield plan_of(table, "criteria", drafts)


def _ladder(row: list[Cell]) -> list[Cell]:
    """After a label, three or more small frequencies that step steadily down or up."""
    cells = filled(row)
    if len(cells) < 4 or cells[0].quantity:
        return []
    numbers = [plain_value(number) for cell in cells[1:] if (number := cell.quantity)]
    if len(numbers) < len(cells) - 1 or not 0 < min(numbers) <= 1e-3 or max(numbers) > 10:
        return []
    steps = {a < b for a, b in pairwise(numbers) if a != b}
    return cells[1:] if len(steps) == 1 and len(set(numbers)) > 2 else []


def _heading_row(rows: list[list[Cell]], at: int, ladder: list[Cell]) -> int | None:
    """The severities' names, which may have a row or two of descriptions under them."""
    top = None
    for above in range(at - 1, max(-1, at - 4), -1):
        names = {rows[above][cell.column].text for cell in ladder}
        if "" in names or len(names) < len(ladder):
            break
        top = above
    if top is None or len(filled(rows[top])) > len(ladder) + 1 or (top and _is_in_a_form(rows, top, ladder)):
        return None
    categories = {category_of(rows[top][cell.column].text, initials=False) for cell in ladder}
    return top if len(categories - {None}) < len(ladder) - 1 else None


def _is_in_a_form(rows: list[list[Cell]], top: int, ladder: list[Cell]) -> bool:
    """On a sheet with a column for each scenario, the targets are one line among many."""
    return sum(sum(bool(row[cell.column]) for cell in ladder) > 1 for row in rows[max(0, top - 2) : top]) > 1


def _names_targets(labels: list[str], sheet_name: str) -> bool:
    said = {concept for label in labels for concept in wording(label).concepts}
    categories = sum(category_of(label, initials=False) is not None for label in labels)
    is_titled = "target" in wording(sheet_name).concepts and "frequency" in said
    return "cause" not in said and ("target" in said or categories >= len(labels) / 2 or is_titled)
