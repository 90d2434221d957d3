"""From a hull's sections to the stations and the panels of a case's [hull]. All is in mm.

`shells` finds the shell and the deck in each section, and `transoms` any rake at the stern. `seams`
follows keel, chines and sheer from section to section, and `strakes` makes a panel between each
seam and the next. `loft` keeps as few sections as it can, and `measures` reads the vessel's
particulars from them.
"""
