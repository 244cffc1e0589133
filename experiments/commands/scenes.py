"""Measure methods on scenes drawn at random, with direction, gain, phase and position errors."""

from argparse import Namespace

from experiments.commands.parser import Parser


def main(argv: list[str]) -> None:
    parser = Parser(prog="ppbss scenes", description=__doc__)
    add = parser.add_argument
    add("--methods", default="selfcal", metavar="A,B", help="names, or file.py:Class")
    add("--waveform", default="gaussian", help="of the wanted signal, as for scene.waveform")
    add("--runs", type=int, default=2000)
    add("--seed", type=int, default=2026)
    add("--snapshots", type=int, help="100 by default")
    add("--paper-snr", type=float, metavar="DB", help="use the paper's scene at this SNR instead")
    add(
        "--families",
        metavar="A,B",
        help="use these instead: far (jammers outside the beam), near (one 5 to 10 degrees off), "
        "long (32 to 64 sensors, one just outside the beam), repeater (a copy of the signal), "
        "pulsed (jammers that are on 3%% of the time), correlated (one partly correlated with the "
        "signal), correlated_gains (the same, with gain errors of 3%%)",
    )
    args = parser.parse_args(argv)
    if args.families is not None and (args.snapshots, args.paper_snr) != (None, None):
        raise ValueError("--families draws its own scenes: leave out --snapshots and --paper-snr")
    if args.snapshots is None:
        args.snapshots = 100
    print(_table(args))


def _table(args: Namespace) -> str:
    # Imported here, so that --help need not wait for them.
    from dataclasses import replace

    import numpy as np
    import pandas as pd

    from experiments.config.catalogue import standalone_method
    from experiments.simulation.scene import Scene
    from experiments.simulation.waveforms import WAVEFORMS
    from experiments.suites import families
    from experiments.suites.random_scenes import draw_scene, losses, summarise
    from ppbss.checks import check_choice, check_count

    for name, least in ("runs", 1), ("seed", 0), ("snapshots", 1):
        check_count(f"--{name}", getattr(args, name), least)
    check_choice("--waveform", args.waveform, tuple(WAVEFORMS))
    methods = {name: standalone_method(name) for name in args.methods.split(",")}

    if args.families is not None:
        names = dict.fromkeys(args.families.split(","))
        for name in names:
            check_choice("each of --families", name, tuple(families.FAMILIES))
        tables = [
            families.losses(name, args.runs, args.seed, methods, args.waveform) for name in names
        ]
        return families.summarise(pd.concat(tables)).round(3).to_string()

    rng = np.random.default_rng(args.seed)
    settings = {"snapshots": args.snapshots, "waveform": args.waveform}
    if args.paper_snr is None:
        scenes = [draw_scene(rng, **settings) for _ in range(args.runs)]
    else:
        scenes = [Scene(snr_db=args.paper_snr, **settings)] * args.runs
    tables = [
        losses([replace(scene, unit_norm=flag) for scene in scenes], args.seed, methods)
        for flag in (True, False)
    ]
    return summarise(pd.concat(tables)).round(2).to_string()
