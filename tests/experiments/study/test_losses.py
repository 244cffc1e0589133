"""The one loss: a failed trial earns nothing, and a figure's band is the paired interval."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from experiments import load, sweep
from experiments.views.curves import sinr_panels
from experiments.views.options import PlotOptions

POINT = {"scenario": "coherent_scattering", "sweep": {"values": [20]}, "runs": 40, "jobs": 1}


def gives_up(x, a):
    """Delay-and-sum, but only on the trials in which the signal arrives strongly."""
    if np.mean(np.abs(a.conj() @ x) ** 2) < 6000:
        raise ValueError("too hard")
    return a


@pytest.mark.parametrize("average", ["linear", "db"])
def test_a_failed_trial_earns_nothing(average):
    result = sweep(methods=["das", gives_up], average=average, **POINT)
    own = result.trials.query("method == 'gives_up'")["sinr_db"]
    curves = result.curves.set_index("method")
    assert 0 < own.isna().sum() == curves.loc["gives_up", "failed"] < 40
    expected = {
        "db": own.fillna(-100).mean(),
        "linear": 10 * np.log10((10 ** (own / 10)).sum() / 40),
    }
    assert curves.loc["gives_up", "sinr_db"] == pytest.approx(expected[average])
    assert expected[average] < curves.loc["das", "sinr_db"] < own.mean()


def test_a_figures_band_is_the_paired_interval(tmp_path):
    result = sweep(methods=["ppbss"], average="db", out=tmp_path, **POINT)
    sinr_db = result.trials.pivot(index="trial", columns="method", values="sinr_db")
    expected = stats.ttest_rel(sinr_db["optimal"], sinr_db["ppbss"]).confidence_interval()
    (panel,) = sinr_panels(load(tmp_path)._result, PlotOptions(show="loss"))
    assert_allclose(panel.table.loc[1, ["low", "high"]].to_numpy(float), expected, atol=1e-5)
