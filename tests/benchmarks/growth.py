"""The cost of importing, and how time and memory grow with the size of a problem."""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial

import varlab as vl
from tests.benchmarks.timing import in_turns, small


def peak(work):
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most / 1e6


def import_times(*modules):
    """Time each import from bytecode, which an installed package has and a checkout may lack."""
    with tempfile.TemporaryDirectory() as cache:
        env = {**os.environ, "PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        commands = [[sys.executable, "-c", f"import {each}"] for each in modules]
        imports = [partial(subprocess.check_call, command, env=env) for command in commands]
        in_turns(imports, 1)  # writes the bytecode
        return in_turns(imports, 9)


def run(board):
    ours, theirs = import_times("varlab", "pandas, scipy.linalg")
    board.row("import varlab, over pandas and scipy.linalg", ours / theirs, "x", at_most=1.5)

    process = small().model().model.process

    def bands(rows=204, draws=1000, horizon=20):
        model = vl.identify.cholesky(vl.fit(process.simulate(rows, seed=0), 4))
        return partial(vl.irf, model, horizon, bands="bootstrap", draws=draws, seed=1)

    for name, size in [("rows", 2040), ("draws", 10_000), ("horizon", 200)]:
        work = bands(**{name: size})
        usual, larger = in_turns([bands(), work], 9)
        board.row(f"Ten times the {name}: time", larger / usual, "x", at_most=11)
        board.row(f"Ten times the {name}: peak memory", peak(work), "MB")
