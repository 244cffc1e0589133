"""The command's steps, in order."""

import argparse
import json
from pathlib import Path

from experiments.commands.beamform import folder
from experiments.commands.beamform.arguments import parse
from experiments.commands.beamform.calibrating import prepare
from experiments.commands.beamform.console import progress, speaking_in_flags, worded
from experiments.commands.beamform.geometry import CLOCKWISE, angle_convention
from experiments.commands.beamform.outputs import output_writer, write_sound, write_weights
from experiments.commands.beamform.reading import open_files
from experiments.commands.beamform.report import Run, build_report
from experiments.commands.beamform.summary import summary
from experiments.config.catalogue import standalone_method
from experiments.files import new_output_folder
from experiments.plots.recording import draw
from experiments.staging import staged
from ppbss.cleaning.blocks import Plan, beamform
from ppbss.cleaning.training import training_limit


def main(argv: list[str]) -> None:
    args = parse(argv)
    with speaking_in_flags() as warned:
        run, out = _run(args, warned)
    if not args.quiet:
        print(summary(run, out))


def _run(args: argparse.Namespace, warned: list[Warning]) -> tuple[Run, Path]:
    folder.check_free(args.out, args.overwrite, folder.FILES)
    method = standalone_method(args.method, args.option)
    recording, damage, receiver, calibrated = prepare(args, open_files(args.files, args))
    max_training = args.train or training_limit(recording.n_sensors)
    plan = Plan(method, receiver, args.look, args.block, max_training)
    angles = angle_convention(args, recording, receiver.tunings[0].array)

    names = [*folder.FILES, *[folder.SOUND] * recording.is_sound]
    stale = [folder.SOUND] * (not recording.is_sound and folder.earlier_sound(args.out))
    inputs = [*recording.files, *(calibrated.files if calibrated else ())]
    folder.check_free(args.out, args.overwrite, names + stale, inputs)
    out = args.out or new_output_folder("beamform")
    with staged(out, stale) as aside:
        paths = {name: aside / name for name in names}
        with (
            output_writer(paths[folder.OUTPUT], recording) as write,
            progress("Beamforming", recording, args.quiet) as bar,
        ):
            result = beamform(recording, plan, lambda y: (write(y), bar.update(y.size)))
        write_weights(paths[folder.WEIGHTS], recording, plan, result.blocks)
        if recording.is_sound:
            write_sound(paths[folder.SOUND], recording, paths[folder.OUTPUT])
        run = Run(args.method, recording, damage, calibrated, angles, plan, result, names)
        report = build_report(run, args.option, [*map(worded, warned)])
        paths[folder.REPORT].write_text(json.dumps(report, indent=2) + "\n", encoding="utf-8")
        title = f"{Path(args.files[0]).name}{', ...' * (len(args.files) > 1)}"
        title += f", {Path(args.method).name}"
        draw(paths[folder.PICTURE], title, args.look, result, angles, angles == CLOCKWISE)
    return run, out
