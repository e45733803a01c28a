"""Odd but harmless content, and labels that mean nothing, leave the reading as it is."""

import pytest

from tests.importing.sheets import numbers, read

LAYER_ROWS = """
No. | Cause | Severity | IEF | Type | Protection layer | PFD | Mitigated frequency | Target
1 | LIC-1 fails open | S2 | 0.1 | Alarm | LAH-2, operator stops the feed | 0.1 | 1e-3 | 1e-4
1 | LIC-1 fails open | S2 | 0.1 | Passive | Bund around the whole tank | 0.1 | 1e-3 | 1e-4
2 | Pump P-1 trips | S3 | 0.5 | Relief | PSV-3 to the flare header | 0.01 | 5e-3 | 1e-5
3 | Hose bursts at the bay | S2 | 0.2 | SIF | PZLL-4 shuts XV-4, SIL 2 | 0.005 | 1e-3 | 1e-4
4 | Operator leaves a drain open | S3 | 0.3 | SIF | AZH-5 shuts XV-5, SIL 1 | 0.02 | 6e-3 | 1e-5
"""
EXPECTED = [
    (0.1, [], [0.1, 0.1], 1e-4),
    (0.5, [], [0.01], 1e-5),
    (0.2, [], [0.005], 1e-4),
    (0.3, [], [0.02], 1e-5),
]
CRITERIA = (
    "Severity | Meaning | Target\nS1 | Minor injury | 1e-3\nS2 | Serious injury | 1e-4\nS3 | Fatality | 1e-5"
)
TABLE = """
Cause | IEF | IPL | PFD | Mitigated frequency
LIC-1 fails open | 0.1 | PSV-3 to the flare header | 0.01 | 1e-3
Pump P-1 trips | 0.5 | PZLL-4 shuts XV-4 | 0.02 | 1e-2
Hose bursts at the bay | 0.2 | Bund around the tank | 0.1 | 2e-2
"""


def in_order(text, order):
    lines = (line.split("|") for line in text.strip().split("\n"))
    return "\n".join("|".join(cells[at] for at in order) for cells in lines)


def with_column(text, *cells):
    return "\n".join(f"{cell} | {line}" for cell, line in zip(cells, text.strip().split("\n"), strict=True))


def targets(study):
    return [target for *_, target in numbers(study)]


@pytest.mark.parametrize(
    "order", [range(8, -1, -1), (6, 7, 1, 8, 4, 3, 0, 5, 2), (5, 3, 7, 2, 1, 6, 0, 8, 4)]
)
def test_columns_in_any_order(tmp_path, order):
    study = read(tmp_path, LOPA=in_order(LAYER_ROWS, order))
    assert numbers(study) == EXPECTED
    assert (study.scenarios[1].cause, study.scenarios[1].ipls[0].text) == (
        "Pump P-1 trips",
        "PSV-3 to the flare header",
    )


@pytest.mark.parametrize("start", ["=", "+", "-", "@", "#", "<b>x</b> ", "{{ 7*7 }} ", "Насос 泵 "])
def test_text_that_starts_oddly(tmp_path, start):
    def prefix(book):
        for cell in (*book["LOPA"]["B"][1:], *book["LOPA"]["F"][1:]):
            cell.value, cell.data_type = start + cell.value, "s"

    study = read(tmp_path, prefix, LOPA=LAYER_ROWS)
    assert numbers(study) == EXPECTED
    assert study.scenarios[1].cause == f"{start}Pump P-1 trips"


@pytest.mark.parametrize(
    "column",
    [
        ("Pressure limit", 16, 16, 40, 10, 100),
        ("Capex (M)", 0.05, 0.05, 0.2, 0.5, 0.01),
        ("MOC ref", "MOC-1", "MOC-1", "MOC-7", "MOC-8", "MOC-9"),
    ],
)
def test_an_unknown_column(tmp_path, column):
    assert numbers(read(tmp_path, LOPA=with_column(LAYER_ROWS, *column))) == EXPECTED


