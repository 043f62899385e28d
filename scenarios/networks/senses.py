"""Warnings about the direction of objectives, which tables cannot state."""

import re

from lexfront.exact.errors import shown
from lexfront.exact.modelling.problem import Problem
from lexfront.exact.transcript import warn
from lexfront.scenarios.networks.recognition import network_of

_GOOD = re.compile(r"\b(on.?time|profit|revenue|margin|reliability|punctuality|service level)\b", re.IGNORECASE)


def warn_of_senses(problem: Problem) -> None:
    """Point out a good thing that is minimised, and a maximised objective that gains by shipping more than is asked."""
    for name, sign in zip(problem.objectives.names, problem.objectives.sign, strict=True):
        if sign > 0 and _GOOD.search(name):
            warn(f"{shown(name)} is minimised; if more is better, give --maximize")
        elif sign < 0 and _may_deliver_more(problem):
            cause = f"maximising {shown(name)} may deliver more than the demand; --exact-demand forbids that"
            warn(cause)


def _may_deliver_more(problem: Problem) -> bool:
    network = network_of(problem)
    return network is not None and bool((problem.constraints.relation[network.rows_of("demand")] < 0).any())
