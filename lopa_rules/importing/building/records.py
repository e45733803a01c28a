"""From a table's rows to records: the rows of one scenario, with "same as above" filled in."""

from dataclasses import dataclass, field
from itertools import pairwise

from lopa_rules.importing.mapping.model import FREQUENCY_ROLES, Role
from lopa_rules.importing.mapping.plans import Plan
from lopa_rules.importing.values.answers import is_empty, is_word, yes_or_no
from lopa_rules.importing.values.cells import NO_CELL, Cell, Sheet, filled
from lopa_rules.importing.values.packed import quantities
from lopa_rules.importing.values.standing import stamp_on, stamped_rows


@dataclass(slots=True)
class Record:
    rows: list[list[Cell]]
    cells: list[Cell]
    """For each column, what the scenario as a whole has there."""

    def first(self, places: list[int]) -> Cell:
        """The first filled cell in these columns, or else the first."""
        for at in places:
            if (cell := self.cells[at]).value != "":
                return cell
        return self.cells[places[0]] if places else NO_CELL

    def filled(self, places: list[int]) -> list[Cell]:
        """The cells of these columns that hold something, in all its rows."""
        cells = [row[at] for row in self.rows for at in places if row[at].value != ""]
        return filled(cells) if len(cells) > 1 else cells

    def text(self, places: list[int], joint: str = " ") -> str:
        if not places:
            return ""
        if len(places) == 1:
            return "" if is_empty(cell := self.cells[places[0]]) else cell.text
        return joint.join(dict.fromkeys(self.cells[at].text for at in places if not is_empty(self.cells[at])))


@dataclass
class Records:
    scenarios: list[Record]
    screened_out: list[Record]
    """HAZOP rows that do not go on to LOPA."""
    doubtful: list[Record]
    """Rows with a scenario's numbers that cannot be read as one."""
    stamped: list[Record]
    """Rows that call themselves an example, or superseded."""
    orphans: list[tuple[Record, Record]] = field(default_factory=list)
    """Rows with a credit and no cause, each after the scenario that it may belong to."""

    @property
    def left_out(self) -> list[Record]:
        return [*self.screened_out, *self.doubtful, *self.stamped]


def split_records(plan: Plan, limit: int | None = None) -> Records:
    """`limit` stops after that many rows."""
    table = plan.table
    rows = _without_dittos(table.rows[:limit])
    if table.layout == "rows":
        records = _Splitter(plan).split(rows, set(table.starts))
    else:
        runs = (rows[start:end] for start, end in pairwise([*table.starts, len(table.rows)]))
        records = [_merged(run) for run in runs if run]
    sorted_out = Records([], [], [], [])
    sorter = _Sorter(plan)
    previous = None
    for record in records:
        if sorted_out.scenarios and previous is sorted_out.scenarios[-1] and table.layout == "rows":
            record = sorter.in_another_category(record, sorted_out.scenarios[-1]) or record
        fate = sorter.fate(record)
        if fate == "scenarios" and sorter.is_stamped(record):
            fate = "stamped"
        if (
            previous
            and table.layout != "forms"
            and (table.layout != "blocks" or sorter.is_right_after(record, previous))
        ):
            sorter.inherit(record, previous)
        previous = record
        if fate:
            getattr(sorted_out, fate).append(record)
        elif sorted_out.scenarios and sorter.has_credits(record):
            sorted_out.orphans.append((sorted_out.scenarios[-1], record))
    if unfinished := sorter.unfinished(sorted_out):
        kept = set(map(id, sorted_out.scenarios + unfinished))
        sorted_out.scenarios = (
            [record for record in records if id(record) in kept]
            if kept <= set(map(id, records))
            else sorted_out.scenarios + unfinished
        )
        sorted_out.screened_out = [record for record in sorted_out.screened_out if id(record) not in kept]
    if not sorted_out.scenarios:
        sorted_out.scenarios, sorted_out.stamped = sorted_out.stamped, []
    _spread_single_target(plan, sorted_out.scenarios)
    return sorted_out


def _without_dittos(rows: list[list[Cell]]) -> list[list[Cell]]:
    """A ditto mark becomes the cell that it points to."""
    resolved: list[list[Cell]] = []
    values = {cell.value for row in rows for cell in row}
    short = (value for value in values if isinstance(value, str) and len(value) < 14)
    marks = {text for text in short if is_word(NO_CELL.holding(text), "ditto")}
    if not marks:
        return rows
    last: dict[int, Cell] = {}
    for row in rows:
        resolved.append([last.get(at, cell) if cell.value in marks else cell for at, cell in enumerate(row)])
        last |= {at: cell for at, cell in enumerate(resolved[-1]) if cell}
    return resolved


def _is_answered(cell: Cell) -> bool:
    """Whether it holds a number, or stands for one that is broken or awaited."""
    return bool(quantities(cell) or cell.fault) or is_word(cell, "unknown")


