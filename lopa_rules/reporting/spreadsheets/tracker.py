"""The action tracker: a workbook to hand out, fill in and close."""

from collections.abc import Iterable, Sequence
from typing import BinaryIO

from lopa_rules.reporting import wording
from lopa_rules.reporting.spreadsheets import contents, portfolio_pages
from lopa_rules.reporting.spreadsheets.pages import (
    CENTRED,
    FILLS,
    NAVY,
    QUIET,
    TO_FILL,
    Book,
    Column,
    Look,
    Value,
    look,
)
from lopa_rules.reporting.spreadsheets.side_pages import side_pages
from lopa_rules.reporting.view import Report, StudyReport

_WIDTHS = (26, 20, 20, 20, 20)
_HEADING = look(font_size=12, bold=True, font_color=NAVY)
_ASIDE = look(font_color=QUIET)
_TONES = {"bad": "critical", "wary": "minor", "good": "good"}
_MOST_REMARKS = 10


def write_tracker(report: Report, file: BinaryIO) -> None:
    book = Book(file, "tracker", report.as_of)
    summary = _Summary(book)
    summary.write(report)
    if portfolio := report.portfolio:
        book.add(portfolio_pages.ranking(report, portfolio, summary.starts)).activate()
        for page in portfolio_pages.roll_up(portfolio):
            book.add(page)
    pages = [contents.actions, contents.gaps, contents.scenarios, contents.safeguards, contents.findings]
    if not any(study.result.scenarios for study in report.studies):
        pages = [contents.actions, contents.findings]
    for page in [*(each(report) for each in pages), *contents.readiness(report), *side_pages(report)]:
        book.add(page)
    book.close()


class _Summary:
    def __init__(self, book: Book) -> None:
        self._book, self._row = book, 2
        self._sheet = book.titled_sheet("Summary", "LOPA audit", _WIDTHS)
        self._sheet.set_portrait()
        self.starts: dict[str, int] = {}
        """The row of each study's heading, by its file."""

    def write(self, report: Report) -> None:
        self._say(f"Against {', '.join(map(wording.policy_name, report.policies))}, as of {report.as_of}.")
        for unread in report.unread:
            self._say(f"Not audited: {unread.message}", look(bold=True, bg_color=FILLS["critical"]))
        for study in report.studies:
            self._study(study)
        basis = report.basis
        self._heading("Basis")
        self._say(basis.statement)
        for each in basis.inputs:
            self._say(f"{each.kind}: {each.name}, SHA-256 {each.sha256}", _ASIDE)
        self._say(f"{wording.counted(len(basis.rules), 'rule')} ran.", _ASIDE)
        for rule, reason in basis.disabled:
            self._say(f"The policy turns off {rule}: {reason}")
        self._heading("Sign-off")
        blanks = [Column(header, _WIDTHS[1], TO_FILL) for header in ("Name", "Position", "Signature", "Date")]
        self._table(
            [Column("Role", _WIDTHS[0]), *blanks],
            ([role, None, None, None, None] for role in basis.signatories),
        )
        for row in range(self._row - len(basis.signatories), self._row):
            self._sheet.set_row(row, 30)

    def _study(self, study: StudyReport) -> None:
        result = study.result
        self.starts[result.file] = self._row + 2
        self._heading(f"{result.cover.title} ({result.file})" if result.cover.title else result.file)
        self._say(study.headline, look(font_size=14, bold=True, bg_color=FILLS[_TONES[study.tone]]))
        if result.scenarios:
            self._counts(study)
        self._row += 1
        self._say(
            f"Findings that failed: {wording.by_level(study.failed) or 'none'}. "
            f"They come to {wording.counted(len(study.faults), 'action')}."
        )
        for caveat in study.caveats:
            self._say(caveat)
        if study.priorities:
            self._heading("Fix first")
            numbers = {fault.lead.id: number for number, fault in enumerate(study.faults, 1)}
            for priority in study.priorities:
                lead = priority.fault.lead
                self._say(f"Action {numbers[lead.id]}. {lead.headline}", look(bold=True))
                self._say(f"{lead.advice} {priority.gain}".strip())
        self._heading("How the file was read")
        self._say(wording.how_read(result.reading))
        remarks = (*result.reading.doubts, *result.reading.not_imported, *result.reading.remarks)
        for remark in remarks[:_MOST_REMARKS]:
            self._say(remark.message)
        if rest := remarks[_MOST_REMARKS:]:
            self._say(f"`lopa-rules inspect` shows {wording.counted(len(rest), 'more remark')}.")

    def _counts(self, study: StudyReport) -> None:
        self._row += 1
        headers = ("Meet their target", "Miss their target", "No verdict")
        self._table(
            [Column("Scenarios", _WIDTHS[0]), *(Column(header, _WIDTHS[1], CENTRED) for header in headers)],
            (
                [name, counts["meets"], counts["gap"], counts["undetermined"]]
                for name, counts in (("As claimed", study.claimed), ("As allowed", study.allowed))
            ),
        )

    def _heading(self, text: str) -> None:
        self._row += 1
        self._say(text, _HEADING)

    def _say(self, text: str, extra: Look = ()) -> None:
        self._book.paragraph(self._sheet, self._row, text, _WIDTHS, extra)
        self._row += 1

    def _table(self, columns: Sequence[Column], rows: Iterable[Sequence[Value]]) -> None:
        self._row = self._book.table(self._sheet, self._row, columns, rows) + 1
