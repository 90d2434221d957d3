"""Turn what a user's drawings and spreadsheets say into the tables of a case file.

A section takes these steps. Its points are (y, z) in mm, with y outboard and z up.

1. `dxf`, or `offset_tables` and `offset_reading`, read it as `polylines`. `offsets` holds a whole
   hull, and cuts it.
2. `centreline` keeps one half, and `graph` and `network` join that into shell and inner plating.
3. `panel_splitting` parts the plating into panels, and `point_names` names their ends.
4. `curve_fitting` finds few points for each panel, and `section_tables` writes them down.

`scantlings`, `weights`, `stock` and `particulars` each read one kind of list. `makes` holds
what differs between laminates and metals, in a list of scantlings and in the `starting_sizes`.
"""
