"""What cannot be read with certainty is refused or pointed out."""

import pytest
from openpyxl.styles import Font

from lopa_rules.errors import LopaError
from lopa_rules.importing.reader import read_study
from lopa_rules.resources import bundled
from tests.importing.detection_samples import EXPECTED, PLAIN, coded
from tests.importing.sheets import numbers, read


def said(remarks):
    return " ".join(remark.message for remark in remarks)


def test_credits_that_could_be_two_notations_are_refused(tmp_path):
    with pytest.raises(LopaError) as refusal:
        read(
            tmp_path,
            LOPA="Cause | IEF | IPL | Credit\nLIC-1 fails | 0.1 | Alarm | 1\nFire | 0.01 | PSV-2 | 2",
        )
    path = tmp_path / "study.xlsx"
    assert str(refusal.value) == (
        f'{path}, sheet LOPA: in column D "Credit", the values 1 and 2 could be orders of magnitude '
        "(2 is 0.01) or a risk reduction factor, and no stated result settles it. "
        f'Run `lopa-rules inspect "{path}" '
        '--save-mapping "study.toml"` and set the column\'s notation, then audit with --mapping.'
    )


@pytest.mark.parametrize("codes", [("2", "3", "1"), ("4", "4", "4"), ("B", "A", "C"), ("L2", "L3", "L1")])
def test_likelihood_codes_with_no_table_are_never_sure(tmp_path, codes):
    if codes[0].isdigit():
        assert {s.reading for s in read(tmp_path, LOPA=coded(*codes)).scenarios} == {"in_doubt"}
    else:
        with pytest.raises(LopaError, match="codes"):
            read(tmp_path, LOPA=coded(*codes))


def _hide_old(book):
    book["Unit"].sheet_state = "hidden"


def test_a_hidden_earlier_copy_is_left_out(tmp_path):
    study = read(tmp_path, _hide_old, Unit=PLAIN.replace("| 0.5 |", "| 0.1 |"), LOPA=PLAIN)
    assert numbers(study) == EXPECTED
    assert 'The hidden sheet "Unit" looks like an old revision' in said(study.reading.remarks)
    assert study.reading.not_imported == ()


def test_a_scenario_that_only_the_hidden_copy_has_is_accounted_for(tmp_path):
    study = read(tmp_path, _hide_old, LOPA=PLAIN, Unit=PLAIN.replace("Hose bursts", "Valve left open"))
    assert [remark.cells for remark in study.reading.not_imported] == [("Unit!E4",)]


def test_a_hidden_sheet_with_scenarios_of_its_own_is_audited(tmp_path):
    other = PLAIN.replace("fails", "sticks").replace("trips", "seizes").replace("bursts", "leaks")
    study = read(tmp_path, _hide_old, LOPA=PLAIN, Unit=other)
    assert numbers(study) == EXPECTED * 2
    assert "It was audited" in said(study.reading.remarks)


def test_struck_entries_earn_nothing_and_are_pointed_out(tmp_path):
    def strike(book):
        for cell in (book["LOPA"]["I2"], *book["LOPA"][4]):
            cell.font = Font(strike=True)

    study = read(tmp_path, strike, LOPA=PLAIN)
    assert numbers(study) == [(0.1, [0.5], [0.1], 1e-5), EXPECTED[1]]
    assert [r.cells for r in study.reading.remarks if "struck" in r.message] == [("LOPA!J2", "LOPA!E4")]


def test_formulas_with_no_saved_results_still_name_their_factors(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
Cause | IEF | Q | IPL | PFD | Mitigated frequency | Target
LIC-1 fails | 0.1 | 0.5 | PSV-3 | 0.01 | =B2*C2*E2 | 1e-5
Hose bursts | 0.2 | 0.3 | Bund | =1/10 | =B3*C3*E3 | 1e-4
""",
    )
    assert numbers(study) == [(0.1, [0.5], [0.01], 1e-5), (0.2, [0.3], [1.0], 1e-4)]
    assert "no saved result" in study.scenarios[1].problems[0].reason
    assert "2 result formulas have no saved result" in said(study.reading.remarks)


def test_a_row_with_a_frequency_and_no_name_is_accounted_for(tmp_path):
    study = read(tmp_path, LOPA=PLAIN + "| | | S1 | 0.3 | 1 | | | | | 0.3 | 1e-3")
    assert [remark.cells for remark in study.reading.not_imported] == [("LOPA!E5",)]


def test_a_row_marked_as_no_lopa_that_has_one_is_accounted_for(tmp_path):
    lines = zip(PLAIN.strip().split("\n"), ("LOPA required?", "Yes", "Yes", "No"), strict=True)
    study = read(tmp_path, LOPA="\n".join(f"{flag} | {line}" for line, flag in lines))
    assert numbers(study) == EXPECTED[:2]
    assert "marked as not going on to LOPA" in said(study.reading.not_imported)


def test_an_unread_cell_that_would_explain_a_result_is_pointed_out(tmp_path):
    lines = zip(PLAIN.strip().split("\n"), ("Notes", "", "Deluge, PFD 0.1", ""), strict=True)
    study = read(tmp_path, LOPA="\n".join(f"{line} | {note}" for line, note in lines).replace("2e-3", "2e-4"))
    assert numbers(study) == EXPECTED
    assert [doubt.cells for doubt in study.reading.doubts] == [("LOPA!M3",)]
    assert [scenario.reading for scenario in study.scenarios] == ["sure", "in_doubt", "sure"]


def test_an_unnamed_column_that_explains_one_result_earns_no_credit_and_is_asked_about(tmp_path):
    lines = zip(PLAIN.strip().split("\n"), ("Q", "", "0.3", ""), strict=True)
    study = read(
        tmp_path, LOPA="\n".join(f"{line} | {extra}" for line, extra in lines).replace("2e-3", "6e-4")
    )
    assert numbers(study)[1] == (0.2, [], [0.01], 1e-4)
    assert [doubt.cells for doubt in study.reading.doubts] == [("LOPA!M3",)]


def test_a_table_of_indexes_is_not_a_study():
    with pytest.raises(LopaError, match="no LOPA scenarios"):
        read_study(bundled("studies") / "cyclohexanol-options.xlsx")
