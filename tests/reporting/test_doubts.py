"""Every report leads with a doubt, and calls its figures provisional."""

import json

import openpyxl
import pytest

from lopa_rules import audit
from tests.importing.detection_samples import PLAIN
from tests.importing.sheets import workbook

MISLEADING = PLAIN.replace("5e-5", "5e-6").replace("2e-3", "2e-4").replace("| 1e-3 | 1e-3", "| 1e-4 | 1e-3")


@pytest.fixture(scope="module")
def doubted(tmp_path_factory):
    return audit(workbook(tmp_path_factory.mktemp("doubted"), LOPA=MISLEADING))


def test_json(doubted):
    study = json.loads(doubted.to_json())["studies"][0]
    assert {scenario["reading"] for scenario in study["scenarios"]} == {"in_doubt"}
    assert "meets" not in {scenario["standing"] for scenario in study["scenarios"]}
    assert study["reading"]["doubts"][0]["cells"] == ["LOPA!K2"]


@pytest.mark.parametrize("suffix", [".html", ".md", ".xlsx"])
def test_reports(doubted, tmp_path, suffix):
    doubted.write(path := tmp_path / f"report{suffix}")
    if suffix == ".xlsx":
        text = str([row for page in openpyxl.load_workbook(path) for row in page.iter_rows(values_only=True)])
    else:
        text = path.read_text(encoding="utf-8")
    assert (
        text.index("in doubt")
        < text.index("figures are provisional")
        < text.index("the result of this scenario?")
    )
