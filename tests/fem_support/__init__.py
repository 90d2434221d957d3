"""Models and references for the solver's tests, and for the script of its validation page."""
