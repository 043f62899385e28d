import threading

from waiting import PATIENCE

import lexfront
from lexfront.exact.back_ends.flow.flow_solver import FlowSolver
from lexfront.hybrid.heuristics import stand_in


def test_a_small_network_has_points_while_its_code_is_compiled(monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(FlowSolver, "solve", lambda *_: compiled.wait(PATIENCE))
    monkeypatch.setattr(stand_in, "_PATIENCE", 1e-6)
    front = lexfront.front("demo", solves=6, jobs=1, time_limit=PATIENCE / 2)
    compiled.set()
    assert len(front) == 6 and all(point.proven for point in front)
