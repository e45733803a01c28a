from pathlib import Path

import pytest

from lopa_rules import LopaError, read_study
from lopa_rules.api.studies import study_path
from lopa_rules.cli import main
from lopa_rules.importing.files.own_reports import is_own_report
from tests.audits import FAULTY


@pytest.fixture(autouse=True)
def _reports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("study.csv").write_text(FAULTY)
    main("audit study.csv -o tracker.xlsx -o findings.csv --annotate rebuilt.xlsx".split())


def test_reports_are_told_from_studies():
    main("audit example:solvent-plant --annotate edited.xlsx".split())
    Path("damaged.xlsx").write_bytes(Path("tracker.xlsx").read_bytes()[:500])
    paths = [*Path().iterdir(), study_path("example:solvent-plant"), Path("absent.xlsx"), Path()]
    assert {path.name for path in paths if is_own_report(path)} == {
        "tracker.xlsx", "findings.csv", "rebuilt.xlsx", "edited.xlsx"
    }  # fmt: skip


@pytest.mark.parametrize("name", ["tracker.xlsx", "findings.csv"])
def test_a_report_is_not_audited_as_a_study(name):
    with pytest.raises(LopaError, match="this is a report that lopa-rules wrote"):
        read_study(name)
