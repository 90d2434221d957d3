"""From findings to demands: how each utilisation would change with each group's scantling.

A change has two parts. With the internal forces held, a member's own stresses follow from its new
section. The forces also move, and by virtual work a finding changes by Σ f* ΔF f over all elements.
Here f are the section forces of the finding's state, and ΔF is the change of flexibility. f* are
the forces under the finding's gradient as a load, its adjoint, less the strain that the gauge
itself imposes. That costs one more right-hand side for each finding. It is exact for a small
change, and for any change where the structure is statically determinate.

For a mode of buckling or vibration, f* and f are both the mode's own forces.
"""
