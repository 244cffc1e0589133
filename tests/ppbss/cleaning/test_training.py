"""The snapshots that a long recording is trained on."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from receivers import LINE, noise

from ppbss.cleaning.training import training_snapshots
from ppbss.recordings.recording import Recording


def chosen(x, most, start=0):
    recording = Recording("x", *x.shape, lambda first, stop: x[:, first:stop])
    return training_snapshots(recording, start, x.shape[1], most)


@given(st.integers(0, 50), st.integers(1, 3000), st.integers(1, 3000))
def test_snapshots_are_distinct_in_order_and_within_the_limit(start, length, most):
    numbers = np.arange(start + length) + 0j
    picks = chosen(np.stack([numbers, 0 * numbers]), most, start)[0].real
    assert min(most, length) / 2 <= picks.size <= most
    assert (np.diff(picks) > 0).all() and picks[0] >= start


def test_stretches_are_long_and_spread():
    x = noise(0, 2, 10**6)
    x[0].real = np.arange(10**6)
    picks = chosen(x, 50_000)[0].real
    assert picks.size == 50_000 and np.count_nonzero(np.diff(picks) > 1) < 40
    assert np.unique(picks // 50_000).size == 20


@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
def test_rare_pulses_are_found_beside_stronger_sources(dtype, monkeypatch):
    monkeypatch.setattr("ppbss.cleaning.training.SEARCHED_SAMPLES", 5 * 3001)
    size, vectors = 200_000, LINE.steering([-35, 40, 10])[..., None]
    x = noise(0, 5, size) + 1000 * vectors[0] * noise(1, size)
    x[:, np.arange(size) % 9000 < 20] += 3000 * vectors[1]
    x[:, 199_950:199_970] += 100 * vectors[2]  # Once, at the end, and 20 dB under the first.
    parts = np.linalg.lstsq(vectors[..., 0].T, chosen(x.astype(dtype), 4000))[0]
    assert np.count_nonzero(abs(parts[1]) > 1500) >= 20
    assert np.count_nonzero(abs(parts[2]) > 50) == 20
