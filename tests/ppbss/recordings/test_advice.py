"""Whoever follows the advice in an error gets further, and in the end gets their samples."""

import re
import warnings
from pathlib import Path

import h5py
import numpy as np
import pytest
import soundfile
from kraken_frames import kraken_frame
from recording_files import X, opened, save_sigmf
from scipy.io import savemat

from ppbss.recordings.errors import RecordingError, Setting

PAIRS = X.T.copy().view(float)
LONG = np.random.default_rng(0).normal(size=(400, 4)) / 9


def save_hdf5(name, **members):
    with h5py.File(name, "w") as file:
        file.update(members)


def each(pattern, write, rows=X):
    return lambda _: [write(pattern.replace("?", str(n)), row) for n, row in enumerate(rows)]


def array(values):
    return lambda name: np.save(name, values)


def sound(values):
    return lambda name: soundfile.write(name, values, 8000)


FILES = {
    "complex.npy": array(X),
    "square.npy": array(X[:, :4]),
    "one snapshot.npy": array(X[:, 0]),
    "column.npy": array(X[:, :1]),
    "real vector.npy": array(PAIRS[0]),
    "pairs.npy": array(np.tile(PAIRS, (4, 1))),
    "odd.npy": array(LONG[:, :3]),
    "odd pairs.npy": array(np.c_[LONG[:, 0], LONG]),
    "two real.npy": array(LONG[:, :2]),
    "cube.npy": array(np.stack([X] * 3)),
    "real cube.npy": array(np.stack([LONG] * 3)),
    "last axis.npy": array(np.stack([X.real, X.imag], -1)),
    "four axes.npy": array(np.stack([np.stack([X.real, X.imag], -1)] * 3)),
    "nan.npy": array(np.where(np.arange(50) == 3, np.nan, X)),
    "several.mat": lambda name: savemat(name, {"a": X, "b": X, "fs": 1.0}),
    "antennas.h5": lambda name: save_hdf5(name, ch0=X[0], ch1=X[1], ch2=X[2]),
    "real antennas.h5": lambda name: save_hdf5(name, ch0=LONG[:, 0], ch1=LONG[:, 1]),
    "raw.bin": X.T.astype("c8").copy().tofile,
    "raw.cf32": X.T.astype("c8").copy().tofile,
    "raw.f32": LONG.astype("f4").tofile,
    "sigmf.sigmf-meta": lambda _: save_sigmf("sigmf", X.T.copy(), "cf64_le"),
    "real.sigmf-meta": lambda _: save_sigmf("real", LONG, "rf64_le"),
    "stereo.wav": sound(LONG[:, :2]),
    "three.wav": sound(LONG[:, :3]),
    "four.wav": sound(LONG),
    "frames.iqf": lambda name: Path(name).write_bytes(kraken_frame(X)),
    "table.csv": lambda name: np.savetxt(name, LONG, delimiter=","),
    "ant?.bin": each("ant?.bin", lambda name, row: row.astype("c8").tofile(name)),
    "mono?.wav": each("mono?.wav", lambda name, row: soundfile.write(name, row, 8000), LONG.T),
    "iq?.wav": each("iq?.wav", lambda name, row: sound(row)(name), [LONG[:, :2], LONG[:, 2:]]),
    "odd run?.npy": each("odd run?.npy", np.save, LONG[:399].T),
    "halves?.npy": each("halves?.npy", np.save, [X[:2], X[2:]]),
    "cubes?.npy": each("cubes?.npy", np.save, [np.stack([X] * 3)] * 2),
}
MISTAKES = [
    {},
    {"iq": "interleaved"},
    {"iq": "last-axis"},
    {"sensors": 7},
    {"variable": "ch"},
    {"format": "cf32"},
    {"frequency": 1000, "bandwidth": 500},
]
# What a user who knows their file fills in, where a message leaves the value to them.
KNOWN = {"sensors": 4, "frequency": 1000, "bandwidth": 500, "sample_rate": 8000}


def attempt(name, options):
    try:
        with warnings.catch_warnings(action="ignore"):
            opened(name, **options)
    except RecordingError as error:
        return error
    return None


def remedies(error, options):
    """Yield the options that each piece of advice leads to. Settings joined by "and" are one."""
    if "Leave out" in str(error):
        named = {part.name for part in error.args if isinstance(part, Setting)}
        yield {name: value for name, value in options.items() if name not in named}
        return
    changes = []
    for before, part in zip(error.args, error.args[1:], strict=False):
        if isinstance(part, Setting) and options.get(part.name) != part.value:
            value = KNOWN.get(part.name) if part.value is ... else part.value
            is_joined = isinstance(before, str) and re.search(r"^ and $|channels with $", before)
            if value is not None and is_joined and changes:
                changes[-1][part.name] = value
            elif value is not None:
                changes.append({part.name: value})
    yield from (options | change for change in changes)


def dead_ends(name, options, trail=()):
    """Yield each trail of advice that ends in a refusal, or goes round in a circle."""
    if (error := attempt(name, options)) is None:
        return
    is_circle = any(options == earlier for earlier, _ in trail)
    trail = (*trail, (options, str(error)))
    following = [] if is_circle else list(remedies(error, options))
    # Advice may end at a mistake that the user made at the start, but not at one of its own.
    if not following and len(trail) > 1 and not blames(error, trail[0][0], options):
        yield trail
    for remedy in following:
        yield from dead_ends(name, remedy, trail)


def blames(error, mistake, options):
    named = [part.name for part in error.args if isinstance(part, Setting)]
    return any(name in mistake and mistake[name] == options.get(name) for name in named)


@pytest.mark.parametrize("name", FILES)
def test_each_piece_of_advice_leads_on(name, monkeypatch):
    monkeypatch.setattr("ppbss.recordings.recording._CHUNK_SAMPLES", 2**20)
    monkeypatch.setattr("ppbss.recordings.mapping._WINDOW_BYTES", 2**26)
    FILES[name](name)
    assert [trail for mistake in MISTAKES for trail in dead_ends(name, mistake)] == []
