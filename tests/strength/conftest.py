"""A box barge to vary, and the seiner."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
import tomlkit


@pytest.fixture(scope="session")
def seiner_file() -> Path:
    return Path(__file__).parents[2] / "cases" / "builtin" / "seiner.toml"


@pytest.fixture
def barge(tmp_path: Path) -> Callable[..., Path]:
    """Writes a box 40 m long, 10 m wide and 6 m deep in fresh water, with 1200 t spread evenly: it draws 3 m."""

    def write(**changes: Any) -> Path:
        table = {
            "water_density_kg_m3": 1000,
            "stations": [{"x_m": x, "points_m": [[0, 0], [5, 0], [5, 6]]} for x in (0, 40)],
            "weights": {"hull": {"mass_t": 1200, "from_m": 0, "to_m": 40}},
        }
        path = tmp_path / "barge.toml"
        path.write_text(
            tomlkit.dumps({"format": 1, "name": "barge", "strength": table | changes}),
            encoding="utf-8",
        )
        return path

    return write
