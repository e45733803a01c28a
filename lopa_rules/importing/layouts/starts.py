"""Which figures of a page could be its initiating frequencies."""

from collections import defaultdict
from itertools import pairwise, takewhile
from statistics import mean

from lopa_rules.importing.layouts.blocks import Page
from lopa_rules.importing.layouts.captions import Spot
from lopa_rules.importing.layouts.labels import without_count
from lopa_rules.importing.layouts.lines import (
    OUTCOMES,
    is_figure,
    reads_as_label,
    tidy,
)
from lopa_rules.importing.layouts.rates import CREDITS, RATES, as_start
from lopa_rules.importing.values.cells import Cell
from lopa_rules.importing.values.headers import sense

_MOST_GUESSES = 3


def guesses(page: Page) -> list[list[Spot]]:
    """Sets of figures that could be the initiating frequencies, the likeliest first."""
    families: defaultdict[object, list[tuple[float, Spot]]] = defaultdict(list)
    best = max(map(as_start, page.spots), default=0)
    for spot in page.spots:
        if (score := as_start(spot)) >= max(1.5, best - 3.5):
            families[family(spot)].append((score, spot))
    ranked = sorted(families.values(), key=lambda own: -mean(score for score, _ in own))
    found = [[spot for _, spot in own] for own in ranked[:_MOST_GUESSES]]
    likely = [spot for spot in page.spots if spot.is_first and as_start(spot) >= max(3, best - 2)]
    found += [*(_completed(page, own) for own in found[:2]), likely]
    guesses = list({tuple(map(id, own)): own for own in found if own}.values())
    across = _side_by_side(page)
    taken = {id(spot.cell) for own in across for spot in own}
    return across + [own for own in guesses if not taken.issuperset(id(spot.cell) for spot in own)]


def _completed(page: Page, spots: list[Spot]) -> list[Spot]:
    """With the figures that stand in their column under the same label, or else the same heading."""

    shared = (
        {spots[0].label.partition(" / ")[0]}
        if len({s.label.partition(" / ")[0] for s in spots}) == 1 < len(spots)
        else set()
    )

    def lead(spot: Spot) -> tuple[int, str]:
        label = spot.label.partition(" / ")[0]
        is_named = ("cause" in sense(label).concepts or label in shared) and reads_as_label(label)
        return spot.cell.column, without_count(label) if is_named else spot.heading.text

    leads, own = set(map(lead, spots)), set(map(id, spots))
    return [
        s
        for s in page.spots
        if id(s) in own
        or (lead(s) in leads and lead(s)[1] and (as_start(s) > 0 or (s.is_first and lead(s)[1] in shared)))
    ]


def _side_by_side(page: Page) -> list[list[Spot]]:
    """Lines with a frequency for each of several cases. Only the labels at their left are heard."""
    families: defaultdict[tuple[float, object], list[Spot]] = defaultdict(list)
    alone: defaultdict[object, list[Spot]] = defaultdict(list)
    above = ""
    others = {
        id(s.cell)
        for s in page.spots
        if not s.is_first
        and sense(s.label).is_label
        and sense(s.label).concepts & (OUTCOMES | CREDITS | {"running", "credit"}) - {"opportunities"}
    }
    for line in page.lines:
        labels = [
            tidy(c.text) for c in takewhile(lambda c: not is_figure(c) and len(c.text) < 60, line.cells[:3])
        ]
        labels = [
            text
            for at, text in enumerate(labels)
            if at == 0 or reads_as_label(text) or at == len(labels) - 1 < 2
        ]
        figures = [cell for cell in line.cells[1:] if is_figure(cell) and cell.row == line.row]
        spots = [Spot(cell, " / ".join(labels), above) for cell in figures]
        if len(spots) == 1:
            alone[without_count(spots[0].label)] += spots
        elif (
            spots
            and (score := as_start(spots[0])) >= 2
            and _are_evenly_spaced(figures)
            and id(figures[1]) not in others
        ):
            families[score, without_count(spots[0].label)] += spots
        is_aside = not figures or "justification" in sense(" ".join(labels)).concepts
        above = (above if "cause" in sense(above).concepts else " ".join(labels[:2])) if is_aside else ""
    best = sorted(families, key=lambda name: (-name[0], -len(families[name])))[:2]
    return [sorted(families[name] + alone[name[1]], key=lambda spot: spot.cell.row) for name in best]


def _are_evenly_spaced(cells: list[Cell]) -> bool:
    steps = [b.column - a.column for a, b in pairwise(cells)]
    return all(step % min(steps) == 0 for step in steps)


def family(spot: Spot) -> tuple[object, ...]:
    own, around = sense(spot.label).concepts, sense(spot.group).concepts
    said, lead = own | around, sense(spot.label.partition(" / ")[0]).concepts
    return (
        "cause" in said,
        bool(said & RATES),
        lead & ({"credit", "log", "running"} | CREDITS | OUTCOMES),
        "cause" in own if spot.is_first else None,
    )
