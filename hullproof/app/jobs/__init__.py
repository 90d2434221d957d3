"""The public functions. Each does one command's work and returns a result."""
