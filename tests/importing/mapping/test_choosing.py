import pytest

from lopa_rules import LopaError, read_study
from lopa_rules.importing import reader
from lopa_rules.study.side_tables import ColumnSpec, TableSpec
from tests.importing.detection_samples import EXPECTED, PLAIN
from tests.importing.sheets import numbers, workbook

ROLES = ("cause", "initiating_frequency", "layer", "layer_value", "target")
ROW = "\nLIC-1 fails | 0.1 | PSV-3 | 2 | 1e-4"


def mapping(headers, notation):
    entries = [
        f'{{ header = "{h}", role = "{r}" }}' for h, r in zip(headers.split(" | "), ROLES, strict=True)
    ]
    entries[3] = entries[3].replace(" }", f', notation = "{notation}" }}')
    return f"[[tables]]\ncolumns = [{', '.join(entries)}]\n"


NORTH, SOUTH = "Plim | Zork | Grue | Quib | Vex", "Alm | Brel | Cax | Dorn | Eft"


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "mappings").mkdir()
    (folder / "north.toml").write_text(mapping(NORTH, "credits"), encoding="utf-8")
    (folder / "south.toml").write_text(mapping(SOUTH, "rrf"), encoding="utf-8")
    return folder


@pytest.mark.parametrize(("headers", "pfd"), [(NORTH, 0.01), (SOUTH, 0.5)])
def test_each_study_gets_the_mapping_whose_headers_it_has(tmp_path, folder, headers, pfd):
    path = workbook(tmp_path, LOPA=headers + ROW)
    for given in (folder, sorted(folder.iterdir())):
        assert numbers(read_study(path, given)) == [(0.1, [], [pfd], 1e-4)]


def test_a_study_that_none_fits_is_detected_and_says_so(tmp_path, folder):
    study = read_study(workbook(tmp_path, LOPA=PLAIN), folder)
    assert (numbers(study), study.scenarios[0].reading) == (EXPECTED, "sure")
    assert "None of the mappings fits" in study.reading.remarks[0].message


def test_two_that_fit_and_differ_are_refused(tmp_path, folder):
    (folder / "west.toml").write_text(mapping(NORTH, "rrf"), encoding="utf-8")
    with pytest.raises(LopaError, match=r"north.toml and .*west.toml fit it equally well"):
        read_study(workbook(tmp_path, LOPA=NORTH + ROW), folder)


def test_a_side_table_is_read_by_the_sites_headers(tmp_path):
    spec = TableSpec(
        "units", "Units", (ColumnSpec("unit", ("Unit",), "text"), ColumnSpec("mass", ("Mass",), "number"))
    )
    path, site = workbook(tmp_path, LOPA=PLAIN, Stock="Kit | Holds\nT-1 | 40"), tmp_path / "site.toml"
    site.write_text('[side_tables]\nunits = { unit = "Kit", mass = "Holds" }', encoding="utf-8")
    study = reader.read_study(path, site, [spec])
    assert [(row["unit"].value, row["mass"].value) for row in study.side_tables["units"]] == [("T-1", 40)]
    assert study.sought == (spec,)
    site.write_text('[side_tables]\nunits = { weight = "Holds" }', encoding="utf-8")
    with pytest.raises(LopaError, match=r'no column "weight". The policy declares: unit, mass'):
        reader.read_study(path, site, [spec])
