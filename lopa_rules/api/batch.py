"""Auditing many studies. All that can be done for one study alone is done in the process that reads it."""

import gc
import os
import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from typing import BinaryIO, NamedTuple

from lopa_rules.api.policies import load_policy
from lopa_rules.api.studies import read_study, study_path
from lopa_rules.errors import LopaError, own_fault
from lopa_rules.evaluation import evaluate
from lopa_rules.evaluation.results import PolicyStamp, StudyResult, WaiverResult
from lopa_rules.evaluation.waivers import idle_waivers, without_waivers
from lopa_rules.language.datatypes import Level
from lopa_rules.language.policy import Policy
from lopa_rules.reporting.json_report import portfolio_chunks, study_json
from lopa_rules.reporting.portfolio.digest import Digest, digest
from lopa_rules.reporting.portfolio.overview import Portfolio
from lopa_rules.reporting.view import Report, StudyReport, Unread

# Starting a process takes about as long as auditing this much.
_BYTES_TO_A_WORKER = 150_000
_STUDIES_TO_A_WORKER = 10


@dataclass(frozen=True)
class Job:
    """What to do with each study. A policy cannot be pickled, so a worker loads it again by name."""

    policies: tuple[str, ...]
    mapping: list[Path] | None
    as_of: date
    wants_json: bool
    wants_results: bool
    """Whether a format needs more than the JSON and the digest. Results are slow to pass back."""


class _Audited(NamedTuple):
    digest: Digest
    json: str
    waivers: tuple[WaiverResult, ...]
    result: StudyResult | bytes | None
    """Pickled where it may never be needed."""

    def unpacked(self) -> StudyResult:
        result = pickle.loads(self.result) if isinstance(self.result, bytes) else self.result
        assert isinstance(result, StudyResult)
        return result


class Batch:
    """The outcome of auditing several files."""

    def __init__(self, job: Job, policy: Policy, audited: list[_Audited], unread: Sequence[Unread]) -> None:
        self.unread, self._audited = tuple(unread), audited
        self.portfolio = Portfolio(job.as_of, _stamps(policy), [each.digest for each in audited], self.unread)

    @cached_property
    def report(self) -> Report:
        """Only if the job wanted results."""
        report = Report.of([each.unpacked() for each in self._audited], self.unread)
        return replace(report, digests=tuple(self.portfolio.studies))

    def fails_at(self, level: Level) -> bool:
        return any(study.fails_at(level) for study in self.portfolio.studies)

    def write_json(self, file: BinaryIO) -> None:
        """Only if the job wanted JSON."""
        chunks = portfolio_chunks(self.portfolio, (each.json for each in self._audited))
        file.writelines(chunk.encode() for chunk in chunks)


def audit_all(
    studies: Sequence[str],
    policy: Policy,
    job: Job,
    *,
    unread: Sequence[Unread] = (),
    workers: int | None = None,
    on_done: Callable[[], None] = lambda: None,
) -> Batch:
    """`policy` is the job's, already loaded. `unread` are those known to be so beforehand."""
    outcomes: dict[str, _Audited | Unread] = {}
    for name, outcome in _outcomes(studies, policy, job, workers):
        outcomes[name] = outcome or Unread(
            name,
            f"{name}: the process that was auditing this study stopped, perhaps for want of memory. "
            "Audit it on its own, or with --jobs 1.",
        )
        on_done()
    ordered = [outcomes[name] for name in studies]
    audited = [each for each in ordered if isinstance(each, _Audited)]
    # Each study was summed up as though another had used its idle waivers. Where none did, do so again.
    for at, idle in enumerate(idle_waivers([each.waivers for each in audited])):
        if idle != _idle(audited[at].waivers):
            summary, text = _sum_up(without_waivers(audited[at].unpacked(), idle), job)
            audited[at] = audited[at]._replace(digest=summary, json=text)
    return Batch(job, policy, audited, [*unread, *(each for each in ordered if isinstance(each, Unread))])


def usable_cores() -> int:
    """Those that this process may use, which can be fewer than the machine has."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return getattr(os, "process_cpu_count", os.cpu_count)() or 1


def worker_count(studies: Sequence[str], asked: int | None) -> int:
    """1 means no other process."""
    paths = [path for path in map(study_path, studies) if os.path.exists(path)]  # noqa: PTH110
    if not all(path.is_file() for path in paths):  # Only this process can read its own pipe.
        return 1
    if asked is None:
        size = sum(path.stat().st_size for path in paths)
        asked = min(usable_cores(), max(size // _BYTES_TO_A_WORKER, len(paths) // _STUDIES_TO_A_WORKER))
    return max(1, min(asked, len(paths)))


def _outcomes(
    studies: Sequence[str], policy: Policy, job: Job, asked: int | None
) -> Iterator[tuple[str, _Audited | Unread | None]]:
    if (count := worker_count(studies, asked)) == 1:
        return ((name, _audit(name, policy, job)) for name in studies)
    from lopa_rules.api.workers import in_workers

    return in_workers(_WorkerJob(job, _stamps(policy)), studies, count)


@dataclass(frozen=True)
class _WorkerJob:
    job: Job
    stamps: tuple[PolicyStamp, ...]

    def __call__(self, name: str) -> _Audited | Unread:
        gc.disable()
        policy = _loaded(self.job.policies)
        if _stamps(policy) != self.stamps:
            raise LopaError(f"{', '.join(self.job.policies)}: changed during the audit. Run it again.")
        return _audit(name, policy, self.job)


@cache
def _loaded(policies: tuple[str, ...]) -> Policy:
    try:
        return load_policy(*policies)
    except LopaError as error:  # Its subclasses cannot all be pickled.
        raise LopaError(str(error)) from None


def _stamps(policy: Policy) -> tuple[PolicyStamp, ...]:
    return tuple(PolicyStamp(file.name, file.version, file.sha256) for file in policy.files)


def _audit(name: str, policy: Policy, job: Job) -> _Audited | Unread:
    gc.collect(0)  # what the study before left behind, and nothing older
    try:
        result = evaluate(read_study(name, job.mapping, policy=policy), policy, job.as_of)
        idle = _idle(result.waivers)
        kept = result if job.wants_results else pickle.dumps(result) if idle else None
        return _Audited(*_sum_up(without_waivers(result, idle), job), result.waivers, kept)
    except LopaError as error:
        return Unread(name, str(error))
    except Exception as error:
        advice = "Please report it, with the study if you can share it."
        return Unread(name, f"{name}: {own_fault(error)} {advice}")


def _idle(waivers: Sequence[WaiverResult]) -> set[WaiverResult]:
    return {waiver for waiver in waivers if waiver.is_idle}


def _sum_up(result: StudyResult, job: Job) -> tuple[Digest, str]:
    study = StudyReport(result)
    return digest(study), study_json(study) if job.wants_json else ""
