"""The case file: its schema, reading it into a layout, and writing a layout back."""
