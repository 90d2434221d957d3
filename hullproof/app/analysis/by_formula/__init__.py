"""The method `ByFormula`: a coarse mesh gives the stresses, and formulas do the rest."""
