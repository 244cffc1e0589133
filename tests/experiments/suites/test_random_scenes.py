"""`ppbss scenes` with users' methods."""

from pathlib import Path

import pytest

MINE = """
def mine(x, a):
    if x[0, 0].real > 0:
        raise ValueError("too hard")
    return a

def odd(v):
    return v

def told(a, n_interferers):
    return a
"""


@pytest.mark.parametrize("kind", [["--families", "far"], ["--paper-snr", "0"]])
def test_a_failed_trial_is_counted_and_earns_nothing(ppbss, kind):
    Path("m.py").write_text(MINE)
    methods = [
        "--methods",
        "das,Mine=m.py:mine",
        "--method",
        "Odd=m.py:odd",
        "--call",
        "Odd=odd(a)",
    ]
    status, out, errors = ppbss("scenes", *methods, "--runs", 8, *kind)
    assert status == 0 and "Mine failed on" in errors and "too hard" in errors
    rows = {}
    for words in map(str.split, out.splitlines()):
        for name in {"das", "Mine", "Odd"} & {*words}:
            rows[name] = [*map(float, words[words.index(name) + 1 :])]
    assert rows["Odd"] == rows["das"] and rows["Mine"][0] > rows["das"][0] and rows["Mine"][-1] > 0


@pytest.mark.parametrize("command", [["scenes"], ["leaderboard", "scenario=none", "scenes=[]"]])
def test_a_method_that_must_be_told_is_refused(ppbss, command):
    Path("m.py").write_text(MINE)
    status, _, errors = ppbss(*command, "--method", "m.py:told")
    assert status == 2 and "has no told inputs" in errors
