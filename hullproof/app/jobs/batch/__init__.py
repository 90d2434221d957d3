"""Run a job on many designs at once, and keep each result so that a study can resume."""
