"""From the marked cells of one scenario, the others. The labels mean nothing, so only the marks can help."""

import pytest

from lopa_rules import LopaError, read_study
from lopa_rules.importing.mapping.file import mapping_text
from lopa_rules.importing.reader import inspect_study
from tests.importing.sheets import numbers, workbook

FIRST = """
Plim | Tank overflows
Zork | LIC-1 fails | 0.1
Quib | Somebody is there | 0.5
Grue | LAH-2 alarm | 0.1
     | PSV-3 | 0.01
Vex  | | 1e-5
"""
SECOND = """
Plim | Drum ruptures
Zork | Pump P-4 trips | 0.2
Grue | PSV-5 | 0.01
     | PSHH-6 | 0.1
     | Blast wall | 0.1
Vex  | | 1e-4
"""
FORM = {
    "B1": "consequence", "B2": "cause", "C2": "initiating_frequency", "B3": "modifier",
    "C3": "modifier_value", "B4:B5": "layer", "C4:C5": "layer_value", "C6": "target",
}  # fmt: skip
BOTH = [(0.1, [0.5], [0.1, 0.01], 1e-5), (0.2, [], [0.01, 0.1, 0.1], 1e-4)]


def table(marks, settings=""):
    entries = (f'{{ cell = "{cell}", role = "{role}" }}' for cell, role in marks.items())
    return f"[[tables]]\n{settings}\ncolumns = [{', '.join(entries)}]\n"


@pytest.fixture
def read(tmp_path):
    def read_marked(mapping, **sheets):
        (tmp_path / "site.toml").write_text(mapping, encoding="utf-8")
        return read_study(workbook(tmp_path, **sheets), tmp_path / "site.toml")

    return read_marked


@pytest.mark.parametrize(
    "sheets", [{"A": FIRST + SECOND}, {"A": FIRST, "B": SECOND}], ids=["stacked", "tabs"]
)
def test_forms_of_uneven_height(read, sheets):
    study = read(table(FORM), **sheets)
    assert numbers(study) == BOTH
    assert [(s.cause, s.consequence, s.reading) for s in study.scenarios] == [
        ("LIC-1 fails", "Tank overflows", "confirmed"),
        ("Pump P-4 trips", "Drum ruptures", "confirmed"),
    ]
    assert [ipl.text for ipl in study.scenarios[1].ipls] == ["PSV-5", "PSHH-6", "Blast wall"]


def test_cases_across_share_what_a_dollar_holds(read):
    marks = {"C2": "cause", "C3": "initiating_frequency", "$B4:$B5": "layer", "C4:C5": "layer_value"}
    sheet = """
Vex  | | 1e-4
Plim | | LIC-1 fails | Pump P-4 trips | Hose bursts
Zork | | 0.1 | 0.2 | 0.05
Grue | LAH-2 alarm | 0.1 | | 0.1
     | PSV-3 | 0.01 | 0.01 |
"""
    study = read(table(marks | {"$C$1": "target"}), A=sheet)
    assert numbers(study) == [(0.1, [], [0.1, 0.01], 1e-4), (0.2, [], [0.01], 1e-4), (0.05, [], [0.1], 1e-4)]
    assert study.scenarios[1].ipls[0].text == "PSV-3"


def test_rows_with_a_total_and_a_target_on_another_sheet(read):
    marks = {
        "A2": "cause",
        "B2": "initiating_frequency",
        "C2": "layer",
        "D2": "layer_value",
        "T!B1": "target",
    }
    sheet = "Plim | Zork | Grue | Quib\nLIC-1 fails | 0.1 | PSV-3 | 0.01\nFire | 0.2 | Bund | 0.1\n | 0.3"
    study = read(table(marks, 'sheets = "A"'), A=sheet, T="Vex | 1e-4")
    assert numbers(study) == [(0.1, [], [0.01], 1e-4), (0.2, [], [0.1], 1e-4)]


def test_a_list_of_causes_shares_what_stands_around_it(read):
    marks = {"B1": "target", "A3": "cause", "B3": "initiating_frequency", "B6": "layer", "C6": "layer_value"}
    page = "Vex | {}\nPlim | Zork\n{}\n\nGrue | {}\n\n"
    sheet = page.format("1e-4", "LIC-1 fails | 0.1\nFire | 0.2", "PSV-3 | 0.01")
    sheet += page.format("1e-3", "Hose bursts | 0.05", "Bund | 0.1")
    assert numbers(read(table(marks), A=sheet)) == [
        (0.1, [], [0.01], 1e-4),
        (0.2, [], [0.01], 1e-4),
        (0.05, [], [0.1], 1e-3),
    ]


def test_a_figure_that_nobody_marked_is_asked_about(read):
    study = read(table({cell: role for cell, role in FORM.items() if "3" not in cell}), A=FIRST + SECOND)
    assert [scenario.reading for scenario in study.scenarios] == ["in_doubt", "confirmed"]
    assert [doubt.cells for doubt in study.reading.doubts] == [("A!C3",)]


def test_a_scenario_in_one_sentence_is_marked_on_its_own(read):
    mapping = """
[[tables]]
only = true
columns = [
  { cell = "A1", role = "cause", value = "LIC-1 fails" },
  { cell = "A1", role = "initiating_frequency", value = 0.1 },
  { cell = "A1", role = "layer_value", value = 0.01, name = "PSV-3" },
  { cell = "A1", role = "target", value = 1e-4 },
]"""
    study = read(
        mapping, A="Each decade LIC-1 fails; PSV-3 sticks once in a hundred; we want one in a myriad"
    )
    assert numbers(study) == [(0.1, [], [0.01], 1e-4)]


def test_saved_marks_keep_their_labels_and_read_another_study(read, tmp_path):
    read(table(FORM), A=FIRST)
    saved = mapping_text(inspect_study(tmp_path / "study.xlsx", tmp_path / "site.toml").mapping)
    assert 'header = "Zork"' in saved
    assert numbers(read(saved, Unit="A new title\n" + SECOND + FIRST)) == BOTH[::-1]


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        (
            table({"Z99": "initiating_frequency"}),
            "marks Z99 as an initiating frequency, and there is nothing",
        ),
        (table({"B2": "cause"}), 'with one "initiating_frequency"'),
        (table({"B2:C9": "initiating_frequency"}), '"B2:C9" is not an address'),
        (table({"C2": "initiating_frequency", "Gone!A1": "target"}), "there is no such sheet"),
    ],
)
def test_bad_marks_are_named(read, mapping, cause):
    with pytest.raises(LopaError, match=cause):
        read(mapping, A=FIRST)
