"""A pandas DataFrame, read as the sheet that it would be in Excel."""

from typing import TYPE_CHECKING

from lopa_rules.importing.values.cells import Sheet

if TYPE_CHECKING:
    import pandas


def read_frame(frame: "pandas.DataFrame") -> Sheet:
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    levels = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    # pandas calls a blank header "Unnamed: 3", and numbers the columns of a frame that has no header.
    header: list[list[object]] = [
        ["" if str(name).startswith("Unnamed:") else str(name) for name in level]
        for level in levels
        if list(level) != list(range(len(level)))
    ]
    body = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    return Sheet.of("", header + body)
