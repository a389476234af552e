"""Pure maths: the sun and the mount geometries. No I/O and no clock."""

HORIZON = -0.8333  # true elevation of the centre when the upper limb touches the horizon
# Shade that stepping may leave on a row. Where backtracking ends, the shade-free angle moves
# faster than any motor; this allowance starts that last move some seconds early.
SHADE_ALLOWED = 0.004
