"""Many designs at once: where they run, and the results that are kept so that a study resumes."""
