"""Hidden sheets that are an earlier copy of what the visible sheets hold."""

from collections import defaultdict

from lopa_rules.importing.building.records import split_records
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.cells import Sheet
from lopa_rules.study.models import Remark
from lopa_rules.study.prose import key


def superseded(plans: list[Plan]) -> dict[Sheet, list[str]]:
    """Each such sheet, with the cells of any scenarios that only it has."""
    if not any(sheet.hidden for plan in plans for sheet in plan.table.sheets):
        return {}
    causes: defaultdict[Sheet, list[tuple[str, str]]] = defaultdict(list)
    for plan in (plan for plan in plans if plan.holds == "scenarios"):
        for record in split_records(plan).scenarios:
            cell = record.first(plan.all("initiating_frequency") + plan.all("cause"))
            naming = plan.all("cause") + plan.all("consequence") or plan.all("id")
            causes[cell.sheet].append((key(record.text(naming)), cell.address))
    shown = {name for sheet, own in causes.items() if not sheet.hidden for name, _ in own if name}
    only_hidden = {
        sheet: [cell for name, cell in own if name not in shown]
        for sheet, own in causes.items()
        if sheet.hidden
    }
    return {sheet: cells for sheet, cells in only_hidden.items() if len(cells) <= len(causes[sheet]) / 2}


def copy_remark(sheet: Sheet, only_there: list[str]) -> Remark:
    message = f'The hidden sheet "{sheet.name}" repeats scenarios of the visible sheets, and was left out.'
    if only_there:
        message += f" No visible sheet has {len(only_there)} of its scenarios. Unhide it to have it audited."
    return Remark(message=message, cells=tuple(only_there[:20]))
