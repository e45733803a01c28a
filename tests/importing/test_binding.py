import pytest

from lopa_rules.importing.errors import StudyError
from lopa_rules.importing.mapping.file import mapping_text
from lopa_rules.importing.reader import inspect_study, read_study
from tests.importing.writers import HEADER, NUMBERS, ROWS, Page, grid, numbers, saved

NONSENSE = ["Zib", "Quon", "Vrex", "Mulp", "Oskt", "Yarb", "Klim", "Drov", "Snep", "Twal"]
ROLES = [
    "id",
    "cause",
    "initiating_frequency",
    "consequence",
    *["layer", "layer_value"] * 2,
    "target",
    "result",
]


def table(settings="", headers=NONSENSE, by="header", roles=ROLES):
    entries = (f'{{ {by} = "{name}", role = "{role}" }}' for name, role in zip(headers, roles, strict=True))
    return f"[[tables]]\n{settings}\ncolumns = [{', '.join(entries)}]\n"


@pytest.fixture
def read(tmp_path):
    """Read with a mapping, and check that the mapping as saved again gives the same."""

    def read(mapping, *pages):
        study, path = saved(tmp_path, "xlsxwriter.xlsx", *pages), tmp_path / "mapping.toml"
        path.write_text(mapping, encoding="utf-8")
        found = read_study(study, path)
        path.write_text(mapping_text(inspect_study(study, path).mapping), encoding="utf-8")
        assert numbers(read_study(study, path)) == numbers(found)
        return found

    return read


@pytest.fixture
def saved_from(tmp_path):
    return lambda *pages: mapping_text(inspect_study(saved(tmp_path, "openpyxl.xlsx", *pages)).mapping)


def forms(labels=NONSENSE):
    return [[list(pair) for pair in zip(labels, row, strict=True)] for row in ROWS]


def test_a_saved_mapping_serves_another_study_on_the_template(read, saved_from):
    moved = [["Unit 5"], [], *(["", *row] for row in grid())]
    study = read(saved_from(Page(grid()[:3])), Page(moved, "Node 1"), Page(grid(), "Node 2"))
    assert numbers(study) == NUMBERS * 2


def test_columns_with_one_header_keep_their_order_when_they_move(read, saved_from):
    rows = grid(E1="IPL", F1="PFD", G1="IPL", H1="PFD")
    mapping = saved_from(Page(rows)).replace('"F", header = "PFD"', '"F", kind = "design", header = "PFD"')
    first = read(mapping, Page([["", "", *row] for row in rows])).scenarios[0]
    assert [(i.text, i.claimed, i.type_text) for i in first.ipls] == [
        ("Alarm LAH-2", 0.1, "design"),
        ("Bund", 0.01, ""),
    ]


@pytest.mark.parametrize("settings", ["", "header_rows = 1", 'sheets = "Other"\nheader_rows = [9]'])
@pytest.mark.parametrize("above", [[], [["Unit 5"], []]])
def test_headers_that_mean_nothing(read, settings, above):
    assert numbers(read(table(settings), Page([*above, NONSENSE, *ROWS]))) == NUMBERS


def test_a_narrow_table_with_a_repeated_header(read):
    rows = [[row[1], row[2], row[5]] for row in [NONSENSE, ROWS[0], NONSENSE, ROWS[1]]]
    mapping = table(headers=rows[0], roles=["cause", "initiating_frequency", "layer_value"])
    assert numbers(read(mapping, Page(rows))) == [(0.1, [0.1], None), (0.2, [0.01], None)]


def test_a_row_per_layer_under_headers_that_mean_nothing(read):
    rows = [line for row in ROWS for line in (row[:6] + row[8:], [""] * 4 + row[6:8])]
    headers, roles = NONSENSE[:6] + NONSENSE[8:], ROLES[:6] + ROLES[8:]
    assert numbers(read(table(headers=headers, roles=roles), Page([headers, *rows]))) == NUMBERS


@pytest.mark.parametrize(
    ("above", "settings"),
    [
        ([], ""),
        ([["Unit 5"], []], ""),
        ([["Unit 5", "", 2024]], "header_rows = 1"),
        ([NONSENSE], ""),
        ([HEADER], ""),
    ],
)
def test_letters_alone_need_no_header(read, above, settings):
    study = read(table(settings, "ABCDEFGHIJ", by="column"), Page([*above, *ROWS]))
    assert (numbers(study), study.reading.reproduced) == (NUMBERS, 4)


@pytest.mark.parametrize("labels", [NONSENSE, HEADER, [*NONSENSE[:2], *HEADER[2:]]])
def test_columns_and_forms_by_their_labels(read, labels):
    turned = [list(line) for line in zip(labels, *ROWS, strict=True)]
    assert numbers(read(table('layout = "columns"', labels), Page(turned))) == NUMBERS
    mapping = table('layout = "forms"', labels)
    assert numbers(read(mapping, *(Page(form, form[0][1]) for form in forms(labels)))) == NUMBERS
    assert numbers(read(mapping, Page([line for form in forms(labels) for line in form]))) == NUMBERS


def test_a_form_may_list_its_layers_under_one_label(read):
    lines = [
        line
        for row in ROWS
        for line in (["Quon", row[1], "Vrex", row[2]], ["Oskt", *row[4:6]], ["", *row[6:8]], ["Snep", row[8]])
    ]
    roles = ["cause", "initiating_frequency", "layer", "layer_value", "target"]
    mapping = table('layout = "forms"', ["Quon", "Vrex", "Oskt", "Oskt", "Snep"], roles=roles)
    assert numbers(read(mapping, Page(lines))) == NUMBERS


def test_a_column_of_probabilities_left_out_is_pointed_out(read):
    study = read(table(headers=NONSENSE[:6], roles=ROLES[:6]), Page([NONSENSE, *ROWS]))
    assert any('under "Drov", a layer or a modifier?' in doubt.message for doubt in study.reading.doubts)


def test_a_table_left_out_is_accounted_for_unless_its_sheet_is_ignored(read):
    pages = Page([NONSENSE, *ROWS]), Page(grid(), "Extra")
    (left_out,) = read(table(), *pages).reading.not_imported
    assert "sheet Extra looks like scenarios" in left_out.message
    assert read(f'ignore_sheets = "extra"\n{table()}', *pages).reading.not_imported == ()


def test_site_words_alone_leave_the_tables_to_detection(read):
    study = read('[kinds]\nsif = ["scrubber"]\nhuman_error = ["seal leaks"]', Page(grid()))
    assert (study.scenarios[3].ipls[1].kind, study.scenarios[3].cause_kind) == ("sif", "human_error")


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        (table(headers=HEADER), "no sheet has the mapping's table"),
        (
            table().replace("Yarb", "Yarp"),
            'sheet LOPA has no column "Yarp", which the mapping reads as layer_value',
        ),
        (table().replace("initiating_frequency", "ignore"), "finds no initiating frequency"),
        (table("", [*"ABCDEFGH", "Z", "J"], by="column"), "has no column Z"),
    ],
)
def test_a_mapping_that_does_not_fit_is_refused(read, mapping, message):
    with pytest.raises(StudyError, match=message):
        read(mapping, Page([NONSENSE, *ROWS]))
