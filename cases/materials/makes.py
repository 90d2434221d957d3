"""The two makes of structure.

Every scantling says which it is in its attribute `make`. Code that differs between the two lives
in files called laminate.py and metal.py, and is looked up by that attribute.
"""

from typing import Literal

from hullproof.fem.arrays import Array

Make = Literal["laminate", "metal"]

# Many scantlings at once: one array for each property, with one row for each candidate.
Table = dict[str, Array]
