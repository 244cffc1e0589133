"""Random recordings in every format come back as written, and when cut short never wrong."""

import os
import tarfile
import tempfile
import warnings
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from recording_files import save_collection, save_sigmf, save_v73
from scipy.io import savemat

from ppbss import DataWarning, read_recording


def pairs(x):
    return np.ascontiguousarray(x.T).view(float)


def hdf5(name, x):
    with h5py.File(name, "w") as file:
        file.create_dataset("run/iq", data=x, compression="gzip")


def pair(name, x):
    save_sigmf("x", (pairs(x) * 2**15).astype(">i2"), "ci16_be", len(x))


def collection(name, x):
    for number, row in enumerate(x):
        save_sigmf(f"ch{number}", row, "cf64_le", 1)
    save_collection("x", [f"ch{number}" for number in range(len(x))])


def archive(name, x):
    collection(name, x)
    files, packing = sorted(Path().iterdir()), name.partition(".sigmf.")[2]
    is_zip = packing == "zip"
    with zipfile.ZipFile(name, "w") if is_zip else tarfile.open(name, f"w:{packing}") as packed:
        for file in files:
            (packed.write if is_zip else packed.add)(file)
            file.unlink()


def antennas(name, x):
    for number, row in enumerate(x):
        row.astype("<c8").tofile(name.replace("*", str(number + 8)))


def matlab_text(name, x):
    lines = [",".join(f"{z.real}{z.imag:+}i" for z in row) for row in x.T.tolist()]
    Path(name).write_text("\n".join(lines) + "\n")


def sound(name, x):
    soundfile.write(name, pairs(x), 8000, "PCM_24")


PAIRED = {"iq": "interleaved", "sensors_in": "columns"}
ROWS, COLUMNS = {"sensors_in": "rows"}, {"sensors_in": "columns"}
FORMATS = {
    "x.npy": (np.save, ROWS),
    "x.npz": (np.savez, ROWS),
    "packed.npz": (lambda name, x: np.savez_compressed(name, np.asfortranarray(x)), ROWS),
    "v4.mat": (lambda name, x: savemat(name, {"x": x}, format="4"), ROWS),
    "v6.mat": (lambda name, x: savemat(name, {"x": x}), ROWS),
    "v7.mat": (lambda name, x: savemat(name, {"samples": x}, do_compression=True), ROWS),
    "v73.mat": (lambda name, x: save_v73(name, x=x), ROWS),
    "x.h5": (hdf5, ROWS),
    "x.cf32": (lambda name, x: x.T.astype("<c8").tofile(name), {}),
    "x.cu8": (lambda name, x: (pairs(x) * 128 + 128).astype("u1").tofile(name), {}),
    "ant*.cfile": (antennas, {}),
    "x.sigmf-meta": (pair, {}),
    "x.sigmf-collection": (collection, {}),
    **dict.fromkeys(("x.sigmf", "x.sigmf.gz", "x.sigmf.xz", "x.sigmf.zip"), (archive, {})),
    **dict.fromkeys(("x.wav", "x.flac", "x.w64", "x.aiff"), (sound, PAIRED)),
    "x.csv": (matlab_text, COLUMNS),
    "x.txt": (lambda name, x: np.savetxt(name, x.T), COLUMNS),
    "x.tsv": (lambda name, x: np.savetxt(name, pairs(x), delimiter="\t"), PAIRED),
}


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=8)
@given(st.integers(2, 4), st.integers(1, 40), st.integers(0, 2**32))
def test_whole_and_cut_short(tmp_path, name, n_sensors, n_snapshots, seed):
    os.chdir(tempfile.mkdtemp(dir=tmp_path))
    rng = np.random.default_rng(seed)
    x = (rng.integers(-128, 128, (n_sensors, 2 * n_snapshots)) / 128).view(complex)
    write, options = FORMATS[name]
    options = options | {"sensors": n_sensors}
    write(name, x)
    assert_array_equal(read_recording(name, **options), x)

    files = sorted(Path().iterdir())
    victim = files[rng.integers(len(files))]
    content = victim.read_bytes()
    for kept in (len(content) - rng.integers(1, 9), rng.integers(len(content))):
        victim.write_bytes(content[:kept])
        try:
            with warnings.catch_warnings(record=True, action="always") as caught:
                rest = read_recording(name, **options)
        except ValueError as error:
            assert "\n" not in str(error) and Path(name).suffix in str(error)
        else:
            # A tiny table may have been typed, so its odd last number gets only a warning.
            sure = rest.shape[1] - any("table ends with" in str(w.message) for w in caught)
            assert_array_equal(rest[:, :sure], x[:, :sure])


@pytest.mark.parametrize("name", ["x.wav", "x.rf64", "x.w64", "x.aiff", "x.au"])
def test_a_sound_file_that_is_cut_short_says_so(name):
    sound(name, np.ones((2, 50), complex) / 2)
    Path(name).write_bytes(Path(name).read_bytes()[:-100])
    with pytest.warns(DataWarning, match="may be cut short"):
        assert read_recording(name, **PAIRED).shape == (2, 41)
