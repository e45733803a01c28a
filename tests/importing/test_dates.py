from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lopa_rules.importing.values.cells import Sheet
from lopa_rules.importing.values.dates import could_be_two_dates, date_in, day_comes_first, read_date


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-14", "2024/3/14", "2024-03-14T08:00:00", "14/03/2024", "3/14/24", "14.03.2024",
        "14 March 2024",
        "14-Mar-24", "14 Mar 24", "14/Mar/2024", "March 14th, 2024", "14. März 2024", "14 de marzo de 2024",
        "14 mars 2024", "2024年3月14日", "12-14 March 2024", "March 12 to 14, 2024",
        "Tested 14 Mar 2024, passed",
    ],
)  # fmt: skip
def test_dates_as_people_type_them(text):
    assert date_in(text) == date(2024, 3, 14)


def test_a_month_alone_counts_from_its_first_day():
    assert date_in("Sept 2024") == date(2024, 9, 1)


@pytest.mark.parametrize("text", ["", "Outage 2025", "Separator 2020", "31/02/2024", "1.2.3", "9999-12-31"])
def test_not_a_date(text):
    assert date_in(text, day_first=True) is None


def test_an_ambiguous_date_is_read_only_once_the_order_is_known():
    assert could_be_two_dates("01/02/2024")
    read = [date_in("01/02/2024", order) for order in (None, True, False)]
    assert read == [None, date(2024, 2, 1), date(2024, 1, 2)]


@pytest.mark.parametrize(
    ("texts", "order"),
    [
        (["13/1/2024"], True),
        (["1/13/2024"], False),
        (["13/1/2024", "1/13/2024"], None),
        (["40-1-2024"], None),
    ],
)
def test_a_workbooks_own_dates_show_the_order(texts, order):
    assert day_comes_first(["1/2/2024", *texts]) is order


def test_a_serial_number_is_a_date_and_a_year_is_not():
    row = Sheet.of("", [[45292, 2024, "45292"]]).rows[0]
    assert [read_date(cell, None) for cell in row] == [date(2024, 1, 1), None, date(2024, 1, 1)]


PARTS = [*"0139/-., ", "2024", "mar", "de ", "年", "月", "٣"]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text() | st.lists(st.sampled_from(PARTS)).map("".join), st.none() | st.booleans())
def test_any_text_gives_a_plausible_date_or_none(text, order):
    found = date_in(text, order)
    assert found is None or 1900 < found.year < 2200
