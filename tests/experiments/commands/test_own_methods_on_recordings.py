"""Users' functions and MATLAB files in `clean`, `beamform` and `compare`."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from receivers import LINE, heard

from baselines import SMI
from ppbss import clean

X = heard()[:, :400]
EXPECTED = SMI().weights(X, LINE, 10)


@pytest.fixture(autouse=True)
def _files(ppbss, monkeypatch):
    for command in ("beamform", "compare"):
        monkeypatch.setattr(f"experiments.commands.{command}.command.draw", lambda *args: None)
    np.save("x.npy", X)
    np.save("alone.npy", heard(snr_db=50)[:, :400])
    Path("bf.m").write_text("function w = bf(n, Rxx, sv)\n  w = Rxx \\ sv;\nend\n")
    Path("own.py").write_text(
        "import numpy as np\n"
        "def plus(r, look, positions):\n"
        "    return np.linalg.solve(r, np.exp(2j * np.pi * positions * np.sin(np.radians(look))))\n"
    )


def assert_capon(weights):
    assert_allclose(weights / weights[0], EXPECTED / EXPECTED[0], rtol=1e-6)


def test_clean_takes_a_function():
    assert_capon(clean(X, LINE, 10, method=lambda r, a: np.linalg.solve(r, a)).weights)


@pytest.mark.parametrize(
    "flags",
    [
        ["--method=My way=own.py:plus", "--option=opposite_sign=true"],
        pytest.param(
            ["--method=My way=bf.m", "--call=bf(5, R, a)"], marks=pytest.mark.needs("octave-cli")
        ),
    ],
)
def test_beamform(ppbss, flags):
    status, _, err = ppbss("beamform", "x.npy", "--look=10", "--out=out", *flags)
    assert (status, err) == (0, "")
    table = pd.read_csv("out/weights.csv")
    assert_capon((table.real + 1j * table.imag).to_numpy())
    assert json.loads(Path("out/report.json").read_text())["method"] == "My way"


@pytest.mark.needs("octave-cli")
def test_compare(ppbss):
    flags = ["--method=smi", "--method=A=bf.m", "--call=A=bf(5, R, a)", "--method=B=own.py:plus"]
    flags += ["--option=B.opposite_sign=true", "--look=10", "--out=out"]
    assert ppbss("compare", "alone.npy", *flags)[::2] == (0, "")
    scores = pd.read_csv("out/ranking.csv").set_index("method")["shortfall_db"]
    assert sorted(scores.index) == ["A", "B", "smi"] and np.ptp(scores) < 1e-3
