import hashlib
import re
import tomllib
from datetime import date
from pathlib import Path

import pytest

from lopa_rules import LopaError, read_study
from lopa_rules.cli.template import template
from lopa_rules.importing.building.facts_file import SECTIONS, load_facts
from tests.records import workbook


def beside(folder: Path, text: str, encoding: str = "utf-8"):
    (folder / "unit.facts.toml").write_text(text, encoding=encoding)
    return read_study(workbook(folder, Cover=[["Completion date", "2024-05-16"]]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_facts_keep_their_place_and_the_file_its_hash(tmp_path: Path, encoding: str) -> None:
    text = (
        'format = 1\n[study]\ncompleted = 2024-05-16\nteam = ["Chair", "Operator"]\n[pha]\nmethod = "HAZOP"'
    )
    cover = beside(tmp_path, text, encoding).cover
    assert (cover.team, cover.cells["pha_method"]) == ("Chair; Operator", "unit.facts.toml: pha.method")
    assert cover.facts.sha256 == hashlib.sha256((tmp_path / "unit.facts.toml").read_bytes()).hexdigest()
    assert cover.facts.remarks == ()


def test_the_file_is_used_and_each_difference_is_told(tmp_path: Path) -> None:
    study = beside(
        tmp_path,
        'format = 1\n[[tests]]\ntag = "psv 101"\nlast_tested = "2026-02-01"\ninterval = "2 years"\n'
        '[[actions]]\nid = "r1"\nstatus = "closed"\ndue = "31 Jan 2025"\n'
        '[[actions]]\nid = "R9"\nstatus = "open"',
    )
    assert study.safeguards[0].uses[0][1].last_tested == date(2026, 2, 1)
    assert study.recommendations[0].status == "closed"
    unknown, status, tested = study.cover.facts.remarks
    assert '"R9"' in unknown.message
    assert 'The study gives "Open"; unit.facts.toml gives "closed"' in status.message
    assert tested.cells == ("IPL register!D2", "unit.facts.toml: tests[psv 101].last_tested")
    assert tested in study.reading.remarks


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[study]", "format = 1"),
        ("format = 2", "Upgrade"),
        ("format = 1\n[study]\nteam = Chair", "line 3"),
        ("format = 1\n[studi]", "no section [studi]"),
        ("format = 1\npha = 3", "heading in brackets"),
        ("format = 1\n[pha]\ndate = 2024-01-01", "no fact `date`"),
        ('format = 1\n[pha]\ncompleted = "03/04/2024"', "year-month-day"),
        ("format = 1\n[reviews]\nsiting = true", "double quotes"),
        ('format = 1\n[tests]\ntag = "A"', "double brackets"),
        ('format = 1\n[[tests]]\ntag = "A"\ninterval = 12', "with its unit"),
        ('format = 1\n[[tests]]\nresult = "ok"', "no `tag`"),
        ("format = 1\n" + '[[tests]]\ntag = "PSV-101"\nresult = "ok"\n' * 2, "twice"),
    ],
)
def test_a_mistake_names_the_file_and_the_way_out(tmp_path: Path, text: str, said: str) -> None:
    with pytest.raises(LopaError, match=rf"unit\.facts\.toml.*{re.escape(said)}"):
        beside(tmp_path, text)


def test_the_blank_has_every_fact_and_claims_none(tmp_path: Path) -> None:
    path = workbook(tmp_path)
    before = read_study(path)
    template(tmp_path / "unit.facts.toml")
    blank = tomllib.loads((tmp_path / "unit.facts.toml").read_text(encoding="utf-8"))
    assert [each["tag"] for each in blank["tests"]] == ["PSV-101", "PSV-102"]
    for name, facts in SECTIONS.items():
        assert list(blank[name][0] if isinstance(blank[name], list) else blank[name]) == list(facts)
    after = read_study(path)
    assert after.cover.model_copy(update={"facts": None}) == before.cover
    assert (after.recommendations, after.reading) == (before.recommendations, before.reading)


def test_the_file_in_the_manual_loads(tmp_path: Path) -> None:
    manual = (Path(__file__).parents[2] / "docs" / "readiness.md").read_text(encoding="utf-8")
    (path := tmp_path / "a.facts.toml").write_text(re.findall(r"```toml\n(.*?)```", manual, re.S)[0])
    assert load_facts(path).sections["pha"]["completed"] == date(2024, 2, 9)
