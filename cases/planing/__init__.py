"""Prismatic planing hulls by Savitsky's method, in arrays over many boats.

docs/explanation/planing.md gives the model. Units are SI, with angles in degrees, also where the
empirical formulas raise them to a power. Lengths run forward from the transom and heights up from
the keel.
"""