def _is_figure_for(cell: Cell, words: Cell) -> bool:
    """A bare number under words is theirs, even if they mention another."""
    return isinstance(cell.value, float) and len(words.text) > 30 and cell.row == words.row + 1


def _merged(rows: list[list[Cell]]) -> Record:
    return Record(
        rows, [next((cell for cell in column if cell), column[0]) for column in zip(*rows, strict=True)]
    )


class _Splitter:
    """Tells a row that begins a scenario from one that adds a layer to the scenario above."""

    def __init__(self, plan: Plan) -> None:
        self._ids = plan.all("id")
        self._frequencies = plan.all("initiating_frequency")
        self._causes = plan.all("cause")
        self._defining = plan.all("consequence") + plan.all("severity") + plan.all("category")
        self._numbers = [at for at, column in enumerate(plan.columns) if column.role in FREQUENCY_ROLES]
        self._targets = plan.all("target")
        self._results = plan.all("result") + (self._targets if plan.all("category") else [])
        layers = [group for group in plan.groups if group.is_layer]
        # A list of safeguards with no numbers may stand beside the one column of layers.
        layers = [group for group in layers if group.value is not None] or layers
        self._layer = list(layers[0].at.values()) if len(layers) == 1 else []

    def split(self, rows: list[list[Cell]], starts: set[int]) -> list[Record]:
        records: list[Record] = []
        for at, row in enumerate(rows):
            if at in starts or self._begins(row, records[-1]):
                records.append(Record([row], list(row)))
            else:
                self._extend(records[-1], row)
        return records

    def _begins(self, row: list[Cell], current: Record) -> bool:
        known = current.cells

        def differs(places: list[int]) -> bool:
            return any(row[at].value not in ("", known[at].value) and known[at].value != "" for at in places)

        if (
            len(current.rows) == 1
            and not differs(self._ids)
            and any(_is_figure_for(row[at], known[at]) for at in self._frequencies)
        ):
            return False
        if differs(self._causes) or differs(self._defining):
            return True
        if not any(_is_answered(known[at]) for at in self._frequencies):  # words above, numbers below
            is_finished = any(known[at] for at in self._frequencies) or any(
                known[at].quantity for at in self._results
            )
            names_cause = any(row[at] and not known[at] for at in self._causes)
            return differs(self._ids) or (names_cause and is_finished)
        if differs(self._frequencies) or differs(self._targets):
            return True
        repeats = any(row[at] and row[at] is not current.rows[-1][at] for at in self._frequencies)
        if differs(self._ids):
            return repeats or not self._layer or any(row[at] for at in self._causes)
        is_new_layer = any(row[at].value != current.rows[0][at].value for at in self._layer)
        return repeats and not is_new_layer

    def _extend(self, record: Record, row: list[Cell]) -> None:
        record.rows.append(row)
        for at, cell in enumerate(row):
            known = record.cells[at]
            if cell and (
                not known
                or (
                    at in self._numbers
                    and _is_answered(cell)
                    and (not _is_answered(known) or _is_figure_for(cell, known))
                )
            ):
                record.cells[at] = cell


