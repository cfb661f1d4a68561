"""A study as a page, charts, a workbook and data."""
