"""No text, however odd or long, stops a parser of cells."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lopa_rules.importing.values.dates import date_in
from lopa_rules.importing.values.packed import unpack
from lopa_rules.importing.values.quantities import read_quantity
from lopa_rules.study.durations import read_duration, time_to_respond
from lopa_rules.study.tags import read_tags

PARTS = [*"019.,;:()[]=-/%x\n ", "PFD ", "RRF ", "1) ", "0.1", "LT-101", " min", "TBD", "⁻²", " not ", "٣"]
TEXTS = st.text() | st.lists(st.sampled_from(PARTS), max_size=30).map("".join)


def check(text):
    assert all(piece.number_text or piece.quantity is None for piece in unpack(text))
    assert all(tag.number for tag in read_tags(text))
    assert (read_duration(text, 60) or 0) >= 0 and (time_to_respond(text) or 0) >= 0
    assert len(text) < 100 or read_quantity(text) is None
    assert date_in(text) in (None, date_in(text, day_first=True))


@settings(derandomize=True, max_examples=400, deadline=None)
@given(TEXTS)
def test_any_text(text):
    check(text)


@pytest.mark.parametrize("part", [*"1 (;a\n", "1,", "0.1; ", "a; ", "LT-1 ", "1 min ", "PFD ", "no or "])
def test_a_cell_filled_to_excels_limit(part):
    check("1) " + part * (32_000 // len(part)) + "x")


@pytest.mark.parametrize(
    ("text", "pieces"),
    [
        ("1) LAH-2, 20 min (PFD 0.1)  2) PSV-3 = 0.01", [("LAH-2, 20 min", 0.1), ("PSV-3", 0.01)]),
        ("Alarm (0.1); Bund (0.01)", [("Alarm", 0.1), ("Bund", 0.01)]),
        ("Bund (110 %) around the tank", [("Bund (110 %) around the tank", None)]),
    ],
)
def test_packed_cells(text, pieces):
    assert [(piece.text, piece.quantity and piece.quantity.shown) for piece in unpack(text)] == pieces
