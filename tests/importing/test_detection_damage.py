"""However a sheet is damaged, it is read or refused, and detection never raises."""

import random

import pytest

from lopa_rules.importing import reader
from lopa_rules.importing.values.cells import Sheet
from tests.importing.detection_samples import LAYOUTS
from tests.importing.sheets import grid

_ODD = [
    None,
    None,
    0,
    1,
    -1,
    1e98,
    100,
    "TBD",
    "#REF!",
    "x",
    '"',
    "-",
    "Total",
    "PFD",
    "1 in 0",
    "RRF 0",
    "50%",
]


def damaged(rows, chance):
    width = max(map(len, rows))
    rows = [[*row, *[None] * (width - len(row))] for row in rows]
    for _ in range(chance.randint(1, 3)):
        at, harm = chance.randrange(len(rows[0])), chance.randrange(7)
        if harm == 0:
            chance.shuffle(rows)
        elif harm == 1:
            order = chance.sample(range(len(rows[0])), len(rows[0]))
            rows = [[row[place] for place in order] for row in rows]
        elif harm == 2:
            rows = rows[: chance.randint(1, len(rows))]
        elif harm == 3:
            rows = [row[: at + 1] for row in rows]
        elif harm == 4:
            odd = chance.choice(_ODD)
            rows[1:] = [[*row[:at], odd, *row[at + 1 :]] for row in rows[1:]]
        elif harm == 5:
            rows = [list(column) for column in zip(*rows, strict=True)]
        else:
            rows = [[chance.choice(_ODD) if chance.random() < 0.2 else cell for cell in row] for row in rows]
    return rows


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_damaged_sheet_is_read_or_refused(tmp_path, monkeypatch, layout):
    (path := tmp_path / "study.csv").write_text("stands in for the file")
    for seed in range(25):
        chance = random.Random(f"{layout} {seed}")
        sheets = [Sheet.of(name, damaged(grid(text), chance)) for name, text in LAYOUTS[layout].items()]
        monkeypatch.setattr(reader, "read_sheets", lambda *_, sheets=sheets: sheets)
        inspection = reader.inspect_study(path)
        assert inspection.refusal or inspection.study.scenarios
