"""The command's steps, in order."""

import argparse
import json
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from experiments.commands.beamform import folder
from experiments.commands.beamform.arguments import as_flag, parse
from experiments.commands.beamform.geometry import build_array
from experiments.commands.beamform.picture import draw
from experiments.commands.beamform.report import build_report, summary, write_weights
from experiments.config.catalogue import standalone_method
from experiments.files import atomic
from ppbss.cleaning.blocks import Plan, beamform, training_limit
from ppbss.recordings.errors import RecordingError
from ppbss.recordings.formats import locate
from ppbss.recordings.reader import open_recording
from ppbss.recordings.recording import Recording
from ppbss.recordings.screening import screen

# From this many samples a run gets progress bars at once, and below it only if it proves slow.
LONG_RECORDING = 10**7


def main(argv: list[str]) -> None:
    args = parse(argv)
    try:
        _run(args)
    except RecordingError as error:
        raise ValueError(error.worded(as_flag)) from error


def _run(args: argparse.Namespace) -> None:
    path = locate(args.file)
    if args.out is not None:
        folder.check_free(args.out, args.overwrite, path)
    method = standalone_method(args.method, args.option)
    warned: list[str] = []
    with _noting_warnings(warned):
        recording = open_recording(
            path,
            variable=args.variable,
            index=args.index,
            sensors=args.sensors,
            sensors_in=args.sensors_in,
            iq=args.iq,
        )
    array = build_array(args, recording)
    max_training = args.train or training_limit(array.n_sensors)
    plan = Plan(method, array, args.look, args.opposite_sign, args.block, max_training)
    with _progress("Checking", recording, args.quiet) as bar:
        recording, damage = screen(recording, args.drop_nonfinite, bar.update)

    # No file takes its name until all four are complete, so a failure keeps the old results.
    with (
        folder.results_folder(args.out) as out,
        atomic(out / folder.REPORT) as report_path,
        atomic(out / folder.WEIGHTS) as weights_path,
        atomic(out / folder.OUTPUT) as output_path,
    ):
        with _noting_warnings(warned), _progress("Beamforming", recording, args.quiet) as bar:
            result = beamform(recording, plan, output_path, bar.update)
        write_weights(weights_path, result.blocks, by_block=args.block is not None)
        report = build_report(args, recording, damage, plan, result, warned)
        report_path.write_text(json.dumps(report, indent=2) + "\n", encoding="utf-8")
        # A name that is not valid Unicode cannot be drawn.
        title = f"{path.name}, {Path(args.method).name}".encode(errors="replace").decode()
        draw(out / folder.PICTURE, title, plan, result)
    if not args.quiet:
        text = summary(recording, damage, plan, result, args.method, out)
        # A path that the console cannot show must not fail a finished run.
        encoding = sys.stdout.encoding or "utf-8"
        print(text.encode(encoding, "replace").decode(encoding))


def _progress(label: str, recording: Recording, quiet: bool) -> tqdm:
    is_long = recording.n_sensors * recording.n_snapshots >= LONG_RECORDING
    return tqdm(
        desc=label,
        total=recording.n_snapshots,
        unit=" snapshots",
        unit_scale=True,
        delay=0 if is_long else 2,
        mininterval=0.5,
        disable=quiet,
    )


@contextmanager
def _noting_warnings(messages: list[str]) -> Iterator[None]:
    """Collect warnings for the report, and issue each once the progress bar is out of the way."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for message, category in {str(w.message): w.category for w in caught}.items():
        messages.append(message)
        warnings.warn(message, category, stacklevel=3)
