"""The search of a whole hull: its compartments are sized in sweeps, and agree between them."""
