"""Score the importer on studies that have answer keys.

    python benchmarks/reading.py [FOLDER ...]

With no folder it scores the regression corpus. docs/accuracy.md explains the figures.
"""

import json
import math
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from lopa_rules import LopaError, read_study
from lopa_rules.study.models import Scenario

CORPUS = Path(__file__).parent.parent / "tests" / "corpus"


def _agree(got: list[float | None], wanted: list[float | None]) -> bool:
    return len(got) == len(wanted) and all(
        a == b or (a is not None and b is not None and math.isclose(a, b, rel_tol=2e-3))
        for a, b in zip(got, wanted, strict=True)
    )


def difference(scenario: Scenario, key: dict[str, Any]) -> str:
    """How a scenario as read differs from its key; "" if it does not."""
    read = {
        "frequency": [scenario.initiating_frequency.number],
        "PFDs": sorted(ipl.claimed for ipl in scenario.ipls if ipl.claimed < 1),
        "modifiers": [math.prod(modifier.claimed for modifier in scenario.modifiers)],
        "target": [scenario.target.number if scenario.target else None],
    }
    wanted = {
        "frequency": [key["initiating_frequency"]],
        "PFDs": sorted(pfd for pfd in key["ipls"] if pfd is not None),
        "modifiers": [math.prod(key["modifiers"])],
        "target": [key["target"]],
    }
    wrong = (name for name in read if not _agree(read[name], wanted[name]))
    return "; ".join(f"{name} {read[name]}, key {wanted[name]}" for name in wrong)


def score(key_file: Path) -> tuple[Counter[str], list[str]]:
    key = json.loads(key_file.read_text(encoding="utf-8"))
    wanted = {each["cell"]: each for each in key["scenarios"]}
    tally, notes = Counter(files=1, scenarios=len(wanted)), []
    try:
        study = read_study(key_file.with_name(key["file"]))
    except LopaError as error:
        tally.update(whole=not wanted, missed=len(wanted))
        return tally, [f"declined: {str(error).removeprefix(str(key_file.parent))}"] * bool(wanted)
    for scenario in study.scenarios:
        is_doubted = scenario.reading == "in_doubt"
        wrong = difference(scenario, wanted[scenario.cell]) if scenario.cell in wanted else "not a scenario"
        if wrong:
            is_judged = scenario.initiating_frequency.number and scenario.target and scenario.target.number
            is_silent = bool(is_judged) and not is_doubted
            tally.update(misread=1, silent=is_silent)
            notes.append(f"{scenario.cell} {'SILENTLY ' * is_silent}misread: {wrong}")
        else:
            tally.update(read=1, doubted=is_doubted)
            notes += [f"{scenario.cell} needless doubt"] * is_doubted
    is_warned = study.reading.not_imported or any(
        getattr(s, "reading", "") == "in_doubt" for s in study.scenarios
    )
    for cell in sorted(wanted.keys() - {scenario.cell for scenario in study.scenarios}):
        tally.update(missed=1, silent=not is_warned)
        notes.append(f"{cell} {'SILENTLY ' * (not is_warned)}missed")
    tally["whole"] += tally["read"] == len(wanted) and not tally["misread"]
    return tally, notes


def main(folders: list[Path]) -> None:
    keys = [key for folder in folders for key in sorted(folder.rglob("*.expected.json"))]
    total: Counter[str] = Counter()
    with ProcessPoolExecutor() as pool:
        for key, (tally, notes) in zip(keys, pool.map(score, keys), strict=True):
            total.update(tally)
            for note in notes:
                print(f"{key.name.removesuffix('.expected.json')}: {note}")
    print(
        f"files right {total['whole']}/{total['files']}, read {total['read']}/{total['scenarios']}, "
        f"misread {total['misread']}, missed {total['missed']}, silent {total['silent']}, "
        f"needless doubt {total['doubted']}"
    )


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]] or [CORPUS])
