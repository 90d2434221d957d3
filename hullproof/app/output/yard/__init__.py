"""Files for the yard: the section as DXF, and scantlings, laminates, materials and results as xlsx and CSV."""
