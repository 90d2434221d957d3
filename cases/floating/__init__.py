"""A whole hull in the water: its sections, and all that is aboard. Units: m, kg and N."""
