"""Draw every figure, or those named by figure=[...].

Without overrides this writes figures/. With any, it writes a new folder under outputs/.
"""

from pathlib import Path

from experiments.commands.arguments import composer_for, destination, override_parser, show_config


def main(argv: list[str]) -> None:
    parser = override_parser("figures", __doc__, "solver=dual", methods=True)
    args = parser.parse_intermixed_args(argv)

    from experiments.config.overrides import key_of
    from experiments.config.planning import plan_execution, plan_sweep
    from experiments.results import folders
    from experiments.suites.paper.figures import compute, plan_figures
    from experiments.views.draw import save_results

    composer = composer_for(args)
    overrides = [override for override in args.overrides if key_of(override) != "figure"]
    if args.cfg:
        return show_config(composer, overrides)

    config = composer.compose(overrides)
    plan_sweep(config)  # Refuses a bad override even where each figure replaces it.
    execution = plan_execution(config)
    plans = plan_figures(composer, _names(composer.options("figure"), args.overrides), overrides)
    root = destination(execution, "figures", published=not argv)
    for plan in plans:
        folders.check_destination(root / plan.name)
    places = [Path(plan.name) for plan in plans]
    for picture in save_results(root, places, compute(plans, execution)):
        print(f"wrote {picture}")


def _names(figures: list[str], overrides: list[str]) -> list[str]:
    from experiments.config.overrides import Change, key_of
    from experiments.suites.paper.figures import chooses_a_sweep

    if chosen := [override for override in overrides if key_of(override) == "figure"]:
        names = Change.read(chosen[-1]).value
        return [str(name) for name in names] if names and isinstance(names, list) else [str(names)]
    return ["sinr"] if any(map(chooses_a_sweep, overrides)) else figures
