"""The main job: size a design for the rules and the analysis together, judge it, and mend it."""
