"""`lopa-rules audit`."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, BinaryIO, Literal

import typer

from lopa_rules.cli import streams
from lopa_rules.cli.exit_codes import COULD_NOT_RUN, FAILED, PASSED
from lopa_rules.cli.options import AsOfOption, FormatOption, MappingOption, PolicyOption
from lopa_rules.errors import LopaError
from lopa_rules.language.datatypes import Level

if TYPE_CHECKING:
    from lopa_rules.api.batch import Batch, Job
    from lopa_rules.api.finding_studies import Found
    from lopa_rules.language.policy import Policy
    from lopa_rules.reporting.view import Report, Unread
    from lopa_rules.reporting.writers import Writer

# Of so few files only one may prove readable, and it then gets its own summary.
_FEW = 5


def audit(
    studies: Annotated[
        list[str],
        typer.Argument(
            metavar="STUDY",
            help="Workbooks, CSV or Open-PHA files, folders of them, or example:solvent-plant.",
        ),
    ],
    policies: PolicyOption = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            readable=False,
            help="Write the kind of report that the extension names: .html, .xlsx (an action tracker), "
            ".pdf, .md, .csv or .json. Repeat it for several.",
        ),
    ] = None,
    annotate: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.xlsx",
            readable=False,
            help="Write a copy of the study with each offending cell coloured and commented.",
        ),
    ] = None,
    template: Annotated[
        Path | None,
        typer.Option(metavar="FILE", readable=False, help="Your own Jinja2 template for the HTML report."),
    ] = None,
    shown: FormatOption = "text",
    mapping: MappingOption = None,
    as_of: AsOfOption = None,
    fail_on: Annotated[
        Literal[Level, "never"],
        typer.Option(case_sensitive=False, help="Exit 1 if a finding fails at this level or a worse one."),
    ] = "major",
    jobs: Annotated[
        int | None,
        typer.Option(min=1, metavar="N", help="Audit N studies at a time.  [default: one to a core]"),
    ] = None,
) -> None:
    """Hold studies against a policy.

    Exits 0 if nothing failed at or above --fail-on, 1 if something did, and 2 if it could not run.
    """
    from lopa_rules.api.auditing import audit_date, input_files
    from lopa_rules.api.policies import load_policy
    from lopa_rules.language.loading import DEFAULT_POLICY
    from lopa_rules.reporting.writers import check_report, template_writer

    day, policy = audit_date(as_of), load_policy(*policies or ())
    if not any(file.source.label == DEFAULT_POLICY for file in policy.files):
        streams.tell(
            f"Note: this policy does not extend {DEFAULT_POLICY}, so only its own rules are checked. "
            f"For the checks on arithmetic, independence and gaps, add the line: extends {DEFAULT_POLICY}"
        )
    found = _find(studies, policy)
    inputs = input_files(found.studies, policy, mapping) + ([template] if template else [])
    outputs = list(dict.fromkeys(outputs or ()))
    for path in outputs:
        check_report(path, inputs)
    if annotate:
        _check_annotation(annotate, found.studies, inputs, outputs)
    html = template_writer(template, outputs) if template else None

    audited: Report | Batch
    if len(found.studies) == 1:
        audited = _audit_one(found, policy, mapping, day)
    else:
        from lopa_rules.api.batch import Job

        wants_json = shown == "json" or any(map(_is_json, outputs))
        wants_results = len(found.studies) <= _FEW or not all(map(_is_json, outputs))
        job = Job(tuple(policies or ()), mapping, day, wants_json, wants_results)
        audited = _audit_several(found, policy, job, jobs)
    written = [_write(path, audited, html) for path in outputs]
    if annotate:
        outputs.append(annotate)
        written.append(_annotate(annotate, found.studies[0], _whole(audited)))
    _show(audited, shown)
    for path in compress(outputs, written):
        streams.tell(f"Wrote {path}")
    if audited.unread or not all(written):
        raise typer.Exit(COULD_NOT_RUN)
    raise typer.Exit(FAILED if fail_on != "never" and audited.fails_at(fail_on) else PASSED)


def _find(names: Sequence[str], policy: "Policy") -> "Found":
    from lopa_rules.api.finding_studies import find_studies
    from lopa_rules.reporting.wording import some

    for name in names:
        if name.lower().endswith(".lopa"):
            raise LopaError(f'{name}: this is a policy, not a study. Put -p before it: -p "{name}"')
    found = find_studies(names, policy.paths)
    for reason, skipped in found.skipped.items():
        streams.tell(f"Skipped, as {reason}: {some(list(dict.fromkeys(skipped)), 10)}.")
    _tell_unread(found.unread)
    if not found.studies:
        raise typer.Exit(COULD_NOT_RUN)
    return found


def _tell_unread(unread: Sequence["Unread"]) -> None:
    # A mistake in the mapping is the same for every study.
    for message in dict.fromkeys(each.message for each in unread):
        streams.tell(message)


def _audit_one(found: "Found", policy: "Policy", mapping: list[Path] | None, day: date) -> "Report":
    from lopa_rules.api.studies import read_study
    from lopa_rules.evaluation import evaluate
    from lopa_rules.reporting.view import Report

    return Report.of(
        [evaluate(read_study(found.studies[0], mapping, policy=policy), policy, day)], found.unread
    )


def _audit_several(found: "Found", policy: "Policy", job: "Job", jobs: int | None) -> "Report | Batch":
    from lopa_rules.api.batch import audit_all
    from lopa_rules.cli.progress import progress

    with progress(len(found.studies)) as advance:
        batch = audit_all(found.studies, policy, job, unread=found.unread, workers=jobs, on_done=advance)
    _tell_unread(batch.unread[len(found.unread) :])
    if not batch.portfolio.studies:
        raise typer.Exit(COULD_NOT_RUN)
    return batch.report if job.wants_results and len(batch.portfolio.studies) == 1 else batch


def _is_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


def _whole(audited: "Report | Batch") -> "Report":
    from lopa_rules.reporting.view import Report

    return audited if isinstance(audited, Report) else audited.report


def _json_writer(audited: "Report | Batch") -> Callable[[BinaryIO], None]:
    from lopa_rules.reporting.json_report import write_json
    from lopa_rules.reporting.view import Report

    return partial(write_json, audited) if isinstance(audited, Report) else audited.write_json


def _show(audited: "Report | Batch", shown: str) -> None:
    if shown == "json":
        streams.send(_json_writer(audited))
    elif audited.portfolio:
        from lopa_rules.reporting.portfolio.ranking import ranking

        streams.show(ranking(audited.portfolio))
    else:
        from lopa_rules.reporting.summary import summary

        streams.show(summary(_whole(audited)))


def _write(path: Path, audited: "Report | Batch", html: "Writer | None") -> bool:
    """A file that was locked in the meantime does not cost the other reports."""
    from lopa_rules.reporting.output_files import whole_file
    from lopa_rules.reporting.writers import write_report

    try:
        if _is_json(path):
            with whole_file(path) as file:
                _json_writer(audited)(file)
        else:
            write_report(path, _whole(audited), html)
    except LopaError as error:
        streams.tell(str(error))
        return False
    return True


def _check_annotation(path: Path, studies: Sequence[str], inputs: list[Path], reports: list[Path]) -> None:
    from lopa_rules.api.studies import study_path
    from lopa_rules.reporting.spreadsheets.annotation import check_annotation

    check_annotation(path, [study_path(name) for name in studies], inputs, reports)


def _annotate(path: Path, study: str, report: "Report") -> bool:
    from lopa_rules.api.studies import study_path
    from lopa_rules.reporting.spreadsheets.annotation import write_annotated

    try:
        if not_kept := write_annotated(path, study_path(study), report):
            streams.tell(f"{path}: {not_kept}")
    except LopaError as error:
        streams.tell(str(error))
        return False
    return True
