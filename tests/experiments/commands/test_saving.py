"""A save that fails or is killed never mixes two results."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support import COMMAND, ENVIRONMENT, QUICK, snapshots

from experiments.results import folders
from experiments.staging import staged
from ppbss.cleaning.outputs import write_sound

resource = pytest.importorskip("resource", reason="file size limits need POSIX")


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def fails_cleanly(words, folder, largest_file):
    before = contents(folder)
    done = subprocess.run(
        [*COMMAND, *words],
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file,) * 2),
    )
    assert done.returncode == 2 and "Traceback" not in done.stderr, done.stderr
    assert done.stderr.splitlines()[-1].startswith("ppbss: error: could not save to kept")
    assert before and contents(folder) == before


def test_a_sweep_with_no_room_for_its_picture_keeps_the_earlier_result(ppbss, tmp_path):
    words = ["sweep", *QUICK, "methods=[smi]", "cache=false", "out=kept"]
    assert ppbss(*words)[0] == 0
    fails_cleanly([*words, "seed=5"], tmp_path / "kept", 12_000)


def test_no_room_for_the_sound_keeps_the_earlier_result(ppbss, tmp_path):
    x = snapshots(count=4000)[:4].T / 500
    soundfile.write("iq.wav", np.ascontiguousarray(x).view(float), 8000, "FLOAT")
    words = ["beamform", "iq.wav", "--iq", "interleaved", "--look", "0", "--out", "kept"]
    assert ppbss(*words)[0] == 0
    # The WAV's header is the shorter, so a limit would stop output.npy first: write it alone.

    class Source:
        band, n_snapshots, n_sensors, sample_rate_hz = None, 4000, 4, 8000

    before, limits = contents(tmp_path / "kept"), resource.getrlimit(resource.RLIMIT_FSIZE)
    message = r"could not save to .*output\.wav could not be written"
    with pytest.raises(OSError, match=message), staged(tmp_path / "kept") as aside:
        resource.setrlimit(resource.RLIMIT_FSIZE, (8000, limits[1]))
        try:
            write_sound(aside / "output.wav", Source, np.ones(4000, complex))
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert contents(tmp_path / "kept") == before


@pytest.mark.parametrize("step", range(5))
def test_an_interrupted_move_is_undone(tmp_path, monkeypatch, step):
    for name in ("config.yaml", "curves.csv", "old.png", "notes.txt"):
        (tmp_path / name).write_text("old")
    before, move, steps = contents(tmp_path), Path.replace, iter(range(99))

    def interrupted(source, target):
        move(source, target)
        if next(steps) == step:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt), staged(tmp_path, ["old.png"]) as aside:
        for name in ("config.yaml", "curves.csv"):
            (aside / name).write_text("new")
    assert contents(tmp_path) == before


def test_a_file_that_is_held_open_leaves_no_copy(tmp_path, monkeypatch):
    """Windows lets a file that is open be copied, but not renamed or removed."""
    (tmp_path / "curves.csv").write_text("old")

    def refusing(real):
        def call(source, *rest, **keywords):
            if Path(source) == tmp_path / "curves.csv":
                raise PermissionError(13, "in use", str(source), None, *map(str, rest))
            return real(source, *rest, **keywords)

        return call

    for name in ("rename", "replace", "unlink"):
        monkeypatch.setattr(os, name, refusing(getattr(os, name)))
    with pytest.raises(OSError, match="nothing there changed"), staged(tmp_path) as aside:
        (aside / "curves.csv").write_text("new")
    assert [path.name for path in tmp_path.iterdir()] == ["curves.csv"]


@pytest.mark.parametrize("command", ["sweep", "report", "leaderboard", "claims", "simulate"])
def test_a_folder_that_cannot_be_written_is_refused_before_any_work(ppbss, monkeypatch, command):
    monkeypatch.setattr("experiments.simulation.scoring.World.trials", None)
    small = {
        "report": ["scenarios=[none]", "sweeps=[]"],
        "leaderboard": ["scene=paper", "scenario=none"],
    }
    status, _, errors = ppbss(command, *small.get(command, []), f"out={'x' * 300}/trials.npz")
    assert status == 2 and "cannot write to" in errors and not [*Path().iterdir()]


def test_a_killed_save_does_not_open_and_is_cleared_by_the_next(tmp_path):
    program = (
        "import os, pathlib, sys\nfrom experiments.staging import staged\n"
        "with staged(pathlib.Path(sys.argv[1])) as aside:\n"
        "    (aside / 'config.yaml').write_text('{format_version: 1, figure: {}}')\n"
        "    os.kill(os.getpid(), 9)"
    )
    subprocess.run([sys.executable, "-c", program, tmp_path], env=ENVIRONMENT)
    assert list(tmp_path.rglob("config.yaml"))
    with pytest.raises(ValueError, match="holds no results"):
        folders.find(tmp_path)
    with staged(tmp_path) as aside:
        (aside / "a").write_text("new")
    assert contents(tmp_path) == {tmp_path / "a": b"new"}


@pytest.mark.parametrize(
    "words", [["sweep", "-m", "scenario=look,none"], ["figures", "scenario=look"]]
)
def test_several_results_are_replaced_together(ppbss, tmp_path, monkeypatch, no_pictures, words):
    words = [*words, *QUICK, "sweep.values=[10,20]", "methods=[smi]", "out=kept"]
    assert ppbss(*words)[0] == 0
    before, drawn = contents(tmp_path / "kept"), []

    def draw(folder, *rest):
        if drawn:
            raise KeyboardInterrupt
        drawn.append(folder)

    monkeypatch.setattr("experiments.views.draw.draw", draw)
    assert ppbss(*words, "seed=5")[0] == 130
    assert contents(tmp_path / "kept") == before
