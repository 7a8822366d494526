"""Results as a page, a brief, a workbook and tables. Presentation only."""
