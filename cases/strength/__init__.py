"""Hull-girder loads: a hull and its weights, balanced in still water and on a standing wave.

x runs forward and z up, both from the user's own origin. Inside this package the units are m, kg
and N.
"""
