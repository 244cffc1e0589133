"""Warnings about the weights and about drift, and a read-out that invents nothing."""

import numpy as np
import pytest
from receivers import LINE, WANTED, K, heard, noise, sinr_db

from baselines import SMI, DelayAndSum
from ppbss import DataWarning, LinearArray, PlanarArray, clean

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


class Fixed:
    def __init__(self, weights):
        self.weights = lambda x, array, look: weights


def test_two_sources_in_the_sector_are_named_and_a_right_answer_is_not_called_cancelled():
    array = LinearArray.uniform(10)
    x = heard(array, (45, 50), snr_db=-5) + 50 * np.outer(array.steering(30), noise(5, K))
    with pytest.warns(DataWarning, match=r"at 4[345]\.\d and 50.0 deg.* the one at 4[345]\."):
        result = clean(x, array, 45, method=SMI())
    assert sinr_db(result.output) > -3
    assert len(result.warnings) == 1 and not result.blocks[0].signal_cancelled
    with pytest.warns(DataWarning, match="the one at 50.0"):
        clean(x, array, 45, method=DelayAndSum())


def test_a_copy_is_named_unless_it_is_nulled():
    array = LinearArray.uniform(16)
    vectors = 4 * array.steering([0, 20])
    x = np.outer([1, 3j] @ vectors, WANTED) + noise(1, 16, K)
    with pytest.warns(DataWarning) as caught:
        clean(x, array, method=SMI())
    assert "copy of the wanted signal arrives from 20.0" in str(caught[0].message)
    assert not clean(x, array, method=Fixed(np.linalg.pinv(vectors.T)[0].conj())).warnings


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (LINE.steering(-35), r"interferer at -35(\.0)? deg is amplified"),
        (LINE.steering(10) + 0.25 * LINE.steering(-35), "stronger than delay-and-sum's"),
    ],
)
def test_contradictions(weights, message):
    with pytest.warns(DataWarning, match=message):
        clean(heard(), LINE, 10, method=Fixed(weights))


@pytest.mark.parametrize("degrees", [20, 150])
def test_drifting_phases_are_named(degrees):
    turns = np.outer([0, 1, -0.7, 0.2, -0.4], np.linspace(0, np.radians(degrees), K))
    with pytest.warns(DataWarning) as caught:
        clean(np.exp(1j * turns) * heard(), LINE, 10, method=DelayAndSum())
    assert any("phases drift" in str(warning.message) for warning in caught)


def test_a_moving_interferer_is_no_drift(recwarn):
    x = 70 * LINE.steering(np.linspace(-70, -20, K)).T * noise(1, K) + noise(2, 5, K)
    assert "drift" not in str(clean(x, LINE, 10, method=DelayAndSum()).warnings)


def test_a_small_ring_lists_only_its_interferer():
    ring = PlanarArray.ring(5, 0.4)
    for seed in range(20):
        angle = 90 + 13 * seed
        found = clean(heard(ring, (40, angle), seed=seed + 1)[:, :500], ring, 40, method=SMI())
        errors = ring.difference([each.direction_deg for each in found.interferers], angle)
        assert errors == pytest.approx([0], abs=1)
