import pytest

from lopa_rules.importing.mapping.file import mapping_text
from lopa_rules.importing.reader import inspect_study, read_study
from tests.importing.detection_samples import EXPECTED, LAYOUTS
from tests.importing.sheets import numbers, read, workbook


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_study(tmp_path, layout):
    study = read(tmp_path, **LAYOUTS[layout])
    assert numbers(study) == EXPECTED
    assert study.reading.reproduced == study.reading.checked
    assert study.reading.not_imported == ()
    assert not any(scenario.problems or scenario.duplicate_id for scenario in study.scenarios)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_saved_mapping_reads_every_layout_again(tmp_path, layout):
    path = workbook(tmp_path, **LAYOUTS[layout])
    (saved := tmp_path / "saved.toml").write_text(mapping_text(inspect_study(path).mapping), encoding="utf-8")
    assert numbers(read_study(path, saved)) == EXPECTED


def test_categories_as_columns_are_a_scenario_each(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
ID | Cause | IEF | IPL | PFD | Safety severity | Safety target | Environment severity | Environment target
1 | LIC-1 fails | 0.1 | PSV-3 | 0.01 | S3 | 1e-5 | E1 | 1e-2
2 | Hose bursts | 0.2 | Bund | 0.1 | - | - | E2 | 1e-3
""",
    )
    assert [(s.id, s.category) for s in study.scenarios] == [
        ("1 safety", "safety"),
        ("1 environment", "environment"),
        ("2", "environment"),
    ]
    assert numbers(study) == [(0.1, [], [0.01], 1e-5), (0.1, [], [0.01], 1e-2), (0.2, [], [0.1], 1e-3)]


@pytest.mark.parametrize("lead", ["| | | | ", "1 | LIC-1 fails | 0.1 | PSV-3 | 0.01"])
def test_categories_as_extra_rows_keep_the_cause_and_its_layers(tmp_path, lead):
    study = read(
        tmp_path,
        LOPA=f"""
ID | Cause | IEF | IPL | PFD | Category | Mitigated frequency | Target
1 | LIC-1 fails | 0.1 | PSV-3 | 0.01 | Safety | 1e-3 | 1e-5
{lead} | Environment | 1e-3 | 1e-2
2 | Hose bursts | 0.2 | Bund | 0.1 | Environment | 2e-2 | 1e-3
""",
    )
    assert numbers(study) == [(0.1, [], [0.01], 1e-5), (0.1, [], [0.01], 1e-2), (0.2, [], [0.1], 1e-3)]
    assert [s.id for s in study.scenarios] == ["1 safety", "1 environment", "2"]


def test_log_credits_with_unknown_headers_and_the_number_first(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
No | Sev | TI | Cause | K | Occ | Cr1 | IPL1 | Cr2 | IPL2 | Δ
1 | S3 | 6 | Loop LIC-1 fails | 1 | 1 | 1 | Alarm LAH-2, operator stops it | 2 | Relief valve PSV-3 | 1
2 | S2 | 5 | Cooling pump P-4 trips | 0 | 0 | 2 | Relief valve PSV-5 on the drum | | | 3
3 | S1 | 4 | Loading hose bursts | 2 | 0 | 1 | Concrete bund round the bay | | | 1
4 | S3 | 6 | Steam loop TIC-6 fails | 1 | 0 | 2 | SIL 2 trip TZHH-7 | 1 | Relief valve PSV-8 | 2
""",
        Criteria="Sev | Harm | Target\nS3 | Deaths | 1e-6\nS2 | One death | 1e-5\nS1 | Injury | 1e-4",
    )
    assert numbers(study) == [
        (0.1, [0.1], [0.1, 0.01], 1e-6),
        (1, [], [0.01], 1e-5),
        (0.01, [], [0.1], 1e-4),
        (0.1, [], [0.01, 0.1], 1e-6),
    ]


def test_a_severity_in_two_columns_is_looked_up_by_both(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
Cause | IEF | Impact type | Rank | IPL | PFD
LIC-1 fails | 0.1 | Hurt | 2 | PSV-3 | 0.01
Hose bursts | 0.2 | Cash | 2 | Bund | 0.1
""",
        Criteria="Impact type | Rank | Target\nHurt | 1 | 1e-6\nHurt | 2 | 1e-5\nCash | 2 | 1e-3",
    )
    assert [target for *_, target in numbers(study)] == [1e-5, 1e-3]


def test_a_count_and_a_chance_that_give_the_frequency_are_tasks(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
Cause | U | Q | IEF | IPL | PFD | Target
Drain left open | 50 | 0.001 | 0.05 | Bund | 0.1 | 1e-4
Charged twice | 200 | 0.001 | 0.2 | PSV-3 | 0.01 | 1e-4
""",
    )
    assert [(s.opportunities, s.cause_kind) for s in study.scenarios] == [
        (50, "human_error"),
        (200, "human_error"),
    ]


