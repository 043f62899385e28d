"""Every numerical tolerance, with its reason. "Relative" means to the sum of a row's absolute terms."""

ROUNDING = 1e-13
"""Relative error that a few hundred floating-point operations leave."""

FEASIBILITY = 1e-8
"""Relative violation that a checked plan may have: ten times what the simplex method is allowed."""

STRICT = 1e-10
"""Relative slack that counts as strict when a plan is checked: above rounding noise, below any gap."""

EQUAL = 1e-9
"""Relative difference within which two objective values are the same value."""

SIMPLEX = 1e-9
"""Primal and dual feasibility asked of HiGHS, on a model scaled to coefficients near 1."""

FACE = 1e-8
"""A scaled reduced cost or dual above this is nonzero, and so leaves the optimal face."""

ZERO = 1e-10
"""A scaled column value below this is solver noise, and must not switch an indicator on."""

INTEGRALITY = 1e-7
"""Asked of HiGHS first. Its default, 1e-6, lets a closed route carry more than the gap."""

INTEGRALITY_TIGHT = 1e-9
"""Asked for big-M rows, and after a rounded plan proves infeasible. HiGHS is slower and less steady here."""

STAGE = 1e-9
"""Relative room left on one stage's optimum while the next stage of a mixed-integer problem is solved."""

PAPER_GAP = 1e-4
"""The published margin by which a strict inequality must hold."""

GAP_RANGE = (1e-8, 1e-5)
"""The default gap is the published one, kept within these fractions of a row's size so that units do not matter."""

GAP_EFFECT = 1e-5
"""Relative distance from the relaxation's bound that the gap explains."""

RESOLUTION = 1e-6
"""Relative step by which a bound advances past a known level when the levels lie on no coarser lattice."""
