"""Networks with sites to open: a search over the choices of sites, and branching on a Lagrangian bound."""

from weakref import WeakKeyDictionary

from lexfront.exact.back_ends.interface import Next
from lexfront.exact.linear.instance import Instance
from lexfront.exact.site_bounds.siting import siting_of
from lexfront.exact.solving.tasks import Solver

THREADS, QUICK_PLANS = False, True

_FEW_SITES, _FEW_ARCS = 4, 2000
"""Up to here HiGHS needs no help. Arcs are the flows, times the parameters if those are fuzzy."""

_accepted: WeakKeyDictionary[Instance, bool] = WeakKeyDictionary()


def accepts(instance: Instance) -> bool:
    if instance not in _accepted:
        _accepted[instance] = instance.settings.back_end != "highs" and _has_many_sites(instance)
    return _accepted[instance]


def build(instance: Instance, otherwise: Next) -> Solver:
    from lexfront.hybrid.sites.site_solver import solver_of

    return solver_of(instance, otherwise)


def _has_many_sites(instance: Instance) -> bool:
    variables = instance.problem.variables
    arcs = (~variables.integer * (1 + variables.fuzzy * (instance.problem.shape.size - 1))).sum()
    return bool(arcs > _FEW_ARCS and (siting := siting_of(instance.problem)) and siting.sites.size > _FEW_SITES)
