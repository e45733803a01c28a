"""Auditing one study from Python."""

import os
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from lopa_rules.api.policies import load_policy
from lopa_rules.api.studies import AnyPath, Mappings, mapping_paths, read_study, study_path
from lopa_rules.errors import LopaError
from lopa_rules.evaluation import evaluate
from lopa_rules.importing.building.facts_file import SUFFIX as FACTS_SUFFIX
from lopa_rules.importing.mapping.choosing import mapping_files
from lopa_rules.language.datatypes import LEVELS, Level
from lopa_rules.language.loading import DEFAULT_POLICY
from lopa_rules.language.policy import Policy
from lopa_rules.reporting import frames
from lopa_rules.reporting.json_report import json_chunks
from lopa_rules.reporting.view import Report
from lopa_rules.reporting.writers import check_report, template_writer, write_report
from lopa_rules.study.models import Study

if TYPE_CHECKING:
    import pandas


class AuditResult:
    """What `audit` found. Printing it gives the terminal summary."""

    def __init__(self, report: Report, inputs: Sequence[Path]) -> None:
        self._report, self._inputs = report, inputs
        (self._study,) = report.studies

    @property
    def findings(self) -> "pandas.DataFrame":
        """A row for each finding, worst first."""
        return frames.findings(self._study)

    @property
    def scenarios(self) -> "pandas.DataFrame":
        """A row for each scenario, with its results as claimed and as allowed."""
        return frames.scenarios(self._study)

    def fails(self, level: Level = "major") -> bool:
        """Whether a finding failed at this level or a worse one, as `--fail-on` judges it.

        At any level, it is also true if the reading is in doubt, a table was not read, or nothing was judged.
        """
        if level not in LEVELS:
            raise LopaError(f'"{level}" is not a level. Choose from: {", ".join(LEVELS)}.')
        return self._report.fails_at(level)

    def to_json(self) -> str:
        """The report that `--format json` gives."""
        return "".join(json_chunks(self._report))

    def write(self, path: AnyPath, *, template: AnyPath | None = None) -> None:
        """Write the kind of report that the extension names; HTML with your own `template`, if given."""
        check_report(Path(path), [*self._inputs, *([Path(template)] if template else [])])
        html = template_writer(Path(template), [Path(path)]) if template else None
        write_report(Path(path), self._report, html)

    def __str__(self) -> str:
        from lopa_rules.reporting.summary import summary
        from lopa_rules.reporting.terminal import plain_text

        return plain_text(summary(self._report))

    def __repr__(self) -> str:
        return f"<AuditResult: {self._study.headline}>"


def audit(
    study: "AnyPath | pandas.DataFrame | Study",
    policy: AnyPath | Sequence[AnyPath] | Policy = DEFAULT_POLICY,
    *,
    mapping: Mappings = None,
    as_of: date | str | None = None,
) -> AuditResult:
    """Hold a study against a policy: a built-in name, a file, a list of them, or one already loaded.

    Dates and waivers are judged as of today, or `as_of`. Raises `LopaError` on bad input.
    """
    day = audit_date(as_of)
    if not isinstance(policy, Policy):
        policy = load_policy(policy) if isinstance(policy, str | os.PathLike) else load_policy(*policy)
    if not isinstance(study, Study):
        study = read_study(study, mapping, policy=policy)
    elif mapping is not None:
        raise LopaError(f"{study.file}: this study is already read. Give the mapping to `read_study`.")
    elif not set(policy.table_specs) <= set(study.sought):
        raise LopaError(
            f"{study.file}: this study was read without the policy's side tables. "
            "Give `audit` its path, or give `read_study` the policy."
        )
    return AuditResult(Report.of([evaluate(study, policy, day)]), input_files([study.file], policy, mapping))


def audit_date(as_of: date | str | None) -> date:
    if isinstance(as_of, str):
        try:
            return date.fromisoformat(as_of)
        except ValueError:
            raise LopaError(f'"{as_of}" is not a date. Write it as year-month-day: 2026-03-31.') from None
    return as_of.date() if isinstance(as_of, datetime) else as_of or date.today()


def input_files(studies: Iterable[AnyPath], policy: Policy, mapping: Mappings) -> list[Path]:
    """Every file that an audit reads, and that no report may replace."""
    files = list(map(study_path, studies))
    facts = [file.parent / (file.stem + FACTS_SUFFIX) for file in files]
    paths = [*files, *facts, *policy.paths, *mapping_files(mapping_paths(mapping))]
    return [Path(path).absolute() for path in paths if path]
