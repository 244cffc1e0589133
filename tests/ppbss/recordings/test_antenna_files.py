"""A file for each antenna, raw samples, unsigned offsets and clipping."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose, assert_array_equal
from recording_files import COUNTS, X, opened, save_sigmf, save_v73
from scipy.io import savemat

from ppbss import DataWarning, LinearArray, read_recording

pytestmark = pytest.mark.filterwarnings("error")
NUMBERS = (1, 2, 10, 11)


def pairs(row):
    return np.ascontiguousarray(row).view(float).reshape(-1, 2)


ANTENNAS = {
    ".cfile": (lambda name, row: row.astype("<c8").tofile(name), {}),
    ".bin": (lambda name, row: row.astype(">c16").tofile(name), {"format": "cf64_be"}),
    ".f32": (lambda name, row: pairs(row).astype("<f4").tofile(name), {"iq": "interleaved"}),
    ".npy": (np.save, {}),
    " pairs.npy": (lambda name, row: np.save(name, pairs(row)), {"iq": "last-axis"}),
    " run.npy": (lambda name, row: np.save(name, pairs(row).ravel()), {"iq": "interleaved"}),
    " split.npy": (lambda name, row: np.save(name, pairs(row).T.ravel()), {"iq": "split"}),
    " frames.npy": (lambda name, row: np.save(name, [-row, row]), {"index": "1,:"}),
    ".mat": (lambda name, row: savemat(name, {"iq": row, "fs": 1, "xy": np.eye(3)}), {}),
    " v73.mat": (lambda name, row: save_v73(name, iq=row, t=np.arange(50.0)), {}),
    ".txt": (np.savetxt, {}),
    ".csv": (lambda name, row: np.savetxt(name, pairs(row), delimiter=",", header="I,Q"), {}),
    ".wav": (lambda name, row: soundfile.write(name, pairs(row), 8000), {"iq": "interleaved"}),
    ".sigmf-meta": (lambda name, row: save_sigmf(Path(name).stem, row, "cf64_le", 1), {}),
}


def save_antennas(ending=".cfile"):
    names = [f"ant{number}{ending}" for number in NUMBERS]
    for name, row in zip(names, X, strict=True):
        ANTENNAS[ending][0](name, row)
    return names


@pytest.mark.parametrize("ending", ANTENNAS)
def test_a_file_for_each_antenna_is_read_in_natural_order(ending):
    names, options = save_antennas(ending), ANTENNAS[ending][1]
    for given in (names, sorted(names), "ant*"):
        assert_array_equal(read_recording(given, **options), X)
    assert set(opened(names, **options).files) == set(Path().iterdir())


def test_numbers_overrule_the_order_typed_but_words_do_not():
    names = save_antennas()
    with pytest.warns(DataWarning, match="order of their numbers.*channels="):
        assert_array_equal(read_recording(names[::-1]), X)
    words = ["north.cf32", "east.cf32", "south.cf32", "west.cf32"]
    assert_array_equal(read_recording(list(map(shutil.move, names, words))), X)


def test_files_of_one_name_go_by_their_folders():
    for number, row in zip(NUMBERS, X, strict=True):
        Path(f"rx{number}").mkdir()
        np.save(f"rx{number}/iq.npy", row)
    assert_array_equal(read_recording(Path.cwd() / "rx*" / "iq.npy"), X)


def test_a_variable_for_each_antenna():
    np.savez("x.npz", fs=1.0, **{f"ch{NUMBERS[n]}": X[n] for n in (2, 0, 3, 1)})
    with pytest.raises(ValueError, match=r"each is an antenna, add variable='ch\*'"):
        read_recording("x.npz")
    assert_array_equal(read_recording("x.npz", variable="ch*"), X)


@pytest.mark.parametrize("ending", [".cfile", ".npy", ".mat", ".txt"])
def test_an_index_cuts_each_run_or_the_whole(ending):
    names = save_antennas(ending)
    assert_array_equal(read_recording(names, index="5:30:2"), X[:, 5:30:2])
    assert_array_equal(read_recording(names, index="1:,5:7"), X[1:, 5:7])


def test_unequal_lengths_are_cut_to_the_shortest():
    names = save_antennas()
    X[1, :40].astype("<c8").tofile(names[1])
    with pytest.warns(DataWarning, match="differ in length: ant2.cfile has 40 samples"):
        assert_array_equal(read_recording(names), X[:, :40])


def test_files_of_several_channels_may_be_separate_recordings():
    np.save("a1.npy", X[:2])
    np.save("a2.npy", X[2:].T)
    with pytest.raises(ValueError, match=r"hold 2, 2 channels.*sensors=4"):
        read_recording("a?.npy")
    assert_array_equal(read_recording("a?.npy", sensors=4), X)


def test_files_that_do_not_make_an_array_are_refused():
    names = save_antennas()
    for given, options, message in [
        ([*names, f"./{names[-1]}"], {}, "named 2 times"),
        (names, {"sensors": 5}, "sensors=5 does not fit 4 files"),
        (names[0], {}, r"how many channels.*sensors=\.\.\."),
        (names[0], {"sensors": 4}, "not a whole number of 4-channel"),
        (names, {"format": "float"}, "not a type of sample"),
        ([], {}, "no file"),
    ]:
        with pytest.raises(ValueError, match=message):
            read_recording(given, **options)
    with pytest.raises(FileNotFoundError):
        read_recording("rx*.cfile")


@pytest.mark.parametrize(
    ("name", "format", "samples"),
    [
        ("x.cf32", None, (COUNTS / 128).astype("<f4")),
        ("x.SC16", None, (COUNTS * 256).astype("<i2")),
        ("x.cs8", None, COUNTS.astype("i1")),
        ("x.cu8", None, (COUNTS + 128).astype("u1")),
        ("x.iq", "ci16", (COUNTS * 256).astype("<i2")),
        ("x.cf32", "ci32_be", (COUNTS * 2**24).astype(">i4")),
        ("x.sigmf-data", "fc64", COUNTS / 128),
    ],
)
def test_raw_types(name, format, samples):
    Path(name).write_bytes(samples.swapaxes(0, 1).tobytes())
    assert_array_equal(read_recording(name, format=format, sensors=4), X)


def test_a_header_is_never_read_as_raw_samples():
    soundfile.write("x.iq", X.real.T, 8000, format="WAV")
    with pytest.raises(ValueError, match="it is a WAV file"):
        read_recording("x.iq", format="ci16", sensors=2)


def scene(n_snapshots=4000):
    """An interferer 30 dB above noise of about one step, as in an 8-bit receiver."""
    noise = np.random.default_rng(1).normal(size=(5, 2 * n_snapshots)).view(complex)
    return 40 * np.outer(LinearArray.uniform(4).steering(-35), noise[4]) + 0.7 * noise[:4]


@pytest.fixture
def _whole_chunks(monkeypatch):
    monkeypatch.setattr("ppbss.recordings.recording._CHUNK_SAMPLES", 2**20)
    monkeypatch.setattr("ppbss.recordings.mapping._WINDOW_BYTES", 2**20)


def quantised(x, offset, dtype):
    return np.round(np.stack([x.real, x.imag], axis=-1) + offset).astype(dtype)


@pytest.mark.usefixtures("_whole_chunks")
@pytest.mark.parametrize(
    ("offset", "dtype"), [(128, "u1"), (127.4, "u1"), (2048, "u2"), (2047.5, ">u2"), (32768, "u2")]
)
def test_unsigned_samples_leave_nothing_at_broadside(offset, dtype):
    x, interferer = scene(), LinearArray.uniform(4).steering(-35)
    np.save("x.npy", quantised(x, offset, dtype))
    error = (read_recording("x.npy", iq="last-axis") - x).mean(axis=1)
    # The interferer's own mean may go too, which moves nothing in space.
    assert np.linalg.norm(error - interferer * np.vdot(interferer, error)) < 0.06


@pytest.mark.usefixtures("_whole_chunks")
@pytest.mark.parametrize(
    ("offset", "dtype", "wrong"),
    [
        (128, "u1", "ci8"),
        (0, "i1", "cu8"),
        (0, ">i2", "ci16"),
        (0, "<i2", "cf32"),
        (0, ">f4", "cf32"),
    ],
)
def test_a_wrong_raw_type_is_doubted(offset, dtype, wrong):
    quantised(scene().T * (40 if "2" in dtype else 1), offset, dtype).tofile("x.bin")
    with pytest.warns(DataWarning, match=f"do not look like {wrong}.*format="):
        opened("x.bin", True, format=wrong, sensors=4)


def test_twelve_bits_in_a_raw_file():
    (COUNTS * 16 + 2048).swapaxes(0, 1).astype("<u2").tofile("x.cu16")
    assert_array_equal(read_recording("x.cu16", sensors=4), X / 16)


@pytest.mark.usefixtures("_whole_chunks")
def test_each_receiver_may_have_its_own_offset():
    for number, row in enumerate(scene()):
        quantised(row, 127 + 0.2 * number, "u1").tofile(f"rtl{number}.cu8")
    assert_allclose(read_recording("rtl?.cu8").mean(axis=1), 0, atol=1e-6)


@pytest.mark.usefixtures("_whole_chunks")
@pytest.mark.parametrize(("dtype", "message"), [("u2", "not sit on mid"), ("f8", "remove_dc=True")])
def test_a_doubtful_offset_is_reported(dtype, message):
    np.save("x.npy", quantised(scene(), 1500, dtype))
    with pytest.warns(DataWarning, match=message):
        read_recording("x.npy", iq="last-axis")


@pytest.mark.usefixtures("_whole_chunks")
@pytest.mark.parametrize(("scale", "dtype"), [(1, "i1"), (40, "i2"), (1000, "f4")])
def test_clipping_is_counted_at_any_limit(scale, dtype):
    parts = quantised(scale * scene(), 0, dtype)
    limit = 40 * scale
    clipped = (np.abs(parts[2]) >= limit).any(axis=-1).mean()
    parts[2] = parts[2].clip(-limit, limit)
    np.save("x.npy", parts)
    assert_allclose(opened("x.npy", iq="last-axis").clipped, [0, 0, clipped, 0], atol=1e-12)


@pytest.mark.usefixtures("_whole_chunks")
def test_tones_and_symbols_are_not_clipping():
    time = np.arange(4000)
    rows = [100 * np.exp(0.123j * time), 99 * np.exp(1j * np.pi * time / 8), (1 + 1j) * 1j**time]
    np.save("x.npy", quantised(np.array([*rows, 0 * time + 5]), 0, "i1"))
    assert opened("x.npy", iq="last-axis").clipped == (0, 0, 0, 0)
