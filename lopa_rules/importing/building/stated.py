"""The results that a study states, for each scenario and for the events that it adds up."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from lopa_rules.importing.building.records import Record
from lopa_rules.importing.mapping.model import Role
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.answers import stated_sil, verdict
from lopa_rules.importing.values.cells import NO_CELL, Cell
from lopa_rules.importing.values.numbers import read_stated
from lopa_rules.study.kinds import Category
from lopa_rules.study.models import Stated
from lopa_rules.study.values import Value

_HARM: tuple[Role, ...] = ("consequence", "target")
_JUDGING: tuple[Role, ...] = ("gap", "required_sil", "verdict")
NOTHING_STATED = Stated()


@dataclass
class Sums:
    """The events that a table adds up, and the columns that speak of them and not of single causes."""

    keys: dict[int, str] = field(default_factory=dict)
    stated: dict[str, Stated] = field(default_factory=dict)
    taken: set[int] = field(default_factory=set)
    """The cells that belong to an event, by identity."""
    own: list[tuple[Role, int]] = field(default_factory=list)
    """The columns in which a single scenario may state its results."""


def find_sums(plan: Plan, records: list[Record], category: Category | None) -> Sums:
    sums = Sums()
    totals, results = plan.all("total", category), plan.all("result", category)
    for members in _runs(plan, records, totals, results):
        if _is_grand_total(plan, members, totals):
            continue
        total = next(((at, r.cells[at]) for r in members for at in totals if r.cells[at]), None)
        if total is None and len(members) > 1:
            total = next(((at, members[0].cells[at]) for at in results if _is_shared(members, at)), None)
        # A gap or SIL merged over several causes with no sum beside it may be that of the worst one.
        judged = {
            role: _once(plan, members, plan.all(role, category), total is not None) for role in _JUDGING
        }
        sums.taken |= {id(found[1]) for found in (total, *judged.values()) if found}
        if total is not None:
            name = total[1].address
            sums.keys |= {id(record): name for record in members}
            sums.stated[name] = _stated(plan, {"result": total, **{r: f for r, f in judged.items() if f}})
    # One gap for several causes is that of none of them, even where their sum was not found.
    for at in plan.all("gap", category) + plan.all("required_sil", category):
        if not plan.table.columns[at].letter:
            uses = Counter(id(record.cells[at]) for record in records)
            sums.taken |= {cell for cell, count in uses.items() if count > 1}
    for role in ("result", "unmitigated", "total_pfd", *_JUDGING):
        for at in plan.all(role, category):
            is_for_event = sums.keys and not plan.table.columns[at].letter and plan.table.layout == "rows"
            # One result beside several targets says nothing of which target its gap is for.
            is_unclear = category and role in _JUDGING and plan.columns[at].category is None
            if not is_for_event and not is_unclear:
                sums.own.append((role, at))
    return sums


def _is_grand_total(plan: Plan, members: list[Record], totals: list[int]) -> bool:
    """A sum under the table over several events is no event's frequency."""
    if len(members) < 2 or not totals or any(plan.table.columns[at].letter for at in totals):
        return False
    harms, targets = ({record.text(plan.all(role)) for record in members} - {""} for role in _HARM)
    is_judged = any(
        not plan.table.columns[at].letter for role in (*_JUDGING, *_HARM[1:]) for at in plan.all(role)
    )
    return len(harms) > 1 and not is_judged and (len(targets) > 1 or len(harms) > 2)


def _runs(plan: Plan, records: list[Record], totals: list[int], results: list[int]) -> list[list[Record]]:
    """Records that share a total's cell, or else follow one another under one consequence."""
    runs: defaultdict[object, list[Record]] = defaultdict(list)
    lead = totals or results or plan.all("gap") or plan.all("required_sil")
    for record in records:
        if cell := record.first(lead):
            runs[id(cell)].append(record)
    if (
        not totals
        or all(record.first(totals) for record in records)
        or any(len(run) > 1 for run in runs.values())
    ):
        return [run for run in runs.values() if totals or len(run) > 1]
    runs.clear()
    for record in records:
        runs[record.text(plan.all("node")), record.text(plan.all("consequence"))].append(record)
    return list(runs.values())


def _is_shared(members: list[Record], at: int) -> bool:
    return bool(members[0].cells[at]) and all(record.cells[at] is members[0].cells[at] for record in members)


def _once(plan: Plan, members: list[Record], places: list[int], is_summed: bool) -> tuple[int, Cell] | None:
    for at in reversed(places):
        cells = [record.cells[at] for record in members if record.cells[at]]
        is_beside = not plan.table.columns[at].letter
        is_for_all = _is_shared(members, at) or (is_summed and len(cells) == 1)
        is_own = is_summed and not is_beside and len(cells) == 1 and at < max(plan.all("total"), default=0)
        if cells and (len(members) > 1 or is_beside) and is_for_all and not is_own:
            return at, cells[0]
    return None


def scenario_stated(plan: Plan, record: Record, sums: Sums) -> Stated:
    found: dict[Role, tuple[int, Cell]] = {}
    for role, at in sums.own:
        if (cell := record.cells[at]).value != "" and id(cell) not in sums.taken:
            found.setdefault(role, (at, cell))
    return _stated(plan, found) if found else NOTHING_STATED


def _stated(plan: Plan, found: dict[Role, tuple[int, Cell]]) -> Stated:
    def number(role: Role) -> Value | None:
        if role not in found:
            return None
        at, cell = found[role]
        return read_stated(cell, plan.columns[at].notation, is_gap=role == "gap")

    sil_cell = found.get("required_sil", (0, NO_CELL))[1]
    sil = stated_sil(sil_cell) if sil_cell else None
    verdict_cell = found.get("verdict", (0, NO_CELL))[1]
    meets = verdict(verdict_cell) if verdict_cell else None
    if (
        meets is not None
        and "gap" in plan.table.columns[found["verdict"][0]].label.lower()
        and len(verdict_cell.text) < 4
    ):
        meets = not meets  # "Gap?" asks the opposite
    return Stated(
        frequency=number("result"),
        unmitigated_frequency=number("unmitigated"),
        total_pfd=number("total_pfd"),
        required_rrf=number("gap"),
        sil=None if sil is None else Value(sil, sil_cell.address, sil_cell.text),
        meets=meets,
        meets_cell=verdict_cell.address if meets is not None else "",
    )
