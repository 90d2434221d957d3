"""What a search may change: the stock, each group's choices, the counts and the objective."""
