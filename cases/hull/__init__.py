"""The structure's geometry: sections, the layout of members, their mass and their cost."""
