"""Laying a mapping over a workbook, whose sheets and rows may differ from those that it was made from."""

from lopa_rules.importing.errors import UnreadableFileError
from lopa_rules.importing.layouts.columns import column_table
from lopa_rules.importing.layouts.forms import form_table
from lopa_rules.importing.layouts.labelled import label_column
from lopa_rules.importing.layouts.pooling import pooled
from lopa_rules.importing.layouts.rows import row_tables
from lopa_rules.importing.layouts.tables import Table
from lopa_rules.importing.mapping.drafts import blank_drafts
from lopa_rules.importing.mapping.grouping import assign_details, assign_groups
from lopa_rules.importing.mapping.headers import header_by_position, mapped_headers
from lopa_rules.importing.mapping.labels import table_by_labels
from lopa_rules.importing.mapping.model import NUMBER_ROLES, ColumnMapping, Mapping, TableMapping
from lopa_rules.importing.mapping.notation_options import assign_notations
from lopa_rules.importing.mapping.places import ALIKE, likeness, places
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.mapping.shapes import by_blocks, by_marks, by_steps
from lopa_rules.importing.values.cells import Sheet

NOT_MAPPED = "the mapping does not list it"
_STARTING = {"initiating_frequency", "error_probability"}
_NEEDED = NUMBER_ROLES | _STARTING | {"opportunities", "layer", "modifier"}


def bind(sheets: list[Sheet], mapping: Mapping) -> list[Plan]:
    marked = [wanted for wanted in mapping.tables if wanted.is_marked]
    blocks = [wanted for wanted in mapping.tables if wanted.layout == "blocks" and wanted not in marked]
    stepped = [wanted for wanted in mapping.tables if wanted.steps and wanted not in marked + blocks]
    others = tuple(wanted for wanted in mapping.tables if wanted not in marked + blocks + stepped)
    shaped = [
        _plan(*each)
        for each in (*by_marks(sheets, marked), *by_blocks(sheets, blocks), *by_steps(sheets, stepped))
    ]
    plain = mapping.model_copy(update={"tables": others})
    plans = _by_headers(sheets, plain) + _by_letters(sheets, plain) + _by_labels(sheets, plain)
    plans = [plan for plan in plans if not any(_overlap(plan, other) for other in shaped)] + shaped
    if not any(plan.holds == "scenarios" for plan in plans):
        first = next((wanted for wanted in mapping.tables if wanted.holds == "scenarios"), None)
        sought = ", ".join(f'"{c.header or c.column or c.cell}"' for c in first.columns[:4]) if first else ""
        raise UnreadableFileError(
            f"no sheet has the mapping's table of scenarios ({sought or 'it has none'}). Is the study on "
            "another template? Leave out --mapping, or check `sheets`, `layout` and `header_rows` in it."
        )
    order = {sheet: at for at, sheet in enumerate(sheets)}
    return sorted(
        plans, key=lambda p: (p.holds != "scenarios", order[p.table.sheets[0]], p.table.header_rows)
    )


def _overlap(plan: Plan, other: Plan) -> bool:
    """Whether a table that was found by its headers is only a part of this other one."""
    own, others = (
        {(c.sheet, c.row, c.column) for row in each.table.rows for c in row if c.quantity}
        for each in (plan, other)
    )
    return plan.holds != "criteria" and len(own & others) > len(own) / 2


def _by_headers(sheets: list[Sheet], mapping: Mapping) -> list[Plan]:
    described = [wanted for wanted in mapping.tables if wanted.layout == "rows" and wanted.has_headers]
    if not described:
        return []
    names = {sheet.name for sheet in sheets}
    tables: list[list[Table]] = [[] for _ in described]
    for table in (table for sheet in sheets for table in row_tables(sheet, mapped_headers(sheet, mapping))):
        name = table.sheets[0].name
        # Scenarios may be on any sheet. A side table is looked for elsewhere only if its own sheet is gone.
        scores = {
            (
                likeness(table.columns, w),
                w.is_for(name),
                w.header_rows == table.header_rows,
                len(w.columns),
            ): at
            for at, w in enumerate(described)
            if w.holds == "scenarios" or w.is_for(name) or names.isdisjoint(w.sheets)
        }
        if scores and max(scores)[0] >= ALIKE:
            tables[scores[max(scores)]].append(table)
    return [_plan(t, wanted) for wanted, own in zip(described, tables, strict=True) for t in pooled(own)]


def _by_letters(sheets: list[Sheet], mapping: Mapping) -> list[Plan]:
    plans = []
    for wanted in mapping.tables:
        if wanted.layout == "rows" and not wanted.has_headers:
            tables = [
                table
                for sheet in sheets
                if wanted.is_for(sheet.name) and (header := header_by_position(sheet, wanted)) is not None
                for table in row_tables(sheet, [header])
            ]
            plans += [_plan(table, wanted) for table in pooled(tables)]
    return plans


