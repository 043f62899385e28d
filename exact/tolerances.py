"""Every numerical tolerance, with its reason. "Relative" means to the sum of a row's absolute terms.

What is proven is judged by the relative ones alone, so it holds in any units. The absolute ones only tell HiGHS when
to stop, and its answer is then checked.
"""

ULP = 2.0**-52
"""The spacing of doubles, relative to their size."""

PRECISION = 4e-15
"""Relative error of one short sum, or of a number that a spreadsheet has cut to fifteen digits."""

ROUNDING = 1e-13
"""Relative error that a few hundred floating-point operations leave."""

CLEAR = 1e-11
"""A relative difference that no chain of such errors explains."""

FEASIBILITY = 1e-8
"""Violation that a checked plan may have, relative to a row's continuous terms: plans often come with nine digits."""

GIVE = 1.9 * FEASIBILITY
"""How far a solver lets a row give way, relative to its continuous terms. The check allows twice `FEASIBILITY`."""

CONFLICT = 4 * FEASIBILITY
"""Rows that must give way by more than this have no plan that the check accepts, even beyond the variables' bounds."""

ROUNDED = 5e-9
"""Relative error of a number with ten digits, times a whole number of up to ten."""

GAIN = 1e-8
"""The least gain, relative to an objective's continuous terms, for which a plan from anywhere is called dominated."""

EQUAL = 1e-9
"""Relative difference that a person would call none."""

SIMPLEX = 1e-9
"""Primal and dual feasibility asked of HiGHS, on a model scaled to coefficients near 1."""

FACE = 1e-8
"""A scaled reduced cost or dual above this is taken for nonzero, and so leaves the optimal face."""

ZERO = 1e-10
"""A scaled value below this is taken for solver noise."""

INTEGRALITY = 1e-7
"""Asked of HiGHS first. Its default, 1e-6, lets a closed route carry more than the margin."""

INTEGRALITY_TIGHT = 1e-9
"""Asked for wide rows, and after a rounded plan disappoints. HiGHS is slower and less steady here."""

STAGE = 1e-9
"""Relative room left on one stage's optimum while HiGHS solves the next stage of a mixed-integer problem."""

PAPER_MARGIN = 1e-4
"""The published margin by which a strict inequality must hold."""

MARGIN_RANGE = (1e-8, 1e-5)
"""The default margin is the published one, kept within these fractions of a row's size so that units do not matter."""

LEAST_MARGIN = 10 * PRECISION
"""Where a row is far larger than its amounts, the margin is only kept above this fraction."""

MARGIN_EFFECT = 1e-5
"""Relative distance from the relaxation's bound that the margin explains."""

RESOLUTION = 1e-6
"""Relative step by which a bound advances past a known level when the levels lie on no coarser lattice."""
