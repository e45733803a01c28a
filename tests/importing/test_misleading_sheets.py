"""Sheets that invite a wrong reading. Each row's result is 1e-3, so a target of 1e-4 is missed tenfold."""

import json
from collections import Counter

import pytest

from lopa_rules import audit, load_policy
from lopa_rules.importing.reader import inspect_study
from lopa_rules.resources import bundled
from tests.importing.sheets import workbook

POLICY = load_policy("baseline")
HEADER = (
    "No. | Cause | Consequence | Target (/yr) | Initiating frequency (/yr) | IPL | PFD | Mitigated frequency"
)
CAUSES = ("Pump P-1 trips", "Regulator PCV-2 fails open", "Cooling water is lost", "Agitator A-4 stops")


def sheet(target="1e-4", *, header=HEADER, start=0.1, result="1e-3", more="", first=1):
    rows = (
        f"{n} | {cause} | Drum V-{n} ruptures | {target} | {start} | Relief valve PSV-{n}0 | 0.01 | "
        f"{result}{more}"
        for n, cause in enumerate(CAUSES, first)
    )
    return "\n".join([header, *rows])


def with_layer(headers, cells, result):
    return sheet(
        header=HEADER.replace("| Mitigated", f"| {headers} | Mitigated"), result=f"{cells} | {result}"
    )


class Audited:
    def __init__(self, result):
        self.study, self.fails = json.loads(result.to_json())["studies"][0], result.fails()
        self.reading, self.scenarios = self.study["reading"], self.study["scenarios"]
        self.standings = Counter(s["standing"].removesuffix("_unverified") for s in self.scenarios)
        self.failed = [finding for finding in self.study["findings"] if finding["status"] == "failed"]
        self.doubts = " ".join(doubt["message"] for doubt in self.reading["doubts"])


@pytest.fixture
def run(tmp_path):
    return lambda policy=POLICY, **sheets: Audited(audit(workbook(tmp_path, **sheets), policy))


@pytest.mark.parametrize(
    "text",
    [
        with_layer("Previous PFD (2019)", 0.1, "1e-3"),
        with_layer("Other safeguards (not credited) | PFD", "Gas detector | 0.1", "1e-3"),
        with_layer("Non-IPL safeguard | Non-IPL PFD", "Gas detector | 0.1", "1e-3"),
        sheet(header=f"{HEADER} | Page", more=" | 3"),
        "\n".join(" | ".join([*c[1:], c[0]]) for c in (line.split(" | ") for line in sheet().split("\n"))),
    ],
    ids=["previous PFD", "not credited", "non-IPL left out", "page", "row numbers last"],
)
def test_other_columns_earn_no_credit(run, text):
    found = run(LOPA=text)
    assert (found.standings, found.reading["results_reproduced"], found.doubts) == ({"gap": 4}, 4, "")
    assert not any(scenario["severity"] for scenario in found.scenarios)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [("Non-IPL safeguard | Non-IPL PFD", "Gas detector | 0.1"), ("IPL 2 | PFD 2", "None | 0.1")],
)
def test_what_the_study_counts_and_calls_no_ipl_hides_a_gap(run, headers, cells):
    assert run(LOPA=with_layer(headers, cells, "1e-4")).standings == {"hidden_gap": 4}


def test_results_that_are_all_too_low_are_not_reproduced(run):
    found = run(LOPA=sheet("1e-3", result="1e-4"))
    assert (found.reading["results_reproduced"], found.fails) == (0, True)
    assert 'cell H2: is "0.0001" the result' in found.doubts


def test_a_sheet_with_no_header_goes_on_with_the_one_before(run):
    assert run(LOPA=sheet(), More=sheet(first=5).partition("\n")[2]).standings == {"gap": 8}


@pytest.mark.parametrize(("result", "reproduced"), [("0.012", 4), ("1e-3", 0)])
def test_a_rate_a_month_is_twelve_times_as_much_a_year(run, result, reproduced):
    found = run(
        LOPA=sheet("1e-2", header=HEADER.replace("frequency (/yr)", "frequency (per month)"), result=result)
    )
    assert [s["claimed"]["frequency"] for s in found.scenarios] == pytest.approx([0.012] * 4)
    assert found.reading["results_reproduced"] == reproduced


