"""Equipment, and the working loads that follow from it. Units: N, mm and kg.

x runs forward, y to port and z up. `craft` is what a rule set knows of the vessel, `feet` shares a
force among feet, and `pieces` is what each kind becomes. `outfit` puts all pieces together.
"""
