"""The quick beam model of a ship's frames and girders."""
