"""Results as a page, a workbook and a folder of files. Presentation only."""
