"""Sheets with their labels down one side, cut into one run of lines for each form or block."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from lopa_rules.importing.layouts.labels import inline_pairs, is_label, without_count
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet, filled
from lopa_rules.importing.values.headers import wording

_TELLING = {
    "cause",
    "frequency",
    "consequence",
    "layer",
    "pfd",
    "target",
    "mitigated",
    "severity",
    "recommendation",
}


_MAY_BE_BLANK = {
    "pfd",
    "notes",
    "justification",
    "named_modifier",
    "type",
    "tag",
    "recommendation",
    "not_credited",
}


@dataclass
class Line:
    section: str
    label: Cell
    """Blank, or the same cell as on the line above, where the line continues that one."""
    values: list[Cell]
    heads: bool
    """Whether the line names its section."""

    @cached_property
    def concepts(self) -> frozenset[str]:
        return wording(self.label.text).concepts


def label_column(sheet: Sheet) -> int | None:
    """The column that holds a form's labels, if the sheet has one."""
    best, most = None, 3
    sample = sheet.rows[:150]
    if len(sheet.rows) > 2 * len(sample) and sum(map(_is_a_record, sample)) > 0.9 * len(sample):
        return None
    for index in range(min(6, len(sample[0]) if sample else 0)):
        labels = [wording(cell.text) for cell in filled(row[index] for row in sample) if is_label(cell)]
        concepts = {concept for label in labels for concept in label.concepts} & _TELLING
        if len(concepts) >= 3 and concepts & {"cause", "frequency"} and len(labels) > most:
            # Further right than the very next column, labels are the second on their lines.
            if best is not None and index > best + 1:
                break
            best, most = index, len(labels)
    return best


def _is_a_record(row: list[Cell]) -> bool:
    """Several numbers among several texts: a form has a few such lines, and a table little else."""
    is_number = [bool(cell.quantity) for cell in filled(row)]
    return 2 <= sum(is_number) <= len(is_number) - 2


def runs(sheet: Sheet, index: int) -> list[list[Line]]:
    """The sheet's lines, cut where its labels start over."""
    lines = _lines(sheet, index)
    names = [_name(line, above) for line, above in zip(lines, [None, *lines], strict=False)]
    counts = Counter(names)

    def repeats(concepts: set[str]) -> list[int]:
        return [
            counts[name] for name, line in zip(names, lines, strict=True) if name and line.concepts & concepts
        ]

    # Every form has one cause; where no label is known to mean that, it has one of each of the others.
    once_each = repeats({"cause"}) or repeats({"consequence", "severity", "target", "mitigated"}) or [1]
    forms = Counter(once_each).most_common(1)[0][0]
    if forms == 1:
        return [lines]
    opening = next(name for name in names if name and counts[name] == forms)
    starts = [at for at, name in enumerate(names) if name == opening]
    found = [lines[start:end] for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)]
    for run in found:  # the last heading of one form does not reach into the next
        for line in takewhile(lambda line: not line.heads, run):
            line.section = ""
    return found


def _name(line: Line, above: Line | None) -> str:
    if not line.label or (above and line.label is above.label):
        return ""
    inline = inline_pairs(line.label, any_label=True)
    text = inline[0].label if inline else line.label.text.split(" - ")[0]
    return without_count(text) if not line.values or inline else text


def _lines(sheet: Sheet, index: int) -> list[Line]:
    lines = []
    section = ""
    answered = {
        row[index].value for row in sheet.rows if any(c and c is not row[index] for c in row[index + 1 :])
    }
    for number, row in enumerate(sheet.rows):
        left = [cell for cell in filled(row[:index]) if cell is not row[index] and not cell.quantity]
        label, heads = row[index], bool(left)
        values = [cell for cell in filled(row[index + 1 :]) if cell is not label]
        if left and not label:
            label, section = left[-1], ""
        elif left:
            section = left[-1].text
        if (
            label
            and not values
            and not left
            and label.row == number
            and label.value not in answered
            and _is_section(label, row)
        ):
            heads = True
            is_title = "goes_to_lopa" in wording(label.text).concepts or not is_label(label)
            section = "" if is_title else without_count(" ".join(label.text.split()))
        if label or values:
            lines.append(Line(section, label or NO_CELL, values, heads))
    return lines


def _is_section(label: Cell, row: list[Cell]) -> bool:
    """A heading, as against a label whose value was left blank."""
    said = wording(label.text)
    ends_in_number = said.ordinal and label.text[-1:].isalnum() and not label.text[0].isdigit()
    if inline_pairs(label) or (ends_in_number and said.concepts & {"layer", "pfd", "modifier"}):
        return False
    if (label.text.isupper() and len(label.text) > 5) or sum(cell is label for cell in row) > 2:
        return True
    return said.is_label and not label.text[0].islower() and not said.concepts & _MAY_BE_BLANK
