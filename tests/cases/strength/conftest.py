"""A box barge to vary, and the seiner."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import pytest
from barge import write_barge


@pytest.fixture(scope="session")
def seiner_file() -> Path:
    return Path(__file__).parents[3] / "cases" / "builtin" / "seiner.toml"


@pytest.fixture
def barge(tmp_path: Path) -> Callable[..., Path]:
    return partial(write_barge, tmp_path)
