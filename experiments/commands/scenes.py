"""Measure methods on scenes drawn at random, with direction, gain, phase and position errors."""

from argparse import Namespace
from typing import Any

from experiments.commands.added_methods import (
    add_method_flags,
    method_entries,
    named_method,
    split_call,
)
from experiments.commands.parser import Parser
from experiments.sources import is_source


def main(argv: list[str]) -> None:
    parser = Parser(prog="ppbss scenes", description=__doc__)
    add = parser.add_argument
    add("--methods", metavar="A,B", help="built-in names, or [NAME=]SOURCE; selfcal by default")
    add_method_flags(parser)
    add("--jobs", type=int, default=1, help="processes, or -1 for every core")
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


def _methods(args: Namespace) -> dict[str, Any]:
    from experiments.config.catalogue import standalone_component

    listed = [*map(named_method, (args.methods or "selfcal").split(","))]
    entries = {name: {"_target_": source} for name, source in listed}
    added = method_entries(args.method, [])
    if entries.keys() & added or len(entries) < len({*listed}) or "bound" in entries | added:
        raise ValueError("give each method a name of its own, other than bound, as in NAME=SOURCE")
    entries |= added
    for text in args.call:
        name, call = split_call(text, [n for n in entries if is_source(entries[n]["_target_"])])
        entries[name]["call"] = call
    return {name: standalone_component(own.pop("_target_"), own) for name, own in entries.items()}


def _table(args: Namespace) -> str:
    # Imported here, so that --help need not wait for them.
    from dataclasses import replace

    import numpy as np
    import pandas as pd

    from experiments.simulation.scene import Scene
    from experiments.simulation.waveforms import WAVEFORMS
    from experiments.suites import families
    from experiments.suites.random_scenes import draw_scene, losses, summarise
    from ppbss.checks import check_choice, check_count

    for name, least in ("runs", 1), ("seed", 0), ("snapshots", 1):
        check_count(f"--{name}", getattr(args, name), least)
    check_choice("--waveform", args.waveform, tuple(WAVEFORMS))
    methods = _methods(args)

    if args.families is not None:
        names = dict.fromkeys(args.families.split(","))
        for name in names:
            check_choice("each of --families", name, tuple(families.FAMILIES))
        tables = [
            families.losses(name, args.runs, args.seed, methods, args.waveform, args.jobs)
            for name in names
        ]
        return families.summarise(pd.concat(tables)).round(3).to_string()

    rng = np.random.default_rng(args.seed)
    settings = {"snapshots": args.snapshots, "waveform": args.waveform}
    if args.paper_snr is None:
        scenes = [draw_scene(rng, **settings) for _ in range(args.runs)]
    else:
        scenes = [Scene(snr_db=args.paper_snr, **settings)] * args.runs
    tables = [
        losses([replace(scene, unit_norm=flag) for scene in scenes], args.seed, methods, args.jobs)
        for flag in (True, False)
    ]
    return summarise(pd.concat(tables)).round(2).to_string()
