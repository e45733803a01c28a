"""A form for each scenario. Each labelled place becomes a column, and each form a few rows."""

from collections import Counter
from collections.abc import Iterable

from lopa_rules.importing.layouts.labelled import Line, runs
from lopa_rules.importing.layouts.labels import inline_pairs, is_label
from lopa_rules.importing.layouts.tables import Column, Table, combined
from lopa_rules.importing.values.answers import is_empty
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet, column_letter
from lopa_rules.importing.values.headers import NO_WORDING, wording
from lopa_rules.study.layer_facts import layer_facts
from lopa_rules.study.tags import read_tags

_MEASURES = {"pfd", "probability", "rrf", "credit", "frequency"}
_ATTRIBUTES = _MEASURES | {"description", "type", "tag", "per_year", "justification", "severity", "category"}
_SUMMING = {"total", "mitigated", "unmitigated", "target", "required"}
_LISTS = {"layer", "modifier"}


def form_table(sheet: Sheet, index: int) -> Table:
    return combined([_Form(sheet, lines).table() for lines in runs(sheet, index)])


class _Form:
    def __init__(self, sheet: Sheet, lines: list[Line]) -> None:
        self._sheet = sheet
        self._cells: dict[Column, dict[int, Cell]] = {}
        self._headings: dict[int, str] = {}
        self._seen: Counter[tuple[str, str]] = Counter()
        self._section = self._label = ""
        self._depth = 0
        above = NO_CELL
        for line, below in zip(lines, [*lines[1:], None], strict=False):
            if line.section != self._section:
                self._section, self._headings, self._label = line.section, {}, ""
            if _is_heading_row(line) or (below and _heads_items(line, below)):
                self._take_headings(line)
            else:
                self._take(line, continues=not line.label or line.label is above)
            above = line.label

    def table(self) -> Table:
        depth = 1 + max((row for cells in self._cells.values() for row in cells), default=0)
        rows = [[cells.get(row, NO_CELL) for cells in self._cells.values()] for row in range(depth)]
        return Table("forms", [self._sheet], list(self._cells), rows, [0])

    def _take_headings(self, line: Line) -> None:
        cells = [cell for cell in (line.label, *line.values) if is_label(cell) or not _is_heading_row(line)]
        self._headings, self._label = {cell.column: _tidy(cell.text) for cell in cells}, ""

    def _take(self, line: Line, *, continues: bool) -> None:
        values = line.values
        if inline := [] if continues else inline_pairs(line.label, any_label=True):
            if values and values[0].quantity:  # "Enabling condition: in start-up | 0.1"
                self._begin(inline[0].label)
                self._put_values([inline[0].value, *values])
            else:
                self._label = ""
                self._put_pairs(inline, "")
                self._put_values(values)
        elif not continues and self._is_listed(line):
            self._depth = self._depth + 1 if self._label == "…" else 0
            self._label = "…"
            self._put_values([line.label, *values])
        else:
            if not continues:
                self._begin(_tidy(line.label.text))
            elif len(values) > 1 and is_label(values[0]) and wording(values[0].text).concepts & _SUMMING:
                self._begin(_tidy(values[0].text))
                values = values[1:]
            elif not _has_own_label(values):
                self._depth += 1
            self._put_values(values)

    def _is_listed(self, line: Line) -> bool:
        """Whether the line is an item of a small table inside the form, and not a label of the form."""
        about = wording(f"{self._section} {self._headings.get(line.label.column, '')}").concepts
        in_list = bool(about & _LISTS) or (line.label.column in self._headings and len(line.label.text) < 3)
        has_heading = line.label.column in self._headings or len(line.label.text) < 3
        # Where the items have labels such as "Layer 2", a line with a lone number is not one of them.
        ends_list = bool(wording(self._label).ordinal) and len(line.values) == 1
        return in_list and has_heading and bool(line.values) and not is_label(line.label) and not ends_list

    def _begin(self, label: str) -> None:
        self._label, self._depth = label, 0
        self._seen[self._section, label] += 1

    def _put_values(self, values: list[Cell]) -> None:
        at = 0
        while at < len(values):
            cell = values[at]
            follower = values[at + 1] if at + 1 < len(values) else None
            is_free = cell.column not in self._headings or (
                self._label != "…" and is_label(cell) and bool(follower and at)
            )
            if (
                (at or not self._label)
                and is_free
                and (inline := inline_pairs(cell, any_label=not self._label))
            ):
                self._put_pairs(inline, self._label)
            elif (
                follower and is_free and is_label(cell) and (at or not self._label or _has_own_label(values))
            ):
                self._put_pairs([(_tidy(cell.text), follower)], self._label)
                at += 1
            elif self._label:
                heading = self._headings.get(cell.column, "")
                label, group = (
                    (heading, self._section) if self._label == "…" else (self._label, self._group(heading))
                )
                occurrence = max(0, self._seen[self._section, self._label] - 1)
                column = Column(column_letter(cell.column), label, group, occurrence=occurrence)
                self._cells.setdefault(column, {})[self._depth] = cell
            at += 1

    def _group(self, heading: str) -> str:
        return " / ".join(filter(None, (self._section, heading)))

    def _put_pairs(self, found: Iterable[tuple[str, Cell]], owner: str) -> None:
        for label, cell in found:
            is_attribute = wording(label).concepts <= _ATTRIBUTES
            group = " / ".join(filter(None, (self._section, owner * is_attribute)))
            self._seen[group, label] += 1
            self._cells[Column("", label, group, occurrence=self._seen[group, label] - 1)] = {0: cell}


def _tidy(text: str) -> str:
    """A label without the "(per year)" that one form has and the next leaves out."""
    label = " ".join(text.split()).rstrip(":")
    stem, _, unit = label.rpartition(" (")
    return stem if wording(unit).concepts == {"per_year"} and "frequency" in wording(stem).concepts else label


def _has_own_label(values: list[Cell]) -> bool:
    """ "IPL 1 | PFD | 0.1": the first value is a second label."""
    said = wording(values[0].text) if len(values) > 1 else NO_WORDING
    return said.is_label and said.coverage == 1 and said.concepts <= _ATTRIBUTES


def _heads_items(line: Line, below: Line) -> bool:
    """Whatever its other words: "Layers" and a few short texts, over a layer and its number."""
    said = wording(line.label.text)
    if "layer" not in said.concepts or said.ordinal or not below.label or is_label(below.label):
        return False
    is_terse = all(len(c.text) < 30 and not any(map(str.isdigit, c.text)) for c in line.values)
    columns = {cell.column for cell in line.values if not is_empty(cell)}
    is_layer = layer_facts(below.label.text).kind != "other" or bool(read_tags(below.label.text))
    has_number = any(cell.quantity and cell.column in columns for cell in below.values)
    return is_terse and has_number and is_layer


def _is_heading_row(line: Line) -> bool:
    """Headings for the lines below: Description, Probability, Frequency."""
    if any(cell.quantity or is_empty(cell) or len(cell.text) > 45 for cell in line.values):
        return False
    labels = [wording(cell.text).concepts for cell in line.values if is_label(cell)]
    if len(labels) < (0.5 if "layer" in line.concepts else 0.6) * len(line.values) or not any(
        concepts & _MEASURES for concepts in labels
    ):
        return False
    return len(labels) > 1 or labels[0] <= _MEASURES
