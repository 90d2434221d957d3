"""Results that were stored earlier open whole.

run-grp.zip and run-steel.zip each hold a `run` of a small module as commit a877a91 wrote it, less
the pictures, the report and the VTU files. They stand for users' folders: never write them again.
"""

import dataclasses
import json
import zipfile
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from viewing_support import coloured, invoke

import hullproof
from hullproof.app.jobs.opening import record_of
from hullproof.app.output.viewer.choices import FIELDS, ViewChoice, available
from hullproof.app.results import fields as fields_module
from hullproof.app.results import sketches
from hullproof.app.results.field_files import STORED_CLASSES, stamp_of, write_fields
from hullproof.app.results.records import TITLES
from hullproof.app.results.scantling_words import describe
from hullproof.cases.checks import HULL_GIRDER
from hullproof.cases.hull.quantities import group_mass

# The fields that each archive's analysis did not give, or that its release did not store.
LACKING = {"run-grp": {"loads"}, "run-steel": {"loads", "ply-stress", "buckling", "vibration"}}


@pytest.fixture(params=list(LACKING))
def folder(request, tmp_path):
    target = tmp_path / request.param
    with zipfile.ZipFile(Path(__file__).with_name(f"{request.param}.zip")) as archive:
        archive.extractall(target)
    return target


def summary_in(folder):
    return json.loads((folder / "result.json").read_text(encoding="utf-8"))


def raw_fields(path):
    """Return the tree in an .npz file and its arrays, read without the product's help."""
    with np.load(path) as file:
        arrays = dict(file)
    return json.loads(arrays.pop("index").tobytes()), arrays


def arrays_matched(opened, tree, arrays):
    """Require that an opened value is all that a stored tree says, and return the arrays met."""
    if isinstance(tree, list):
        pairs = list(zip(opened, tree, strict=True))
    elif not isinstance(tree, dict):
        assert opened == tree
        return set()
    elif "array" in tree:
        np.testing.assert_array_equal(opened, arrays[tree["array"]], strict=True)
        return {tree["array"]}
    else:
        kind, attributes = STORED_CLASSES[tree["class"]]
        assert type(opened) is kind
        names = tree.keys() - {"class"}
        pairs = [(getattr(opened, attributes[name]), tree[name]) for name in names]
    return set().union(*(arrays_matched(value, branch, arrays) for value, branch in pairs))


def test_every_array_and_attribute_in_the_files_is_opened(folder):
    designs = record_of(folder).designs
    assert list(designs) == list(TITLES)
    for key, design in designs.items():
        index, arrays = raw_fields(folder / f"{key}.npz")
        assert arrays_matched(design.fields, index["fields"], arrays) == set(arrays)


def test_opened_fields_are_stored_again_under_the_same_names(folder):
    stamp = stamp_of((folder / "result.json").read_text(encoding="utf-8"))
    again = write_fields(record_of(folder).last.fields, folder / "again.npz", stamp)
    assert raw_fields(again)[0] == raw_fields(folder / "final.npz")[0]


def test_every_class_of_the_fields_is_stored_with_every_attribute():
    defined_there = set()
    for module in (fields_module, sketches):
        classes = filter(dataclasses.is_dataclass, vars(module).values())
        defined_there |= {kind for kind in classes if kind.__module__ == module.__name__}
    assert {stored.kind for stored in STORED_CLASSES.values()} == defined_there
    for kind, attributes in STORED_CLASSES.values():
        names = [attribute.name for attribute in dataclasses.fields(kind)]
        assert sorted(attributes.values()) == sorted(names)


def test_a_name_that_is_not_known_is_refused_and_not_skipped(folder):
    index, arrays = raw_fields(folder / "final.npz")
    index["fields"]["body"]["colour"] = "red"
    encoded = np.frombuffer(json.dumps(index).encode(), dtype=np.uint8)
    np.savez(folder / "final.npz", index=encoded, **arrays)
    with pytest.raises(hullproof.CaseError, match=r"final\.npz is damaged"):
        _ = record_of(folder).last.fields


def test_the_stored_case_resolves_to_the_same_groups_and_members(folder):
    for design in record_of(folder).designs.values():
        layout = design.case.layout
        groups = [group for group in layout.groups if group.present]
        assert [group.id for group in groups] == list(design.members)
        for group in groups:
            stored = design.members[group.id]
            assert describe(group) == stored["scantling"]
            assert group_mass(layout, group) == pytest.approx(stored["mass_kg"], rel=1e-9)
        meshed = set(design.fields.body.members) - set(design.members)
        assert {member for member in meshed if "/zone/" not in member} == set(
            layout.group_of_member
        )
        for member in design.checks_by_member:
            assert design.group_of(member) in [*design.members, HULL_GIRDER]


def test_members_find_their_groups_when_the_case_cannot_be_read(folder):
    design = record_of(folder).last
    unreadable = dataclasses.replace(design, case_text="format = 99")
    with pytest.warns(UserWarning, match="cannot be read"):
        assert unreadable.case is None
    for member in design.checks_by_member:
        assert unreadable.group_of(member) == design.group_of(member)


def test_every_stored_field_can_be_viewed(folder):
    offered = available(record_of(folder).pair)
    assert set(FIELDS) - set(offered) == LACKING[folder.name]
    plotter = hullproof.view(folder, design="current,final", size=(600, 400), off_screen=True)
    scene = plotter._hullproof
    for field in offered:
        scene.show(ViewChoice(field=field))
        for view in scene.views:
            assert 0 < np.nanmax(np.abs(view.mesh[field])) < np.inf
    scene.show(ViewChoice(field="deflection"))
    deflection = summary_in(folder)["final"]["max_deflection_mm"]
    assert scene.views[-1].mesh["deflection"].max() == pytest.approx(deflection, rel=1e-6)
    plotter.close()


def test_report_compare_and_export_work_and_change_no_stored_file(folder):
    stored = {path: path.read_bytes() for path in folder.iterdir()}
    summary = summary_in(folder)
    current_mass = summary["current"]["mass_kg"]["total"]
    final_mass = summary["final"]["mass_kg"]["total"]

    done = invoke("report", folder)
    assert done.exit_code == 0 and "warning" not in done.stderr, done.stderr
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert f"Final: {final_mass:.1f} kg" in page and "<canvas>" in page
    assert ('<h2 id="girder">' in page) == ("[strength" in summary["final"]["case"])
    assert coloured(folder / "utilisation.png") > 0.05

    comparison = hullproof.compare(folder)
    assert comparison.mass_change_kg == pytest.approx(final_mass - current_mass)
    assert comparison.changes

    assert invoke("export", folder).exit_code == 0
    drawing = ezdxf.readfile(folder / f"{folder.name}-final-section.dxf")
    notes = [text.dxf.text for text in drawing.modelspace().query("TEXT")]
    assert any(f"{final_mass:.1f} kg, passes" in note for note in notes)

    assert {path: path.read_bytes() for path in stored} == stored
