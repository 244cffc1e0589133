"""Prepare both recordings as `clean` does, compare the methods, and save and print the ranking."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.benchmark.comparison import CEILING, Comparison, compare
from experiments.benchmark.mixtures import CAP_DB
from experiments.commands.added_methods import named_method, split_call
from experiments.commands.beamform import folder
from experiments.commands.beamform.console import keywords, speaking_in_flags, table
from experiments.commands.beamform.own_methods import checked_call, recording_method
from experiments.commands.beamform.summary import array_rows, reading_rows
from experiments.commands.compare.arguments import DEFAULT_METHODS, FILES, PICTURE, RANKING, SCORES
from experiments.config.catalogue import blind_method_names
from experiments.files import new_output_folder, write_csv
from experiments.simulation.components import Component
from experiments.sources import is_source
from experiments.staging import staged
from experiments.views.comparison import cells, draw
from ppbss.adapter.job.method import gathering
from ppbss.checks import unknown
from ppbss.cleaning.preparing import Settings, prepare, progress_bar
from ppbss.recordings.errors import counted


def run(args: Namespace) -> None:
    folder.check_free(args.out, args.overwrite, FILES)
    with speaking_in_flags():
        methods = _methods(args)
        # Every snapshot of a block is trained on, so screening need not choose any.
        settings = Settings.of(**keywords(args), train=1)
        wanted, interferer = prepare(args.wanted, settings), None
        rows, inputs = reading_rows("Wanted", wanted), wanted.files
        if args.interferer is not None:
            interferer = prepare(args.interferer, settings, like=wanted.recording)
            rows, inputs = rows + reading_rows("Interferer", interferer), inputs + interferer.files
        folder.check_free(args.out, args.overwrite, FILES, inputs)
        adapters = {name: method.adapter() for name, method in methods.items()}
        with gathering(), progress_bar("Comparing", wanted.recording, not args.quiet) as bar:
            result = compare(wanted, interferer, adapters, args.look, args.block, bar.update)
            for name, method in methods.items():
                rows += checked_call(name, method, wanted.captures[0].array, args.look, True)
    out = args.out or new_output_folder("compare")
    with staged(out) as aside:
        title = " + ".join(Path(name).name for name in (args.wanted, args.interferer) if name)
        draw(aside / PICTURE, title, result.scores, result.ranking, CEILING)
        write_csv(aside / SCORES, result.scores)
        write_csv(aside / RANKING, result.ranking)
    if not args.quiet:
        size = f"{counted(result.n_blocks, 'block')} of {result.block_length:,} snapshots"
        rows += array_rows(wanted, args.look)
        rows.append(("Scores", f"in dB, at most {CAP_DB:g}; the median over {size}"))
        wrote = [("Wrote", f"{', '.join(FILES)} in {out}")]
        print(table(rows), _ranked(result), table(wrote), sep="\n\n")


def _methods(args: Namespace) -> dict[str, Component]:
    added = [text for text in args.method if "=" in text or text.endswith((".m", "/"))]
    # Any other --method is short for --methods, as scripts may have it.
    listed = next((text for text in args.method[::-1] if text not in added), args.methods)
    given = [name.strip() for name in listed.strip("[]").split(",") if name.strip()]
    words = [name for word in given for name in (blind_method_names() if word == "all" else [word])]
    targets: dict[str, str] = {}
    for name, target in map(named_method, words + added):
        # A user's own name wins over a built-in one.
        if name == CEILING or targets.get(name, name) not in (name, target):
            raise ValueError(f"the name {name} is taken: choose another, as in NAME={target}.")
        targets[name] = target
    chosen: dict[str, dict[str, Any]] = {name: {} for name in targets}
    theirs = [name for name, target in targets.items() if is_source(target)]
    # A call without a name is for the only .m file, where there is just one.
    files = [name for name in theirs if targets[name].endswith(".m")]
    for text in args.call:
        is_named = text.startswith(tuple(f"{name}=" for name in theirs))
        name, call = split_call(text, theirs if is_named else files or theirs)
        chosen[name]["call"] = call
    if not chosen:
        raise ValueError(f"--methods names no method: give some, as in {DEFAULT_METHODS}.")
    for key, value in args.option.items():
        name, _, setting = key.rpartition(".")
        if not name:
            raise ValueError(f"--option {key} must name its method, as in METHOD.{key}.")
        if name not in chosen:
            raise unknown("method in --option", name, chosen)
        chosen[name][setting] = value
    return {
        name: recording_method(name, targets[name], options) for name, options in chosen.items()
    }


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
