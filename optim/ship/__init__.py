"""Steel ships: their rule sets, and the search over stock plates and profiles."""
