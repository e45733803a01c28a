"""The ways to cut sheets into blocks: by their captions, turned, or by their formulas."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from lopa_rules.importing.layouts.blocks import Cut, Page, tables_of
from lopa_rules.importing.layouts.lines import is_counter, reads_as_label, span
from lopa_rules.importing.layouts.products import cut_by_formulas
from lopa_rules.importing.layouts.starts import family, guesses
from lopa_rules.importing.layouts.strips import turned
from lopa_rules.importing.layouts.tables import Step, Table
from lopa_rules.importing.values.cells import Sheet

_LONGEST_PARTED, _MOST_FIGURES = 400, 90


@dataclass
class _Pool:
    """Blocks on one template, which all bear on what a label means."""

    kind: object
    labels: set[str]
    blocks: Cut
    sheets: set[Sheet]


def block_tables(
    sheets: Sequence[Sheet], workbook: Sequence[Sheet], steps: tuple[Step, ...] = ()
) -> Iterator[Table]:
    by_name = {sheet.name: sheet for sheet in workbook}
    pools: list[_Pool] = []
    for sheet in sheets:
        for kind, cut in _cuts(sheet, by_name, steps):
            blocks = [
                (start, block)
                for start, block in cut
                if 1 < sum(part is None for _, part in block) <= _MOST_FIGURES
            ]
            named = (label for _, block in blocks[:20] for (label, _, _), _ in block if reads_as_label(label))
            labels = {label.partition(" / ")[0] for label in named}
            alike = (p for p in pools if len(labels & p.labels) >= 0.4 * max(len(labels), len(p.labels)))
            if blocks and (
                pool := next((p for p in alike if p.kind == kind and sheet not in p.sheets), None)
            ):
                pool.blocks += blocks
                pool.sheets.add(sheet)
            elif blocks:
                pools.append(_Pool(kind, labels, blocks, {sheet}))
    return (table for pool in pools for table in tables_of(pool.blocks, steps))


def _cuts(sheet: Sheet, others: Mapping[str, Sheet], steps: tuple[Step, ...]) -> Iterator[tuple[object, Cut]]:
    if "formulas" in steps:
        yield None, cut_by_formulas(Page(sheet, others))
        return
    if "turned" in steps:
        pages = [Page(own.sheet, {}, origins=own.origins)] if (own := turned(sheet)) else []
    else:
        pages = _pages(Page(sheet, others))
    for page in pages:
        for starts in guesses(page):
            yield (page.columns.start, set(map(family, starts))), page.blocks(starts)


def _pages(whole: Page) -> list[Page]:
    """Where one blank column parts the sheet, such as a form from a list of typical values, each side too."""
    figures = [
        cell.column
        for line in whole.lines
        for cell in line.own
        if (cell.quantity and not is_counter(cell))
        or (isinstance(cell.value, float) and cell is not line.cells[0])
    ]
    used = {at for line in whole.lines if len(line.cells) > 1 for cell in line.own for at in span(cell)}
    between = range(min(figures, default=0), max(figures, default=0))
    gaps = [at for at in between if at not in used and at + 1 in used]
    if len(gaps) != 1 or len(whole.lines) > _LONGEST_PARTED:
        return [whole]
    return [
        whole,
        *(Page(whole.sheet, whole.others, side) for side in (range(gaps[0]), range(gaps[0], 1 << 14))),
    ]
