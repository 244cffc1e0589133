"""Measure methods on scenes drawn at random, with direction, gain, phase and position errors."""

from dataclasses import replace

import numpy as np
import pandas as pd

from experiments.benchmark.random_scenes import draw_scene, losses, summarise
from experiments.commands.parser import Parser
from experiments.config.catalogue import standalone_method
from experiments.simulation.scene import Scene
from experiments.simulation.waveforms import GAUSSIAN, WAVEFORMS
from ppbss.checks import check_count


def main(argv: list[str]) -> None:
    parser = Parser(prog="ppbss scenes", description=__doc__)
    add = parser.add_argument
    add("--methods", default="selfcal", metavar="A,B", help="names, or file.py:Class")
    add("--waveform", default=GAUSSIAN, choices=WAVEFORMS, help="of the wanted signal")
    add("--runs", type=int, default=2000)
    add("--seed", type=int, default=2026)
    add("--snapshots", type=int, default=100)
    add("--paper-snr", type=float, metavar="DB", help="use the paper's scene at this SNR instead")
    args = parser.parse_args(argv)
    for name, least in ("runs", 1), ("seed", 0), ("snapshots", 1):
        check_count(f"--{name}", getattr(args, name), least)
    methods = {name: standalone_method(name) for name in args.methods.split(",")}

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
    print(summarise(pd.concat(tables)).round(2).to_string())
