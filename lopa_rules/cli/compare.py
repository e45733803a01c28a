"""`lopa-rules compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from lopa_rules.cli import streams
from lopa_rules.cli.exit_codes import COULD_NOT_RUN, FAILED, PASSED
from lopa_rules.cli.options import AsOfOption, FormatOption, MappingOption, PolicyOption
from lopa_rules.errors import LopaError
from lopa_rules.language.datatypes import Level

if TYPE_CHECKING:
    from lopa_rules.reporting.comparison.view import Comparison


def compare(
    old: Annotated[str, typer.Argument(metavar="OLD", help="The earlier revision of a study.")],
    new: Annotated[
        str | None,
        typer.Argument(metavar="[NEW]", help="The later one. With --old-policy it may be left out."),
    ] = None,
    policies: PolicyOption = None,
    old_policies: Annotated[
        list[str] | None,
        typer.Option(
            "--old-policy",
            metavar="NAME_OR_FILE",
            help="Audit OLD under this policy instead, to see what a change of policy would do. "
            "Repeat it to combine several.",
        ),
    ] = None,
    outputs: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            readable=False,
            help="Write a .html or .json report. Repeatable.",
        ),
    ] = None,
    shown: FormatOption = "text",
    mapping: MappingOption = None,
    as_of: AsOfOption = None,
    fail_on: Annotated[
        Literal[Level, "never"],
        typer.Option(case_sensitive=False, help="A new finding is worse at this level or a higher one."),
    ] = "major",
) -> None:
    """Show what changed between two revisions, or under two policies.

    Exits 1 only if something got worse: a new finding at or above --fail-on, or a gap that opened or
    widened. Otherwise 0, or 2 if it could not run.
    """
    from lopa_rules.api.auditing import audit_date, input_files
    from lopa_rules.api.policies import load_policy
    from lopa_rules.api.studies import read_study
    from lopa_rules.evaluation import evaluate
    from lopa_rules.reporting.comparison.view import Comparison
    from lopa_rules.reporting.comparison.writers import check_comparison

    if new is None and not old_policies:
        raise LopaError(
            f"{old}: there is nothing to compare it with. Name the later revision after it, "
            "or give --old-policy to compare two policies on this one study."
        )
    new = old if new is None else new
    day, policy = audit_date(as_of), load_policy(*policies or ())
    old_policy = load_policy(*old_policies) if old_policies else policy
    outputs = list(dict.fromkeys(outputs or ()))
    for path in outputs:
        check_comparison(path, input_files([old], old_policy, mapping) + input_files([new], policy, mapping))

    before = evaluate(read_study(old, mapping, policy=old_policy), old_policy, day)
    after = evaluate(read_study(new, mapping, policy=policy), policy, day)
    comparison = Comparison(before, after, "major" if fail_on == "never" else fail_on)
    written = [path for path in outputs if _write(path, comparison)]
    _show(comparison, shown)
    for path in written:
        streams.tell(f"Wrote {path}")
    if written != outputs:
        raise typer.Exit(COULD_NOT_RUN)
    is_clean = not comparison.is_worse and not comparison.reading_fault
    raise typer.Exit(PASSED if fail_on == "never" or is_clean else FAILED)


def _write(path: Path, comparison: "Comparison") -> bool:
    from lopa_rules.reporting.comparison.writers import write_comparison

    try:
        write_comparison(path, comparison)
    except LopaError as error:
        streams.tell(str(error))
        return False
    return True


def _show(comparison: "Comparison", shown: str) -> None:
    if shown == "json":
        from lopa_rules.reporting.comparison.json_report import write_json

        streams.send(lambda file: write_json(comparison, file))
    else:
        from lopa_rules.reporting.comparison.summary import summary

        streams.show(summary(comparison))
