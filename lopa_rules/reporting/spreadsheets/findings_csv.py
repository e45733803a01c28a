"""The findings as a CSV that Excel opens rightly."""

import codecs
import csv
from collections.abc import Iterator
from typing import BinaryIO

from lopa_rules.importing.files.own_reports import FIRST_HEADER
from lopa_rules.reporting.readiness import NOTICE
from lopa_rules.reporting.spreadsheets.cell_text import csv_text
from lopa_rules.reporting.view import Report

_HEADERS = (
    FIRST_HEADER, "record", "study", "level", "status", "rule", "topic", "scenarios", "cells", "message",
    "effect", "advice", "source", "waiver", "provisional",
)  # fmt: skip


def write_csv(report: Report, file: BinaryIO) -> None:
    # Without the byte order mark, Excel reads the file in the machine's own code page.
    writer = csv.DictWriter(codecs.getwriter("utf-8-sig")(file), _HEADERS)
    writer.writeheader()
    writer.writerows({name: csv_text(text) for name, text in row.items()} for row in _rows(report))


def _rows(report: Report) -> Iterator[dict[str, str]]:
    for study in report.studies:
        result = study.result
        for doubt in result.reading.doubts:
            cells = "; ".join(doubt.cells)
            yield {"record": "doubt", "study": result.file, "cells": cells, "message": doubt.message}
        for finding in result.findings:
            yield {
                FIRST_HEADER: finding.id,
                "record": "finding",
                "study": result.file,
                "level": finding.level,
                "status": finding.status,
                "rule": finding.rule,
                "topic": finding.topic,
                "scenarios": "; ".join(finding.scenarios),
                "cells": "; ".join(finding.cells),
                "message": " ".join((finding.message, *finding.inferred)),
                "effect": finding.effect,
                "advice": finding.advice,
                "source": finding.source,
                "waiver": finding.waiver.reason if finding.waiver else "",
                "provisional": "yes" * study.is_provisional(finding),
            }
        for row in result.readiness:
            yield {
                "record": "requirement",
                "study": result.file,
                "status": row.status,
                "rule": "; ".join(row.rules),
                "cells": "; ".join(row.cells),
                "message": f"{row.title}. {row.detail}",
                "advice": NOTICE,
                "source": f"{row.policy}: {row.clause}",
            }
    for unread in report.unread:
        yield {"record": "unread", "study": unread.file, "message": unread.message}
