from models import knapsack

from lexfront.exact.clock import Clock
from lexfront.exact.settings import Settings
from lexfront.hybrid.options import Options
from lexfront.hybrid.running.runner import run_method


def test_no_solve_is_made_whose_answer_is_known():
    ledger = run_method(knapsack(5, 11, 3)[0].build(), Settings(), Options("grid", 80, jobs=1), Clock()).ledger
    for place, record in enumerate(ledger.records[3:], 3):
        for earlier in ledger.records[3 : max(3, place - 8)]:
            reached = earlier.levels is None or (earlier.levels <= record.ceilings).all()
            assert not (reached and (record.ceilings <= earlier.ceilings).all())
