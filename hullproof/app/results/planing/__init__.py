"""What the planing jobs return: one boat, a concept search, and a hand-over."""
