"""A strength result as files and as terminal tables. Its plot is in report/girder_plot.py."""
