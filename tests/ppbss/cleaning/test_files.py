"""`clean` on files, and how often it reads them."""

from dataclasses import replace

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose
from receivers import LINE, K, heard, noise, received, sinr_db, splitter

from baselines import SMI, DelayAndSum
from ppbss import clean
from ppbss.recordings import opening

LONG = 400_000


def test_a_path_gives_what_its_array_does(tmp_path):
    x, source, out = received(heard()), received(splitter()), tmp_path / "y.npy"
    np.save(tmp_path / "x.npy", x.T)
    np.save(tmp_path / "cal.npy", source)
    metres = {"spacing_m": 0.1715, "frequency": 1000, "speed": 343}
    given = {"look": 10, "method": SMI(), "calibrate": tmp_path / "cal.npy", **metres}
    result = clean(tmp_path / "x.npy", out=out, **given)
    assert_allclose(np.load(out), clean(x, LINE, 10, method=SMI(), calibrate=source).output)
    assert isinstance(result.output, np.memmap) and result.output.shape == (K,)
    with pytest.raises(ValueError, match="the recording itself"):
        clean(tmp_path / "x.npy", out=tmp_path / "cal.npy", **given)
    with pytest.raises(TypeError, match="did you mean spacing"):
        clean(x, spaceing=0.4)
    with pytest.raises(ValueError, match="channels says how to read a file"):
        clean(x, channels=[0, 1])


@pytest.fixture
def reads(monkeypatch):
    """The snapshots read from files, with the buffers scaled down so that LONG is large."""
    counts, as_recording = [], opening._as_recording

    def counting(*args):
        inner = as_recording(*args)
        return replace(inner, read=lambda a, b: counts.append(b - a) or inner.read(a, b))

    monkeypatch.setattr(opening, "_as_recording", counting)
    monkeypatch.setattr("ppbss.recordings.recording._CHUNK_SAMPLES", 2**15)
    monkeypatch.setattr("ppbss.cleaning.training.SEARCHED_SAMPLES", 2**14)
    monkeypatch.setattr("ppbss.cleaning.passes.HELD_SAMPLES", 2**17)
    monkeypatch.setattr("ppbss.cleaning.drift.MOST_SAMPLES", 2**10)
    for module in ("diagnosis", "calibration"):
        monkeypatch.setattr(f"ppbss.cleaning.{module}.lag_length", lambda sensors: 2**10)
    return counts


@pytest.mark.parametrize("case", ["whole", "blocks", "damaged", "calibrated"])
def test_a_large_file_is_read_twice_and_a_single_pulse_is_nulled(tmp_path, reads, case):
    x, pulse = noise(1, 5, LONG), slice(300_000, 300_020)
    x[:, pulse] += 1000 * np.outer(LINE.steering(-35), noise(2, 20))
    options = {"block": 20_000} if case == "blocks" else {}
    if case == "damaged":
        x[1, 5000:9000], options["drop_nonfinite"] = np.nan, True
    if case == "calibrated":
        x[2], options["calibrate"] = (
            np.roll(x[2], 4),
            received(splitter(), np.ones(5), np.r_[0, 0, 4, 0, 0]),
        )
    np.save(tmp_path / "x.npy", x.astype(np.complex64))
    result = clean(tmp_path / "x.npy", look=10, method=SMI(), train=4000, **options)
    # Among dropped snapshots, each of the 40 training stretches is read with its whole chunk.
    chunks = 40 * 2**15 // 5 * (case == "damaged")
    assert 2 * (LONG - 4000) <= sum(reads) < 2.15 * LONG + chunks
    assert np.abs(result.output).max() < 10


def test_a_band_of_a_large_file_is_read_twice(tmp_path, reads):
    tone = np.cos(2 * np.pi * np.arange(LONG) / 8)
    soundfile.write(tmp_path / "x.wav", (0.01 * noise(1, 5, LONG).real + 0.1 * tone).T, 8000)
    band = {"frequency": 1000, "bandwidth": 1000, "spacing": 0.1}
    result = clean(tmp_path / "x.wav", method=DelayAndSum(), train=400, **band)
    assert sum(reads) < 2.15 * LONG
    assert sinr_db(result.output, np.ones(result.output.size)) > 20
