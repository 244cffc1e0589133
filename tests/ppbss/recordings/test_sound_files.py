"""Sound files whose header has the wrong length, or whose bytes are unsigned."""

import struct
from pathlib import Path

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose, assert_array_equal
from recording_files import X

from ppbss import DataWarning, read_recording
from ppbss.recordings.opening import open_recording
from ppbss.recordings.options import Options

pytestmark = pytest.mark.filterwarnings("error")
COLUMNS = X.T.copy().view(float)
SAMPLES = (COLUMNS * 2**15).astype("<i2").tobytes()
TRAILERS = [
    b"LIST\4\0\0\0INFO",
    b"abcd\3\0\0\0xyz\0",
    b"ID3\3\0\0\0\0\0\x20" + b"x" * 32,
    bytes(99),
]


def header(claimed, channels=8):
    form = struct.pack("<4sIHHIIHH", b"fmt ", 16, 1, channels, 8000, 0, 2 * channels, 16)
    riff = struct.pack("<4sI4s", b"RIFF", (36 + claimed) % 2**32, b"WAVE")
    return riff + form + struct.pack("<4sI", b"data", claimed)


@pytest.mark.parametrize("claimed", [0, 160, 163, 784])
def test_a_stale_length_is_passed_over(claimed):
    Path("x.wav").write_bytes(header(claimed) + SAMPLES + b"\1")
    with pytest.warns(DataWarning, match=f"holds 50 samples .* header says {claimed // 16}:"):
        assert_array_equal(read_recording("x.wav", iq="interleaved"), X)


@pytest.mark.parametrize(
    ("name", "subtype", "endian"),
    [
        *[("x.wav", subtype, "FILE") for subtype in ("PCM_U8", "PCM_24", "FLOAT", "DOUBLE")],
        *[(name, "PCM_16", "FILE") for name in ("x.rf64", "x.w64", "x.aiff", "x.caf", "x.au")],
        *[("x.wav", "PCM_16", "BIG"), ("x.aiff", "PCM_16", "LITTLE"), ("x.caf", "FLOAT", "LITTLE")],
    ],
)
def test_a_recorder_is_killed_after_its_last_update_of_the_header(name, subtype, endian):
    soundfile.write(name, COLUMNS[:10], 8000, subtype, endian)
    early = Path(name).read_bytes()
    soundfile.write(name, COLUMNS, 8000, subtype, endian)
    assert_array_equal(read_recording(name, iq="interleaved"), X)
    Path(name).write_bytes(early + Path(name).read_bytes()[len(early) :])
    with pytest.warns(DataWarning) if name != "x.w64" else np.errstate():  # Read to its end anyway.
        assert_array_equal(read_recording(name, iq="interleaved"), X)


@pytest.mark.parametrize("trailer", TRAILERS, ids=range(4))
def test_metadata_after_the_samples_is_not_samples(trailer):
    Path("x.wav").write_bytes(header(len(SAMPLES)) + SAMPLES + trailer)
    assert_array_equal(read_recording("x.wav", iq="interleaved"), X)


@pytest.mark.parametrize("trailer", [b"", TRAILERS[2]], ids=range(2))
def test_a_length_that_has_wrapped_past_4_gib(trailer):
    length = 2**32 // 12 + 1000
    with Path("x.wav").open("wb") as file:
        file.write(header(12 * length % 2**32, channels=6))
        file.seek(44 + 12 * (length - 50))  # A hole, which takes no room.
        file.write((COLUMNS[:, :6] * 2**15).astype("<i2").tobytes() + trailer)
    with pytest.warns(DataWarning, match="over 4 GiB"):
        recording = open_recording("x.wav", Options(iq="interleaved"))
    assert recording.n_snapshots == length
    assert_array_equal(recording.read(length - 50, length), X[:3])
    Path("x.wav").unlink()


def test_unsigned_bytes_are_centred_as_in_a_raw_file(monkeypatch):
    monkeypatch.setattr("ppbss.recordings.recording._CHUNK_SAMPLES", 2**20)
    for number, row in enumerate(np.random.default_rng(0).normal(127.4, 1, (3, 2000, 2)).round()):
        row.astype("u1").tofile(f"rtl{number}.cu8")
        soundfile.write(f"rtl{number}.wav", (row - 128) / 128, 8000, "PCM_U8")
    x = read_recording("rtl?.wav", iq="interleaved")
    assert_allclose(x.mean(axis=1), 0, atol=1e-6)
    assert_array_equal(x, read_recording("rtl?.cu8"))
