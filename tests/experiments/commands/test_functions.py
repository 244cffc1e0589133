"""Users' Python and MATLAB functions, from the command line and from Python."""

import functools
import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from support import COMMAND, ENVIRONMENT, QUICK

from experiments import load, sweep
from ppbss import MatlabFunction

pytestmark = pytest.mark.usefixtures("no_pictures")
octave = pytest.mark.needs("octave-cli")
SWEEP = ["sweep", *QUICK, "methods=[smi]", "scene.look=-12", "sweep.values=[-10,5]", "out=a"]
SETTINGS = {"runs": 4, "jobs": 1, "scene": {"look": -12}, "sweep": {"values": [-10, 5]}}
FILES = {
    "mvdr.m": "function w = mvdr(A, x)\nw = ((x * x') \\ A).';\nend",
    "loaded.m": "function w = loaded(R, a, gamma)\nw = (R + gamma * eye(size(R))) \\ a;\nend",
    "flip.m": "function w = flip(R, look, positions)\nw = R \\ exp(2j*pi*positions*sind(look));",
    "mine.py": """
import numpy as np
def capon(a, R): return np.linalg.solve(R, a)[:, None]
def loaded(r, a, gamma): return np.linalg.solve(r + gamma * np.eye(len(a)), a), "more"
def flip(r, look, positions):
    return np.linalg.solve(r, np.exp(2j * np.pi * positions * np.sin(np.radians(look))))
class Flip:
    def weights(self, x, array, look): return flip(x @ x.conj().T, look, array.positions)
""",
}


@pytest.fixture(autouse=True)
def files(ppbss):
    for name, text in FILES.items():
        Path(name).write_text(text)


def assert_like_smi(curves, *names):
    table = curves.pivot(index="x", columns="method", values="sinr_db")
    for name in names:
        assert table[name].tolist() == pytest.approx(table["smi"].tolist(), abs=0.001)


@pytest.mark.parametrize("target", ["mine.py:capon", pytest.param("mvdr.m", marks=octave)])
def test_sample_matrix_mvdr_gives_smis_curve_and_runs_again(ppbss, target):
    status, _, errors = ppbss(*SWEEP, "--method", f"Mine={target}")
    assert (status, "warning" in errors) == (0, False)
    assert_like_smi(load("a").curves, "Mine")
    assert ppbss("sweep", "--from", "a", "out=b", "jobs=1")[0] == 0
    assert load("b").curves.equals(load("a").curves)


@pytest.mark.parametrize(
    "target", ["mine.py:flip", "mine.py:Flip", pytest.param("flip.m", marks=octave)]
)
def test_the_opposite_sign_is_caught_and_never_switched(ppbss, target):
    assert "+method.f.opposite_sign=true" in ppbss(*SWEEP, "--method", f"f={target}")[2]
    table = load("a").curves.groupby("method")["sinr_db"].mean()
    assert table["f"] < table["smi"] - 10
    assert "warning" not in ppbss(*SWEEP, f"--method=f={target}", "+method.f.opposite_sign=true")[2]
    assert_like_smi(load("a").curves, "f")


@pytest.mark.parametrize("name", ["A_b&c", "Ours v1.2 (γ)", "007", "${x}", "ppbss", "a[0], b"])
def test_a_name_is_any_text_and_takes_options(ppbss, name):
    words = ["--method", f"{name}=mine.py:loaded", f"+method.{name}.GAMMA=0"]
    assert ppbss(*SWEEP, *words)[0] == 0
    assert_like_smi(load("a").curves, name)


def test_an_option_can_be_swept(ppbss):
    words = ["--method=My v1.0=mine.py:loaded", "+method.My v1.0.gamma=1", "scene.snr_db=10"]
    assert ppbss(*SWEEP, *words, "sweep.key=method.My v1.0.gamma", "sweep.values=[0,10]")[0] == 0
    table = load("a").curves.pivot(index="x", columns="method", values="sinr_db")
    assert (table["My v1.0"] - table["smi"]).abs().gt(0.001).tolist() == [False, True]


