"""`ppbss compare`: rank methods on a user's recordings of a wanted signal and an interferer."""

import argparse
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.benchmark.comparison import CEILING, Comparison, Part, compare
from experiments.benchmark.mixtures import CAP_DB
from experiments.commands.beamform import folder
from experiments.commands.beamform.arguments import add_output, option, parse_with_options
from experiments.commands.beamform.calibrating import add_calibration, check_alike, prepare
from experiments.commands.beamform.console import progress, speaking_in_flags, table
from experiments.commands.beamform.geometry import add_array, angle_convention
from experiments.commands.beamform.reading import add_reading, count, open_files
from experiments.commands.beamform.summary import Rows, reading_rows, receiver_rows
from experiments.commands.parser import Parser
from experiments.config.catalogue import method_names, standalone_method
from experiments.files import new_output_folder, write_csv
from experiments.plots.comparison import cells, draw
from experiments.staging import staged
from ppbss.checks import unknown
from ppbss.cleaning.diagnosis import check_band, check_clipping
from ppbss.recordings.errors import counted

SCORES, RANKING, PICTURE = FILES = ("scores.csv", "ranking.csv", "scores.png")
DEFAULT_METHODS = "auto,selfcal,ppbss,worst_case,loaded,smi,das"


def main(argv: list[str]) -> None:
    args = _parse(argv)
    folder.check_free(args.out, args.overwrite, FILES)
    methods = _methods(args.methods, args.option)
    with speaking_in_flags():
        wanted, interferer, rows = _open(args)
        with progress("Comparing", wanted.recording, args.quiet) as bar:
            result = compare(wanted, interferer, methods, args.look, args.block, bar.update)
    out = args.out or new_output_folder("compare")
    with staged(out) as aside:
        title = " + ".join(Path(name).name for name in (args.wanted, args.interferer) if name)
        draw(aside / PICTURE, title, result.scores, result.ranking, CEILING)
        write_csv(aside / SCORES, result.scores)
        write_csv(aside / RANKING, result.ranking)
    if not args.quiet:
        size = f"{counted(result.n_blocks, 'block')} of {result.block_length:,} snapshots"
        rows.append(("Scores", f"in dB, at most {CAP_DB:g}; the median over {size}"))
        wrote = [("Wrote", f"{', '.join(FILES)} in {out}")]
        print(table(rows), _ranked(result), table(wrote), sep="\n\n")


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = Parser(
        prog="ppbss compare",
        usage="%(prog)s WANTED [INTERFERER] --look DEG [options]",
        description="Add a recording of an interferer to one of a wanted signal, 0, 10 and 20 dB "
        "stronger, and rank methods by how well they recover the wanted waveform. "
        f"Writes {', '.join(FILES)}.",
        epilog="example: ppbss compare talker.npy jammer.npy --look 10 --block 200",
    )
    parser.add_argument(
        "wanted",
        metavar="WANTED",
        help="a recording of the wanted signal alone; for a file per antenna, quote a pattern",
    )
    parser.add_argument(
        "interferer", nargs="?", metavar="INTERFERER", help="one of an interferer alone"
    )
    for add_group in (add_array, add_calibration, add_reading, _add_methods, add_output):
        add_group(parser)
    return parse_with_options(parser, argv)


def _add_methods(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the methods").add_argument
    add(
        "--methods",
        default=DEFAULT_METHODS,
        metavar="A,B,...",
        help=f"from {', '.join(method_names())}; all; or your own as file.py:Class "
        "(default: %(default)s)",
    )
    add(
        "--option",
        type=option,
        action="append",
        default=[],
        metavar="METHOD.KEY=VALUE",
        help="an option of one method; may be repeated",
    )
    add("--block", type=count, metavar="N", help="train and score on every N snapshots apart")


def _methods(listed: str, options: dict[str, Any]) -> dict[str, Any]:
    given = [name.strip() for name in listed.strip("[]").split(",") if name.strip()]
    chosen: dict[str, dict[str, Any]] = {
        name: {} for word in given for name in (method_names() if word == "all" else [word])
    }
    if not chosen:
        raise ValueError(f"--methods names no method: give some, as in {DEFAULT_METHODS}.")
    for key, value in options.items():
        name, _, setting = key.rpartition(".")
        if not name:
            raise ValueError(f"--option {key} must name its method, as in METHOD.{key}.")
        if name not in chosen:
            raise unknown("method in --option", name, chosen)
        chosen[name][setting] = value
    return {name: standalone_method(name, settings) for name, settings in chosen.items()}


def _open(args: argparse.Namespace) -> tuple[Part, Part | None, Rows]:
    """The two parts, and the summary's rows about them."""
    recordings = {"Wanted": open_files(args.wanted, args)}
    if args.interferer is not None:
        recordings["Interferer"] = open_files(args.interferer, args, secondary=True)
        check_alike(*recordings.values())
    parts, rows, about_array = [], Rows(), Rows()
    for label, opened in recordings.items():
        recording, damage, receiver, calibrated = prepare(args, opened)
        inputs = [*recording.files, *(calibrated.files if calibrated else ())]
        folder.check_free(args.out, args.overwrite, FILES, inputs)
        check_clipping(recording)
        check_band(recording, receiver)
        parts.append(Part(recording, receiver))
        rows += reading_rows(label, recording, damage)
        angles = angle_convention(args, recording, receiver.tunings[0].array)
        about_array = about_array or receiver_rows(receiver, calibrated, args.look, angles)
    return parts[0], parts[1] if parts[1:] else None, rows + about_array


def _ranked(result: Comparison) -> str:
    ranking = result.ranking.set_index("method")
    shown = cells(result.scores).map(_decibels)
    shown.insert(0, "Shortfall", ranking["shortfall_db"].map(_decibels))
    if ranking["failed_blocks"].any():
        counts = [f"{failed} of {n}" for failed, n in ranking[["failed_blocks", "blocks"]].values]
        shown["Failed blocks"] = pd.Series(counts, ranking.index)
    return shown.to_string(na_rep="", index_names=False)


def _decibels(value: float) -> str:
    return "failed" if pd.isna(value) else f"{value:z.1f}"
