"""The mapping as data, its file, and binding it to a workbook."""
