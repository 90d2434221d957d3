"""The algorithms that find the lightest or cheapest design in a space."""
