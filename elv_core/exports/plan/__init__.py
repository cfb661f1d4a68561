"""A plan as a page, a sheet, a workbook and data."""
