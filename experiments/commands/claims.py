"""Judge the paper's claims under each reading.

Without overrides this writes figures/claims.csv, and the tables in docs/reproduction.md if that
page is there. With any, it writes claims.csv and claims.md to a new folder under outputs/.
"""

from pathlib import Path

from experiments.commands.arguments import destination, override_parser, show_config

PAGE = Path("docs/reproduction.md")


def main(argv: list[str]) -> None:
    args = override_parser("claims", __doc__, "solver=dual").parse_intermixed_args(argv)

    from experiments.config.composer import Composer
    from experiments.config.planning import plan_execution
    from experiments.files import write_csv
    from experiments.staging import staged
    from experiments.suites.paper.claims import report
    from experiments.suites.paper.claims.judge import judge, plan_readings
    from experiments.views.markdown import write_blocks

    composer = Composer(args.config_dir)
    if args.cfg:
        return show_config(composer.compose(args.overrides))
    execution = plan_execution(composer.compose(args.overrides))
    folder = destination(execution, "claims", published=not argv)
    readings = plan_readings(composer, args.overrides)

    verdicts = judge(readings, execution)
    with staged(folder) as aside:
        write_csv(aside / "claims.csv", verdicts)
        page = write_blocks(
            "claims", report.blocks(verdicts), None if argv else PAGE, folder, aside
        )
    print(report.counts(verdicts))
    print(f"wrote {folder / 'claims.csv'} and {page}")
