"""The count of sources against Wax and Kailath's criterion, written out as they give it."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import gmean

from ppbss.detection import count_sources


def description_length(values, n_snapshots, n_sources):
    noise = np.sort(values)[: len(values) - n_sources]
    log_likelihood = len(noise) * n_snapshots * np.log(gmean(noise) / np.mean(noise))
    return -log_likelihood + n_sources * (2 * len(values) - n_sources) * np.log(n_snapshots) / 2


@pytest.mark.parametrize(
    ("n_sensors", "n_snapshots", "n_strong"), [(12, 100, 0), (12, 100, 2), (8, 60, 1), (32, 400, 3)]
)
def test_a_weak_source_is_counted_from_where_mdl_prefers_it(n_sensors, n_snapshots, n_strong):
    def eigenvalues(weak):
        return np.array([1.0] * (n_sensors - n_strong - 1) + [weak] + [1000.0] * n_strong)

    def saving(weak):
        without, counted = (
            description_length(eigenvalues(weak), n_snapshots, n_strong + more) for more in (0, 1)
        )
        return without - counted

    threshold = brentq(saving, 1, 100)
    values = np.array([eigenvalues(0.999 * threshold), eigenvalues(1.001 * threshold)])
    assert count_sources(values, n_snapshots)[0].tolist() == [n_strong, n_strong + 1]
