"""Whether a line of a block heads the columns under it."""

from collections.abc import Sequence

from lopa_rules.importing.layouts.lines import (
    MEASURES,
    OUTCOMES,
    Line,
    is_counter,
    is_figure,
    parted,
    reads_as_label,
    span,
)
from lopa_rules.importing.values.answers import is_empty, is_tick
from lopa_rules.importing.values.headers import sense

LISTS = {"layer", "modifier", "not_credited", "recommendation", "proposed", "cause", "target", "mitigated"}
HEADING = MEASURES | LISTS | OUTCOMES | {"description", "named_modifier", "running", "existing", "layer_kind"}
_PLAIN = MEASURES | {"description", "existing", "running", "question", "layer", "modifier", "cause"}


def is_heading_row(line: Line, below: Sequence[Line]) -> bool:
    """Labels over columns, with a figure somewhere under one of them."""
    cells = [cell for cell in line.own if not (is_counter(cell) and cell is line.cells[0])]
    if not cells or any(
        (is_figure(cell) and not is_counter(cell))
        or ((is_empty(cell) and len(cell.text) > 3) or cell.text.lower() in ("n/a", "nil"))
        for cell in cells
    ):
        return False
    if any("success" in sense(cell.text).concepts and len(cell.text) < 10 for cell in cells):
        return False  # the forks of an event tree
    if "justification" in sense(cells[0].text).concepts:
        return False
    counted = [cell.text for cell in cells if cell.quantity]
    if counted != [str(number) for number in range(1, len(counted) + 1)] or len(counted) == 1:
        return False
    if len(cells) > 1 and all(
        len(span(cell)) > 1
        and cell.text.split()[0].isupper()
        and sense(cell.text).concepts & HEADING
        and len(cell.text) < 45
        for cell in cells
    ):
        return True
    figures = {
        c.column for each in below for c in each.cells[len(each.cells) > 1 :] if is_figure(c) or is_tick(c)
    }
    figures |= {
        each.cells[0].column
        for each in below[:3]
        if is_figure(each.cells[0]) and not is_counter(each.cells[0])
    }
    is_indented = bool(below) and cells[0].column > below[0].cells[0].column
    values = cells if is_indented or len(cells) > 2 else cells[1:]
    labels = [sense(text).concepts for c in values if reads_as_label(text := parted(c)[0] or c.text)]
    over = [sense(parted(c)[0] or c.text).concepts for c in values if not figures.isdisjoint(span(c))]
    if len(values) == 1 or (len(cells) == 2 and not is_indented):
        is_prose = any(map(str.isdigit, values[0].text[:-1].replace("1/", "")))
        return (
            bool(labels and over)
            and not is_prose
            and labels[0] <= _PLAIN | OUTCOMES
            and bool(labels[0] & MEASURES or is_indented)
        )
    is_title_block = (
        sum(c.text.endswith(":") or bool(parted(c)[0] and ":" in c.text) for c in cells) > len(cells) / 2
    )
    is_named = any(
        said & (HEADING if len(cells) > 3 else MEASURES | OUTCOMES) for said in over if said in labels
    )
    # On a line with a case in each column, the same words recur and no measure is named.
    is_named &= any(said & MEASURES for said in labels) or len({c.text for c in values}) > 0.7 * len(values)
    return is_named and len(labels) >= max(2, min(0.5 * len(values), 4)) and not is_title_block