def test_a_rate_a_batch_is_asked_about(run):
    found = run(LOPA=sheet("1e-3", header=HEADER.replace("frequency (/yr)", "frequency (per batch)")))
    assert "per batch" in found.doubts
    assert {(s["reading"], s["standing"]) for s in found.scenarios} == {("in_doubt", "meets_unverified")}


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("1E4 | 0.1 | PSV-9 | 0.01 | 1e-3", "lost a minus sign"),
        ("1e-3 | >0.001 | PSV-9 | 0.01 | 1e-5", "only a lower bound"),
        (" | | | |", "is blank"),
    ],
)
def test_a_row_that_cannot_be_judged_is_undetermined(run, cells, words):
    found = run(LOPA=f"{sheet('1e-3')}\n5 | Hose bursts | Spill | {cells}")
    assert found.standings == {"meets": 4, "undetermined": 1}
    assert any(f["topic"] == "data" and words in f["message"] for f in found.failed)


def test_an_audit_that_judges_nothing_or_has_a_doubt_is_not_clean_under_any_policy(run, tmp_path):
    rule = 'rule credit "Credit" {\nlevel major\ntopic credit\nfor each ipl\nrequire ipl.pfd >= 0.001\n}'
    (own := tmp_path / "own.lopa").write_text(f'policy "Own" version "1"\n{rule}', encoding="utf-8")
    assert not run(own, LOPA=sheet("1e-3")).fails
    assert run(own, LOPA=sheet("")).fails
    assert run(own, LOPA=sheet("1e-3", result="1e-4")).fails


def test_a_grand_total_is_no_event(run):
    found = run(LOPA=sheet("1e-3") + "\nTotal | | | | | | | 4e-3")
    assert (found.standings, found.fails) == ({"meets": 4}, False)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("Rev A (old)", sheet(), "an old revision"),
        ("Specimen", sheet(), "a specimen"),
        (
            "Generic data",
            "Cause | Frequency (/yr) | IPL | PFD\nLoop fails | 0.1 | PSV | 0.01\nFire | 0.01 | Bund | 0.1",
            "generic data",
        ),
    ],
)
def test_other_sheets_are_left_alone_and_named(run, name, text, words):
    found = run(LOPA=sheet("1e-3"), **{name: text})
    assert (found.standings, found.fails) == ({"meets": 4}, False)
    assert any(name in r["message"] and words in r["message"] for r in found.reading["remarks"])


def test_two_tables_side_by_side(run):
    lines = zip(sheet("1e-3").split("\n"), sheet(first=5).split("\n"), strict=True)
    assert run(LOPA="\n".join(f"{left} | | {right}" for left, right in lines)).standings == {
        "meets": 4,
        "gap": 4,
    }


def test_the_total_of_a_form_with_a_blank_column_is_no_layer(run):
    form = """
Consequence | | Drum ruptures
Initiating event | | Pump P-1 trips | 0.1
IPL 1 | | Relief valve PSV-10 | 0.1
IPL 2 | | Trip PZHH-20 | 0.1
Total PFD | | | 0.01
Mitigated frequency | | | 1e-3
Target frequency | | | 1e-4
"""
    found = run(A=form, B=form.replace("Pump P-1 trips", "Power is lost"))
    assert (found.standings, found.reading["results_reproduced"]) == ({"gap": 2}, 2)


def test_a_time_after_the_last_layer_is_the_operators(run):
    header = HEADER.replace("IPL | PFD", "IPL 1 | PFD 1 | IPL 2 | PFD 2 | Time to respond (min)")
    row = "1 | Pump P-1 trips | Drum ruptures | 1e-4 | 0.1 | Alarm PAH-5, operator responds | 0.1 | "
    row += "PSV-6 | 0.01 | {} | 1e-4"
    assert run(LOPA=f"{header}\n{row.format(5)}").standings == {"hidden_gap": 1}
    assert run(LOPA=f"{header}\n{row.format(30)}").standings == {"meets": 1}


def test_a_sites_own_columns_are_left_as_its_own(run, tmp_path):
    header = HEADER.replace("IPL | PFD", "IPL description | IPL utility | PFD") + " | Approved by"
    found = run(
        LOPA=sheet(header=header, more=" | Technical authority").replace("0 | 0.01", "0 | Air | 0.01")
    )
    assert [s["ipls"][0]["name"] for s in found.scenarios] == [f"PSV-{n}0" for n in range(1, 5)]
    assert "due" not in {c.role for c in inspect_study(tmp_path / "study.xlsx").mapping.tables[0].columns}


def test_side_tables_are_kept_beside_a_facts_file(tmp_path):
    (path := tmp_path / "farm.xlsx").write_bytes((bundled("studies") / "domino-tank-farm.xlsx").read_bytes())
    without = Audited(audit(path, "domino")).failed
    (tmp_path / "farm.facts.toml").write_text("format = 1\n", encoding="utf-8")
    assert Audited(audit(path, "domino")).failed == without != []
