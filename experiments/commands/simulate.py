"""Save simulated trials, with their true vectors and covariances, as a .mat or .npz file."""

from pathlib import Path

from experiments.commands.arguments import override_parser, show_config


def main(argv: list[str]) -> None:
    example = "scenario=gain_phase scene.snr_db=10 runs=200 out=trials.mat"
    args = override_parser("simulate", __doc__, example).parse_intermixed_args(argv)

    from experiments.api.simulation import check_keys, draw_trials
    from experiments.config.composer import Composer
    from experiments.simulation.export import check_format
    from experiments.staging import check_folder
    from experiments.study.grid import Study

    study = Study.read(Composer(args.config_dir), args.overrides)
    if args.cfg:
        return show_config(study.config())
    check_keys(change.key for change in study.changes if change.key != "out")
    if (out := study.execution().out) is None:
        raise ValueError("name the file to write, as in out=trials.mat or out=trials.npz")
    check_format(Path(out))
    check_folder(Path(out).expanduser().parent)
    print(f"wrote {draw_trials(study, saving=True).save(out)}")
