import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lopa_rules.importing.values.cells import Sheet
from lopa_rules.importing.values.side_data import fit, read_datum
from lopa_rules.study.side_tables import ColumnSpec


def read(kind, unit, header, typed):
    column = ColumnSpec("x", ("X",), kind, unit)
    return read_datum(Sheet.of("", [[typed]]).rows[0][0], column, fit(column, header)[1])


@pytest.mark.parametrize(
    ("kind", "unit", "header", "typed", "value"),
    [
        ("number", "m", "X", 12, 12),
        ("number", "m", "x, ft", 100, 30.48),
        ("number", "m", "X (ft)", "2 km", 2000),
        ("number", "m", "X", "1.5E+2", 150),
        ("number", "m", "X", "4.3x10^3", 4300),
        ("number", "m", "X", "-5", -5),
        ("number", "kW/m2", "X [W/m²]", 9000, 9),
        ("number", "kW/m2", "X", "90 kW/m²", 90),
        ("probability", "", "X (%)", 95, 0.95),
        ("probability", "", "X %", "95%", 0.95),
        ("probability", "", "X", "1 in 100", 0.01),
        ("frequency", "", "X (1/y)", 0.1, 0.1),
        ("frequency", "", "X per hour", 1e-5, 0.0876),
        ("frequency", "", "X (1/h)", "0.1 /yr", 0.1),
        ("duration", "", "X (s)", 450, 7.5),
        ("duration", "", "X (s)", "2 h", 120),
        ("condition", "", "X?", "No", False),
        ("number", "", "X", "TBD", None),
    ],
)
def test_a_value_in_its_columns_unit(kind, unit, header, typed, value):
    datum = read(kind, unit, header, typed)
    assert (datum.value, datum.problem) == (pytest.approx(value), None)


@pytest.mark.parametrize(
    ("kind", "unit", "header", "typed", "said"),
    [
        ("number", "m", "X (kg)", 1, "cannot be turned into m"),
        ("duration", "", "X", 450, "no unit of time"),
        ("frequency", "", "X (x 10^-6)", 3, "is scaled"),
        ("number", "", "X", "#REF!", "spreadsheet error"),
        ("number", "m", "X", "far", "not a number"),
        ("number", "m", "X", "10 to 20", ""),
        ("condition", "", "X", "perhaps", "neither yes nor no"),
    ],
)
def test_what_is_not_certain_is_a_problem(kind, unit, header, typed, said):
    datum = read(kind, unit, header, typed)
    assert datum.value is None
    assert said in datum.problem


def test_a_stated_value_keeps_its_digits():
    assert read("number", "", "X", "0.30").span == pytest.approx((0.295, 0.31))
    assert read("duration", "", "X (s)", 94).span == pytest.approx((93.5 / 60, 95 / 60))
    assert read("probability", "", "X", 0).span == (0, 0)


@settings(derandomize=True, max_examples=200)
@given(st.sampled_from(["number", "frequency", "duration"]), st.text("0123456789.,e-/%x^ msh", max_size=8))
def test_any_text_gives_a_value_or_a_reason_but_not_both(kind, typed):
    datum = read(kind, "m" * (kind == "number"), "X", typed)
    assert datum.value is None or (isinstance(datum.value, float) and datum.problem is None)
