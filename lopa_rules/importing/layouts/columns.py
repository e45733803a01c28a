"""Sheets that run the other way: a column for each scenario, labels down the side."""

from lopa_rules.importing.layouts.labelled import Line, runs
from lopa_rules.importing.layouts.labels import inline_pairs, is_label, legend, look_up
from lopa_rules.importing.layouts.tables import Column, Table, combined, numbered
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet
from lopa_rules.importing.values.headers import wording
from lopa_rules.study.lexicons import lexicon


def column_table(sheet: Sheet, index: int, *, named: bool = True) -> Table | None:
    """`named` asks for a line whose label is known to mean the cause."""
    tables = [
        _transposed(sheet, lines, places)
        for lines in runs(sheet, index)
        if (places := _scenario_columns(sheet, lines, named))
    ]
    return combined(tables) if tables else None


def _scenario_columns(sheet: Sheet, lines: list[Line], named: bool) -> list[int]:
    """The columns in which one line has a cause and another a number."""
    numbers = {cell.column for line in lines for cell in line.values if cell.quantity and cell.quantity.shown}
    best: list[int] = []
    for line, below in zip(lines, [*lines[1:], lines[-1]], strict=True):
        said = line.concepts | wording(line.section).concepts
        if line.values and (said & {"cause", "scenario"} or not named or _lists_causes(line, below)):
            row = sheet.rows[line.values[0].row]
            own = [at for at in sorted(numbers) if row[at] and row[at] is not line.label]
            texts = [cell for cell in line.values if not cell.quantity and cell.column in own]
            if len(texts) > 1 and not any(
                _is_second_label(cell) for cell in line.values if own[0] < cell.column < own[-1]
            ):
                best = max(best, [at for at in own if not _is_total(lines, at)], key=len)
    is_grid = any(sum(bool(c.quantity) and c.column in best for c in line.values) > 1 for line in lines)
    return best if is_grid else []


def _lists_causes(line: Line, below: Line) -> bool:
    """Whatever its label: nothing but sentences, over their frequencies or about something that fails."""
    texts = [cell.text for cell in line.values]
    if len(texts) < 2 or min(map(len, texts)) < 16 or line.concepts & {"layer", "layer_kind", "modifier"}:
        return False
    if below.concepts & {"frequency", "per_year"} and len(below.values) == len(texts):
        return True
    said = ({hit.label for hit in lexicon("cause").scan(text)} for text in texts)
    return sum(bool(labels & {"fails", "human_error"}) for labels in said) >= len(texts) / 2


def _is_second_label(cell: Cell) -> bool:
    """On a form, a line may hold several labels, each with its value."""
    said = wording(cell.text)
    return (
        said.coverage == 1
        and not said.ordinal
        and bool(said.concepts & {"frequency", "unrelated", "severity", "node", "type"})
    )


def _is_total(lines: list[Line], column: int) -> bool:
    top = next(cell for line in lines for cell in line.values if cell.column == column)
    return is_label(top) and "total" in wording(top.text).concepts


def _transposed(sheet: Sheet, lines: list[Line], places: list[int]) -> Table:
    keys = legend(sheet.rows[line.label.row] for line in lines if line.label and len(line.values) < 3)
    found: list[tuple[Column, list[Cell]]] = []
    in_grid = after_total = False
    label = ""
    for line in lines:
        found += (
            (Column("", name), [cell] * len(places))
            for name, cell in inline_pairs(line.label)
            if not line.values
        )
        if not line.values:
            continue
        row = sheet.rows[line.values[0].row]
        cells = [NO_CELL if row[at] is line.label else row[at] for at in places]
        before = [cell for cell in line.values if cell.column < places[0] and cell is not cells[0]]
        after = [cell for cell in line.values if cell.column > places[-1] and cell.quantity]
        label = " ".join(line.label.text.split()).rstrip(":") or (label if in_grid else "")
        name = " ".join([label, *(cell.text for cell in before if any(cells) or cell is not line.values[-1])])
        in_grid |= sum(map(bool, cells)) > 1 and len(line.values) > 1
        is_single = sum(map(bool, {id(cell): cell for cell in cells}.values())) <= 1
        after_total |= in_grid and is_single and "total" in line.concepts and "pfd" not in line.concepts
        if is_single and (not in_grid or after_total):  # said once, of all the causes
            cells = [next((cell for cell in cells if cell), line.values[-1])] * len(places)
        elif after and _is_total(lines, after[0].column) and "mitigated" in line.concepts:
            found.append((Column("", "Total"), [after[0]] * len(places)))
        explained = " ".join(c.text for c in look_up(keys, label) if c.row != row[0].row and not c.quantity)
        found.append((Column("", name, line.section if in_grid else "", explained), cells))
    rows = [list(row) for row in zip(*(cells for _, cells in found), strict=True)]
    return Table(
        "columns",
        [sheet],
        numbered(column for column, _ in found),
        rows,
        list(range(len(rows))),
        keys={sheet: keys},
    )