def _labelled_tables(sheets: list[Sheet]) -> list[Table]:
    """The sheets that have labels down one side, those of one layout as one table."""
    found = []
    for sheet in sheets:
        if (index := label_column(sheet)) is not None:
            found.append(column_table(sheet, index) or form_table(sheet, index))
    # A long table mistaken for one form has a column for each of its cells, and would take minutes to weigh.
    return pooled(table for table in found if len(table.columns) <= 2000)


def _by_labels(sheets: list[Sheet], mapping: Mapping) -> list[Plan]:
    described = [wanted for wanted in mapping.tables if wanted.layout != "rows"]
    detected = _labelled_tables(sheets) if described else []
    plans = []
    free = list(sheets)
    for wanted in described:
        fitting = [t for t in detected if t.sheets[0] in free and _best(t, described) is wanted]
        others = {s for t in detected if _best(t, described) not in (None, wanted) for s in t.sheets}
        unclaimed = (sheet for sheet in free if sheet not in others)
        plain = pooled(
            table
            for sheet in unclaimed
            if (table := table_by_labels(sheet, wanted)) and _best(table, [wanted])
        )
        for table in plain if _worth(plain, wanted) > _worth(fitting, wanted) else fitting:
            plans.append(_plan(table, wanted))
            free = [sheet for sheet in free if sheet not in table.sheets]
    return plans


def _best(table: Table, described: list[TableMapping]) -> TableMapping | None:
    def score(wanted: TableMapping) -> tuple[float, bool, int]:
        found = [
            c for c, at in zip(wanted.columns, places(table.columns, wanted), strict=True) if at is not None
        ]
        starts = wanted.holds != "scenarios" or any(column.role in _STARTING for column in found)
        share = likeness(table.columns, wanted) if starts and table.layout == wanted.layout else 0
        return share, wanted.is_for(table.sheets[0].name), len(found)

    wanted = max(described, key=score)
    return wanted if score(wanted)[0] >= ALIKE else None


def _worth(tables: list[Table], wanted: TableMapping) -> tuple[int, int]:
    """The better way to cut the sheets finds more of the mapping's columns, and then more scenarios."""
    found = {n for table in tables for n, at in enumerate(places(table.columns, wanted)) if at is not None}
    return len(found), sum(len(table.starts) for table in tables)


def _placed(table: Table, wanted: TableMapping) -> dict[int, ColumnMapping]:
    # Where the mapping has letters, an entry without one is a heading or a total, which a study may lack.
    has_letters = any(column.column for column in wanted.columns)
    given: dict[int, ColumnMapping] = {}
    for column, at in zip(wanted.columns, places(table.columns, wanted), strict=True):
        if at is not None:
            given[at] = column
        elif table.layout == "rows" and column.role in _NEEDED and (column.column or not has_letters):
            name = f'"{column.header}"' if column.header else column.column
            raise UnreadableFileError(
                f"{table.place or 'the table'} has no column {name}, which the mapping reads as "
                f"{column.role}. Correct the header in one of them, or take it out of the mapping."
            )
    if wanted.holds == "scenarios" and _STARTING.isdisjoint(column.role for column in given.values()):
        raise UnreadableFileError(
            f"the mapping finds no initiating frequency on {table.place or 'this sheet'}. Give its column "
            'the role "initiating_frequency", and check the spelling of its header.'
        )
    return given


def _plan(table: Table, wanted: TableMapping, given: dict[int, ColumnMapping] | None = None) -> Plan:
    given = _placed(table, wanted) if given is None else given
    # What the mapping leaves out (groups, notations, units) follows from the columns' order and values.
    drafts = blank_drafts(table)
    for at, each in given.items():
        drafts[at].settle(each.role, "the mapping says so", firm=True)
    if wanted.holds == "scenarios":
        assign_groups(drafts)
    assign_notations(drafts)
    assign_details(drafts)
    highest = max(each.group or 0 for each in wanted.columns)
    columns = []
    for draft in drafts:
        found = draft.mapping()
        if (column := given.get(draft.at)) is None:
            columns.append(found.model_copy(update={"why": NOT_MAPPED}))
            continue
        settled: dict[str, object] = {"column": found.column, "header": found.header, "why": found.why}
        settled |= {"notation": column.notation or found.notation, "unit": column.unit or found.unit}
        if (
            column.group is None
            and not column.shared
            and table.layout != "blocks"
            and draft.group
            and not (highest and column.role in ("justification", "notes"))
        ):
            settled["group"] = highest + draft.group
        if not column.name and not found.header and column.role.endswith("_value"):
            settled["name"] = (
                f"Column {found.column}" if found.column else f"Cell {column.cell}" if column.cell else None
            )
        columns.append(column.model_copy(update=settled))
    return Plan(
        table,
        wanted.holds,
        columns,
        set(given),
        wanted if wanted.is_marked or table.layout == "blocks" else None,
    )
