"""Each fault is named, and a sound recording gets no warning."""

import numpy as np
import pytest
from diagnosis_scenes import sound_scene, tally, with_lags, with_phases, with_swapped_iq
from receivers import GAINS, LINE, K, heard, noise, received, splitter

from baselines import DelayAndSum
from ppbss import DataWarning, LinearArray, PlanarArray, clean

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
RING = PlanarArray.ring(8, 0.6)
X = heard()
# Phases that grow along a line move every source, and leave a good fit.
RAMP = np.exp(2.4j * np.arange(5) + 0.1j * np.array([0, 1, -1, 0, 1]))[:, None]
TONE = 300 * LINE.steering(60)[:, None] * np.exp(0.7j * np.arange(K))


def diagnosed(x, array=LINE, look=10, **options):
    return clean(x, array, look, method=DelayAndSum(), **options)


@pytest.mark.parametrize(
    ("x", "options", "fault", "message"),
    [
        (GAINS[:, None] * X, {}, "misfit", "do not fit.*calibrate="),
        (GAINS[:, None] * X, {"block": 200}, "misfit", "do not fit"),
        (GAINS[:, None] * X, {"calibrate": splitter()}, "misfit", "from the same run"),
        (X[[0, 3, 1, 4, 2]], {}, "misfit", "order of the channels"),
        (heard(RING, (10, 160)), {"array": LinearArray.uniform(8)}, "misfit", "array's shape"),
        (RAMP * X, {}, "silence", "nothing arrives from 10 deg.*calibrate="),
        (X.conj(), {}, "mirror", "image, -10 deg.*try opposite_sign=True"),
        (X, {"opposite_sign": True}, "mirror", "try without opposite_sign"),
        (heard(snr_db=4).conj(), {}, "mirror", "opposite_sign"),
        (heard(RING, (10, 100)).conj(), {"array": RING}, "mirror", "image, -170 deg"),
        (received(X), {}, "lags", r"sensor 2 by \+4, sensor 3 by -2, sensor 4 by \+1 "),
        (received(X + TONE), {}, "lags", r"sensor 2 by \+4, sensor 3 by -2, sensor 4 by \+1 "),
    ],
)
def test_a_fault_gets_one_warning(x, options, fault, message):
    with pytest.warns(DataWarning, match=message):
        result = diagnosed(x, **options)
    assert (result.fault, len(result.warnings)) == (fault, 1)


def test_clipping_is_named_with_its_sensors():
    x = X.copy()
    x[3] = x[3].real.clip(-50, 50) + 1j * x[3].imag.clip(-50, 50)
    with pytest.warns(DataWarning, match=r"clipped, on sensor 3\."):
        diagnosed(x)


@pytest.mark.parametrize(
    "x",
    [
        heard(snr_db=-12),
        heard(snr_db=-30),
        heard(angles=(10, -10), snr_db=-5),  # An interferer that happens to be at the mirror.
        noise(1, 5, K),
        np.round(X / 20),
        TONE + 100 * LINE.steering(10)[:, None] * np.exp(0.9j * np.arange(K)) + noise(1, 5, K),
    ],
)
def test_a_sound_recording_gets_no_warning(x):
    assert diagnosed(x).warnings == []


def test_false_alarms_are_rare():
    assert tally(sound_scene, 150, seed=0, method=DelayAndSum())[None] >= 148


@pytest.mark.parametrize(
    ("draw", "fault", "least"),
    [(with_phases, "misfit", 25), (with_swapped_iq, "mirror", 15), (with_lags, "lags", 22)],
)
def test_most_faults_are_found(draw, fault, least):
    assert tally(draw, 30, seed=0, method=DelayAndSum())[fault] >= least
