"""RLS, Frost and LMS, against plain loops and closed forms."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from support import ARRAY, covariance_of, gaussian

from baselines import LMS, RLS, SMI, Frost
from ppbss import DataWarning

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


@each_method
def test_a_column_is_the_weights_of_the_snapshots_so_far_whatever_follows(method):
    x, wanted = record()
    history = call(method, "history", x, wanted)
    for count in (12, 33, 100):
        so_far = call(method, "weights", x[:, :count], wanted[:count])
        assert_allclose(history[:, count - 1], so_far, rtol=0, atol=1e-8)
    x[:, 70:], wanted[70:] = 1e-9 * x[:, 70:], 1e9 * wanted[70:]
    assert_array_equal(call(method, "history", x, wanted)[:, :70], history[:, :70])


@each_method
def test_a_history_keeps_its_leading_axes_and_does_not_depend_on_its_batch(method):
    x, wanted = map(np.array, zip(*(record(seed=seed) for seed in range(4)), strict=True))
    x[1, 5] = 0
    with pytest.warns(DataWarning, match="sensor 5 is dead"):
        history = call(method, "history", x.reshape(2, 2, 12, -1), wanted.reshape(2, 2, -1))
        alone = [call(method, "history", *trial) for trial in zip(x, wanted, strict=True)]
        weights = call(method, "weights", x, wanted)
    assert history.shape == (2, 2, 12, 150) and not history[0, 1, 5].any()
    assert_array_equal(history.reshape(x.shape), alone)
    assert_array_equal(history[..., -1].reshape(4, 12), weights)


def test_rls_that_forgets_nothing_is_mvdr_on_the_summed_covariance():
    x, _ = record(200)
    start = 0.1 * np.linalg.norm(x[:, 0]) * np.eye(12) / np.sqrt(12)
    history = RLS(forgetting=1).history(x, ARRAY, LOOK)
    for count in (1, 5, 40, 200):
        expected = SMI().weights(np.hstack([start, x[:, :count]]), ARRAY, LOOK)
        assert_allclose(history[:, count - 1], expected, rtol=0, atol=1e-7)


@pytest.mark.parametrize("method", [RLS(), Frost(), Frost(step=1.99)], ids=repr)
def test_the_constraint_holds_at_every_snapshot(method):
    x, _ = record(5000)
    x[:, ::7] = 1e6 * NOMINAL[:, None] + 1e-2 * x[:, ::7]  # These are nearly parallel to ā.
    history = method.history(x, ARRAY, LOOK)
    errors = abs(NOMINAL.conj() @ history - 1) / np.linalg.norm(history, axis=0)
    assert errors.max() < 1e-12


def test_frost_skips_a_snapshot_from_the_look_direction():
    x, _ = record()
    x[:, :3], x[:, 50] = NOMINAL[:, None], (3 + 1j) * NOMINAL
    history = Frost().history(x, ARRAY, LOOK)
    assert_array_equal(history[:, 2], NOMINAL)
    assert_array_equal(history[:, 50], history[:, 49])


@pytest.mark.parametrize("method", [Frost(step=0.02), LMS(step=0.02)], ids=repr)
def test_the_mean_weights_are_mvdr_or_the_wiener_solution(method):
    x, wanted = record(40_000, amplitudes=(1, 2, 2))
    expected = np.linalg.solve(covariance_of([LOOK, 35, -40], [1, 4, 4]), NOMINAL)
    if isinstance(method, Frost):
        expected /= np.vdot(NOMINAL, expected)
    mean = call(method, "history", x, wanted)[:, 5000:].mean(axis=1)
    assert np.linalg.norm(mean - expected) < 0.05 * np.linalg.norm(expected)


@each_method
def test_leading_zeros_only_delay_the_start(method):
    x, wanted = record()
    history = call(method, "history", np.pad(x, ((0, 0), (45, 0))), np.pad(wanted, (45, 0)))
    start = 0 * NOMINAL if isinstance(method, LMS) else NOMINAL
    assert_allclose(history[:, :45], np.tile(start, (45, 1)).T, rtol=0, atol=1e-14)
    assert_allclose(history[:, 45:], call(method, "history", x, wanted), rtol=0, atol=1e-8)


@pytest.mark.parametrize("method", [RLS(forgetting=0.8), Frost(), LMS()], ids=repr)
def test_the_weights_outlast_a_silence_in_which_the_covariance_would_underflow(method):
    x, wanted = record(4200)
    x[:, 100:4100] = 0
    history = call(method, "history", x, wanted)
    assert np.isfinite(history).all()
    assert_allclose(history[:, 4099], history[:, 99], rtol=0, atol=1e-9)
    heard = np.r_[:100, 4100:4200]
    assert_allclose(
        history[:, -1], plain_loop(method, x[:, heard], wanted[heard])[:, -1], atol=1e-6
    )


@pytest.mark.parametrize("method", [RLS(forgetting=0.9), Frost(step=0.5), LMS(step=1)], ids=repr)
def test_a_long_record_with_no_noise_ends_with_deep_nulls(method):
    x, wanted = record(3000, amplitudes=(3 if isinstance(method, LMS) else 1e-3, 5, 5), noise=0)
    with pytest.warns(DataWarning, match="no noise") as caught:
        history = call(method, "history", x, wanted)
    assert ("loading" in str(caught[0].message)) == isinstance(method, RLS)
    gains = abs(ARRAY.steering([LOOK, 35, -40]).conj() @ history[:, 1000:])
    assert np.median(gains[1:] / gains[0]) < 1e-3
    assert np.linalg.norm(history[:, 1000:], axis=0).max() < 2


@pytest.mark.parametrize("scale", [1e-200, 1e-9, 1e200])
def test_lms_estimates_the_reference_at_any_scale(scale):
    x, wanted = record()
    expected = call(LMS(), "weights", x, wanted)
    assert_allclose(scale * call(LMS(), "weights", scale * x, wanted), expected)


def test_lms_trains_a_lone_working_sensor():
    wanted = record()[1]
    with pytest.warns(DataWarning, match="11 of 12 sensors left out"):
        weights = call(LMS(step=1), "weights", np.outer(4j * np.eye(12)[3], wanted), wanted)
    assert_allclose(weights, 0.25j * np.eye(12)[3])


@pytest.mark.parametrize(
    ("reference", "cause"),
    [
        (None, "must hold the wanted waveform"),
        (np.ones(149), r"shape \(149,\).*needs \(150,\)"),
        (np.ones((150, 1)), "one sample for each snapshot"),
        (np.full(150, np.nan), "NaN"),
        (np.zeros(150), "all zeros"),
        (np.ma.masked_less(np.arange(150), 1), "masked"),
    ],
)
def test_an_unusable_reference_is_refused(reference, cause):
    with pytest.raises(ValueError, match=cause):
        LMS().weights(record()[0], ARRAY, LOOK, reference)


@each_method
def test_a_history_takes_the_memory_of_a_few_copies_of_the_record(method):
    x, wanted = record(5000)
    tracemalloc.start()
    try:
        call(method, "history", x, wanted)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 7 * x.nbytes
