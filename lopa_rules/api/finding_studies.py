"""From the files and folders that a user names to the studies in them, in a fixed order."""

import os
import re
import stat
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from lopa_rules.api.studies import is_example, study_path
from lopa_rules.errors import LopaError
from lopa_rules.importing.files.own_reports import is_own_report
from lopa_rules.language import syntax
from lopa_rules.language.source import UnreadableSourceError, read_source
from lopa_rules.reporting.view import Unread

# An xlsb cannot be read, but it may be a study, so it must be reported and not passed over.
_STUDIES = {".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".csv", ".tsv", ".opha"}
_STUDIES_IF_THEY_HOLD = {".json": b'"Nodes"', ".xml": b"urn:schemas-microsoft-com:office:spreadsheet"}
_LOCK = ("~$", ".~lock.")
_SNIFFED_BYTES = 1 << 22

_Identity = tuple[int, int] | str


@dataclass
class Found:
    studies: list[str] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)
    """Folders that hold no study or cannot be opened."""
    skipped: dict[str, list[str]] = field(default_factory=dict)
    """Spreadsheets that somebody might have expected to see audited, by the reason."""


def find_studies(names: Sequence[str], other_inputs: Iterable[Path] = ()) -> Found:
    """`other_inputs` are the policy's files, which are not studies wherever they lie."""
    search = _Search(other_inputs)
    for name in names:
        if not is_example(name) and os.path.isdir(name):  # noqa: PTH112 (false for a name that is refused)
            search.add_folder(name)
        # `*.xlsx` brings lock files and reports along. Named alone, such a file gets its own message.
        elif len(names) == 1 or not (Path(name).name.startswith(_LOCK) or search.skips_report(name)):
            search.add(name)
    if not search.found.studies and not search.found.unread:
        raise LopaError(f"{names[0]}: only reports and Excel's lock files were named. Name a study.")
    return search.found


class _Search:
    def __init__(self, other_inputs: Iterable[Path]) -> None:
        self.found = Found()
        self._seen: set[_Identity] = set()
        self._tables = set(map(_identity, other_inputs))

    def add(self, name: str) -> None:
        if (identity := _identity(study_path(name))) not in self._seen:
            self._seen.add(identity)
            self.found.studies.append(name)

    def add_folder(self, folder: str) -> None:
        refused = len(self.found.unread)
        files = list(self._files(Path(folder), set()))
        for policy in (path for path in files if path.suffix.lower() == ".lopa"):
            self._tables.update(map(_identity, _tables_of(policy)))
        studies = [
            path
            for path in files
            if _may_be_study(path) and not self._skips_table(path) and not self.skips_report(str(path))
        ]
        for path in studies:
            self.add(str(path))
        if not studies and refused == len(self.found.unread):
            self._leave_out(
                folder,
                "there is no study in this folder or below it. "
                "A study is an xlsx, xlsm, xls, ods, CSV or Open-PHA file.",
            )

    def skips_report(self, name: str) -> bool:
        # A pipe can be read only once.
        is_report = os.path.isfile(name) and is_own_report(Path(name))  # noqa: PTH113
        return is_report and self._skip(name, "written by lopa-rules")

    def _skips_table(self, path: Path) -> bool:
        return _identity(path) in self._tables and self._skip(str(path), "a policy's table")

    def _skip(self, name: str, reason: str) -> bool:
        self.found.skipped.setdefault(reason, []).append(name)
        return True

    def _leave_out(self, folder: str, why: str) -> None:
        self.found.unread.append(Unread(folder, f"{folder}: {why}"))

    def _files(self, folder: Path, visited: set[_Identity]) -> Iterator[Path]:
        if (identity := _identity(folder)) in visited:  # A link may lead back up.
            return
        visited.add(identity)
        try:
            with os.scandir(folder) as listing:
                entries = sorted((entry for entry in listing if not _is_hidden(entry)), key=_order)
        except OSError as error:
            why = f"the folder cannot be opened ({error.strerror}). Check that you may read it."
            self._leave_out(str(folder), why)
            return
        for entry in entries:
            path = folder / entry.name
            if os.path.isdir(path):  # noqa: PTH112
                yield from self._files(path, visited)
            # A broken link is kept, to be reported. A pipe or a device is not.
            elif os.path.isfile(path) or not os.path.exists(path):  # noqa: PTH110, PTH113
                yield path


def _order(entry: "os.DirEntry[str]") -> tuple[list[str | int], str]:
    """As a file manager shows them, on every system: unit-9 comes before Unit-10."""
    parts = re.split("([0-9]+)", entry.name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], entry.name


def _is_hidden(entry: "os.DirEntry[str]") -> bool:
    if entry.name.startswith((".", *_LOCK)):
        return True
    attributes = getattr(entry.stat(follow_symlinks=False), "st_file_attributes", 0) if os.name == "nt" else 0
    return bool(attributes & stat.FILE_ATTRIBUTE_HIDDEN)


def _identity(path: Path) -> _Identity:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return os.path.normpath(path)
    # Some network drives give every file the number 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())


def _may_be_study(path: Path) -> bool:
    if (mark := _STUDIES_IF_THEY_HOLD.get(path.suffix.lower())) is None:
        return path.suffix.lower() in _STUDIES
    try:
        with path.open("rb") as file:
            start = file.read(_SNIFFED_BYTES).replace(b"\x00", b"")
    except OSError:
        return True
    return re.search(re.escape(mark) + rb'(?:\s*:|")', start) is not None


def _tables_of(policy: Path) -> list[Path]:
    """Of any policy that is kept with the studies, whether or not this audit uses it."""
    from lopa_rules.language.parsing import parse

    try:
        statements, _ = parse(read_source(policy, str(policy)))
    except (UnreadableSourceError, LopaError):
        return []
    files = (each.file for each in statements if isinstance(each, syntax.Table))
    return [policy.parent / file.path.replace("\\", "/") for file in files if file]
