"""One study, written out in each layout and notation, reads back the same, with and without its mapping."""

import math
from dataclasses import replace
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lopa_rules.importing.errors import StudyError
from lopa_rules.importing.mapping.file import mapping_text
from lopa_rules.importing.reader import inspect_study, read_study
from tests.importing.writers import ROWS, Page, grid, numbers, saved


class Row(NamedTuple):
    id: str
    cause: str
    frequency: object
    consequence: str
    layers: list[tuple[str, object]]
    target: float
    result: float


def decades(number):
    return round(-math.log10(number))


# Each is a header and a way to write a number under it.
CREDITS = {
    "probability": ("PFD", float),
    "rrf": ("RRF", lambda p: round(1 / p)),
    "credits": ("Credits", decades),
    "negative credits": ("Credits", lambda p: -decades(p)),
    "percent": ("PFD", lambda p: f"{100 * p:g}%"),
    "fraction": ("PFD", lambda p: f"1/{round(1 / p)}"),
    "superscript": ("PFD", lambda p: f"1 × 10⁻{'⁰¹²³'[decades(p)]}"),
    "decimal comma": ("PFD", lambda p: f"{p:g}".replace(".", ",")),
}
FREQUENCIES = {
    "per year": ("Initiating frequency (/yr)", float),
    "years between": ("Years between initiating events", lambda f: round(1 / f)),
    "one in": ("Initiating frequency", lambda f: f"1 in {round(1 / f)} years"),
    "per hour": ("Initiating frequency (per hour)", lambda f: f / 8760),
    "opportunities": ("Initiating frequency", lambda f: f"{f * 1000:g}/yr x 0.001"),
    "text": ("Initiating frequency", lambda f: f"{f:.1E}"),
}
ENDS = ["Target frequency (/yr)", "Mitigated frequency (/yr)"]


def row_each(rows, frequency, credit):
    layers = [f"IPL {n} {what}" for n in (1, 2) for what in ("description", credit)]
    body = [[*row[:4], *row.layers[0], *row.layers[1], *row[5:]] for row in rows]
    return [Page([["No.", "Cause", frequency, "Consequence", *layers, *ENDS], *body])]


def row_per_layer(filler):
    def write(rows, frequency, credit):
        page = Page([["No.", "Cause", frequency, "Consequence", "IPL description", f"IPL {credit}", *ENDS]])
        for row in rows:
            top = len(page.rows)
            again = [{"repeated": value, "ditto": '"'}.get(filler, "") for value in (*row[:4], *row[5:])]
            page.rows += [[*row[:4], *row.layers[0], *row[5:]], [*again[:4], *row.layers[1], *again[4:]]]
            page.merges += [(top, c, top + 1, c) for c in (0, 1, 2, 3, 6, 7) if filler == "merged"]
        return [page]

    return write


def fixed_columns(rows, frequency, credit):
    header = ["No.", "Cause", frequency, "Consequence", f"Alarms {credit}", f"Relief {credit}", *ENDS]
    return [Page([header, *([*row[:4], *(n for _, n in row.layers), *row[5:]] for row in rows)])]


def packed(rows, frequency, credit):
    def cell(row):
        return "\n".join(f"{text} ({credit} {number})" for text, number in row.layers)

    body = ([*row[:4], cell(row), *row[5:]] for row in rows)
    return [Page([["No.", "Cause", frequency, "Consequence", "IPLs", *ENDS], *body])]


def sheet_per_node(rows, frequency, credit):
    header, *body = row_each(rows, frequency, credit)[0].rows
    return [Page([header, *body[:2]], "Node 1"), Page([header, *body[2:]], "Node 2")]


def register(rows, frequency, credit):
    header = ["No.", "Cause", frequency, "Consequence", "IPL 1", "IPL 2", *ENDS]
    body = ([*row[:4], f"IPL-{n}1", f"IPL-{n}2", *row[5:]] for n, row in enumerate(rows, 1))
    listed = ([f"IPL-{n}{m}", *row.layers[m - 1]] for n, row in enumerate(rows, 1) for m in (1, 2))
    return [Page([header, *body]), Page([["IPL ID", "Description", credit], *listed], "IPL register")]


def columns(rows, frequency, credit):
    return [Page([list(line) for line in zip(*row_each(rows, frequency, credit)[0].rows, strict=True)])]


def form_per_sheet(rows, frequency, credit):
    header, *body = row_each(rows, frequency, credit)[0].rows
    return [Page([list(pair) for pair in zip(header, row, strict=True)], row[0]) for row in body]


def stacked_forms(rows, frequency, credit):
    return [Page([line for page in form_per_sheet(rows, frequency, credit) for line in (*page.rows, [])])]


LAYOUTS = {
    **{f.__name__: f for f in (row_each, fixed_columns, packed, sheet_per_node, register)},
    **{f.__name__: f for f in (columns, form_per_sheet, stacked_forms)},
    **{f"{filler} layers": row_per_layer(filler) for filler in ("blank", "merged", "ditto", "repeated")},
}
PFDS = st.sampled_from([0.1, 0.01, 0.001])
SCENARIO = st.tuples(
    st.sampled_from([0.1, 0.5, 0.2, 0.01]),
    st.lists(PFDS, min_size=2, max_size=2),
    st.sampled_from([1e-4, 1e-5]),
)


@pytest.mark.parametrize("credit", CREDITS)
@pytest.mark.parametrize("layout", LAYOUTS)
@settings(derandomize=True, max_examples=4, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(SCENARIO, min_size=4, max_size=4), st.sampled_from(list(FREQUENCIES)))
def test_layouts_and_notations(tmp_path, layout, credit, study, frequency):
    (credit_header, as_credit), (frequency_header, as_frequency) = CREDITS[credit], FREQUENCIES[frequency]
    rows = [
        Row(
            w[0], w[1], as_frequency(f), w[3], [(w[4], as_credit(a)), (w[6], as_credit(b))], target, f * a * b
        )
        for w, (f, (a, b), target) in zip(ROWS, study, strict=True)
    ]
    path = saved(tmp_path, "xlsxwriter.xlsx", *LAYOUTS[layout](rows, frequency_header, credit_header))
    found = inspect_study(path)
    assert (found.refusal, numbers(found.study)) == (None, study)
    (tmp_path / "saved.toml").write_text(mapping_text(found.mapping), encoding="utf-8")
    again = read_study(path, tmp_path / "saved.toml")
    assert {scenario.reading for scenario in again.scenarios} == {"confirmed"}
    assert [replace(s, reading="sure") for s in again.scenarios] == [
        replace(s, reading="sure") for s in found.study.scenarios
    ]


def test_a_notation_that_nothing_settles_is_asked_about_and_then_obeyed(tmp_path):
    rows = [row[:6] + row[8:9] for row in grid(F1="IPL 1 value", F2=10, F3=2, F4=5, F5=2)]
    path = saved(tmp_path, "text.csv", Page(rows))
    with pytest.raises(StudyError, match=r"column F .* could be .*--save-mapping"):
        read_study(path)
    text = mapping_text(inspect_study(path).mapping)
    assert "SET THE NOTATION" in text
    corrected = text.replace('role = "layer_value"', 'role = "layer_value", notation = "rrf"')
    (tmp_path / "saved.toml").write_text(corrected, encoding="utf-8")
    assert [pfds for _, pfds, _ in numbers(read_study(path, tmp_path / "saved.toml"))] == [
        [0.1],
        [0.5],
        [0.2],
        [0.5],
    ]
