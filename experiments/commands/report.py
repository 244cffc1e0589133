"""Compare methods, and write a paper's results section: figures, tables, LaTeX and references.

Beside the usual overrides, scenarios=[...] and sweeps=[...] choose the figures.
"""

from experiments.commands.arguments import (
    add_tune_flag,
    composer_for,
    destination,
    override_parser,
    show_config,
    tuned,
    value_list,
)
from experiments.commands.plot import add_plot_flags, plot_keywords


def main(argv: list[str]) -> None:
    example = "--method Proposed=my_bf.m out=report"
    parser = override_parser("report", __doc__, example, methods=True)
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="KEY=A,B,C",
        help="add a figure against this key, or set the values of a sweep such as snr; may repeat",
    )
    add_tune_flag(parser)
    add_plot_flags(parser, one_axis=False)
    args = parser.parse_intermixed_args(argv)

    from experiments.study.grid import Study
    from experiments.suites.report.plan import OWN_KEYS, plan_report, scenario_changes
    from experiments.suites.report.writing import write_report
    from experiments.views.options import PlotOptions

    study = Study.read(composer_for(args), [*args.overrides, *tuned(args)], OWN_KEYS)
    if args.cfg:
        return show_config(study.without("scenario").config(scenario_changes(study)[0]))
    options = PlotOptions.read(plot_keywords(args))
    plan = plan_report(
        study.measuring(options.show), dict(value_list("--vary", text) for text in args.vary)
    )
    execution = study.without("scenario").execution()
    folder = destination(execution, "report")
    write_report(plan, execution, options, folder)
    print(f"wrote {folder / 'section.tex'}, with its figures and tables; preview.tex shows it")
