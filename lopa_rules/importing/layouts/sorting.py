"""The rows under a header sorted by their shape, where words alone would mistake a banner or a layer."""

from dataclasses import replace

from lopa_rules.importing.layouts.captions import Spot, captioned
from lopa_rules.importing.layouts.labels import Pair, without_count
from lopa_rules.importing.layouts.lines import OUTCOMES, Line, is_figure, reads_as_label, span
from lopa_rules.importing.layouts.rows import BANNER, Body, row_tables
from lopa_rules.importing.layouts.tables import Table, combined
from lopa_rules.importing.values.cells import Cell, filled
from lopa_rules.importing.values.headers import sense
from lopa_rules.study.scenario_facts import category_of


class _ByShape(Body):
    def take(self, row: list[Cell]) -> None:
        cells = filled(row)
        own = [cell for cell in cells if cell.row == max(other.row for other in cells)]
        if len(own) > 1 and self._is_banner(own):
            spots = [each for each in captioned([Line(own[0].row, own[1:])]) if isinstance(each, Spot)]
            self._state = "heading"
            self.fresh_heading |= [Pair(BANNER, own[0]), *(pair for spot in spots for pair in _pairs(spot))]
            self.loose.append(row)
        elif self._state == "data" and not self._after_blank and self._goes_on(own):
            self._take_data(row, is_spanned=any(len(span(cell)) > 1 for cell in own))
        else:
            super().take(row)
        self._after_blank = not cells

    def _is_banner(self, own: list[Cell]) -> bool:
        """Words across several of the header's columns, with a labelled figure or two."""
        across = {self.columns[at].header for at in span(own[0])}
        is_title = (
            len(own[0].text) > 12
            and not sense(own[0].text[:24]).concepts & OUTCOMES
            and not is_figure(own[0])
        )
        is_labelled = any("target" in sense(cell.text).concepts for cell in own[1:-1])
        return is_title and len(across) > 2 and len(own) <= 6 and is_labelled

    def _goes_on(self, own: list[Cell]) -> bool:
        """Right of the margin, words and numbers in the same columns as on the row above."""
        above = self.blocks[-1].rows[-1]
        is_result = any(
            reads_as_label(cell.text) and sense(cell.text).concepts & OUTCOMES for cell in own[:1]
        )
        is_alike = all(
            is_figure(cell) == is_figure(above[cell.column]) or len(above[cell.column].text) < 4
            for cell in own[:1]
        ) and all(len(span(cell)) == len(span(above[cell.column])) for cell in own if above[cell.column])
        return (
            len(own) > 1
            and own[0].column > self._first + 1
            and any(map(is_figure, own))
            and is_alike
            and not is_result
        )


def _pairs(spot: Spot) -> list[Pair]:
    """Banners may word their target differently, by its category."""
    if "target" not in sense(spot.label).concepts:
        return [Pair(without_count(spot.label), spot.cell)] * bool(spot.label)
    category = category_of(spot.label, initials=False) or ""
    return [Pair("Target frequency", spot.cell), Pair("Category", spot.cell.holding(category or "-"))]


def sorted_by_shape(table: Table) -> Table | None:
    """None if that makes no difference."""
    if "continued" in table.steps:
        return None
    grid = [column.header for column in table.columns if column.letter]
    found = [
        own
        for sheet in table.sheets
        for own in row_tables(sheet, body_of=_ByShape)
        if {column.header for column in own.columns if column.letter} - {""} == set(grid) - {""}
    ]
    whole = combined(found) if found else table
    return replace(whole, steps=("sorted",)) if len(whole.rows) != len(table.rows) else None