class _Sorter:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._frequencies = plan.all("initiating_frequency") + plan.all("error_probability")
        self._flags = plan.all("goes_to_lopa")
        self._causes = plan.all("cause")
        self._naming = self._causes + plan.all("id") + plan.all("consequence") + plan.all("title")
        self._stampable = (
            self._naming
            + plan.all("standing")
            + plan.all("node")
            + (plan.all("ignore")[:3] if plan.table.layout == "blocks" else [])
        )
        self._banners: dict[Sheet, set[int]] = {}
        self._credits = [group.lead for group in plan.groups]
        self._layers = [at for group in plan.groups if group.is_layer for at in group.at.values()]
        self._modifiers = [at for group in plan.groups if not group.is_layer for at in group.at.values()]
        self._with_consequence = self._places("consequence", "severity", "category", "target")
        self._with_cause = self._places("cause", "cause_type", "cause_tags", "initiating_frequency")
        self._carried = self._with_cause + plan.all("id") + self._layers

    def _places(self, *roles: Role) -> list[int]:
        return [at for role in roles for at in self._plan.all(role)]

    def in_another_category(self, record: Record, above: Record) -> Record | None:
        """A row with only another category and its results has the cause and the layers of the row above."""
        if not record.first(self._plan.all("category") or self._plan.all("severity")):
            return None
        if record.first(self._carried) or not record.first(self._places("target", "result", "category")):
            return None
        carried = set(self._carried)
        if not any(record.cells[at] for at in self._modifiers):
            carried.update(self._modifiers)
        rows = [
            [old[at] if at in carried else cell for at, cell in enumerate(record.cells)] for old in above.rows
        ]
        return Record(
            rows, [above.cells[at] if at in carried else cell for at, cell in enumerate(record.cells)]
        )

    def fate(self, record: Record) -> str | None:
        frequency = record.first(self._frequencies)
        flag = yes_or_no(record.first(self._flags)) if self._flags else None
        is_named = bool(record.first(self._naming))
        if frequency.quantity or quantities(frequency):
            if flag is False:
                return (
                    "doubtful"
                    if self.has_credits(record) and record.first(self._plan.all("result")).quantity
                    else "screened_out"
                )
            # "Rows still open: 4" under the table is a tally, whichever columns it falls in.
            is_tally = record.first(self._naming).text.endswith(":")
            return "scenarios" if (is_named and not is_tally) or self.has_credits(record) else None
        if not is_named or flag is False:
            return "screened_out" if is_named else None
        has_cause = bool(record.first(self._causes))
        is_awaited = bool(frequency.fault) or is_word(frequency, "unknown")
        if (has_cause and (flag or is_awaited)) or self.has_credits(record):
            return "scenarios"
        if has_cause and not self._flags and record.first(self._places("result", "target")).quantity:
            is_own = any(
                record.cells[at] and record.cells[at].row == frequency.row
                for at in self._places("result", "target")
            )
            return "scenarios" if is_own else None
        return (
            "screened_out"
            if has_cause and record.first(self._plan.all("consequence")).row == frequency.row
            else None
        )

    def unfinished(self, records: Records) -> list[Record]:
        """Among finished scenarios, the odd row that was begun and says nothing of why it stops."""
        if self._flags or not 0 < len(records.screened_out) <= len(records.scenarios) / 4:
            return []
        begun = set(self._naming + self._with_consequence + self._plan.all("node"))
        letters = [at for at, column in enumerate(self._plan.table.columns) if column.letter]
        return [
            record
            for record in records.screened_out
            if letters
            and not record.first(self._causes).quantity
            and all(at in begun or not record.cells[at] for at in letters)
            and not self.is_stamped(record)
        ]

    def is_stamped(self, record: Record) -> bool:
        """Whether its id or status calls it an example or superseded, or its words start by doing so."""
        start = record.first(self._frequencies)
        if start.sheet not in self._banners:
            self._banners[start.sheet] = stamped_rows(start.sheet)
        if start.row in self._banners[start.sheet]:
            return True
        texts = (record.cells[at].value for at in self._stampable)
        return any(type(text) is str and stamp_on(text[:24]) for text in texts)

    def has_credits(self, record: Record) -> bool:
        own_rows = {row[0].row for row in record.rows} if self._plan.table.layout == "rows" else None
        cells = (row[at] for row in record.rows for at in self._credits)
        return any(
            q.shown not in (0, 1)
            for c in cells
            if own_rows is None or c.row >= min(own_rows)
            for q in quantities(c)
        )

    def is_right_after(self, record: Record, previous: Record) -> bool:
        """As the rows of a list are. One form never speaks for the next."""
        own, above = record.first(self._frequencies), previous.first(self._frequencies)
        return own.sheet is above.sheet and own.row - above.row < 6

    def inherit(self, record: Record, previous: Record) -> None:
        """A blank means "as above" only where the cells that go with it are blank or the same too."""
        cells, above = record.cells, previous.cells
        for places in (self._with_consequence, self._with_cause):
            if "" in [cells[at].value for at in places] and self._is_as_above(places, cells, above):
                for at in places:
                    cells[at] = cells[at] or (above[at] if above[at] else cells[at])
        for at in self._plan.all("node"):
            cells[at] = cells[at] or above[at]

    def _is_as_above(self, places: list[int], cells: list[Cell], above: list[Cell]) -> bool:
        lead = places[0]
        if places is self._with_cause:
            return bool(self._causes) and (not cells[lead] or cells[lead] is above[lead])
        if self._plan.columns[lead].role != "consequence":
            return len(places) > 1 and not any(cells[at] for at in places)
        is_same = bool(above[lead]) and (not cells[lead] or cells[lead] is above[lead])
        own = [at for at in places[1:] if cells[at] and cells[at].value != above[at].value]
        if is_same and own:
            cells[lead] = cells[lead] or above[lead]
        return is_same and not own


def _spread_single_target(plan: Plan, records: list[Record]) -> None:
    """A target that stands in the first of several rows only, and no severity says otherwise, is for all."""
    for at in (
        plan.all("target")
        if len(records) > 1 and not plan.categories and (len(records) > 2 or not plan.all("consequence"))
        else ()
    ):
        first = records[0]
        severity = first.text(plan.all("severity"))
        if first.cells[at] and not any(r.cells[at] and r.cells[at] is not first.cells[at] for r in records):
            for record in records:
                if record.text(plan.all("severity")) in ("", severity):
                    record.cells[at] = first.cells[at]
