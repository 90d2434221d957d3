"""What differs between laminates and metals in a drawing and in the yard's tables."""

from hullproof.app.output.makes import laminate, metal
from hullproof.app.output.makes.base import MakeOutput
from hullproof.cases.materials.makes import Make
from hullproof.cases.materials.scantlings import Scantling

_OUTPUTS: dict[Make, MakeOutput] = {"laminate": laminate, "metal": metal}


def output_for(scantling: Scantling | None) -> MakeOutput:
    """Return the module that knows the make of a scantling, which must be present."""
    assert scantling is not None
    return _OUTPUTS[scantling.make]
