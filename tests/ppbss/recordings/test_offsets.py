"""DC offsets, and a covariance in place of snapshots."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from recording_files import X, save_sigmf
from scipy.io import savemat

from ppbss import DataWarning, read_recording
from ppbss.recordings.opening import open_recording
from ppbss.recordings.options import Options
from ppbss.recordings.screening import screen

pytestmark = pytest.mark.filterwarnings("error")
NOISE = np.random.default_rng(0).normal(size=(5, 20_000)).view(complex) / 2**0.5
TIME = np.arange(10_000)
JAMMED = NOISE[:4] + 1000 * np.outer(1j ** np.arange(4), NOISE[4])
R = X @ X.conj().T / 50


@pytest.fixture(autouse=True)
def _longer_chunks(_small_pieces_in_an_empty_folder, monkeypatch):
    monkeypatch.setattr("ppbss.recordings.recording._CHUNK_SAMPLES", 4 * 1700)
    monkeypatch.setattr("ppbss.recordings.mapping._WINDOW_BYTES", 2**26)


def test_an_offset_far_under_a_jammer_is_found_and_removed():
    np.save("x.npy", x := JAMMED + 0.5)  # Four sensors give it a power of 1 against the noise.
    with pytest.warns(DataWarning, match=r"\([+-]0 dB .* add remove_dc=True"):
        assert_array_equal(read_recording("x.npy"), x)
    assert_allclose(read_recording("x.npy", remove_dc=True), x - x.mean(axis=1, keepdims=True))


@pytest.mark.parametrize(
    "source", [0 * TIME, np.exp(4e-4j * TIME), TIME < 3000, np.exp(2j * np.pi * TIME / 3)]
)
def test_a_slow_tone_or_a_burst_is_no_offset(source):
    np.save("x.npy", x := JAMMED + 30 * source)
    assert_array_equal(read_recording("x.npy"), x)


def test_each_capture_loses_its_own_mean_in_one_pass_whatever_is_dropped():
    x = NOISE[:4] + np.where(TIME < 4000, 5, -3j)
    x[1, 10] = np.nan
    captures = [{"core:sample_start": n, "core:frequency": 1e9 + n} for n in (0, 4000)]
    save_sigmf("x", x.T.copy(), "cf64_le", captures=captures)
    stored, counts = open_recording("x", Options(remove_dc=True)), []
    counting = replace(stored, read=lambda a, b: counts.append(b - a) or stored.read(a, b))
    recording, _ = screen(counting, drop_nonfinite=True)
    assert sum(counts) <= 10_000 + 1700  # A capture's start is looked up among the dropped.
    parts = np.split(np.delete(x, 10, axis=1), [3999], axis=1)
    assert_allclose(
        recording.read(0, 9999), np.hstack([p - p.mean(axis=1)[:, None] for p in parts])
    )


@pytest.mark.parametrize(
    ("stored", "options"),
    [
        (R, {}),
        (R.astype("c8"), {"sensors_in": "columns"}),
        (R.real, {}),
        (np.stack([R] * 3), {"index": "0"}),
        (R.view(float), {"iq": "interleaved", "sensors_in": "columns"}),
    ],
)
def test_a_covariance_is_refused(stored, options):
    np.save("x.npy", stored)
    with pytest.raises(ValueError, match=r"it is a covariance matrix \(4 x 4"):
        read_recording("x.npy", **options)


def test_a_covariance_beside_its_snapshots_is_passed_over():
    savemat("x.mat", {"R": R, "X": X})
    assert_array_equal(read_recording("x.mat"), X)
