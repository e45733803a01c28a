"""Findings and scenarios as pandas DataFrames, under the names that the JSON report uses."""

from typing import TYPE_CHECKING

from lopa_rules.reporting import records
from lopa_rules.reporting.view import StudyReport

if TYPE_CHECKING:
    import pandas

_FINDING = (
    "id", "rule", "topic", "level", "status", "scenarios", "cells", "message", "effect", "advice", "source"
)  # fmt: skip
_SCENARIO = ("id", "cell", "event", "standing", "node", "cause", "consequence", "severity", "category")
# Fixed, so that a column has the same type when a study gives no value for it.
_OUTCOME = {
    "initiating_frequency": "float64",
    "frequency": "float64",
    "target": "float64",
    "required_rrf": "float64",
    "sil": "Int64",
    "verdict": None,
}


def findings(study: StudyReport) -> "pandas.DataFrame":
    import pandas

    rows = [records.finding(each, provisional=study.is_provisional(each)) for each in study.result.findings]
    return pandas.DataFrame(rows, columns=[*_FINDING, "provisional"])


def scenarios(study: StudyReport) -> "pandas.DataFrame":
    import pandas

    rows = [records.scenario(each, study.standing[each.id]) for each in study.result.scenarios]
    frame = pandas.DataFrame(rows, columns=list(_SCENARIO))
    for book in ("claimed", "allowed"):
        for name, dtype in _OUTCOME.items():
            frame[f"{book}_{name}"] = pandas.Series([row[book][name] for row in rows], dtype=dtype)
    frame["reading"] = [row["reading"] for row in rows]
    return frame
