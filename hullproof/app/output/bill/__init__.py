"""What the yard buys and in what order it lays it, for both its files and the report."""
