import pytest

from lopa_rules import LopaError, read_study
from tests.importing.detection_samples import EXPECTED, PLAIN
from tests.importing.sheets import numbers, workbook


@pytest.fixture
def read(tmp_path):
    def read_with(sheet, cell, was, setting):
        text = f'[[cells]]\ncell = "LOPA!{cell}"\nwas = "{was}"\n{setting}'
        (tmp_path / "site.toml").write_text(text, encoding="utf-8")
        path = workbook(tmp_path, LOPA=sheet)
        before, study = path.read_bytes(), read_study(path, tmp_path / "site.toml")
        assert path.read_bytes() == before
        return study

    return read_with


def test_a_value_is_set_and_pointed_out(read):
    study = read(PLAIN.replace("PSV-5 | 0.01", "PSV-5 | see sheet 4"), "H3", "see sheet 4", "value = 0.01")
    assert numbers(study) == EXPECTED
    assert 'gives LOPA!H3, which holds "see sheet 4", the value "0.01"' in study.reading.remarks[0].message


def test_an_entry_lapses_when_its_cell_changes(read):
    study = read(PLAIN, "H3", "see sheet 4", "value = 0.001")
    assert numbers(study) == EXPECTED
    assert "was not used" in study.reading.remarks[0].message


def test_a_layer_becomes_a_modifier_with_its_words(read):
    study = read(PLAIN, "H4", "0.1", 'role = "modifier_value"')
    assert numbers(study) == [*EXPECTED[:2], (0.05, [0.2, 0.1], [], 1e-3)]
    assert study.scenarios[2].modifiers[1].name == "Bund"


def test_a_role_answers_a_doubt(read):
    lines = zip(PLAIN.strip().split("\n"), ("Q", "", "0.3", ""), strict=True)
    sheet = "\n".join(f"{line} | {extra}" for line, extra in lines).replace("2e-3", "6e-4")
    study = read(sheet, "M3", "0.3", 'role = "modifier_value"\nname = "Ignition"')
    assert (numbers(study)[1], study.reading.doubts) == ((0.2, [0.3], [0.01], 1e-4), ())


def test_an_ignored_frequency_is_no_scenario(read):
    study = read(PLAIN, "E4", "0.05", 'role = "ignore"')
    assert (numbers(study), study.reading.not_imported) == (EXPECTED[:2], ())


def test_a_cell_outside_the_table_goes_to_the_scenario_that_is_named(read):
    study = read(PLAIN + "\n\n1e-6", "A7", "1e-6", 'role = "target"\nscenario = "LOPA!E2"')
    assert [target for *_, target in numbers(study)] == [1e-6, 1e-4, 1e-3]


def test_an_entry_must_say_something(read):
    with pytest.raises(LopaError, match="entry 1: needs a role or a value"):
        read(PLAIN, "H3", "0.01", "")
