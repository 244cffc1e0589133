"""Compare methods, and write a paper's results section: figures, tables, LaTeX and references.

Beside the usual overrides, scenarios=[...] and sweeps=[...] choose the figures.
"""

from experiments.commands.added_methods import method_entries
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
from experiments.sources import is_source


def main(argv: list[str]) -> None:
    example = "--method Proposed=my_bf.m out=report"
    parser = override_parser("report", __doc__, example, methods=True)
    parser.add_argument(
        "--rival",
        action="append",
        default=[],
        metavar="NAME=SOURCE",
        help="add someone else's method as --method does, but not as the report's subject; "
        "may repeat",
    )
    parser.add_argument(
        "--cite",
        action="append",
        default=[],
        metavar="NAME=KEY",
        help="cite a method by a key of your own .bib file; may repeat",
    )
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

    # A plain name is that of a method that the config has already.
    sources = [text for text in args.rival if "=" in text or is_source(text)]
    rivals = [*method_entries(sources, []), *(text for text in args.rival if text not in sources)]
    args.method += sources
    study = Study.read(composer_for(args), [*args.overrides, *tuned(args)], OWN_KEYS)
    if args.cfg:
        return show_config(study.without("scenario").config(scenario_changes(study)[0]))
    options = PlotOptions.read(plot_keywords(args))
    vary = dict(value_list("--vary", text) for text in args.vary)
    plan = plan_report(study.measuring(options.show), vary, rivals, _keys(args.cite))
    execution = study.without("scenario").execution()
    folder = destination(execution, "report")
    write_report(plan, execution, options, folder)
    print(f"wrote {folder / 'section.tex'}, with its figures and tables; preview.tex shows it")


def _keys(flags: list[str]) -> dict[str, str]:
    """The BibTeX keys of `--cite`, by method. A method may be cited more than once."""
    keys: dict[str, str] = {}
    for text in flags:
        name, _, key = text.rpartition("=")
        if not (name and key):
            raise ValueError(f"--cite takes NAME=KEY, as in Theirs=smith2020, not {text!r}")
        keys[name] = f"{keys[name]},{key}" if name in keys else key
    return keys
