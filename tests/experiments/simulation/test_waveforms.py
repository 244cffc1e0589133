"""The waveforms, against their definitions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats
from support import point

from experiments.simulation.waveforms import WAVEFORMS, draw, root_raised_cosine


def many(name, count=100, runs=400):
    rng = np.random.default_rng(0)
    return np.stack([draw(name, rng, count) for _ in range(runs)])


@pytest.mark.parametrize("name", WAVEFORMS)
@pytest.mark.parametrize("count", [1, 7, 100])
def test_unit_mean_power_and_a_random_phase(name, count):
    waves = many(name, count, runs=max(3000 // count, 400))
    assert waves.shape[1] == count
    assert np.mean(abs(waves) ** 2) == pytest.approx(1, abs=0.05)
    assert abs(np.mean(np.exp(4j * np.angle(waves[waves[:, 0] != 0, 0])))) < 0.15


def test_moduli():
    for name in ("qpsk", "fm", "tone"):
        assert_allclose(abs(many(name)), 1)
    assert_allclose(np.unique(np.round(abs(many("qam16")) ** 2, 9)), [0.2, 1, 1.8])


def test_the_carrier_offset_and_the_phase_steps():
    qpsk, fm = many("qpsk"), many("fm")
    offsets = np.angle((qpsk[:, 1:] / qpsk[:, :-1]) ** 4) / (8 * np.pi)
    assert np.ptp(offsets, axis=1).max() < 1e-9
    assert stats.kstest(offsets[:, 0], "uniform", (-0.02, 0.04)).pvalue > 1e-3
    assert np.angle(fm[:, 1:] / fm[:, :-1]).std(axis=1).mean() == pytest.approx(0.6, abs=0.01)


@pytest.mark.parametrize(
    ("name", "flat", "edge", "level"),
    [("bandlimited", 0.22, 0.28, 2), ("shaped_qpsk", 0.06, 0.2, 4)],
)
def test_spectra(name, flat, edge, level):
    frequencies, power = signal.welch(many(name, 1024, 200), return_onesided=False, detrend=False)
    power = power.mean(axis=0)
    assert_allclose(power[abs(frequencies) < flat], level, rtol=0.15)
    assert power[abs(frequencies) > edge].max() < 1e-2


def test_two_pulses_in_a_row_make_a_nyquist_pulse():
    pulse = root_raised_cosine(np.arange(-400, 401) / 4)
    assert_allclose(np.convolve(pulse, pulse)[800:840:4] / 4, np.eye(10)[0], atol=1e-5)


def test_a_burst_is_one_stretch_of_half_the_snapshots():
    on = many("bursts") != 0
    assert (on.sum(axis=1) == 50).all()
    assert ((on != np.roll(on, 1, axis=1)).sum(axis=1) == 2).all()


def test_a_waveform_changes_its_own_sources_and_nothing_else():
    def trials(*overrides):
        return point("scenario=random_sv", *overrides).world.trials(range(3))

    plain = trials()
    for key, changed in ("waveform", [0]), ("interferer_waveform", [1, 2]):
        other = trials(f"scene.{key}=qpsk")
        assert_array_equal(other.steering, plain.steering)
        vectors = plain.steering[:, changed].mT
        change = other.x - plain.x
        assert_allclose(vectors @ np.linalg.pinv(vectors) @ change, change, atol=1e-9)
        sent = np.linalg.pinv(plain.steering.mT) @ other.x / np.sqrt(plain.powers)[:, None]
        assert abs(sent[:, changed]).std() < 0.1
