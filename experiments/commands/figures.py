"""Draw every figure, or those named by figure=[...].

Without overrides this writes figures/. With any, it writes a new folder under outputs/.
"""

from pathlib import Path

from experiments.commands.arguments import composer_for, destination, override_parser, show_config


def main(argv: list[str]) -> None:
    parser = override_parser("figures", __doc__, "solver=dual", methods=True)
    args = parser.parse_intermixed_args(argv)

    from experiments.results import folders
    from experiments.study.grid import Study
    from experiments.suites.paper.figures import compute, plan_figures
    from experiments.views.draw import save_results

    study = Study.read(composer_for(args), args.overrides, ["figure"])
    if args.cfg:
        return show_config(study.config())

    study.sweep()  # This refuses a bad override even where each figure replaces it.
    usual = ["sinr"] if study.shaping("scenario", "sweep") else study.composer.options("figure")
    plans = plan_figures(study.composer, study.listed("figure", usual), study.changes)
    execution = study.execution()
    root = destination(execution, "figures", published=not argv)
    for plan in plans:
        folders.check_destination(root / plan.name)
    places = [Path(plan.name) for plan in plans]
    for picture in save_results(root, places, compute(plans, execution)):
        print(f"wrote {picture}")
