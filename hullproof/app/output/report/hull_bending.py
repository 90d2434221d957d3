"""How a whole hull bends in its global load cases, as a figure."""

import numpy as np
from matplotlib.figure import Figure

from hullproof.app.output import colours
from hullproof.app.output.report.figures import GRID_COLOUR, PAGE_WIDTH
from hullproof.app.results.designs import Design
from hullproof.app.results.hull_motion import nodes_at

_DASHES = ("-", "--", "-.", ":")


def bending_figure(design: Design) -> Figure | None:
    """Return the mean rise of each bulkhead in each global load case, if any is stored."""
    fields = design.fields
    if fields is None or not fields.body.members or len(design.compartments) < 2:
        return None
    responses = [response for response in fields.load_cases if not response.compartment]
    if not responses:
        return None
    ends = np.unique([entry["x_mm"] for entry in design.compartments])
    sections = [nodes_at(fields.body, x) for x in ends]
    figure = Figure(figsize=(PAGE_WIDTH, 2.9), layout="constrained")
    axes = figure.subplots()
    for number, response in enumerate(responses):
        rises = [response.displacement[nodes, 2].mean() for nodes in sections]
        colour = colours.CATEGORIES[number % len(colours.CATEGORIES)]
        dashes = _DASHES[number % len(_DASHES)]
        axes.plot(ends, rises, f"o{dashes}", color=colour, markersize=3, label=response.name)
    axes.set(xlabel="x, mm", ylabel="Rise, mm")
    axes.grid(color=GRID_COLOUR)
    figure.legend(loc="outside right upper", frameon=False)
    return figure
