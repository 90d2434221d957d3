"""Run one job over a range of one or two inputs.

A sweep shows the objective, the limits that bind, and how sensitive the result is to each input.
"""
