"""Write hull.igs, the port half of an invented 8 m cruiser, as a designer's program would.

The shell and the deck are each one B-spline surface. Sizes are in mm.
"""

import gmsh

# The shell's control points, in rows from the transom to the stem, and from keel to sheer.
SHELL = [
    [(0, 0, 400), (0, 420, 420), (0, 900, 540), (0, 1010, 900), (0, 1030, 1320)],
    [(900, 0, 260), (900, 480, 290), (900, 1080, 430), (900, 1200, 860), (900, 1220, 1310)],
    [(2700, 0, -10), (2700, 540, 40), (2700, 1260, 230), (2700, 1400, 800), (2700, 1420, 1320)],
    [(4800, 0, -40), (4800, 430, 30), (4850, 1020, 270), (4900, 1220, 830), (4900, 1290, 1390)],
    [(6500, 0, 170), (6550, 170, 260), (6700, 390, 540), (6850, 540, 1000), (7000, 620, 1480)],
    [(7300, 0, 370), (7480, 0, 420), (7640, 0, 720), (7820, 0, 1130), (8000, 0, 1550)],
]
CAMBER = 0.06  # the deck's rise, over its half-breadth


def deck_row(x: float, y: float, z: float) -> list[tuple[float, float, float]]:
    """Return the control points of a parabola from a point of the sheer to the centreline."""
    return [(x, y, z), (x, y / 2, z + CAMBER * y), (x, 0, z + CAMBER * y)]


gmsh.initialize()
for net in (SHELL, [deck_row(*row[-1]) for row in SHELL]):
    across = len(net[0])
    points = [gmsh.model.occ.addPoint(*point) for row in net for point in row]
    gmsh.model.occ.addBSplineSurface(points, across, degreeU=min(across - 1, 3), degreeV=3)
    gmsh.model.occ.remove([(0, point) for point in points])
gmsh.model.occ.synchronize()
gmsh.write("hull.igs")
gmsh.finalize()
