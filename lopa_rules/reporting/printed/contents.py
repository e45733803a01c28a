"""The order of a printed report, its title and its closing sections."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath

from lopa_rules.reporting.printed.blocks import (
    Block,
    Callout,
    Column,
    Document,
    Heading,
    code,
    line,
    paragraph,
    strong,
    table,
)
from lopa_rules.reporting.printed.medium import Medium
from lopa_rules.reporting.printed.study_sections import StudySections
from lopa_rules.reporting.view import Report
from lopa_rules.reporting.wording import counted, policy_name


def document(report: Report, medium: Medium) -> Document:
    first = report.studies[0].result
    if len(report.studies) > 1 or report.unread:
        title = f"{counted(len(report.studies), 'study', 'studies')} audited"
        title += f", {len(report.unread):,} not" * bool(report.unread)
        particulars, blocks = {}, list(_studies(report, medium))
    else:
        title = first.cover.title or PurePath(first.file).name
        fault = report.studies[0].reading_fault
        particulars = {"Provisional": fault and f"{fault}. See the summary.", "Study": first.file}
        particulars |= {"Site": first.cover.site, "Revision": first.cover.revision}
        blocks = list(StudySections(report.studies[0], medium).blocks())
    particulars |= {"Policy": " + ".join(map(policy_name, report.policies)), "As of": str(report.as_of)}
    return Document(
        line(title),
        [(name, line(value)) for name, value in particulars.items() if value],
        [*blocks, *_basis(report)],
    )


def _studies(report: Report, medium: Medium) -> Iterator[Block]:
    yield Heading(1, line("The studies"))
    for each in report.unread:
        yield Callout(line(strong("Not audited."), each.message), "bad")
    yield table(
        [
            Column("Study", 4),
            Column("Result", 6),
            Column("Meet as claimed", 1.5, True),
            Column("Meet as allowed", 1.5, True),
        ],
        (
            [s.result.file, s.headline, f"{s.claimed['meets']:,}", f"{s.allowed['meets']:,}"]
            for s in report.studies
        ),
    )
    for study in report.studies:
        yield Heading(1, line(study.result.file), new_page=True)
        yield paragraph(strong(study.result.cover.title))
        for block in StudySections(study, medium).blocks():
            yield replace(block, level=block.level + 1) if isinstance(block, Heading) else block


def _basis(report: Report) -> Iterator[Block]:
    basis = report.basis
    yield Heading(1, line("Rules run"), new_page=True)
    yield paragraph("The counts are of checks, one for each thing that a rule applied to.")
    counts = [Column(title, 1.25, True) for title in ("Passed", "Failed", "Not verified", "Waived")]
    yield table(
        [Column("Rule", 4.8), Column("What it requires", 9.2), *counts],
        (
            [code(r.name), r.title, *(f"{n:,}" for n in (r.passed, r.failed, r.unverified, r.waived))]
            for r in basis.rules
        ),
    )
    for rule, reason in basis.disabled:
        yield paragraph("The policy turns off", code(rule), f"with this reason: {reason}")
    # On one page, so that a signature stands beside the hashes of what it covers.
    yield Heading(1, line("Basis"), new_page=True)
    yield paragraph(basis.statement)
    yield table(
        [Column("Input", 1), Column("Name", 3.6), Column("SHA-256", 7.4)],
        ([each.kind, each.name, code(each.sha256)] for each in basis.inputs),
    )
    yield Heading(1, line("Sign-off"))
    yield table(
        [Column("Role", 3), Column("Name", 3.5), Column("Signature", 3.5), Column("Date", 2)],
        ([strong(role), "", "", ""] for role in basis.signatories),
        is_form=True,
    )
