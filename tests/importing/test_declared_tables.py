import pytest

from lopa_rules.importing.building.declared_tables import take_tables
from lopa_rules.importing.detection.workbook import holds_scenarios
from lopa_rules.importing.errors import StudyError
from lopa_rules.importing.reader import read_study
from lopa_rules.importing.values.cells import Sheet
from lopa_rules.study.side_tables import ColumnSpec, TableSpec

UNIT = ColumnSpec("unit", ("Unit",), "text", fills_down=True)
LOSS = ColumnSpec("loss", ("Loss", "LOC"), "text")
DISTANCE = ColumnSpec("distance", ("Damage distance", "h"), "number", "m", low=0)
SPEC = TableSpec("releases", "Releases", (UNIT, LOSS, DISTANCE))
HEADERS = ["Unit", "Loss", "Damage distance"]
LOPA = (
    "Scenario,Unit,Cause,Consequence,Initiating frequency,IPL,PFD,Target frequency,Loss,h (ft)\n"
    "1,R-1,Pump trips,Fire,0.1,PSV-1,0.01,1e-3,Leak,100\n"
)


def values(*sheets):
    rows = take_tables(sheets, [SPEC], holds_scenarios).rows["releases"]
    return [tuple(datum.problem or datum.value for datum in row.values()) for row in rows]


def test_titles_spacing_dittos_gaps_totals_and_the_next_table():
    sheet = Sheet.of(
        "S",
        [
            ["Releases of the plant"],
            [],
            ["", "H [km]", " UNIT ", "l.o.c.", "Notes"],
            ["", 1, "R-1", "Leak"],
            ["", 2, "", '"'],
            [],
            ["", "", "P-1", "Burst"],
            ["", 3, "Total"],
            [],
            ["", "Name", "Role", "Date"],
            ["", "x", "y", "z"],
        ],
    )
    assert values(sheet) == [("R-1", "Leak", 1000), ("R-1", "Leak", 2000), ("P-1", "Burst", None)]
    assert [cell.value for row in sheet.rows for cell in row if cell][:2] == ["Releases of the plant", "Name"]


def test_merged_cells_and_a_row_of_units():
    sheet = Sheet.of("S", [HEADERS, ["", "", "(cm)"], ["R-1", "Leak", 100], ["", "", 200]])
    sheet.merge([(0, 0, 1, 0), (0, 1, 1, 1), (2, 1, 3, 1)])
    assert values(sheet) == [("R-1", "Leak", 1), ("R-1", "Leak", 2)]


def test_tables_side_by_side_and_on_several_sheets_but_not_a_hidden_copy():
    one = Sheet.of("A", [[*HEADERS, "", *HEADERS], ["R-1", "Leak", 1, "", "R-2", "Leak", 2]])
    other, hidden = (Sheet.of(name, [HEADERS, [name, "Leak", 3]]) for name in "BC")
    hidden.hidden = True
    assert [unit for unit, _, _ in values(hidden, one, other)] == ["R-1", "R-2", "B"]


def test_a_row_with_a_name_and_no_figures_is_kept():
    assert values(Sheet.of("S", [HEADERS, ["R-1", "Leak", 1], ["R-2"]]))[1] == ("R-2", None, None)


def test_two_columns_with_one_header_must_agree():
    sheet = Sheet.of("S", [[*HEADERS, "Damage distance"], ["R-1", "Leak", 1, 2]])
    assert values(sheet)[0][2] == "differs from S!D2, which has the same header"


def read(tmp_path, text, spec=SPEC):
    (path := tmp_path / "s.csv").write_text(text, encoding="utf-8")
    return read_study(path, None, [spec])


def test_a_file_needs_scenarios_or_a_declared_table(tmp_path):
    study = read(tmp_path, "Unit,Loss,h\nR-1,Leak,5\n")
    assert (study.scenarios, study.side_tables["releases"][0]["distance"].cell) == ((), "C2")
    with pytest.raises(StudyError, match=r'no LOPA scenarios.*"Releases".*Unit, Loss, Damage distance'):
        read(tmp_path, "Unit,Loss,Colour\nR-1,Leak,5\n")


def test_a_declared_table_is_not_taken_for_scenarios(tmp_path):
    headers = ("Cause", "Consequence", "Initiating frequency", "PFD", "Target frequency")
    spec = TableSpec("own", "Own", tuple(ColumnSpec(h, (h,), "text") for h in headers))
    study = read(tmp_path, ",".join(headers) + "\nPump trips,Fire,0.1,0.01,1e-3\n", spec)
    assert (len(study.scenarios), len(study.side_tables["own"])) == (0, 1)


def test_a_worksheet_that_has_the_columns_is_read_both_ways(tmp_path):
    study = read(tmp_path, LOPA)
    assert (len(study.scenarios), len(study.side_tables["releases"])) == (1, 1)


def test_a_further_column_of_the_scenarios(tmp_path):
    (scenario,) = read(tmp_path, LOPA, TableSpec("reach", "Reach", (DISTANCE,), in_scenarios=True)).scenarios
    datum = scenario.side_rows["reach"]["distance"]
    assert (datum.value, datum.cell) == (pytest.approx(30.48), "J2")
