"""The method `ByMesh`: a fine mesh shows how plating bends, and eigenvalues how all buckles."""
