"""Every study of the corpus is read as its key has it, but for the shortfalls that are listed."""

import tomllib

import pytest

from benchmarks.reading import CORPUS, score

KNOWN = tomllib.loads((CORPUS / "shortfalls.toml").read_text(encoding="utf-8"))
KEYS = {key.name.removesuffix(".expected.json"): key for key in sorted(CORPUS.glob("*.expected.json"))}


@pytest.mark.parametrize("name", KEYS)
def test_a_study_is_read_no_worse_than_is_known(name):
    tally, notes = score(KEYS[name])
    worse = [
        fault
        for fault in ("misread", "missed", "silent", "doubted")
        if tally[fault] > KNOWN.get(name, {}).get(fault, 0)
    ]
    assert not worse, notes
