"""The laminate schedule and the bill of materials, as the report's tables."""

from hullproof.app.output import hull_tables
from hullproof.app.output.bill.laminate import laying_schedule
from hullproof.app.output.bill.materials import bill_of_materials, welded_sections
from hullproof.app.output.makes.base import M2_PER_MM2
from hullproof.app.output.tables import Rows
from hullproof.cases.case import Case


def schedule_rows(case: Case) -> Rows:
    """Return a heading, and a row for each step."""
    rows = [["Step", "Stage", "Where", "Plies, in order", "Thickness, mm", "Cut, mm", "Area, m²"]]
    names = [compartment.name for compartment in case.layout.compartments]
    for number, step in enumerate(laying_schedule(case.layout), 1):
        width = "" if step.cut_width is None else f"{step.cut_width:.0f}"
        sizes = [f"{step.layup.thickness:.1f}", width, f"{step.area * M2_PER_MM2:.2f}"]
        where = step.where
        if step.places:
            where += f", in {hull_tables.places_in_words(step.places, names)}"
        rows.append([str(number), step.stage, where, str(step.layup), *sizes])
    return rows


def bill_rows(case: Case) -> Rows:
    """Return a heading, a row for each thing to buy, and the total."""
    lines = bill_of_materials(case)
    rows = [["Item", "Material", "Quantity", "Unit", "Mass, kg", "Used in"]]
    for (item, material, unit, quantity, mass), uses in lines:
        amounts = [f"{quantity:.2f}", unit.replace("2", "²"), f"{mass:.1f}"]
        rows.append([item, material, *amounts, ", ".join(uses)])
    total = sum(line.purchase.mass_kg for line in lines)
    return [*rows, ["Total", "", "", "", f"{total:.1f}", ""]]


def welded_rows(case: Case) -> Rows:
    """Return a heading, and a row for each section that the yard welds."""
    rows = [["Section", "Material", "Length, m", "Web, mm", "Flange, mm"]]
    for section in welded_sections(case):
        strips = ("{:g} x {:g}".format(*sizes) for sizes in (section.web, section.flange))
        rows.append([section.name, section.material, f"{section.length:.1f}", *strips])
    return rows
