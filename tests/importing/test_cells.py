from datetime import datetime, time

import pytest

from lopa_rules.importing.values.cells import Sheet, column_index, column_letter, filled


@pytest.mark.parametrize(("index", "letters"), [(0, "A"), (25, "Z"), (26, "AA"), (701, "ZZ"), (16383, "XFD")])
def test_column_letters(index, letters):
    assert (column_letter(index), column_index(letters.lower())) == (letters, index)


def test_values_are_tidied():
    values = ["\u00a0a\u200b\r\nb ", True, 3, None, datetime(2024, 1, 2, 3), time(0, 20), float("nan")]
    texts = [cell.text for cell in Sheet.of("", [values]).rows[0]]
    assert texts == ["a\nb", "TRUE", "3", "", "2024-01-02", "20 min", "#NUM!"]


def test_a_merge_is_one_cell_with_its_first_address():
    sheet = Sheet.of("LOPA", [["a", "under"], ["", "", "c"]])
    sheet.merge([(0, 0, 1, 1)])
    assert [cell.address for cell in filled(sheet.rows[1])] == ["LOPA!A1", "LOPA!C2"]
    assert sheet.at(0, 1).text == "a"


@pytest.mark.parametrize(("other", "value"), [("0,1", 1000), ("0.1", 1)])
def test_other_numbers_on_the_sheet_show_its_decimal_mark(other, value):
    assert Sheet.of("", [["1.000", other]]).rows[0][0].quantity.shown == value


def test_errors_are_faults_and_numbering_is_not():
    row = Sheet.of("", [["#REF!", "#BEZUG!", "#N/A", "Err:502", "####", "#1", "#", "N/A"]]).rows[0]
    assert [cell.fault is not None for cell in row] == [True] * 5 + [False] * 3
