import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lopa_rules.importing.values.quantities import plain_value, read_quantity

SPELLINGS = {
    0.01: [
        "0.01", ".01", "0,01", "1E-2", "1e-02", "1,0E-02", "1.000E-2", "E-2", "10^-2", "10-2", "10⁻²",
        "1 × 10⁻²", "1x10-2", "1*10^(-2)", "1E−2", "1 %", "1/100", "1 in 100", "1:100", "one in a hundred",
        "1 in 100 years", "once every 100 yrs", "every 100 years", "100 years", "alle 100 Jahre", "RRF 100",
        "PFD = 0.01", "2 credits", "0.01/yr", "0.01 per year", "0.01 yr⁻¹", "0,01 1/a", "0.01 p.a.", "'0.01",
        "(0.01)", "0.01*", "≈ 0.01", "0.01 (note 3)", "０．０１", "1/100 per demand", "10 x 0.001",
        "0.01次/年",
    ],
    1e-4: ["1 in 10,000 years", "1 in 10 000", "1/10'000", "1 in ten thousand", "1 in 10 thousand years"],
    0.005: ["1 in 2 hundred", "5 per 1000"],
    0.0876: ["1e-5/h", "1E-5 per hour", "10 per million hours"],
    0.52: ["52/yr x 0.01", "52 × 1 %"],
    12: ["once a month", "12 times a year", "1/month"],
    1234.5: ["1,234.5", "1.234,5", "1 234,5"],
}  # fmt: skip


@pytest.mark.parametrize(("text", "value"), [(t, v) for v, texts in SPELLINGS.items() for t in texts])
def test_numbers_as_people_type_them(text, value):
    assert plain_value(read_quantity(text)) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        "", "TBD", "N/A", "E3", "SIL 2", "0.1-0.01", "0.1 or 0.01", "1.2.3", "1.100.2", "1 in 0", "20 min",
        "PSV-101", "1e999", "nan", "inf", "2024-03-01", "0 x RRF 0",
    ],
)  # fmt: skip
def test_what_is_not_one_number_is_not_guessed(text):
    assert read_quantity(text) is None


@pytest.mark.parametrize(
    ("text", "with_point", "with_comma"),
    [("1,000", 1000, 1), ("1.000", 1, 1000), ("0,001", 0.001, 0.001), ("1.000E-3", 0.001, 0.001)],
)
def test_the_sheets_decimal_mark_settles_thousands(text, with_point, with_comma):
    assert (read_quantity(text).shown, read_quantity(text, True).shown) == (with_point, with_comma)


def test_a_bare_number_leaves_its_notation_to_the_column_and_keeps_its_digits():
    assert (read_quantity("2").unit, read_quantity("1.0E-5").digits) == ("", 2)


PARTS = [*"0159.,-+eEx*/^%()⁻²: ", "10", " in ", "yr", "RRF ", "credits", "million", "1e90", "٣", "½"]


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.text() | st.lists(st.sampled_from(PARTS), max_size=14).map("".join), st.booleans())
def test_any_text_gives_a_finite_number_or_none(text, decimal_comma):
    quantity = read_quantity(text, decimal_comma)
    assert quantity is None or (math.isfinite(quantity.shown) and not math.isnan(plain_value(quantity)))


@settings(derandomize=True, deadline=None)
@given(st.floats(1e-12, 1e6), st.sampled_from([".3e", ".6E", ".12g"]), st.booleans())
def test_a_written_number_reads_back(number, style, decimal_comma):
    text = format(number, style)
    assert read_quantity(text.replace(".", ",") if decimal_comma else text, decimal_comma).shown == float(
        text
    )
