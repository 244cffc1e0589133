"""Draw every figure, or those named by figure=[...].

Without overrides this writes figures/. With any, it writes a new folder under outputs/.
"""

from experiments.commands.arguments import destination, override_parser, show_config
from experiments.config.composer import Composer
from experiments.config.overrides import Change, key_of
from experiments.config.planning import plan_execution, plan_sweep
from experiments.paper.figures import chooses_a_sweep, compute, plan_figures
from experiments.plots.draw import draw
from experiments.results import folders


def main(argv: list[str]) -> None:
    args = override_parser("figures", __doc__, "solver=dual").parse_intermixed_args(argv)
    composer = Composer(args.config_dir)
    overrides = [override for override in args.overrides if key_of(override) != "figure"]
    if args.cfg:
        return show_config(composer, overrides)

    config = composer.compose(overrides)
    plan_sweep(config)  # Refuses a bad override even where each figure replaces it.
    execution = plan_execution(config)
    plans = plan_figures(composer, _names(composer, args.overrides), overrides)
    root = destination(execution, "figures", published=not argv)
    for plan in plans:
        folders.check_destination(root / plan.name)
    for result in compute(plans, execution):
        with folders.saving(root / result.name) as aside:
            folders.save(result, aside)
            picture = draw(aside)
        print(f"wrote {root / result.name / picture.name}")


def _names(composer: Composer, overrides: list[str]) -> list[str]:
    if chosen := [override for override in overrides if key_of(override) == "figure"]:
        names = Change.read(chosen[-1]).value
        return [str(name) for name in names] if names and isinstance(names, list) else [str(names)]
    return ["sinr"] if any(map(chooses_a_sweep, overrides)) else composer.options("figure")
