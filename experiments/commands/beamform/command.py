"""Call `clean`, and save and print its result."""

import json
from argparse import Namespace
from pathlib import Path

from experiments.commands.added_methods import named_method, split_call
from experiments.commands.beamform import folder
from experiments.commands.beamform.console import keywords, speaking_in_flags, worded
from experiments.commands.beamform.own_methods import checked_call, recording_method
from experiments.commands.beamform.report import build_report
from experiments.commands.beamform.summary import summary
from experiments.files import new_output_folder
from experiments.staging import staged
from experiments.views.recording import draw
from ppbss.adapter.job.method import gathering
from ppbss.cleaning.geometry import CLOCKWISE
from ppbss.cleaning.pipeline import clean


def run(args: Namespace) -> None:
    named = [path for path in map(Path, args.files) if path.is_file()]
    folder.check_free(args.out, args.overwrite, folder.FILES, named)
    out = args.out or new_output_folder("beamform")
    stale = [folder.SOUND] * folder.earlier_sound(args.out)
    with speaking_in_flags() as warned, staged(out, stale) as aside:
        name, target = named_method(args.method)
        options = args.option | ({"call": split_call(args.call, [name])[1]} if args.call else {})
        method = recording_method(name, target, options)
        with gathering():
            cleaned = clean(
                args.files, method=method.adapter(), out=aside / folder.OUTPUT, **keywords(args)
            )
            call = checked_call(name, method, cleaned.result.first.capture.array, args.look)
        source = cleaned.source
        names = [*folder.FILES, *[folder.SOUND] * source.recording.is_sound]
        folder.check_free(args.out, args.overwrite, [*dict.fromkeys(names + stale)], source.files)
        cleaned.save_weights(aside / folder.WEIGHTS)
        if source.recording.is_sound:
            cleaned.save_sound(aside / folder.SOUND)
        report = build_report(cleaned, name, options, [*map(worded, warned)], names)
        (aside / folder.REPORT).write_text(json.dumps(report, indent=2) + "\n", encoding="utf-8")
        title = f"{Path(args.files[0]).name}{', ...' * (len(args.files) > 1)}"
        title += f", {Path(name).name if name == target else name}"
        angles = source.angles
        draw(aside / folder.PICTURE, title, args.look, cleaned.result, angles, angles == CLOCKWISE)
        text = summary(cleaned, name, call, f"{', '.join(names)} in {out}")
        del cleaned  # Its output maps a file, which Windows would then refuse to move.
    if not args.quiet:
        print(text)
