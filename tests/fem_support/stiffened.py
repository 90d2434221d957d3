"""A strip of steel plating along x with one stiffener on y = 0, as a beam or as mid-line shells."""

from dataclasses import replace

import numpy as np

from fem_support.models import STEEL, chain, join, panel, where
from hullproof.fem import Beams, BeamSection, Constraint, Laminate, Model, profiles

SPAN = 2000.0
WIDTH = 400.0
PLATING = 10.0
HEIGHT = 150.0
BREADTH = 80.0
WEB = 8.0
FLANGE = 10.0
TOP = PLATING / 2 + HEIGHT - FLANGE / 2  # the flange's mid-plane, above the plating's
FLANGES = {
    "flat": [],
    "angle": [(0, BREADTH - WEB / 2)],
    "tee": [(-BREADTH / 2, 0), (0, BREADTH / 2)],
}


def profile(shape: str) -> BeamSection:
    if shape == "flat":
        return profiles.flat(STEEL, height=HEIGHT, thickness=WEB)
    return getattr(profiles, shape)(STEEL, height=HEIGHT, width=BREADTH, web=WEB, flange=FLANGE)


def plating(
    size: float, rise: float = 0.0, span: float = SPAN
) -> list[tuple[np.ndarray, Laminate]]:
    """Both halves, whose edges are `rise` above the stiffener's foot."""
    counts = (round(span / size), round(WIDTH / 2 / size))
    half = WIDTH / 2
    sides = [((0, -half, rise), (0, half, -rise)), ((0, 0, 0), (0, half, rise))]
    return [
        (panel(start, (span, 0, 0), across, *counts), Laminate.plate(STEEL, PLATING))
        for start, across in sides
    ]


def with_beam(section: BeamSection, size: float, rise: float = 0.0, span: float = SPAN) -> Model:
    model = join(*plating(size, rise, span))
    beams = Beams(chain(where(model, y=0)), offsets=(0, 0, PLATING / 2))
    return replace(model, beams=beams, beam_sections=[section])


def with_shells(shape: str, size: float = 25.0, rise: float = 0.0, span: float = SPAN) -> Model:
    along = round(span / size)
    top = PLATING / 2 + HEIGHT if shape == "flat" else TOP
    web = (panel((0, 0, 0), (span, 0, 0), (0, 0, top), along, 6), Laminate.plate(STEEL, WEB))
    flange = Laminate.plate(STEEL, FLANGE)
    flanges = [
        (panel((0, a, top), (span, 0, 0), (0, b - a, 0), along, 3), flange)
        for a, b in FLANGES[shape]
    ]
    return join(*plating(size, rise, span), web, *flanges)


def undistorted(shells: Model) -> Model:
    """Return `with_shells` with the section kept in shape, as a beam's is, away from the ends."""
    x, y, z = shells.nodes.T
    standing = np.flatnonzero((z > 0) & ((y == 0) | (z == z.max())) & (x > 0) & (x < x.max()))
    feet = where(shells, y=0, z=0)
    feet = feet[np.searchsorted(x[feet], x[standing] - 1e-6)]
    turns = [
        Constraint([(node, 3, 1), (foot, 3, -1)]) for node, foot in zip(standing, feet, strict=True)
    ]
    return replace(shells, constraints=turns)


def on_links(model: Model, *, beams_lead: bool = False) -> Model:
    """Return the structure with the beams on nodes of their own, tied to the plating by links."""
    feet = np.unique(model.beams.nodes)
    count = len(model.nodes)
    own = count + np.arange(len(feet))
    return replace(
        model,
        nodes=np.vstack([model.nodes, model.nodes[feet] + model.beams.offsets[0, 0]]),
        beams=Beams(count + np.searchsorted(feet, model.beams.nodes)),
        rigid_links=np.stack([own, feet] if beams_lead else [feet, own], axis=1),
        held=False,
        point_masses=0,
    )
