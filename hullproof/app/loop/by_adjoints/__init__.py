"""Sizing by adjoints: many estimates on coarse meshes, and few verdicts on the fine ones."""
