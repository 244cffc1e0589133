"""Run one sweep, or several with -m, and save each with its figure."""

import re
import warnings
from pathlib import Path

from experiments.commands.arguments import destination, override_parser, show_config
from experiments.config.composer import Composer, expand, key_of
from experiments.config.planning import plan_execution, plan_sweep
from experiments.paper.figures import Plan, compute
from experiments.plots.draw import draw
from experiments.results import folders


def main(argv: list[str]) -> None:
    parser = override_parser("sweep", __doc__, "scenario=geometry solver=dual runs=1000")
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="run every combination of KEY=A,B"
    )
    args = parser.parse_intermixed_args(argv)
    composer = Composer(args.config_dir)
    runs = expand(args.overrides) if args.multirun else [args.overrides]
    if args.cfg:
        return show_config(composer, runs[0])

    configs = [composer.compose(overrides) for overrides in runs]
    plans = [Plan.of_sweep(plan_sweep(config)) for config in configs]
    executions = [plan_execution(config) for config in configs]
    for key in {config.sweep.key for config in configs} & {*map(key_of, args.overrides)}:
        warnings.warn(
            f"{key} is swept, so its override has no effect; set sweep.values", stacklevel=1
        )
    label = "multirun" if args.multirun else plans[0].name
    roots = {execution.out: destination(execution, label) for execution in executions}
    for index, (plan, execution) in enumerate(zip(plans, executions, strict=True)):
        folder = roots[execution.out] / (_subfolder(index, runs) if args.multirun else "")
        (result,) = compute([plan], execution)
        folders.save(result, folder)
        print(_summary(result))
        print(f"wrote {draw(folder)}")


def _subfolder(index: int, runs: list[list[str]]) -> Path:
    """The run's number, and the overrides that set it apart."""
    own = [override for override in runs[index] if any(override not in run for run in runs)]
    return Path(re.sub(r"[^\w=.,+-]", "", "_".join([str(index), *own]))[:120])


def _summary(result: folders.Result) -> str:
    table = result.table.pivot(index="x", columns="method", values="sinr_db")
    table = table[result.table["method"].unique()].rename(index="{:g}".format)
    table = table.rename_axis(index=None, columns=result.table["sweep"].iloc[0])
    return f"Output SINR in dB, {result.name}:\n{table.to_string(float_format='{:.2f}'.format)}"
