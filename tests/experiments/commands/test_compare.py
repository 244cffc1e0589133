"""`ppbss compare`, on mixtures whose scores have a closed form."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from receivers import GAINS, LINE, noise, splitter

# Tones that are orthogonal over every 100 snapshots, with the noise 60 dB down.
TIME = np.arange(600)
WANTED = np.outer(LINE.steering(10), np.exp(0.2j * np.pi * TIME)) + 1e-3 * noise(0, 5, 600)
OTHER = np.outer(LINE.steering(-25), 70 * np.exp(0.5j * np.pi * TIME)) + 0.07 * noise(1, 5, 600)
SIDELOBE_DB = 20 * np.log10(abs(np.vdot(LINE.steering(10), LINE.steering(-25))))
OWN = """
class First:
    def __init__(self, sensor=0): self.sensor = sensor
    def weights(self, x, array, look):
        x[:] = 0
        return [float(n == self.sensor) for n in range(len(x))]
class Loud:
    def weights(self, x, array, look):
        if (abs(x) ** 2).mean() > 50: raise KeyError("too loud")
        return array.steering(look)
class Never:
    def weights(self, x, array, look): return None
"""


@pytest.fixture
def compare(ppbss, monkeypatch):
    Path("own.py").write_text(OWN)

    def run(flags, wanted=WANTED, other=OTHER, status=0, picture=False):
        if not picture:
            monkeypatch.setattr("experiments.commands.compare.command.draw", lambda *args: None)
        files = {"w.npy": wanted, "i.npy": other} if other is not None else {"w.npy": wanted}
        for name, x in files.items():
            np.save(name, x)
        done, out, err = ppbss("compare", *files, "--look=10", "--out=out", *shlex.split(flags))
        assert done == status, err
        return out, err

    return run


def scores(method):
    table = pd.read_csv("out/scores.csv")
    assert table.columns.tolist() == ["interferer_db", "method", "score_db"]
    return table.query("method == @method")["score_db"].tolist()


def test_scores_and_ranking(compare):
    flags = "--block 100 --methods own.py:First,das,worst_case --option worst_case.solver=dual"
    out, err = compare(f"{flags} --option own.py:First.sensor=2", picture=True)
    assert err == "" and "6 blocks of 100" in out
    assert scores("ceiling") == [25] * 4
    assert scores("own.py:First") == pytest.approx([25, 0, -10, -20], abs=0.05)
    assert scores("das") == pytest.approx([25, *(-SIDELOBE_DB - np.r_[0, 10, 20])], abs=0.05)
    ranking = pd.read_csv("out/ranking.csv")
    assert ranking["method"].tolist() == ["worst_case", "das", "own.py:First"]
    assert ranking["shortfall_db"].iloc[-1] == pytest.approx(105 / 4, abs=0.05)
    assert out.index("\nworst_case") < out.index("\ndas") < out.index("\nown.py:First")
    assert imread("out/scores.png").std() > 0


def test_without_an_interferer_or_a_choice_of_methods(compare):
    compare("", other=None, picture=True)
    table = pd.read_csv("out/scores.csv")
    assert table["interferer_db"].isna().all() and scores("das") == [25]
    assert scores("auto") == [25] and set(table["method"]) > {"ceiling", "ppbss", "selfcal"}


def test_failed_blocks_are_counted_and_rank_last(compare):
    out, err = compare("--block 100 --methods own.py:Loud,own.py:Never,own.py:First", picture=True)
    assert "own.py:Loud failed on 6 of 24 blocks: KeyError: 'too loud' (own.py, line 9)" in err
    assert "6 of 24" in out and "24 of 24" in out
    assert np.isnan(scores("own.py:Loud")).tolist() == [False, False, False, True]
    ranking = pd.read_csv("out/ranking.csv")
    assert ranking["failed_blocks"].tolist() == [0, 6, 24]


def test_unequal_lengths_and_silent_blocks(compare):
    gaps = WANTED * (TIME // 100 != 1)
    out, err = compare("--block 100 --methods own.py:First", gaps, OTHER[:, :350])
    assert "w.npy: 1 of 6 blocks are all zeros" in err
    assert "w.npy is the longer recording: only 300 of its 600 snapshots" in err
    assert "3 blocks of 100" in out
    assert scores("own.py:First") == pytest.approx([25, 0, -10, -20], abs=0.05)
    out, err = compare("--methods das --overwrite", WANTED[:, :400])
    assert "1 block of 400" in out and "i.npy is the longer" in err


def test_calibration_and_sign_apply_to_both_parts(compare):
    np.save("cal.npy", GAINS[:, None] * splitter())
    parts = (GAINS[:, None] * x.conj() for x in (WANTED, OTHER))
    compare("--methods das --calibrate cal.npy --opposite-sign", *parts)
    assert scores("das")[1] == pytest.approx(-SIDELOBE_DB, abs=0.1)


def test_a_wanted_part_from_elsewhere_gets_a_warning(compare):
    assert "does not come from 10 deg" in compare("--methods das", WANTED.conj())[1]


def test_one_waveform_in_both_gets_a_warning(compare):
    assert "same waveform" in compare("--methods das", other=WANTED[::-1])[1]


@pytest.mark.parametrize(
    ("flags", "other", "message"),
    [
        ("", OTHER[:4], "w.npy has 5 sensors, but i.npy has 4"),
        ("", 0 * OTHER, "i.npy: the samples are all zeros"),
        ("--block 5", OTHER, "cannot be scored"),
        ("--methods dsa", OTHER, "did you mean das"),
        ("--methods ,", OTHER, "names no method"),
        ("--methods own.py:Never", OTHER, "failed on 4 of 4 blocks"),
        ("--option radius=1", OTHER, "must name its method"),
        ("--methods das --option smi.x=1", OTHER, "unknown method in --option"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing(compare, flags, other, message):
    assert message in compare(flags, other=other, status=2)[1]
    assert not Path("out").exists()