@octave
def test_a_call_fills_any_signature(ppbss):
    call = "m=loaded(X*X', a, k * size(X,1))"
    assert ppbss(*SWEEP, "--method", "m=loaded.m", "--call", call, "+method.m.k=0")[0] == 0
    assert_like_smi(load("a").curves, "m")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--method=m=mine.py:loaded"], "needs gamma"),
        (["--method=m=mine.py:capon", "+method.m.gama=1"], "gama"),
        (["--method=m=mine.py:capon", "--call=m=capon(R"], "cannot read the call"),
        (["--method=m=mine.py:capon", "--call=n=f(R)"], "one of m"),
        (["--method=m=mine.py:capon", "--method=m=mine.py:flip"], "two methods"),
        (["--method=m=absent.m"], "no file absent.m"),
        (["--method=m=mine.py"], "file.py:Thing"),
        (["--method=smi"], "methods=[...]"),
        pytest.param(["--method=m=loaded.m"], "gamma=VALUE), or write out the call", marks=octave),
    ],
)
def test_a_mistake_is_refused_in_one_line(ppbss, words, cause):
    status, _, errors = ppbss(*SWEEP, *words)
    assert (status, errors.count("\n"), cause in errors) == (2, 1, True)


def test_a_missing_octave_gets_one_line(ppbss, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, _, errors = ppbss(*SWEEP, "--method=mvdr.m")
    assert (status, errors.count("\n"), "apt install octave" in errors) == (2, 1, True)


@octave
def test_cvx_gets_one_line(ppbss):
    Path("f.m").write_text("function w = f(a)\ncvx_begin\nvariable w(12) complex\ncvx_end")
    status, _, errors = ppbss(*SWEEP, "--method=f.m")
    assert (status, errors.count("\n"), "calls CVX" in errors) == (2, 1, True)
    assert "job folder" in errors


def test_python_functions_join_a_sweep():
    def loaded(R, a, gamma=5):
        return np.linalg.solve(R + gamma * np.eye(len(a)), a)

    methods = [
        "smi",
        loaded,
        lambda x, array, look: loaded(x @ x.conj().T, array.steering(look), 0),
    ]
    result = sweep(methods=methods, method={"loaded": {"gamma": 0}}, **SETTINGS)
    assert_like_smi(result.curves, "loaded", "lambda")
    methods = {"smi": "smi", "part": functools.partial(loaded, gamma=0)}
    assert_like_smi(sweep(methods=methods, **SETTINGS).curves, "part")


@octave
def test_matlab_functions_join_a_sweep_on_workers():
    methods = {
        "smi": "smi",
        "plain": MatlabFunction("loaded.m", gamma=0),
        "matrix": MatlabFunction("loaded.m", gamma=np.zeros((12, 12))),
    }
    assert_like_smi(sweep(methods=methods, **SETTINGS | {"jobs": 2}).curves, "plain", "matrix")


@octave
@pytest.mark.parametrize(("number", "jobs"), [(signal.SIGINT, 2), (signal.SIGKILL, 1)])
def test_a_stopped_run_leaves_no_interpreter(number, jobs):
    Path("f.m").write_text("function w = f(a)\nfclose(fopen('busy', 'w'));\nwhile true, end")
    command = [*COMMAND, *SWEEP, "--method=f.m", f"jobs={jobs}"]
    Path("temporary").mkdir()
    environment = ENVIRONMENT | {"TMPDIR": str(Path("temporary").absolute())}
    process = subprocess.Popen(command, env=environment, start_new_session=True)
    while not Path("busy").exists():
        assert process.poll() is None
        time.sleep(0.05)
    children = psutil.Process(process.pid).children(recursive=True)
    assert any("octave" in child.name() for child in children)
    os.killpg(process.pid, number)
    process.wait(60)

    def alive(child):
        try:
            return child.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 30
    while any(map(alive, children)) or any(Path("temporary").glob("ppbss-*")):
        assert time.monotonic() < deadline
        time.sleep(0.05)
