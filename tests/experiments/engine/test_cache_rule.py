"""By default, no result of a user's code or program is reused."""

from pathlib import Path

import numpy as np
import pytest
from support import QUICK

from experiments import load, sweep

pytestmark = pytest.mark.usefixtures("no_pictures")
CODE = """
class Mine:
    def weights(self, x, array, look):
        return array.steering(look + float(open("value.txt").read()))

class Fade:
    def apply(self, sources, rng):
        sources.gains /= 1 + float(open("value.txt").read())
"""


@pytest.mark.parametrize("first", ["cache=true", "cache=all"])
@pytest.mark.parametrize(
    "own", ["+method.mine._target_=mine.py:Mine", "+scenario.errors.fade._target_=mine.py:Fade"]
)
def test_a_changed_data_file_changes_the_curve(ppbss, own, first):
    def run(value, cache):
        Path("value.txt").write_text(value)
        assert ppbss("sweep", *QUICK, "methods=[das]", own, cache, "out=a")[0] == 0
        return load("a").curves["sinr_db"].tolist()

    Path("mine.py").write_text(CODE)
    assert run("0", first) != run("5", "cache=true") == run("5", "cache=false")


@pytest.mark.parametrize("cache", [True, "all"])
def test_a_scripts_patch_never_reaches_a_command(ppbss, monkeypatch, cache):
    def run(*words):
        assert ppbss("sweep", *QUICK, "methods=[das]", "out=a", *words)[0] == 0
        return load("a").curves["sinr_db"].tolist()

    settings = {"solver": "dual", "jobs": 1, "runs": 4, "sweep": {"values": [0, 20]}}
    log10 = np.log10
    with monkeypatch.context() as patch:
        patch.setattr(np, "log10", lambda x: log10(x) + 1)
        patched = sweep(methods=["das"], cache=cache, **settings).curves["sinr_db"].tolist()
    assert run() == run("cache=false") != pytest.approx(patched, abs=1)


def test_code_that_was_edited_after_its_import_is_not_cached(ppbss, monkeypatch):
    monkeypatch.setattr("ppbss._IMPORTED_AT", 0.0)  # Every file is then newer than its import.
    assert ppbss("sweep", *QUICK, "methods=[das]")[0] == 0
    with pytest.warns(UserWarning, match="differs from its file"):
        sweep(methods=["das"], cache="all", runs=2)
    assert not list(Path().rglob(".ppbss-cache/**/*.json"))