def test_a_column_whose_values_head_the_criteria_is_the_category(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
Cause | IEF | Z | Severity | IPL | PFD
Steam fails | 0.1 | K | A | PSV-3 | 0.01
Hose leaks | 0.2 | M | A | Bund | 0.1
""",
        Targets="Severity | K | M\nA | 1e-5 | 1e-4\nB | 1e-4 | 1e-3",
    )
    assert [target for *_, target in numbers(study)] == [1e-5, 1e-4]


@pytest.mark.parametrize(("kind", "status"), [("Operator action", None), ("New SIF", "proposed")])
def test_only_a_type_that_names_a_proposal_makes_one(tmp_path, kind, status):
    study = read(
        tmp_path, LOPA=f"Cause | IEF | IPL type | IPL | PFD\nLIC-1 fails | 0.1 | {kind} | LAH-2 | 0.1"
    )
    assert [ipl.status for ipl in study.scenarios[0].ipls] == [status]


def test_numbers_before_their_descriptions_keep_to_their_heading(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
| | PL-1 | | | PL-2
Cause | IEF | PFD | Type | Description | PFD | Type | Description
LIC-1 fails | 0.1 | 0.1 | Alarm | LAH-2 calls the operator | 0.01 | Relief | PSV-3 on the drum
""",
    )
    layers = [(ipl.name, ipl.claimed) for ipl in study.scenarios[0].ipls]
    assert layers == [("LAH-2", 0.1), ("PSV-3", 0.01)]


@pytest.mark.parametrize("at", range(4, 12))
def test_any_one_header_of_the_numbers_may_mean_nothing(tmp_path, at):
    header, rows = LAYOUTS["plain"]["LOPA"].strip().split("\n", 1)
    labels = header.split("|")
    labels[at] = "Zork"
    assert numbers(read(tmp_path, LOPA=f"{'|'.join(labels)}\n{rows}")) == EXPECTED


def test_a_sil_before_a_colon_is_no_ratio(tmp_path):
    study = read(tmp_path, LOPA="Cause | IEF | IPLs | Target\nLIC-1 fails | 0.1 | LZHH-2, SIL 1: 0.04 | 1e-4")
    assert numbers(study) == [(0.1, [], [0.04], 1e-4)]


_NODE = """
No | Cause | IEF | IPL | PFD | Target
{} | LIC-1 fails | 0.1 | Bund | 0.1 | 1e-4
{} | {} | 0.2 | Bund | 0.1 | 1e-4
"""


def test_ids_that_restart_on_each_sheet_are_no_duplicates(tmp_path):
    study = read(
        tmp_path, Tank=_NODE.format("IE1", "IE2", "Pump trips"), Drum=_NODE.format("IE1", "IE2", "Fire")
    )
    assert [s.id for s in study.scenarios] == ["Tank/IE1", "Tank/IE2", "Drum/IE1", "Drum/IE2"]
    assert not any(s.duplicate_id for s in study.scenarios)


def test_ids_that_restart_under_each_consequence_are_no_duplicates(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
Consequence | No | Cause | IEF | IPL | PFD | Target
Tank overflows | a | LIC-1 fails | 0.1 | Bund | 0.1 | 1e-4
| b | Wrong tank lined up | 0.2 | Bund | 0.1
Drum ruptures | a | PIC-2 fails | 0.1 | PSV-3 | 0.01 | 1e-5
""",
    )
    assert [(s.id, s.duplicate_id) for s in study.scenarios] == [
        ("1/a", False),
        ("1/b", False),
        ("2/a", False),
    ]


def test_an_id_used_twice_is_a_duplicate(tmp_path):
    study = read(tmp_path, Tank=_NODE.format("A1", "A2", "Pump trips"), Drum=_NODE.format("B1", "A2", "Fire"))
    assert [s.id for s in study.scenarios if s.duplicate_id] == ["A2", "A2 (2)"]
