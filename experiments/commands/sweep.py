"""Run one sweep, or several with -m, and save each with its figure."""

import re
import warnings
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from experiments.commands.arguments import (
    add_tune_flag,
    composer_for,
    destination,
    override_parser,
    show_config,
    tuned,
)
from experiments.commands.choices import describe_choices
from experiments.commands.plot import SHOW_HELP

if TYPE_CHECKING:
    from experiments.config.composer import Composer


def main(argv: list[str]) -> None:
    parser = override_parser(
        "sweep", __doc__, "scenario=geometry solver=dual runs=1000", methods=True
    )
    describe_choices(parser)
    add_tune_flag(parser)
    parser.add_argument("--show", metavar="NAME", help=SHOW_HELP)
    parser.add_argument(
        "-m", "--multirun", action="store_true", help="run every combination of KEY=A,B"
    )
    start = parser.add_mutually_exclusive_group()
    start.add_argument(
        "--from", dest="saved", type=Path, metavar="DIR", help="run a saved sweep's settings again"
    )
    start.add_argument(
        "-cp",
        "--config-path",
        type=Path,
        metavar="DIR",
        help="the same, or your own config's folder",
    )
    parser.add_argument("-cn", "--config-name", metavar="NAME", help="that config's name (config)")
    args = parser.parse_intermixed_args(argv)

    from experiments.results import folders
    from experiments.study.grid import Study
    from experiments.suites.sweep import PlannedSweep
    from experiments.views.draw import save_results
    from experiments.views.options import PlotOptions
    from ppbss.adapter.job.method import in_one_round

    composer = _composer(args)
    runs = composer.expand(args.overrides) if args.multirun else [args.overrides]
    options = PlotOptions(show=args.show)
    studies = [Study.read(composer, [*own, *tuned(args)]).measuring(args.show) for own in runs]
    if args.cfg:
        return show_config(studies[0].config())

    plans = [PlannedSweep(study) for study in studies]
    executions = [study.execution() for study in studies]
    computations = [partial(p.compute, e) for p, e in zip(plans, executions, strict=True)]
    label = "multirun" if args.multirun else plans[0].sweep.name
    roots = {execution.out: destination(execution, label) for execution in executions}
    places = [_subfolder(index, runs) if args.multirun else Path() for index in range(len(runs))]

    def run(index: int) -> folders.Result:
        with in_one_round(computations[index + 1 :]):
            result = computations[index]()
        print(folders.summary_text(result))
        return result

    for out, root in roots.items():
        indices = [index for index, execution in enumerate(executions) if execution.out == out]
        # Earlier results are replaced all at once. New ones are saved as each is done.
        replaces = any(folders.result_files(root / places[index]) for index in indices)
        for group in [indices] if replaces else [[index] for index in indices]:
            own = [places[index] for index in group]
            for picture in save_results(root, own, map(run, group), options):
                print(f"wrote {picture}")


def _composer(args: Namespace) -> "Composer":
    from experiments.config.composer import read_primary
    from experiments.results import folders

    if not (args.saved or args.config_path or args.config_name):
        return composer_for(args)
    folder = (args.saved or args.config_path or args.config_dir or Path()).expanduser()
    name = args.config_name or "config"
    if folder.is_file():
        folder, name = folder.parent, folder.name
    if not folder.is_dir():
        raise ValueError(f"there is no folder {folder}")
    config_dir = None if args.config_dir == folder else args.config_dir
    file = name if name.lower().endswith((".yaml", ".yml")) else f"{name}.yaml"
    if args.saved or folders.is_result(folder / file):
        return composer_for(args, config_dir=config_dir, **_saved(folder, file))
    base = read_primary(folder, name, config_dir)
    return composer_for(args, config_dir=config_dir, base=base, beside=folder)


def _saved(folder: Path, file: str) -> dict[str, object]:
    """The composer's keywords for the settings of a saved sweep."""
    from experiments.config.links import saved_settings
    from experiments.results import folders

    if file == folders.CONFIG:
        folders.one_result(folder)
    config = folders.load_config(folder / file)
    figure = config["figure"]
    if figure.get("kind") != "sinr":
        raise ValueError(
            f"{folder} holds a figure, not one sweep; run ppbss figures figure={figure.get('name')}"
        )
    if changed := folders.changed_versions(config):
        message = f"the versions differ: {folder} was saved with {', '.join(changed)}"
        warnings.warn(message, stacklevel=1)
    return {"base": saved_settings(config), "tuned": figure.get("tuned")}


def _subfolder(index: int, runs: list[list[str]]) -> Path:
    """The run's number, and the overrides that set it apart."""
    from experiments.files import file_name

    own = [override for override in runs[index] if any(override not in run for run in runs)]
    return Path(file_name(re.sub(r"[^\w=.,+-]", "", "_".join([str(index), *own]))[:120]))
