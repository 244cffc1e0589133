"""RLS, Frost and LMS, against plain loops and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import ARRAY, gaussian

from baselines import LMS, RLS, Frost

LOOK = 10
NOMINAL = ARRAY.steering(LOOK)
each_method = pytest.mark.parametrize("method", [RLS(), Frost(), LMS()], ids=repr)


def record(count=150, amplitudes=(2, 30, 10), noise=1, seed=0):
    """Snapshots and the wanted waveform."""
    rng = np.random.default_rng(seed)
    waves = gaussian(rng, 3, count)
    x = (ARRAY.steering([LOOK, 35, -40]).T * amplitudes) @ waves
    return x + noise * gaussian(rng, 12, count), waves[0]


def call(method, name, x, wanted):
    return getattr(method, name)(x, ARRAY, LOOK, *([wanted] if isinstance(method, LMS) else []))


def plain_loop(method, x, wanted):
    """The definitions, one snapshot at a time."""
    w, history = 0 * NOMINAL if isinstance(method, LMS) else NOMINAL, []
    covariance = 0.01 * np.vdot(x[:, 0], x[:, 0]) * np.eye(12) / 12
    for snapshot, d in zip(x.T, wanted, strict=True):
        output = np.vdot(w, snapshot)
        if isinstance(method, RLS):
            covariance = method.forgetting * covariance + np.outer(snapshot, snapshot.conj())
            w = np.linalg.solve(covariance, NOMINAL)
            w = w / np.vdot(NOMINAL, w)
        elif snapshot.any() and isinstance(method, Frost):
            u = snapshot - NOMINAL * np.vdot(NOMINAL, snapshot)
            w = w - method.step * u * output.conj() / np.vdot(u, u)
        elif snapshot.any():
            w = w + method.step * snapshot * (d - output).conj() / np.vdot(snapshot, snapshot)
        history.append(w)
    return np.transpose(history)


@pytest.mark.parametrize(
    "method",
    [RLS(), RLS(forgetting=0.9), RLS(forgetting=1), Frost(), Frost(step=1.9), LMS(), LMS(step=1.9)],
    ids=repr,
)
@pytest.mark.parametrize("count", [13, 64, 65, 300])
def test_the_block_forms_are_the_plain_recursions(method, count):
    x, wanted = record(count)
    x[:, 28:40] = 0
    history = call(method, "history", x, wanted)
    assert_allclose(history, plain_loop(method, x, wanted), rtol=0, atol=1e-7)
    assert_array_equal(history[:, -1], call(method, "weights", x, wanted))
