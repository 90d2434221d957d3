"""The keys with which the JSON of a result opens."""

from importlib.metadata import version
from typing import Any

RESULT_FORMAT = 1


def heading(name: str) -> dict[str, Any]:
    """Return the format of the result, the version that wrote it, and the name of its case."""
    return {"format": RESULT_FORMAT, "hullproof": version("hullproof"), "name": name}
