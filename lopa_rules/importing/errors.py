"""Errors in a study or a mapping, and the limits on what is read."""

from lopa_rules.errors import LopaError

MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 600_000_000
MAX_TEXT_BYTES = 200_000_000
MAX_CELLS = 5_000_000
MAX_NESTING = 100
# Every blank inside a sheet's filled area costs memory, so blanks are limited by how much is filled.
_FREE_BLANKS = 250_000
_BLANKS_PER_VALUE = 20
_FREE_COLUMNS, _HEADED_COLUMNS = 500, 2000


class StudyError(LopaError):
    """A study, or its mapping, that cannot be read with certainty."""


class UnreadableFileError(Exception):
    """The cause and the way out. Whoever opened the file adds its name."""


def check_cells(count: int, sheet: str) -> None:
    if count > MAX_CELLS:
        where = f'sheet "{sheet}" brings its' if sheet else "its rows bring its"
        raise UnreadableFileError(
            f"{where} filled area to more than {MAX_CELLS:,} cells, which is the limit. Look for a stray "
            "value far below or beside the table (Ctrl+End in Excel), or split the study."
        )


def check_spread(height: int, width: int, values: int, sheet: str) -> None:
    # Each column is weighed as a possible part of a table, so blank ones cost far more than blank rows.
    is_too_wide = width > max(_FREE_COLUMNS, values / 2, min(values, _HEADED_COLUMNS))
    if is_too_wide or height * width > _FREE_BLANKS + _BLANKS_PER_VALUE * values:
        where = f'sheet "{sheet}"' if sheet else "it"
        raise UnreadableFileError(
            f"{where} has only {values:,} values, spread over {height:,} rows and {width:,} columns. Delete "
            "the stray value far below or beside the table (Ctrl+End in Excel finds it)."
        )
