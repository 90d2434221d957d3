"""Run `hullproof view` with its arguments, and use the window by its own mouse and key events.

test_window.py runs this on a virtual screen. It prints as JSON what the window showed after each
step.
"""

import json
from dataclasses import asdict

import numpy as np
import pyvista as pv

from hullproof.app.cli import main

show = pv.Plotter.show
pv.global_theme.multi_samples = 0  # smoothing takes most of a software renderer's time


def use(plotter):
    show(plotter, interactive_update=True)
    controls = plotter._hullproof
    events = plotter.iren.interactor
    scene = controls.scene
    view = scene.views[0]
    steps = {}

    def mouse(event, x, y):
        events.SetEventInformation(int(x), int(y))
        events.InvokeEvent(event)

    def drag(start, end):
        mouse("MouseMoveEvent", *start)
        mouse("LeftButtonPressEvent", *start)
        mouse("MouseMoveEvent", *end)
        mouse("LeftButtonReleaseEvent", *end)

    def click(*at):
        drag(at, at)

    def choose(label, x=100):
        row = next(row for row in controls.rows if row.label == label)
        click(x, plotter.window_size[1] - row.top - row.height / 2)

    def key(name):
        events.SetKeySym(name)
        events.InvokeEvent("KeyPressEvent")

    def slide(name, share):
        look = controls.sliders[name].GetRepresentation()
        left, y, _ = look.GetPoint1Coordinate().GetValue()
        right, _, _ = look.GetPoint2Coordinate().GetValue()
        drag(*((left + (right - left) * (0.02 + 0.96 * at), y) for at in (look.GetValue(), share)))

    def note(name, look=False):
        steps[name] = asdict(scene.choice) | {
            "design": view.design.title,
            "description": scene.description,
            "moved": float(np.linalg.norm(view.mesh.points - view.surface.points, axis=1).max()),
            "greatest": float(np.nanmax(view.mesh[scene.choice.field])),
            "camera": list(view.renderer.camera.position),
        }
        if look:
            steps[name]["drawn"] = float(
                (plotter.screenshot()[120:-90, 300:].min(axis=-1) < 235).mean()
            )

    def crown_of(member, side=1):
        body = view.layer.body
        surface = view.surface
        faces = surface.points[
            surface.faces[body.member[surface.element] == body.members.index(member)]
        ]
        middles = faces.mean(axis=1)[side * faces[:, :, 1].mean(axis=1) > -1e-6]
        return view.pixel_of(
            middles[np.linalg.norm(middles - middles.mean(axis=0) - (0, 0, 300), axis=1).argmin()],
        )

    note("start", look=True)
    choose("Current")
    click(*crown_of("keel/girder/1"))
    note("keel")
    frame = crown_of("bottom/frame/2")
    click(*frame)
    note("frame")
    choose("Deflection")
    slide("deformation", 0.5)
    note("deformed", look=True)
    key("Right")
    note("load case")
    slide("deformation", 0)
    slide("cut", 0.2)
    click(*frame)
    note("cut", look=True)
    choose("across (x)", x=18)
    choose("Ply stress")
    choose("ply 1")
    note("ply")
    key("Up")
    note("key")
    drag((800, 450), (900, 470))
    note("turned")
    plotter.close()
    print(json.dumps(steps))


pv.Plotter.show = use
main()
