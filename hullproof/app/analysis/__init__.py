"""From a design and its basis to a verdict: load the mesh, solve it, and read it by one method."""
