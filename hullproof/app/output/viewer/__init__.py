"""The 3D views. Only `overlay`, `view`, `scene` and `controls` load VTK; the rest is arrays."""
