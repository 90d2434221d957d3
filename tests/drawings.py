"""Drawings, tables and surfaces for the tests of the importer, and a way to read them."""

import signal

import ezdxf
import numpy as np
import pytest

import hullproof

# The section of the built-in launch.
KEEL = (0, 0)
CHINE = (1461.6, 337.4)
SHEER = (1725, 1302.1)


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Return a function that imports into a scratch folder.

    The picture, which takes most of the time, is left to the tests of pictures.
    """
    monkeypatch.setattr("hullproof.app.jobs.importing.picture.draw_import", lambda *_: None)

    def run(files, **options):
        return hullproof.import_files(files, tmp_path / "imported.toml", force=True, **options)

    return run


def drawing(path, draw, units=4):
    document = ezdxf.new(units=units, setup=["linetypes"])
    draw(document.modelspace())
    document.saveas(path)
    return path


def table(path, rows, separator=",", **how):
    path.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows), **how)
    return path


def half_breadth(x, z):
    """Wigley's hull of 10 by 2 by 1 m, with a wall side above."""
    return (1 - (x / 5 - 1) ** 2) * (1 - max(0, 1 - z) ** 2)


def wigley_rows(stations=21):
    levels = [0, 0.1, 0.25, 0.5, 0.75, 1, 1.5]
    rows = [
        [x, *(round(half_breadth(x, z), 4) for z in levels)] for x in np.linspace(0, 10, stations)
    ]
    return [["x (m)", *(f"WL {z}" for z in levels)], *rows]


def surfaces(path, sections, solid=False, lean=0):
    """A hull ruled between polygons, each at its x. That at x = 0 moves aft by `lean` times z."""
    import gmsh

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        occ = gmsh.model.occ
        wires = []
        for x, polygon in sections.items():
            tags = [occ.addPoint(x or -lean * z, y, z) for y, z in polygon]
            following = tags[1:] + tags[:1] if solid else tags[1:]
            pairs = zip(tags, following, strict=False)
            wires.append(occ.addWire([occ.addLine(a, b) for a, b in pairs]))
        occ.addThruSections(wires, makeSolid=solid, makeRuled=True)
        occ.remove(occ.getEntities(1), recursive=True)
        occ.synchronize()
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
        # gmsh lets a broken pipe end the process, which a later test of a lost worker would do.
        if hasattr(signal, "SIGPIPE"):
            signal.signal(signal.SIGPIPE, signal.SIG_IGN)
    return path
