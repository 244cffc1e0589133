"""Ranges that are too long, capitals in a config's suffix, and a batch that fails."""

import numpy as np
import pytest
from support import COMPOSER

from experiments import sweep
from experiments.config.composer import Composer


@pytest.mark.parametrize("span", ["0,1000000000", "0,1,1e-9", "0,-1e9,-1", "0.0,1.0,0"])
def test_a_huge_range_is_refused_at_once(span):
    with pytest.raises(ValueError, match="more than 100,000 values"):
        COMPOSER.compose([f"sweep.values=range({span})"])
    with pytest.raises(ValueError, match="more than 100,000 values"):
        COMPOSER.expand([f"seed=range({span})"])


@pytest.mark.parametrize("suffix", ["YAML", "Yml"])
def test_a_suffix_in_capitals_is_read(tmp_path, suffix):
    (tmp_path / "method").mkdir()
    (tmp_path / f"method/mine.{suffix}").write_text("_target_: mine.py:Mine\ngamma: 7\n")
    assert Composer(tmp_path).compose(["methods=[mine]"])["method"]["mine"]["gamma"] == 7


class BatchesOnly:
    batched = True

    def weights(self, x, array, look):
        if (x[:, 0, 0].real > 0).any():
            raise RuntimeError("the real cause")
        return np.ones(x.shape[:2])


def test_a_failed_batch_is_tried_again_as_batches_of_one():
    trials = sweep(methods={"mine": BatchesOnly()}, runs=12, jobs=1, cache=False).trials
    errors = trials[trials["method"] == "mine"]["error"]
    assert 0 < errors.notna().sum() < len(errors)
    assert errors.dropna().str.contains("the real cause").all()
