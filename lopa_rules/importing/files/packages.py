"""Workbooks whose parts are named in ways that Excel accepts and never writes."""

import shutil
import zipfile
from io import BytesIO

_ROOT = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship '
    'Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" '
    'Target="xl/workbook.xml"/></Relationships>'
)


def repacked(archive: zipfile.ZipFile) -> bytes | None:
    """With forward slashes, and the workbook in the folder xl. None if it holds no workbook."""
    parts = {part.filename.replace("\\", "/").lstrip("/"): part for part in archive.infolist()}
    workbook = next((name for name in parts if name.rpartition("/")[2] == "workbook.xml"), None)
    if workbook is None or "[Content_Types].xml" not in parts:
        return None
    folder, packed = workbook.removesuffix("workbook.xml"), BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        copy.writestr("_rels/.rels", _ROOT)
        for name, part in parts.items():
            if name.startswith(folder) and name.endswith((".xml", ".rels")):
                with archive.open(part) as old, copy.open(f"xl/{name.removeprefix(folder)}", "w") as new:
                    shutil.copyfileobj(old, new)
    return packed.getvalue()
