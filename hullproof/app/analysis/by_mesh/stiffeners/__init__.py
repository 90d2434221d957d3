"""The stresses in hats and profiles, from the forces in their beams."""
