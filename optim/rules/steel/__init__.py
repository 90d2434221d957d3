"""The rule sets for steel vessels: ABS, GL and BV.

Each gives the formulas that `formulas.SteelFormulas` lists, in a file of its own. `base.SteelRules`
joins them to the members (`plating`, `stiffeners`, `fittings`), to the `hull_girder`, and to the
`load_cases` of the analysis.
"""
