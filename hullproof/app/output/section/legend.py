"""The text beside a section: its key, particulars, materials and notes. Sizes are mm."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hullproof.app.output.makes import output_for
from hullproof.app.output.section.labels import CHANGED_SIGN, title_of
from hullproof.app.output.section.marks import LINE_PITCH, Text, wrapped
from hullproof.app.output.section.notes import note_on, note_on_absent
from hullproof.app.results.member_ids import parts_of
from hullproof.cases.case import Case
from hullproof.cases.hull.compartment import Compartment
from hullproof.cases.hull.connection_parts import own_parts
from hullproof.cases.hull.layout import Layout
from hullproof.cases.hull.members import Group

# The keys of [vessel] that a drawing gives, with their names and units.
_PARTICULARS = {
    "length_hull_m": ("Length of hull", "m"),
    "length_waterline_m": ("Length of waterline", "m"),
    "length_rule_m": ("Rule length", "m"),
    "beam_m": ("Breadth", "m"),
    "depth_m": ("Depth", "m"),
    "draught_m": ("Draught", "m"),
    "block_coefficient": ("Block coefficient", ""),
    "loaded_mass_kg": ("Loaded mass", "kg"),
    "speed_kn": ("Speed", "kn"),
}
# In heights of the lettering.
_INDENT = 1.0
_RUN_ON_INDENT = 2.5
_BLOCK_GAP = 0.8


class Note(NamedTuple):
    text: str
    group: str = ""


class NoteBlock(NamedTuple):
    """A heading, and the notes under it."""

    heading: str
    notes: Sequence[Note]


def subjects_of(layout: Layout) -> list[list[Group]]:
    """Return the groups of each panel, each girder, each fitting and the bulkheads."""
    by_subject: dict[tuple[str, str], list[Group]] = {}
    for group in layout.groups:
        if group.present:
            kind = "" if group.panel or group.of_bulkhead else group.kind
            by_subject.setdefault((group.panel or group.owner, kind), []).append(group)
    return list(by_subject.values())


def _note(layout: Layout, group: Group, changed: Collection[str], owner: str = "") -> Note:
    sign = CHANGED_SIGN if group.id in changed else ""
    return Note(sign + owner + note_on(layout, group), group.id)


def key(layout: Layout, changed: Collection[str]) -> Iterator[NoteBlock]:
    """Yield what each balloon stands for."""
    for number, groups in enumerate(subjects_of(layout), 1):
        first = groups[0]
        name = first.owner if first.of_bulkhead else first.panel or title_of(first)
        yield NoteBlock(f"{number}. {name}", [_note(layout, group, changed) for group in groups])


def not_shown(layout: Layout, shown: Collection[str], changed: Collection[str]) -> NoteBlock:
    groups = (group for group in layout.groups if group.present and group.id not in shown)
    return NoteBlock(
        "Not in this section", [_note(layout, g, changed, f"{g.owner} ") for g in groups]
    )


def taken_away(layout: Layout, changed: Collection[str]) -> NoteBlock:
    """Return the changed groups that only another design has."""
    present = {group.id for group in layout.groups if group.present}
    gone = (name for name in changed if name not in present)
    notes = [Note(f"{CHANGED_SIGN}{parts_of(n).owner} {note_on_absent(n)}", n) for n in gone]
    return NoteBlock("Taken away", notes)


def particulars(case: Case) -> NoteBlock:
    vessel = case.file.vessel
    given = (
        (name, vessel[key], unit) for key, (name, unit) in _PARTICULARS.items() if key in vessel
    )
    notes = [Note(f"{name} {value} {unit}".strip()) for name, value, unit in given]
    if case.is_hull:
        return NoteBlock("Particulars", notes)
    module = f"Module {case.layout.length:g} mm long"
    if (place := case.file.module.x_over_length) is not None:
        module += f", at x/L = {place:g}"
    return NoteBlock("Particulars", [*notes, Note(module)])


def standing_for(compartments: Sequence[Compartment]) -> NoteBlock:
    """Return where in a whole hull a section holds."""
    notes = [Note("{}, x {:.0f} to {:.0f}".format(each.name, *each.x)) for each in compartments]
    return NoteBlock("Where", notes)


def materials(layout: Layout) -> NoteBlock:
    groups = (group for group in layout.groups if group.present)
    notes = (note for g in groups for note in output_for(g.scantling).material_notes(g.profile))
    return NoteBlock("Materials", [Note(note) for note in sorted(set(notes))])


def connections(layout: Layout) -> NoteBlock:
    """Return the sizes of the small pieces of each group."""
    notes = []
    for group in layout.groups:
        sizes = (
            f"{part.name} {np.max(part.length):.0f}x{np.max(part.width):.0f}"
            f"x{np.max(part.thickness):g}"
            for part in own_parts(layout, group)
            if np.any(part.number)
        )
        if pieces := "; ".join(dict.fromkeys(sizes)):
            notes.append(Note(f"{title_of(group)}: {pieces}"))
    return NoteBlock("Connections", notes)


def reading(layout: Layout) -> NoteBlock:
    """Return how the drawing is to be read."""
    extent = "compartment" if layout.compartment.hull_x else "module"
    notes = [
        f"Sizes are in mm, and thicknesses are as built. Counts are for one side of the {extent}.",
        "Plating lies about the dimensioned lines. Frames and pillars lie beyond the cut.",
    ]
    makes = dict.fromkeys(output_for(g.scantling) for g in layout.groups if g.present)
    notes += [note for make in makes for note in make.READING_NOTES]
    if layout.section.lofted:
        is_straight = len(layout.section.panels[0].ends) == 2
        cut = "The cut is at mid-length" if is_straight else "The shape is the mean of its sections"
        notes.append(f"{cut}. The {extent}'s two ends are dashed.")
    if layout.compartment.hull_x:
        notes.append("Every x in a label is from the compartment's aft end.")
    return NoteBlock("Notes", [Note(note) for note in notes])


class Column(NamedTuple):
    """Text that hangs from the origin, to its right."""

    texts: list[Text]
    height: float


def columns_of(
    blocks: Iterable[NoteBlock], width: float, tallest: float, letter: float
) -> list[Column]:
    """Return the blocks that have notes, in columns. Only one that is taller than any is parted."""
    pitch = LINE_PITCH * letter
    columns: list[list[Text]] = [[]]
    level = 0.0
    for block in (block for block in blocks if block.notes):
        rows = list(_rows(block, width, letter))
        is_whole = len(rows) * pitch <= tallest
        for index, row in enumerate(rows):
            needed = len(rows) * pitch if is_whole and not index else pitch
            if level + needed > tallest and columns[-1]:
                columns.append([])
                level = 0.0
            level += pitch
            columns[-1].append(
                Text(row.text, row.at - (0, level), letter, "left", row.bold, row.group)
            )
        level += _BLOCK_GAP * letter
    return [Column(texts, letter - texts[-1].at[1]) for texts in columns if texts]


def _rows(block: NoteBlock, width: float, letter: float) -> Iterator[Text]:
    for text in wrapped(block.heading, width, letter, bold=True):
        yield Text(text, np.zeros(2), letter, bold=True)
    for note in block.notes:
        for index, text in enumerate(wrapped(note.text, width - _RUN_ON_INDENT * letter, letter)):
            indent = letter * (_RUN_ON_INDENT if index else _INDENT)
            yield Text(text, np.array([indent, 0.0]), letter, group=note.group)
