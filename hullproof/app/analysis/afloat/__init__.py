"""A compartment in its hull: the others condensed to its ends, and inertia in place of supports."""
