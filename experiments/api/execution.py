"""How trials run when a script or a notebook asks for them."""

import warnings
from dataclasses import replace

from experiments.engine.patches import patched
from experiments.engine.settings import Execution


def execution_in_a_program(execution: Execution) -> Execution:
    if execution.cache != "all":  # This program may have changed anything in memory.
        execution = replace(execution, cache=False)
    if name := patched():
        message = f"{name} differs from its file, so this sweep runs in this process, uncached"
        warnings.warn(message, stacklevel=3)
        execution = replace(execution, jobs=1, cluster=None, cache=False)
    return execution
