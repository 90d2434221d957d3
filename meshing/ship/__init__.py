"""The finite-element model of a steel module and its neighbours."""
