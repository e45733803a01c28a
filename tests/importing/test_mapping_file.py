from datetime import date
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lopa_rules.importing.errors import StudyError
from lopa_rules.importing.mapping.file import load_mapping, mapping_text
from lopa_rules.importing.mapping.model import ROLES, CellMapping, ColumnMapping, Mapping, TableMapping
from lopa_rules.importing.reader import read_study
from lopa_rules.importing.values.notations import MEANINGS
from lopa_rules.study.sharing import shared_with_cause
from tests.importing.writers import Page, numbers, saved

FORMAT_1 = Path(__file__).with_name("mapping-format-1.toml")


def test_every_setting_of_format_1_takes_effect(tmp_path):
    rows = [
        ["Aa", "Bb", "Cc", "Dd", "Ee", "Ff", "Gg", "Hh", "Ii"],
        ["10CL001 reads low", 10, "Class A trip on 10CL001", 100, "01/02/2024", 6, 50, -5, 0.3],
    ]
    study = read_study(saved(tmp_path, "xlsxwriter.xlsx", Page(rows), Page(rows, "Old revision")), FORMAT_1)
    assert numbers(study) == [(0.1, [0.01], 1e-5)]
    (scenario,), (ipl,) = study.scenarios, study.scenarios[0].ipls
    assert (ipl.kind, ipl.last_tested, ipl.test_interval) == ("sif", date(2024, 2, 1), 4380 * 60)
    assert [(m.name, m.kind, m.claimed) for m in scenario.modifiers] == [("Lights", "ignition", 0.5)]
    assert (scenario.category, shared_with_cause(scenario, ipl).what) == ("safety", "10CL001")


def test_saving_loses_nothing(tmp_path):
    (tmp_path / "a.toml").write_text(mapping_text(load_mapping(FORMAT_1)), encoding="utf-8")
    assert load_mapping(tmp_path / "a.toml") == load_mapping(FORMAT_1)


@settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.text(min_size=1), st.text())
def test_any_header_survives_saving(tmp_path, header, why):
    table = TableMapping(sheets=(header,), columns=(ColumnMapping(header=header, role="cause", why=why),))
    (tmp_path / "a.toml").write_bytes(mapping_text(Mapping(tables=(table,))).encode())
    assert load_mapping(tmp_path / "a.toml").tables[0].model_dump() == table.model_dump()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_notepad_or_word_saves_it(tmp_path, encoding):
    (tmp_path / "a.toml").write_bytes("[kinds]\r\nsif = “Schutzgerät”\r\n".encode(encoding))
    assert load_mapping(tmp_path / "a.toml").kinds == {"sif": ("Schutzgerät",)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("format = 2", "format 2 is not known here"),
        ("format = 1\ndates = day_first", "not valid TOML.*line 2"),
        ("colour = 1", "colour: there is no such setting"),
        ('[kinds]\ntrip = ["a"]', '"trip" is not a kind'),
        ("[tags]\npattern = '('", "not a regular expression"),
        ("[tags]\npattern = 'a'", "needs the groups"),
        ('[[tables]]\ncolumns = [{column = "A", role = "Causes"}]', 'table 1, entry 1 role: .*mean "cause"'),
        ('[[tables]]\ncolumns = [{column = "Cause", role = "cause"}]', "not a column's letter"),
        ('[[tables]]\ncolumns = [{column = "A"}]', "role: this setting is needed"),
        ('[[tables]]\ncolumns = [{role = "cause"}]', "needs a column or a header"),
    ],
)
def test_mistakes_are_explained(tmp_path, text, message):
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    with pytest.raises(StudyError, match=f"a.toml.*{message}"):
        load_mapping(tmp_path / "a.toml")


def test_settings_may_be_typed_in_any_case(tmp_path):
    text = '[[tables]]\nlayout = "Forms"\ncolumns = [{ header = "Worth", role = "Gap", notation = "RRF" }]'
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    assert load_mapping(tmp_path / "a.toml").tables[0].columns[0].notation == "rrf"


def test_the_manual_lists_every_setting_role_and_notation():
    manual = (Path(__file__).parents[2] / "docs" / "mappings.md").read_text(encoding="utf-8")
    names = {
        *ROLES,
        *MEANINGS,
        *Mapping.model_fields,
        *TableMapping.model_fields,
        *ColumnMapping.model_fields,
        *CellMapping.model_fields,
    }
    assert {name for name in names if f"`{name}`" not in manual} == {"why"}
