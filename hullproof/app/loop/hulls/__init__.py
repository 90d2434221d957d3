"""The loop on a whole hull: a level above the strategies, which size its compartments."""
