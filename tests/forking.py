"""Run Python code or a command in a new process that has the large libraries loaded already.

Loading them takes longer than most examples do. Our own packages are still imported afresh.
"""

import multiprocessing
import os
import runpy
import sys
import tempfile
import types
from pathlib import Path

LIBRARIES = [
    "cvxpy",
    "h5py",
    "hydra",
    "joblib",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
    "matplotlib.figure",
    "pandas",
    "pyarrow.parquet",
    "pytest",
    "scipy.signal",
    "scipy.stats",
]
CAN_FORK = sys.platform == "linux"


def run(program, folder, environment):
    """The exit status and stderr of Python code, or of `ppbss` with a list of words."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(LIBRARIES)
    with tempfile.NamedTemporaryFile() as errors:
        process = context.Process(target=_child, args=(program, folder, environment, errors.name))
        process.start()
        process.join()
        return process.exitcode, Path(errors.name).read_text("utf-8")


def _child(program, folder, environment, errors):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(os.open(errors, os.O_WRONLY), 2)
    if isinstance(program, str):
        sys.path.insert(0, "")
        main = sys.modules["__main__"] = types.ModuleType("__main__")
        exec(compile(program, "<string>", "exec"), vars(main))
    else:
        sys.argv = ["ppbss", *program]
        runpy.run_module("experiments", run_name="__main__")
