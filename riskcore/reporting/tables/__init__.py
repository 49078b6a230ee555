"""Results as rows and columns: Markdown, CSV and the workbook."""
