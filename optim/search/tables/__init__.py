"""The search on tables of candidates, for rule sets that take one member at a time."""
