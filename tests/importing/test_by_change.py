"""A harmless edit changes no result or raises a doubt. A harmful one is found. Neither closes a gap."""

import csv
import json
import math

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lopa_rules import audit, load_policy, read_study
from tests.importing.sheets import numbers, workbook

POLICY = load_policy("baseline")
HEADERS = [
    "No.", "Cause", "Consequence", "Target (/yr)", "Initiating frequency (/yr)", "Ignition probability",
    "IPL 1", "IPL 1 PFD", "IPL 2", "IPL 2 PFD", "Mitigated frequency (/yr)",
]  # fmt: skip
OTHER_NAMES = {1: "Initiator", 3: "TMEL", 4: "IEF", 5: "P(ign)", 7: "Zork", 9: "PFD", 10: "Residual"}
ADDED = [
    "Previous PFD (2019)",
    "Cost share",
    "Page",
    "Confidence",
    "Generic PFD",
    "Qux",
    "Test interval (yr)",
]
INPUTS = st.tuples(
    st.sampled_from([0.1, 0.2, 0.5]),
    st.sampled_from([0.1, 0.3, 0.5]),
    st.sampled_from([0.01, 0.02]),
    st.sampled_from([0.1, 0.05]),
    st.sampled_from([1e-4, 1e-5]),
)
STUDIES = st.lists(INPUTS, min_size=4, max_size=7)
SETTINGS = settings(derandomize=True, max_examples=40, deadline=None, suppress_health_check=list(HealthCheck))


def rows_of(study):
    return [list(HEADERS)] + [
        [
            n,
            f"Pump P-{n}01 trips",
            f"Drum V-{n}00 ruptures; fire",
            target,
            f,
            p,
            f"Relief valve PSV-{n}10",
            a,
            f"SIL 1 trip PZHH-{n}20",
            b,
            float(f"{f * p * a * b:.6g}"),
        ]
        for n, (f, p, a, b, target) in enumerate(study, 1)
    ]


def edited(rows, draw):
    kind = draw(st.sampled_from(["add", "move", "blank", "total", "rename", "reference"]))
    at, sheets = draw(st.integers(0, len(HEADERS) - 1)), {}
    if kind == "add":
        values = draw(st.lists(st.sampled_from([0.1, 0.01, 0.5, 2]), min_size=7, max_size=7))
        column = [draw(st.sampled_from(ADDED)), *values]
        rows = [[*row[: at + 1], new, *row[at + 1 :]] for row, new in zip(rows, column, strict=False)]
    elif kind == "move":
        rows = [[*row[:at], *row[at + 1 :], row[at]] for row in rows]
    elif kind == "blank":
        rows.insert(1 + at % (len(rows) - 1), [])
    elif kind == "total":
        rows.append(["Total", *[""] * 9, sum(row[-1] for row in rows[1:])])
    elif kind == "rename":
        rows[0][at] = OTHER_NAMES.get(at, rows[0][at])
    else:
        sheets["Data"] = (
            "Initiating event | Frequency (/yr) | PFD\nLoop fails | 0.1 | 0.1\nHose bursts | 0.01 | 0.1"
        )
    return {"LOPA": "\n".join(" | ".join(map(str, row)) for row in rows), **sheets}


@SETTINGS
@given(STUDIES, st.data())
def test_a_harmless_edit_changes_nothing_or_raises_a_doubt(tmp_path, study, data):
    found = read_study(workbook(tmp_path, **edited(rows_of(study), data.draw)))
    assert len(found.scenarios) == len(study)
    for (f, p, a, b, target), read, scenario in zip(study, numbers(found), found.scenarios, strict=True):
        assert (*read[:2], sorted(read[2]), read[3]) == (
            f,
            [p],
            [a, b],
            target,
        ) or scenario.reading == "in_doubt"


@SETTINGS
@given(STUDIES, st.integers(0, 3), st.sampled_from([7, 9, 10]), st.sampled_from([0.1, 0.01]))
def test_a_harmful_edit_is_found_and_closes_no_gap(tmp_path, study, row, column, factor):
    rows = rows_of(study)
    rows[1 + row][column] *= factor
    with (path := tmp_path / "study.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    result = audit(path, POLICY)
    scenario = json.loads(result.to_json())["studies"][0]["scenarios"][row]
    findings = [
        f for f in json.loads(result.to_json())["studies"][0]["findings"] if f["topic"] == "arithmetic"
    ]
    assert scenario["reading"] == "in_doubt" or any(f["status"] == "failed" for f in findings)
    assert result.fails()
    if column == 10 and math.prod(study[row][:4]) > 1.001 * study[row][4]:
        assert not scenario["standing"].startswith("meets")
