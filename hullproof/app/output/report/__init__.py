"""The report: one page of HTML, with its figures, charts and tables."""
