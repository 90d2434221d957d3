"""The jobs on a steel ship: rule checks, analysis and the loop."""
