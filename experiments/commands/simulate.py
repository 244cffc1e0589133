"""Save simulated trials, with their true vectors and covariances, as a .mat or .npz file."""

from pathlib import Path

from experiments.commands.arguments import override_parser, show_config


def main(argv: list[str]) -> None:
    example = "scenario=gain_phase scene.snr_db=10 runs=200 out=trials.mat"
    args = override_parser("simulate", __doc__, example).parse_intermixed_args(argv)

    from experiments.api.simulation import check_keys, draw_trials
    from experiments.config.composer import Composer
    from experiments.config.overrides import key_of
    from experiments.config.planning import plan_execution
    from experiments.simulation.export import check_format

    composer = Composer(args.config_dir)
    if args.cfg:
        return show_config(composer, args.overrides)
    check_keys(key for key in map(key_of, args.overrides) if key != "out")
    config = composer.compose(args.overrides)
    if (out := plan_execution(config).out) is None:
        raise ValueError("name the file to write, as in out=trials.mat or out=trials.npz")
    check_format(Path(out))
    print(f"wrote {draw_trials(config, {}).save(out)}")
