"""The 3D views: surfaces and layers are plain arrays; only `overlay`, `scene` and `controls` need pyvista."""
