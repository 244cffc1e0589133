"""Gains, phases and lags, against those that the data were made with."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from receivers import GAINS, LAGS, LINE, WANTED, K, heard, noise, received, sinr_db, splitter

from baselines import DelayAndSum
from ppbss import DataWarning, PlanarArray, clean

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RING = PlanarArray.ring(5, 0.28)


def gain_errors(result):
    """Delay-and-sum's weights show the gains that were found: their ratio to the true ones."""
    found = (LINE.steering(10) / result.weights).conj() / GAINS
    return found / found[0]


@pytest.mark.parametrize("opposite", [False, True])
@pytest.mark.parametrize("beacon", [None, 25])
@pytest.mark.parametrize(("array", "angles"), [(LINE, (10, -35)), (RING, (40, 160))])
def test_a_calibrated_receiver_reaches_the_optimum(array, angles, beacon, opposite):
    sign = np.conj if opposite else np.asarray
    x = sign(received(heard(array, angles)))
    source = sign(received(splitter(1 if beacon is None else array.steering(beacon))))
    result = clean(
        x, array, angles[0], calibrate=source, calibrate_from=beacon, opposite_sign=opposite
    )
    assert (result.lags == LAGS).all()
    assert sinr_db(sign(result.output)) > 16
    k = np.arange(2, K - 4)
    assert_allclose(result.output[k], result.weights.conj() @ x[np.c_[:5], k + LAGS[:, None]])


def test_the_ends_that_some_channels_lack_keep_their_null():
    lags = np.array([0, 300, -200, 0, 100])
    source = received(splitter(), lags=lags)
    output = clean(received(heard(), lags=lags), LINE, 10, calibrate=source, block=150).output
    for end in (slice(200), slice(-300, -100), slice(-100, None)):
        assert sinr_db(output[end], WANTED[end]) > 12


def test_long_lags_of_a_source_that_fills_a_tenth_of_the_band():
    narrow = np.fft.ifft(np.fft.fft(noise(7, K)) * (abs(np.fft.fftfreq(K)) < 0.05)) * 10**0.5
    lags = np.array([0, 1, -700, 900, 33])
    source = received(splitter(source=narrow), lags=lags)
    result = clean(received(heard(), lags=lags), LINE, 10, calibrate=source, method=DelayAndSum())
    assert (result.lags == lags).all()
    assert_allclose(gain_errors(result), 1, atol=0.01)


@pytest.mark.parametrize("cycles", [0, 0.013, 0.25])
def test_a_tone_gives_phases_and_no_lags(cycles):
    source = GAINS[:, None] * splitter(source=np.exp(2j * np.pi * cycles * np.arange(K)))
    result = clean(GAINS[:, None] * heard(), LINE, 10, calibrate=source, method=DelayAndSum())
    assert not result.lags.any()
    assert_allclose(gain_errors(result), 1, atol=0.01)


def test_a_channels_own_noise_is_not_taken_for_gain():
    source = GAINS[:, None] * (2 * noise(7, 40_000) + np.c_[[1, 1, 4, 1, 1]] * noise(8, 5, 40_000))
    result = clean(GAINS[:, None] * heard(), LINE, 10, calibrate=source, method=DelayAndSum())
    assert_allclose(gain_errors(result), 1, atol=0.04)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (noise(1, 5, K), "no signal is common to its channels"),
        (0 * noise(1, 5, K), "no signal is common to its channels"),
        (splitter([1, 1, 1, 0, 1]), "common to sensor 3 and the others"),
        (splitter() * np.c_[[1, 0, 1, 1, 1]], "common to sensor 1 and the others"),
        (splitter()[:, :3], "3 snapshots cannot calibrate"),
    ],
)
def test_a_recording_that_cannot_calibrate_is_refused(source, message):
    with pytest.raises(ValueError, match=message):
        clean(heard(), LINE, 10, calibrate=source)


def test_a_second_source_gets_a_warning():
    with pytest.warns(DataWarning) as caught:
        clean(heard(), LINE, 10, calibrate=heard(snr_db=25), method=DelayAndSum())
    assert "more than the one calibration source" in str(caught[0].message)


def test_lags_longer_than_the_recording_are_refused():
    with pytest.raises(ValueError, match="no moment in common"):
        clean(heard()[:, :6], LINE, 10, calibrate=received(splitter()))


def test_a_receivers_offsets_are_no_second_source():
    source = received(splitter()) + 10 * noise(3, 5, 1)
    result = clean(received(heard()), LINE, 10, calibrate=source, method=DelayAndSum())
    assert_allclose(gain_errors(result), 1, atol=0.01)


def test_channels_stay_in_step_around_dropped_snapshots():
    x, source = received(heard()), received(splitter())
    x[0, 100::100] = source[1, ::7] = np.nan
    result = clean(x, LINE, 10, calibrate=source, drop_nonfinite=True)
    assert (result.lags == LAGS).all()
    assert sinr_db(result.output, WANTED[np.isfinite(x[0])]) > 16
