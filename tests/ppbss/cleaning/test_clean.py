"""`ppbss.clean`, on arrays in memory."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from receivers import LINE, K, heard, noise, sinr_db

from baselines import SMI, DelayAndSum
from ppbss import PPBSS, DataWarning, LinearArray, clean

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
X = heard()


def test_the_default_method_reaches_the_optimum_without_a_warning():
    given = X.copy()
    result = clean(given, LINE, look=10)
    assert sinr_db(result.output) > 16.5
    assert_allclose(result.output, result.weights.conj() @ X)
    assert [round(found.direction_deg) for found in result.interferers] == [-35]
    assert (result.warnings, result.fault) == ([], None)
    assert (given == X).all()


def test_blocks_have_weights_of_their_own():
    result = clean(X.astype(np.complex64), LINE, 10, method=PPBSS(), block=1500)
    halves = X[:, :1500], X[:, 1500:]
    assert_allclose(result.weights, [PPBSS().weights(x, LINE, 10) for x in halves], rtol=1e-3)
    assert [(block.start, block.stop) for block in result.blocks] == [(0, 1500), (1500, K)]
    assert result.output.dtype == np.complex64 and result.evidence is None


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_scale_does_not_matter(scale):
    plain, scaled = (clean(s * X, LINE, 10, method=PPBSS(), train=1000) for s in (1, scale))
    assert_allclose(scaled.weights, plain.weights, rtol=1e-6)
    assert scaled.blocks[0].power_removed_db == plain.blocks[0].power_removed_db


def test_messages_name_keywords():
    damaged = X.copy()
    damaged[2, 5] = np.nan
    with pytest.raises(ValueError, match="drop_nonfinite=True"):
        clean(damaged, LINE, 10)
    assert clean(damaged, LINE, 10, drop_nonfinite=True).output.shape == (K - 1,)
    with pytest.warns(DataWarning, match="opposite_sign=True") as caught:
        result = clean(X.conj(), LINE, 10)
    assert result.warnings == [str(warning.message) for warning in caught]
    assert caught[0].filename == __file__
    assert sinr_db(clean(X.conj(), LINE, 10, opposite_sign=True).output.conj()) > 16.5


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x": X.T}, "pass its transpose"),
        ({"x": X[None]}, r"one \(sensors, snapshots\) matrix"),
        ({"x": X[:, :0]}, "no snapshots"),
        ({"x": 0 * X}, "all zeros"),
        ({"x": np.ma.masked_greater(X.real, 0)}, "masked"),
        ({"array": [0, 1, 2, 3, 4]}, "array must be"),
        ({"look": 100}, "look must be"),
        ({"block": 0}, "block must be"),
        ({"train": 2.5}, "train must be"),
        ({"method": "ppbss"}, "object with a `weights` method"),
        ({"method": PPBSS}, "object with a `weights` method"),
        ({"calibrate": X[:4]}, r"calibrate has shape \(4, 4000\)"),
        ({"calibrate_from": 0}, "give its snapshots as calibrate="),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        clean(**{"x": X, "array": LINE} | arguments)


@pytest.mark.parametrize("snapshots", [1, 2, 3, 11])
def test_very_few_snapshots_give_weights(snapshots, recwarn):
    assert np.isfinite(clean(X[:, :snapshots], LINE, 10).weights).all()


def test_real_samples_get_a_warning():
    with pytest.warns(DataWarning, match="real-valued"):
        clean(X.real, LINE, 10, method=DelayAndSum())


def test_a_cancelled_signal_is_reported():
    array = LinearArray.uniform(8, 0.175)
    colour = np.linalg.qr(noise(2, 8, 8)).Q * np.logspace(-1, -2.75, 8)
    x = (1 + 0.3 * noise(3, 8, 1)) * noise(4, 2000) + colour @ noise(5, 8, 2000)
    with pytest.warns(DataWarning, match="cancelled the wanted signal"):
        lost = clean(x, array, method=SMI())
    assert lost.blocks[0].signal_cancelled and sinr_db(lost.output, noise(4, 2000)) < -10
    assert not clean(x, array, method=DelayAndSum()).blocks[0].signal_cancelled


def test_a_method_that_exits_is_an_error():
    class Exiting:
        def weights(self, x, array, look):
            raise SystemExit

    with pytest.raises(ValueError, match=r"the method failed on .*SystemExit"):
        clean(heard(), LINE, 10, method=Exiting())
