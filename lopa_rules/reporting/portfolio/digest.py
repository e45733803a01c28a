"""The little that a portfolio needs to know of each study. It is quick to pass between processes."""

import math
import os
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from lopa_rules.evaluation.results import StudyResult
from lopa_rules.language.datatypes import LEVELS, Level
from lopa_rules.reporting.portfolio.likeness import cause_key, layer_key
from lopa_rules.reporting.portfolio.revalidation import Revalidation, revalidation
from lopa_rules.reporting.side_tables import failed_on_tables
from lopa_rules.study.kinds import IplKind
from lopa_rules.study.numbers import tidy
from lopa_rules.study.prose import key

if TYPE_CHECKING:
    from lopa_rules.reporting.view import StudyReport

# Plain tuples, since a portfolio unpickles them by the hundred thousand.
Claim = tuple[float, int, str, str, str]
"""A value, how many times the study gives it, and the first one's text, scenario and cell."""
Device = tuple[str, IplKind, int, float | None, float | None, str, str]
"""Its name, kind, count of scenarios, summed demand, and best PFD claimed with its scenario and cell."""


class Site(NamedTuple):
    name: str
    source: Literal["stated", "folder"]
    key: str

    @property
    def words(self) -> str:
        return self.name if self.source == "stated" else f"{self.name} (folder)"


@dataclass(frozen=True, eq=False)
class Digest:
    file: str
    sha256: str
    title: str
    site: Site
    scenarios: int
    hidden_gaps: int
    other_gaps: int
    undetermined: int
    unverified: int
    """These four count scenarios; the last, those that meet their target only as far as was checked."""
    is_reading_unsure: bool
    is_inconclusive: bool
    summed_misses: int
    waived: int
    failed_on_tables: int
    hidden_risk: float
    """The RRF still needed, summed over the hidden gaps."""
    failed: dict[Level, int]
    rules: dict[tuple[str, str, Level], int]
    """Failed findings, by rule, its title and level."""
    revalidation: Revalidation
    causes: dict[str, list[Claim]]
    layers: dict[str, list[Claim]]
    """Both by their likeness, the lowest value first."""
    devices: dict[str, Device]
    """The safeguards that have a tag."""

    def fails_at(self, level: Level) -> bool:
        return self.is_inconclusive or any(self.failed[each] for each in LEVELS[: LEVELS.index(level) + 1])


def digest(study: "StudyReport") -> Digest:
    result, standings = study.result, study.standings
    return Digest(
        file=result.file,
        sha256=result.sha256,
        title=result.cover.title,
        site=_site(result),
        scenarios=len(result.scenarios),
        hidden_gaps=standings["hidden_gap"],
        other_gaps=standings["gap"],
        undetermined=standings["undetermined"],
        unverified=standings["meets_unverified"],
        is_reading_unsure=bool(study.unsure_reading),
        is_inconclusive=study.is_inconclusive,
        summed_misses=study.summed_misses,
        waived=sum(finding.status == "waived" for finding in result.findings),
        failed_on_tables=failed_on_tables(result, "major"),
        hidden_risk=tidy(sum(gap.judged.allowed.required_rrf or 0 for gap in study.hidden_gaps)),
        failed=study.failed,
        rules=dict(Counter((f.rule, f.title, f.level) for f in result.findings if f.status == "failed")),
        revalidation=revalidation(result),
        causes=_claims(
            (cause_key(s.cause_kind, s.cause), s.claimed.initiating_frequency, s.cause, s.id, s.cell)
            for s in result.scenarios
        ),
        layers=_claims(
            (layer_key(ipl.kind, ipl.text), ipl.claimed_pfd, ipl.text, s.id, ipl.cell)
            for s in result.scenarios
            for ipl in s.ipls
            if ipl.claimed_pfd != 1
        ),
        devices=_devices(result),
    )


def _site(result: StudyResult) -> Site:
    stated = " ".join(result.cover.site.split())
    name = "".join(filter(str.isalnum, key(stated)))
    if name not in ("", "na", "tbd", "tbc", "none", "unknown"):
        return Site(stated, "stated", name)
    if result.file.startswith("example:"):
        return Site("examples", "folder", "example:")
    folder = Path(result.file).parent
    return Site(str(folder), "folder", os.path.normcase(folder.resolve()))


def _claims(every: Iterable[tuple[str | None, float | None, str, str, str]]) -> dict[str, list[Claim]]:
    places: defaultdict[tuple[str, float], list[tuple[str, str, str]]] = defaultdict(list)
    for likeness, value, text, scenario, cell in every:
        if likeness and value and math.isfinite(value):
            places[likeness, tidy(value)].append((text, scenario, cell))
    claims: dict[str, list[Claim]] = {}
    for (likeness, value), found in sorted(places.items()):
        claims.setdefault(likeness, []).append((value, len(found), *found[0]))
    return claims


def _devices(result: StudyResult) -> dict[str, Device]:
    best: dict[str, tuple[float | None, str, str]] = {}
    for scenario in result.scenarios:
        for ipl in scenario.ipls:
            # A layer that is listed and given no credit is not relied on.
            if ipl.claimed_pfd != 1 and (
                ipl.safeguard not in best or (ipl.claimed_pfd or 1) < (best[ipl.safeguard][0] or 1)
            ):
                best[ipl.safeguard] = ipl.claimed_pfd, scenario.id, ipl.cell
    return {
        guard.id: (guard.name, guard.kind, len(guard.scenarios), guard.demand, *best[guard.id])
        for guard in result.safeguards
        if guard.tagged and guard.id in best
    }
