"""The planing jobs' results as files, plots and terminal tables."""
