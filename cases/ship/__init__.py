"""What a ship has beyond a small craft: pillars, floors, bulkheads, openings, tanks and a hull girder."""
