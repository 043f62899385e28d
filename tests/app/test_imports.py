import ast
import subprocess
import sys
from pathlib import Path

import pytest


def test_importing_and_help_load_no_heavy_library():
    script = """
import sys, lexfront
from lexfront.cli.main import run
run(["front", "--help"])
assert not {"pymoo", "matplotlib", "plotly", "pandas", "scipy", "highspy", "pulp"} & set(sys.modules)
[getattr(lexfront, name) for name in lexfront.__all__]
assert not {"pymoo", "matplotlib", "plotly", "pandas"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)


@pytest.mark.slow
@pytest.mark.parametrize("layer", ["exact", "hybrid", "scenarios"])
def test_layers_import_only_downwards(layer):
    trees = [ast.parse(path.read_text("utf-8")) for path in (Path(__file__).parents[2] / layer).rglob("*.py")]
    modules = {node.module for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert {".".join(m.split(".")[:2]) for m in modules if m.startswith("lexfront")} == {
        "lexfront.exact",
        f"lexfront.{layer}",
    }
