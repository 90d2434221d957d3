"""The midship section as shapes and notes, which a figure or a DXF file then draws."""
