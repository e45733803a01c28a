"""The JSON report: a line for each scenario, event and finding, so that two reports can be compared."""

import json
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import chain, islice
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from lopa_rules.evaluation.results import PolicyStamp
from lopa_rules.reporting import records
from lopa_rules.reporting.readiness import readiness_record
from lopa_rules.reporting.records import Record
from lopa_rules.reporting.view import Report, StudyReport, Unread
from lopa_rules.study.models import Remark
from lopa_rules.version import __version__

if TYPE_CHECKING:
    from lopa_rules.reporting.portfolio.overview import Portfolio

FORMAT = 1

# With `indent`, json falls back on an encoder that is several times slower. ASCII output is the same
# in UTF-8 and in any code page that a Windows console or pipe may assume.
_encode = json.JSONEncoder(ensure_ascii=True, allow_nan=False, check_circular=False).encode


class Spread(dict[str, object]):
    """An object that is written a field to a line. An iterator is written an item to a line."""


class _Written(NamedTuple):
    """What is JSON already."""

    text: str


def write_json(report: Report, file: BinaryIO) -> None:
    file.writelines(chunk.encode() for chunk in json_chunks(report))


def json_chunks(report: Report) -> Iterator[str]:
    studies = map(_study, report.studies)
    pieces = _document(report.as_of, report.policies, report.unread, studies, report.portfolio)
    # In batches, since standard output may be unbuffered.
    while chunk := "".join(islice(pieces, 1000)):
        yield chunk


def study_json(study: StudyReport) -> str:
    """One study's part of the report, to be made in any process and given to `portfolio_chunks`."""
    return "".join(_pieces(_study(study), "\n    "))


def portfolio_chunks(portfolio: "Portfolio", studies: Iterable[str]) -> Iterator[str]:
    shown = portfolio if len(portfolio.studies) > 1 else None
    return _document(portfolio.as_of, portfolio.policies, portfolio.unread, map(_Written, studies), shown)


def _document(
    as_of: date,
    policies: Iterable[PolicyStamp],
    unread: Iterable[Unread],
    studies: Iterator[object],
    portfolio: "Portfolio | None",
) -> Iterator[str]:
    document = Spread(
        format=FORMAT,
        version=__version__,
        as_of=records.day(as_of),
        policies=({"name": p.name, "version": p.version or None, "sha256": p.sha256} for p in policies),
        unread=({"file": each.file, "message": each.message} for each in unread),
        portfolio=portfolio and _portfolio(portfolio),
        studies=studies,
    )
    return chain(_pieces(document, "\n"), "\n")


def _portfolio(portfolio: "Portfolio") -> Spread:
    from lopa_rules.reporting.portfolio.json_records import portfolio_record

    return Spread(portfolio_record(portfolio))


def write_document(document: Spread, file: BinaryIO) -> None:
    """Another kind of report, in the same layout."""
    file.write("".join([*_pieces(document, "\n"), "\n"]).encode())


def _pieces(value: object, margin: str) -> Iterator[str]:
    if isinstance(value, Spread):
        brackets, members = "{}", ((f'"{name}": ', each) for name, each in value.items())
    elif isinstance(value, Iterator):
        brackets, members = "[]", (("", each) for each in value)
    else:
        yield value.text if isinstance(value, _Written) else _encode(value)
        return
    yield brackets[0]
    comma, inner = "", margin + "  "
    for label, each in members:
        if type(each) is dict:  # one of thousands of records
            yield comma + inner + label + _encode(each)
        else:
            yield comma + inner + label
            yield from _pieces(each, inner)
        comma = ","
    yield (margin if comma else "") + brackets[1]


def _study(study: StudyReport) -> Spread:
    result, reading, cover = study.result, study.result.reading, study.result.cover
    return Spread(
        file=result.file,
        sha256=result.sha256,
        facts=cover.facts and {"file": cover.facts.file, "sha256": cover.facts.sha256},
        title=cover.title or None,
        revision=cover.revision or None,
        summary={
            "scenarios": len(result.scenarios),
            "meets_as_claimed": study.claimed["meets"],
            "meets_as_allowed": study.allowed["meets"],
            "meets_unverified": study.standings["meets_unverified"],
            "hidden_gaps": study.standings["hidden_gap"],
            "undetermined": study.standings["undetermined"],
            "failed": study.failed,
        },
        reading={
            "layouts": reading.layouts,
            "results_checked": reading.checked,
            "results_reproduced": reading.reproduced,
            "doubts": list(map(_remark, reading.doubts)),
            "not_imported": list(map(_remark, reading.not_imported)),
            "remarks": list(map(_remark, reading.remarks)),
        },
        readiness=Spread(readiness_record(result)) if result.readiness else None,
        scenarios=(records.scenario(each, study.standing[each.id]) for each in result.scenarios),
        events=map(records.event, result.events),
        safeguards=map(records.safeguard, result.safeguards),
        side_tables=(
            Spread(
                name=t.name,
                title=t.title,
                columns=map(records.side_column, t.columns),
                rows=records.side_rows(t),
            )
            for t in result.side_tables
        ),
        findings=(records.finding(f, provisional=study.is_provisional(f)) for f in result.findings),
        rules=(
            {
                "name": r.name,
                "passed": r.passed,
                "failed": r.failed,
                "unverified": r.unverified,
                "waived": r.waived,
            }
            for r in result.rules
        ),
        disabled=({"rule": rule, "reason": reason} for rule, reason in result.disabled),
    )


def _remark(remark: Remark) -> Record:
    return {"message": remark.message, "cells": remark.cells}
