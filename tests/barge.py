"""A box barge to vary, for the tests of hull-girder loads."""

from pathlib import Path
from typing import Any

import tomlkit


def write_barge(folder: Path, **changes: Any) -> Path:
    """Write the barge's case, with changes to its `[strength]` table, and return its path.

    It is 40 m long, 10 m wide and 6 m deep, in fresh water. With 1200 t spread evenly it draws 3 m.
    """
    table = {
        "water_density_kg_m3": 1000,
        "stations": [{"x_m": x, "points_m": [[0, 0], [5, 0], [5, 6]]} for x in (0, 40)],
        "weights": {"hull": {"mass_t": 1200, "from_m": 0, "to_m": 40}},
    }
    path = folder / "barge.toml"
    text = tomlkit.dumps({"format": 1, "name": "barge", "strength": table | changes})
    path.write_text(text, encoding="utf-8")
    return path
