import zipfile

import pytest

from lopa_rules import read_study
from tests.importing.detection_samples import EXPECTED, PLAIN
from tests.importing.sheets import numbers, workbook


@pytest.mark.parametrize(("old", "new"), [("/", "\\"), ("xl/", "")], ids=["backslashes", "no xl folder"])
def test_parts_with_unusual_names(tmp_path, old, new):
    path = tmp_path / "odd.xlsx"
    with zipfile.ZipFile(workbook(tmp_path, LOPA=PLAIN)) as plain, zipfile.ZipFile(path, "w") as odd:
        for name in plain.namelist():
            part = zipfile.ZipInfo()
            part.filename = name.replace(old, new)
            odd.writestr(part, plain.read(name))
    assert numbers(read_study(path)) == EXPECTED


def test_a_sheet_of_many_headings_does_not_stop_the_study(tmp_path):
    headings = " | ".join(f"Property {number}" for number in range(600))
    assert numbers(read_study(workbook(tmp_path, LOPA=PLAIN, Equipment=headings))) == EXPECTED


def test_a_raised_note_after_a_pfd_is_no_power(tmp_path):
    assert (
        numbers(read_study(workbook(tmp_path, LOPA=PLAIN.replace("PSV-5 | 0.01", "PSV-5 | 0.01²"))))
        == EXPECTED
    )
