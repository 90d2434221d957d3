"""The jobs on planing hulls: one boat, the search for a better one, and its hand-over."""