def test_the_target_is_the_column_that_agrees_with_the_criteria(tmp_path):
    text = with_column(LAYER_ROWS.replace("Target", "Zork"), "Residual / Target", 10, 10, 500, 10, 600)
    assert numbers(read(tmp_path, LOPA=text, Criteria=CRITERIA)) == EXPECTED


def test_a_target_with_an_unknown_label_above_the_table(tmp_path):
    assert targets(read(tmp_path, LOPA=f"Severity | Fatality\nZork | 1e-5\n{TABLE}")) == [1e-5] * 3


def test_a_severity_with_an_unknown_label_above_the_table(tmp_path):
    assert targets(read(tmp_path, LOPA=f"Zork | S2\n{TABLE}", Criteria=CRITERIA)) == [1e-4] * 3


def test_a_line_of_the_title_block_is_no_header(tmp_path):
    block = "Hazard | Tank bursts\nConsequence class | P5\nRisk target | 1e-6\nDrawing | D-1\n"
    assert targets(read(tmp_path, LOPA=block + TABLE)) == [1e-6] * 3


def test_safeguards_beside_a_layer_do_not_describe_it(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
Cause | IEF | Lesser safeguards | Layer A | Layer A | Layer A | Target
Cause | IEF | Lesser safeguards | Type | Details | PFD | Target
LIC-1 fails | 0.1 | Operator training course | Relief | PSV-3 to the flare header | 0.01 | 1e-4
Hose bursts | 0.2 | Weekly inspection round | Passive | Bund around the whole tank | 0.1 | 1e-4
""",
        edit=lambda book: [
            book["LOPA"].merge_cells(c) for c in ("A1:A2", "B1:B2", "C1:C2", "D1:F1", "G1:G2")
        ],
    )
    assert [s.ipls[0].text for s in study.scenarios] == [
        "PSV-3 to the flare header",
        "Bund around the whole tank",
    ]


def test_a_figure_in_the_words_above_a_number_is_not_a_second_factor(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
No. | Cause | IEF | Time at risk | IPL | PFD | Target
1 | LIC-1 fails | | Berth in use 40% | PSV-3 | | 1e-4
| | 0.1 | 0.4 | | 0.01 |
2 | Hose bursts | | | Bund | | 1e-4
| | 0.2 | 0.5 | | 0.1 |
""",
    )
    assert numbers(study) == [(0.1, [0.4], [0.01], 1e-4), (0.2, [0.5], [0.1], 1e-4)]


def form(cause, frequency, layer, pfd):
    return f"""
Cause | {cause}
Frequency | {frequency}
Consequence | Tank bursts, one fatality
Target | 1e-5
Protection layers | Zork | Quux
{layer} | {pfd} | Maintenance
Mitigated frequency | {frequency * pfd}
"""


def test_a_list_of_layers_under_unknown_headings_on_a_form(tmp_path):
    study = read(
        tmp_path,
        A=form("LIC-1 fails open", 0.1, "PSV-3 to the flare header", 0.01),
        B=form("Hose bursts at the bay", 0.2, "Concrete bund, lined and drained", 0.1),
    )
    assert numbers(study) == [(0.1, [], [0.01], 1e-5), (0.2, [], [0.1], 1e-5)]


def test_credits_that_no_layer_takes_are_in_doubt(tmp_path):
    study = read(
        tmp_path,
        LOPA="""
Cause | IEF | Target | Credit | Mitigated frequency
LIC-1 fails open | 0.1 | 1e-4 | 2 | 0.1
Pump P-1 trips | 0.5 | 1e-4 | 3 | 0.5
Hose bursts at the bay | 0.2 | 1e-4 | 2 | 0.2
""",
    )
    assert {scenario.reading for scenario in study.scenarios} == {"in_doubt"}
