"""What the words around each cell of a block say of it: its label, heading, section and description."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from lopa_rules.importing.layouts.headings import HEADING, LISTS, is_heading_row
from lopa_rules.importing.layouts.lines import (
    MEASURES,
    OUTCOMES,
    Line,
    is_counter,
    is_figure,
    parted,
    reads_as_label,
    span,
    tidy,
)
from lopa_rules.importing.values.answers import is_empty, is_tick
from lopa_rules.importing.values.cells import NO_CELL, Cell
from lopa_rules.importing.values.headers import sense
from lopa_rules.importing.values.sums import mentions, worked

_BARE = MEASURES | {
    "layer",
    "cause",
    "existing",
    "modifier",
    "question",
    "description",
    "id",
    "per_task",
    "opportunities",
}
_NO_FIGURES = {"response_time", "id", "severity", "unrelated", "scenario", "node", "tag", "sil", "type"}
_OF_A_LAYER = {
    "tag", "type", "sil", "sensor", "logic_solver", "final_element", "independent", "effective", "auditable",
    "is_ipl", "response_time", "test_interval", "last_tested", "status", "justification",
}  # fmt: skip
_RATING = re.compile(r"SIL[ -]?\d|-|n/?a", re.I)
_OF_A_LINE = {"type", "description", "id", "question"}


class Said(NamedTuple):
    """A text, and what it is called."""

    label: str
    cell: Cell
    group: str = ""


@dataclass(eq=False)
class Spot:
    """A figure."""

    cell: Cell
    label: str = ""
    group: str = ""
    words: Said | None = None
    details: list[Said] = field(default_factory=list)
    is_first: bool = True
    """Whether it is the first that its label is for."""
    is_inline: bool = False
    heading: Cell = NO_CELL


def captioned(lines: Sequence[Line], *, inline: bool = False) -> list[Spot | Said]:
    """`inline` also takes the numbers inside sentences. Of those, a target is always taken."""
    reader = _Reader(inline)
    for at, line in enumerate(lines):
        reader.take(line, lines[at + 1 : at + 14])
    return reader.finished()


class _Reader:
    def __init__(self, inline: bool) -> None:
        self._inline = inline
        self._found: list[Spot | Said] = []
        self._headings: dict[int, list[Cell]] = {}
        self._heading_row = self._section_row = -99
        self._is_local = False
        self._section = ""
        self._lead: Cell = NO_CELL
        """The label of a list, which the lines indented under it share."""
        self._waiting: list[tuple[Line, list[Said]]] = []
        """Lines of words since the last figure."""
        self._above = Line(-9, [])
        self._last: Spot | None = None

    def finished(self) -> list[Spot | Said]:
        self._flush()
        return self._found

    def take(self, line: Line, below: Sequence[Line]) -> None:
        if line.row > self._above.row + 1:
            self._lead = NO_CELL
        if is_heading_row(line, below):
            self._flush()
            self._take_headings(line)
        elif any(self._is_spot(line, cell) for cell in line.cells):
            self._take_figures(line)
        else:
            self._take_words(line, below)
        self._above = line

    def _take_headings(self, line: Line) -> None:
        cells = [cell for cell in line.own if not (is_counter(cell) and cell is line.cells[0])]
        # "Protection layers | PFD" opens a list inside a form, whose other headings still hold.
        opens_list = (
            len(cells) == 2
            and bool(sense(cells[0].text).concepts & LISTS)
            and line.row <= self._above.row + 1
        )
        if opens_list:
            self._headings = {
                column: own for column, own in self._headings.items() if column not in span(cells[1])
            }
        elif line.row > self._heading_row + 1:
            self._headings = {}
        for cell in cells[1:] if opens_list else line.own:
            label, words = parted(cell)
            if cell.text[0] in "☒☑":
                self._found.append(Said("Severity", cell.holding(cell.text[1:])))
            elif words and sense(label).concepts & {"consequence", "severity"}:
                self._found.append(Said("Severity" if len(words.text) < 20 else label, words))
            elif words and sense(label).concepts.isdisjoint(HEADING):
                self._found.append(Said(label, words))
                continue  # "Date: 2 June" stands in the corner of a form.
            if sense(cell.text).concepts <= {"cause", "scenario", "id"} and sense(cell.text).ordinal:
                continue  # "Cause 2" names a column, and says nothing of its figures.
            for column in span(cell) if reads_as_label(label or cell.text) or len(cell.text) < 140 else ():
                self._headings.setdefault(column, []).append(cell)
        lead = next((cell for cell in line.own if not is_counter(cell)), NO_CELL)
        is_list = (
            sum(bool(sense(cell.text).concepts & MEASURES) for cell in line.own if cell is not lead) <= 2
        )
        if is_list and sense(lead.text).concepts & LISTS and len(line.own) < 8:
            self._section = (
                tidy(lead.text)
                if len(line.own) < 3 or (lead.column < 3 and not parted(lead)[0])
                else self._section
            )
        elif line.row > self._above.row + 1:
            self._section = ""
        # Headings that a section opens with, halfway down a form, end with it.
        self._is_local = self._section_row == self._above.row and any(
            isinstance(each, Spot) for each in self._found
        )
        self._heading_row, self._lead, self._last = line.row, NO_CELL, None

    def _heading(self, cell: Cell) -> str:
        return " / ".join(tidy(parted(over)[0] or over.text) for over in self._headings.get(cell.column, ()))

    def _is_spot(self, line: Line, cell: Cell) -> bool:
        if cell.row != line.row or not is_figure(cell):
            return False
        at = next(at for at, other in enumerate(line.cells) if other is cell)
        if at == 0 and is_counter(cell) and len(line.cells) > 1 and not is_figure(line.cells[1]):
            return bool(sense(self._heading(cell)).concepts & MEASURES)
        is_whole = not cell.quantity or (not cell.quantity.unit and cell.quantity.shown >= 1)
        said = sense(self._heading(cell)).concepts
        if at and reads_as_label(line.cells[at - 1].text) and not said & _NO_FIGURES:
            said = sense(line.cells[at - 1].text).concepts
        is_named = said & (MEASURES | OUTCOMES | {"cause", "layer_kind", "named_modifier", "modifier"}) or (
            "layer" in said and "id" not in said
        )
        return not (is_whole and said & _NO_FIGURES and not is_named)

    def _take_words(self, line: Line, below: Sequence[Line]) -> None:
        cells = [
            cell for cell in line.cells if not (cell is line.cells[0] and is_counter(cell) and line.cells[1:])
        ]
        if spots := [spot for cell in line.own for spot in self._inside(cell, cells)]:
            self._flush()
            self._found += spots
            self._last = spots[-1]
            if self._inline:
                return
        label = parted(cells[0])[0]
        if len(cells) == 1 and not label and self._is_section(cells[0], line):
            self._flush()
            self._section, self._last = tidy(cells[0].text), None
            self._section_row = line.row
            if self._is_local and len(span(cells[0])) > 2:
                self._headings = {}
            self._lead = NO_CELL
            self._found += [Said("", cells[0])] * (not reads_as_label(cells[0].text))
            return
        group = self._context(cells[0])
        self._waiting.append((line, [said._replace(group=group) for said in self._paired(cells)]))

    def _is_section(self, cell: Cell, line: Line) -> bool:
        """A heading, as against a value under its label, or one more line of a list."""
        if self._lead and cell.column > self._lead.column:
            return False
        is_under_label = self._section and line.row == self._above.row + 1 and len(self._above.cells) == 1
        return reads_as_label(cell.text) or (len(cell.text) < 110 and not is_under_label and (
            len(span(cell)) > 2 or line.row > self._above.row + 1
        ))  # fmt: skip

    def _context(self, first: Cell) -> str:
        """The section, or the label of the list that this line goes on with."""
        if self._lead and first.column > self._lead.column:
            return tidy(self._lead.text)
        self._lead = (
            first
            if sense(first.text).concepts & LISTS and len(first.text) < 60 and not parted(first)[0]
            else NO_CELL
        )
        is_title = (
            "goes_to_lopa" in sense(self._section).concepts
            or (self._section.isupper() and self._section.endswith("?"))
            or (any(map(str.isdigit, self._section[4:])) and len(self._section) > 30)
        )
        return self._section if not is_title and sense(self._section[:40]).coverage >= 0.4 else ""

    def _paired(self, cells: list[Cell]) -> Iterator[Said]:
        """Each text under its label, or else its heading."""
        label, is_answered = "", True
        for at, cell in enumerate(cells):
            own, words = parted(cell)
            heading = self._heading(cell)
            names_column = bool(sense(heading).concepts - _OF_A_LINE - MEASURES - {"unrelated"})
            has_value = at + 1 < len(cells) and not names_column
            if (
                words
                and is_answered
                and not (at == 0 and has_value and len(words.text) < 12 and not parted(cells[1])[0])
            ):
                yield Said(own, words)
            elif (
                has_value and len(cell.text) < 75 and (at == 0 or (reads_as_label(cell.text) and is_answered))
            ):
                label, is_answered = tidy(cell.text), False
            elif (at == 1 and has_value and len(cell.text) < 60 and cells[0].row < cell.row) or (
                at == 1 and has_value and len(span(cells[0])) == 1 and _is_merged_down(cells[0])
            ):
                label = f"{label} / {tidy(cell.text)}"
            else:
                is_labelled = label and not (names_column and (is_answered or not reads_as_label(label)))
                yield Said(label if is_labelled else heading, cell)
                is_answered = True

    def _take_figures(self, line: Line) -> None:
        cells = [
            c for c in line.cells if not (c is line.cells[0] and is_counter(c) and not self._is_spot(line, c))
        ]
        context = self._context(cells[0])
        places = [at for at, cell in enumerate(cells) if self._is_spot(line, cell)]
        spots: list[Spot] = []
        start, loose = (
            0,
            [Said(self._heading(line.cells[0]), line.cells[0])]
            * (len(cells) < len(line.cells) and bool(self._heading(line.cells[0]))),
        )
        for at in places:
            spot = Spot(cells[at], is_first=not spots)
            loose += self._name(
                spot,
                [
                    c
                    for c in cells[start:at]
                    if c.row == line.row or not (is_figure(c) or c.row == self._heading_row)
                ],
            )
            spot.is_first |= (
                reads_as_label(spot.label.partition(" / ")[0])
                and self._heading(cells[at - 1]) != spot.label
                and bool(sense(spot.label).concepts - MEASURES)
            )
            start = at + 1
            if start < len(cells) and self._is_unit(cells[start], cells[start + 1 : start + 2]):
                spot.label, start = f"{spot.label} ({tidy(cells[start].text)})".strip(), start + 1
            spots.append(spot)
        for spot in spots:
            self._place(spot, spots[0], context, is_alone=len(spots) == 1)
        self._flush()
        rest = cells[start:]
        is_paired = len(rest) > 1 and reads_as_label(rest[0].text)
        after = list(self._paired(rest)) if is_paired else [Said(self._heading(cell), cell) for cell in rest]
        spots[-1].details += (said for said in after if _is_detail(said))
        self._found += [*loose, *spots, *(said for said in after if not _is_detail(said))]
        self._last = spots[-1]

    def _is_unit(self, cell: Cell, after: list[Cell]) -> bool:
        said = sense(cell.text)
        if is_figure(cell) or len(cell.text) > 16 or said.coverage < 0.6 or not said.concepts:
            return False
        is_next_label = after and is_figure(after[0]) and not self._heading(cell)
        return said.concepts <= ({"per_year"} if is_next_label else MEASURES | {"per_task", "not_credited"})

    def _name(self, spot: Spot, texts: list[Cell]) -> list[Said]:
        """Sorts the texts to the left of a figure. Those that are not about it are given back."""
        loose: list[Said] = []
        last = max(
            (at for at, c in enumerate(texts) if reads_as_label(c.text) and sense(c.text).concepts - _BARE),
            default=0,
        )
        if (
            last >= 2
            and not self._heading(texts[last])
            and reads_as_label(texts[last - 2].text)
            and not reads_as_label(texts[last - 1].text)
        ):
            loose, texts = list(self._paired(texts[:last])), texts[last:]
        labels: list[str] = []
        prose: list[Said] = []
        for cell in texts:
            heading, (own, words) = self._heading(cell), parted(cell)
            said = sense(heading).concepts
            if (
                cell.column < 3
                and any(
                    c.text == cell.text and c.column == cell.column and c is not cell
                    for c in self._above.cells[:3]
                )
                and not reads_as_label(cell.text)
                and cell is not texts[-1]
            ):
                continue  # A long table repeats its scenario's id on each line.
            below = cell.sheet.at(cell.row + 1, cell.column)
            if (
                heading
                and below
                and below is not cell
                and is_figure(below)
                and not is_counter(below)
                and len(texts) == 1
                and reads_as_label(cell.text)
            ):
                continue  # It is the label of the figure under it.
            if (
                reads_as_label(cell.text)
                and sense(cell.text).concepts & OUTCOMES
                and not words
                and not said & {"recommendation", "verdict", "severity"}
            ):
                labels.append(tidy(cell.text))
            elif (said & _OF_A_LAYER - {"type"} and "description" not in said) or (
                said - _OF_A_LINE - LISTS - MEASURES - {"layer_kind", "named_modifier", "existing"}
                and not reads_as_label(cell.text)
            ):
                (spot.details if _is_detail(Said(heading, cell)) else loose).append(Said(heading, cell))
            elif is_empty(cell) or is_tick(cell):
                continue
            elif words:
                labels.append(own)
                prose.append(Said(heading, words))
            elif reads_as_label(cell.text) and (
                sense(cell.text).concepts & OUTCOMES
                or not (said & LISTS and "type" not in said and len(cell.text) > 20)
            ):
                labels.append(tidy(cell.text))
                spot.details += [Said(heading, cell)] * ("type" in said and bool(prose))
            else:
                prose.append(Said(heading, cell))
        if prose:
            loose += _describe(spot, prose, labels)
        elif len(labels) > 1 and not sense(labels[-1]).concepts <= _BARE | OUTCOMES:
            spot.words = Said("", next(cell for cell in reversed(texts) if tidy(cell.text) == labels[-1]))
        spot.label = " / ".join(labels)
        return loose

    def _place(self, spot: Spot, first: Spot, context: str, *, is_alone: bool) -> None:
        """Adds what stands above it: a heading, or the words that its own line lacks."""
        heading, around = self._heading(spot.cell), [context]
        if self._is_under_its_words(spot):
            spot.words = None
            self._take_from_above(spot, is_alone=is_alone)
        elif not spot.words and sense(spot.label).concepts <= _BARE:
            around += self._take_from_above(spot, is_alone=is_alone)
        for over in self._headings.get(spot.cell.column, ())[-1:]:
            spot.heading = over
            if (
                (words := parted(over)[1])
                and len(words.text) > 20
                and not (spot.words and len(spot.words.cell.text) > 16)
            ):
                spot.label = tidy(spot.words.cell.text) if spot.words else spot.label
                spot.words = Said("", words)
        if (
            spot.words
            and sense(spot.words.label).concepts
            & (LISTS - {"cause"} if reads_as_label(spot.label) else LISTS)
            and not sense(spot.label).concepts & OUTCOMES
        ):
            around.append(spot.words.label)
        if spot is not first and heading and not spot.words and sense(spot.label).concepts <= MEASURES:
            spot.label, heading = heading, ""
            around = (
                [first.label]
                if first.label
                and self._heading(first.cell) != first.label
                and first.cell.column
                and not sense(self._heading(first.cell)).concepts & {"cause"}
                else around
            )
        elif not spot.label:
            spot.label, heading = heading, ""
        if not spot.label and spot is not first and not spot.words:
            around.append(first.label)
        spot.group = " / ".join(dict.fromkeys(filter(None, (*around, heading))))

    def _is_under_its_words(self, spot: Spot) -> bool:
        """One label merged down beside a line of words and a line with their figure."""
        line = self._waiting[-1][0] if self._waiting else None
        if (
            line is None
            or line.row != spot.cell.row - 1
            or not _is_merged_down(line.cells[0])
            or line.cells[0].row != line.row
        ):
            return False
        is_over = any(c.column == spot.cell.column and not is_empty(c) for c in line.own[1:])
        return (
            is_over
            and (not spot.words or spot.words.cell is line.cells[0])
            and sense(spot.label).concepts.isdisjoint(OUTCOMES)
        )

    def _take_from_above(self, spot: Spot, *, is_alone: bool) -> list[str]:
        """Words right over it, or on the lines before, as in "IPL 1 | relief valve" over "PFD | 0.01"."""
        for back, (line, texts) in enumerate(reversed(self._waiting[-6:]), 1):
            over = [said for said in texts if spot.cell.column in span(said.cell)]
            chosen = over or (texts[-1:] if is_alone and spot.label else [])
            if not chosen or spot.cell.row - line.row > back + 1:
                break
            said = chosen[0]
            about = sense(said.label.rpartition(" / ")[2]).concepts
            if (
                about & {"consequence", "severity", "scenario", "node", "not_credited", "verdict"}
                and not about & {"cause", "layer"}
                and is_alone
            ):
                break
            texts.remove(said)
            is_rating = bool(_RATING.fullmatch(said.cell.text)) and back < len(self._waiting)
            if is_rating or (
                about & _OF_A_LAYER
                and "description" not in about
                and (back < len(self._waiting) or about - {"type", "layer"})
                and not (spot.words or reads_as_label(said.label) is False)
            ):
                spot.details.append(said)
                continue
            spot.words = said
            for _, earlier in self._waiting[-back - 2 : -back]:
                own = [
                    s
                    for s in earlier
                    if sense(s.label).ordinal == sense(said.label).ordinal != "" and _is_detail(s)
                ]
                spot.details += own
                earlier[:] = [s for s in earlier if s not in own]
            return [said.group, said.label] if said.label != self._heading(spot.cell) else []
        if not spot.label and self._above.row == spot.cell.row - 1 and self._above.row != self._heading_row:
            texts_over = [c for c in self._above.own if spot.cell.column in span(c) and not is_figure(c)]
            spot.words = Said("", texts_over[0]) if texts_over and not self._waiting else None
        return []

    def _flush(self) -> None:
        """What no figure took: a layer's details follow it, and the rest stands alone."""
        texts = [said for _, own in self._waiting for said in own]
        details = list(takewhile(lambda said: said.label and _is_detail(said), texts)) if self._last else []
        if self._last:
            self._last.details += details
        self._found += texts[len(details) :]
        self._waiting = []

    def _inside(self, cell: Cell, cells: list[Cell]) -> Iterator[Spot]:
        if not isinstance(cell.value, str) or not any(map(str.isdigit, cell.value)):
            return
        lead = tidy(cells[0].text) if cell is not cells[0] and len(cells[0].text) < 60 else ""
        every = mentions(cell.value, cell.sheet.decimal_comma)
        if self._inline and (done := worked(cell.value, cell.sheet.decimal_comma)):
            yield from self._terms(cell, lead) if not self._has_inline_factors() else ()
            named = " ".join(
                filter(
                    None,
                    (
                        lead,
                        cell.value.partition("=")[0][:60] * (cell.value.count("=") > 1 or ":" in cell.value),
                    ),
                )
            )
            if done.answer:
                yield Spot(
                    cell.holding(done.answer.typed), tidy(named) or "Result", self._section, is_inline=True
                )
            return
        for mention in every if self._inline or len(every) == 1 else ():
            words = cell.holding(mention.before.strip(" .;,(=:") or mention.after)
            own, rest = parted(words)
            label = " / ".join(filter(None, (lead, own)))
            if (
                "target" in sense(f"{label} {' '.join(mention.before.split()[-7:])}").concepts
                and "recommendation" not in sense(label).concepts
            ):
                said = Said("", words)
                yield Spot(cell.holding(mention.typed), "Target frequency", "", said, is_inline=True)
            elif self._inline:
                tail = " ".join(mention.before.split()[-2:])
                label = " / ".join(filter(None, (label, tail.strip(" (=:") * reads_as_label(tail))))
                yield Spot(
                    cell.holding(mention.typed),
                    label,
                    self._context(cells[0]),
                    Said("", rest or words),
                    is_inline=True,
                )

    def _has_inline_factors(self) -> bool:
        """Whether the sum only repeats what the lines above it have given."""
        recent = takewhile(
            lambda spot: not sense(spot.label).concepts & {"mitigated", "gap"},
            (s for s in reversed(self._found) if isinstance(s, Spot)),
        )
        return sum(spot.label != "Target frequency" for spot in recent) > 1

    def _terms(self, cell: Cell, lead: str) -> Iterator[Spot]:
        done = worked(cell.text, cell.sheet.decimal_comma)
        for at, term in enumerate(done.terms if done else ()):
            words = Said("", cell.holding(term.words)) if term.words else None
            yield Spot(
                cell.holding(term.typed),
                "Factor" if at else "Initiating frequency",
                "",
                words,
                is_first=not at,
                is_inline=True,
            )


def _is_detail(said: Said) -> bool:
    about = sense(said.label.rpartition(" / ")[2]).concepts
    return not said.label or (
        bool(about & _OF_A_LAYER)
        and not about
        & {"consequence", "scenario", "node", "required", "target", "severity", "recommendation"}
    )


def _is_merged_down(cell: Cell) -> bool:
    return cell.sheet.at(cell.row + 1, cell.column) is cell


def _describe(spot: Spot, prose: list[Said], labels: list[str]) -> list[Said]:
    """The longest is its description, and the short ones join its labels. The rest is given back."""
    spot.words = max(
        prose, key=lambda said: ("description" in sense(said.label).concepts, len(said.cell.text))
    )
    loose = []
    for said in (said for said in prose if said is not spot.words):
        is_short = len(said.cell.text) < 45 and not any(map(str.isdigit, said.cell.text[3:]))
        if is_short and not sense(said.label).concepts - _OF_A_LINE:
            labels.append(tidy(said.cell.text))
        else:
            loose.append(said)
    return loose
