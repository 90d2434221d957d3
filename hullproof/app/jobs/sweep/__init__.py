"""One job over a range of one or two inputs: the objective, the limits that bind, and the sensitivities."""
