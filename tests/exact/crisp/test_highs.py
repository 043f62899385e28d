import pytest


@pytest.mark.slow
def test_the_users_own_highs_solves_are_not_disturbed():
    import subprocess
    import sys

    script = """
import highspy, lexfront
def own():
    h = highspy.Highs(); h.setOptionValue("output_flag", False); h.setOptionValue("threads", 3)
    h.addVar(1, 2); h.run(); assert h.getModelStatus() == highspy.HighsModelStatus.kOptimal
def ours():
    assert lexfront.solve("ghosh").status == "complete"
    assert lexfront.check("mahajan-gupta", lexfront.solve("mahajan-gupta", formulation="paper")[0]).dominated is False
"""
    for order in ("ours(); own(); ours()", "own(); ours(); own()"):
        subprocess.run([sys.executable, "-c", script + order], check=True)
