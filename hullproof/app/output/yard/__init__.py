"""Files for the yard: the section as DXF, and tables of scantlings, materials and results."""
