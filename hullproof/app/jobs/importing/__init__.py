"""Make a commented case file, and a picture of it, from a user's drawings and spreadsheets.

`job` runs these steps in turn.

1. `sources` tells what each file holds.
2. `case_tables` gathers them into the tables of a case. For that, `shapes` reads the geometry,
   `structure` writes it, and `starting_design` gives scantlings to panels that have none.
3. `checking` refuses what is wrong, and lists what is still missing.
4. `document` and `picture` write the two files.
"""
