"""One sweep, as `ppbss sweep` and `experiments.sweep` run it."""

from dataclasses import replace

from experiments.engine.settings import Execution
from experiments.results.folders import Result
from experiments.study import tuning
from experiments.study.candidates import plan_candidates
from experiments.study.grid import Study
from experiments.study.outcomes import run


class PlannedSweep:
    """A checked sweep, with the candidates that will be tried if it is tuned."""

    def __init__(self, study: Study) -> None:
        self.study, self.sweep = study, study.sweep(warn=True)
        self.candidates = plan_candidates(study, self.sweep)

    def compute(self, execution: Execution) -> Result:
        sweep, table = self.sweep, None
        figure: dict[str, object] = {"name": sweep.name, "kind": "sinr"}
        if self.candidates:
            chosen, table = tuning.search(
                [sweep], self.candidates, execution, self.study.candidates
            )
            sweep = tuning.with_choices(sweep, chosen)
            figure |= tuning.record(chosen)
        ((_, outcome),) = run({sweep.name: sweep}, execution)
        return replace(outcome.result(figure), tuning=table)
