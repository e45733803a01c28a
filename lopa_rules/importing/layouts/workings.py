"""The sums that a sheet's formulas work out: each with its factors, its results and its target."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from lopa_rules.importing.layouts.lines import is_figure
from lopa_rules.importing.values.cells import Cell, Sheet, filled
from lopa_rules.importing.values.formulas import operands

_LOOKS_UP = re.compile(r"LOOKUP|INDEX|MATCH|SUMIF|COUNT|LOG", re.I)
_MULTIPLIES = re.compile(r"[*/]|PRODUCT", re.I)
_COMPARES = re.compile(r"[<>/-]")
_OTHER_BRANCH = re.compile(r"=*1-\$?[A-Z]+\$?\d+$")
_DEEPEST, _MOST_FORMULAS, _MOST_FACTORS = 14, 3000, 30


@dataclass
class Working:
    factors: list[Cell]
    """In the order of the formula."""
    results: list[Cell]
    beside: list[Cell] = field(default_factory=list)
    """Totals and ratios."""
    targets: list[Cell] = field(default_factory=list)


class _Formulas:
    def __init__(self, others: Mapping[str, Sheet]) -> None:
        self._others = others
        self._factors: dict[int, list[Cell]] = {}

    def inputs(self, cell: Cell) -> list[Cell]:
        return [other for other in operands(cell, self._others) if is_figure(other) and other is not cell]

    def factors(self, cell: Cell, depth: int = 0) -> list[Cell]:
        """The typed numbers behind it. A look-up, or tasks times their errors, counts as typed."""
        if id(cell) not in self._factors:
            self._factors[id(cell)] = [cell]
            formula = cell.marks.formula
            inputs = self.inputs(cell) if depth < _DEEPEST and not _LOOKS_UP.search(formula) else []
            found = filled(factor for each in inputs for factor in self.factors(each, depth + 1))
            sizes = sorted(factor.quantity.shown for factor in found if factor.quantity)
            is_rate = len(sizes) == len(inputs) == 2 and sizes[0] < 1 < sizes[1] and "*" in formula
            is_from_afar = len(found) == 1 and found[0].sheet is not cell.sheet
            if found and not (is_rate or is_from_afar or _OTHER_BRANCH.match(formula)):
                self._factors[id(cell)] = found[:_MOST_FACTORS]
        return self._factors[id(cell)]

    def terms(self, cell: Cell) -> list[Cell]:
        """The products that it adds up, or else itself."""
        inputs = self.inputs(cell)
        is_sum = not _MULTIPLIES.search(cell.marks.formula) and any(map(self.is_product, inputs))
        return (
            [term for each in inputs for term in ([each] if len(inputs) > 1 else self.terms(each))]
            if is_sum
            else [cell]
        )

    def is_product(self, cell: Cell) -> bool:
        return bool(_MULTIPLIES.search(cell.marks.formula)) and len(self.factors(cell)) > 1

    def comparison(self, cell: Cell) -> tuple[Cell, Cell] | None:
        """The result and the target that it holds against each other."""
        inputs = self.inputs(cell) if _COMPARES.search(cell.marks.formula) else []
        if len(inputs) != 2 or not all(each.quantity for each in inputs):
            return None
        target, result = sorted(inputs, key=lambda each: (len(self.factors(each)), -inputs.index(each)))
        is_test = "<" in cell.marks.formula or ">" in cell.marks.formula or "-" in cell.marks.formula
        is_remote = (
            bool(target.quantity) and not 0.005 < abs(target.quantity.shown if target.quantity else 0) < 5000
        )
        return (result, target) if len(self.factors(target)) == 1 and (is_test or is_remote) else None


def workings(sheet: Sheet, others: Mapping[str, Sheet]) -> list[Working]:
    """A result that was typed over has no factors."""
    cells = filled(cell for row in sheet.rows for cell in row if cell.marks.formula)
    if len(cells) > _MOST_FORMULAS:
        return []
    formulas = _Formulas(others)
    judged: dict[int, Working] = {}
    judging: set[int] = set()
    for cell in cells:
        if compared := formulas.comparison(cell):
            judging.add(id(cell))
            for term in formulas.terms(compared[0]):
                own = judged.setdefault(
                    id(term), Working(formulas.factors(term) * bool(term.marks.formula), [term])
                )
                own.beside += [cell, compared[0]]
                own.targets.append(compared[1])
    ratios = judging | {
        id(cell) for cell in cells if any(id(each) in judging for each in formulas.inputs(cell))
    }
    products = [
        cell for cell in cells if id(cell) not in ratios and cell.quantity and formulas.is_product(cell)
    ]
    used = {id(each) for cell in products for each in formulas.inputs(cell)}
    last = [Working(formulas.factors(c), [c]) for c in products if id(c) not in used and id(c) not in judged]
    return list(_merged([own for own in judged.values() if id(own.results[0]) not in ratios], last))


def _merged(judged: list[Working], others: list[Working]) -> Iterator[Working]:
    """Those with one first factor are one scenario: the branches of a tree, or before and after a change."""
    alike: defaultdict[int, list[Working]] = defaultdict(list)
    for own in judged + others:
        alike[id((own.factors or own.results)[0])].append(own)
    for every in alike.values():
        kept = [own for own in every if own.targets]
        kept = kept or [
            min(
                every,
                key=lambda own: (
                    sum(bool(_OTHER_BRANCH.match(f.marks.formula)) for f in own.factors),
                    -len(own.factors),
                ),
            )
        ]
        yield Working(
            *(
                filled(cell for own in kept for cell in getattr(own, part))
                for part in ("factors", "results", "beside", "targets")
            )
        )
