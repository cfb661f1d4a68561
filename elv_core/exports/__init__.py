"""Plans and studies as people read them: on a page, on paper, in a workbook and as data."""
