"""`ppbss check`, and the same check in a run."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from receivers import heard

from experiments import load

pytestmark = pytest.mark.usefixtures("no_pictures")
octave = pytest.mark.needs("octave-cli")
SWEEP = ["sweep", "methods=[das]", "sweep.values=[20]", "runs=4", "jobs=1", "out=a"]
LOADED = "(R + 10 * eye(size(R))) \\ a"
FILES = {
    "row.m": f"function w = row(R, a)\nw = ({LOADED})';",
    "second.m": f"function [fixed, w] = second(R, a)\nfixed = a;\nw = {LOADED};",
    "optional.m": "function w = optional(Rx, a0)\nif nargin == 0, Rx = 1; a0 = 1; end\n"
    "w = (Rx + 10 * eye(size(Rx))) \\ a0;",
    "sized.m": "function [y, w] = sized(N, Rss, a)\ny = 1;\nw = (Rss + 10 * eye(N)) \\ a;",
    "level.m": "function w = level(X, a, r)\nif nargin < 3, r = 10; end\n"
    "w = (X * X' / size(X, 2) + r * eye(numel(a))) \\ a;",
    "both.m": f"function [w_smi, w] = both(R, a)\nw_smi = R \\ a;\nw = {LOADED};",
    "trained.m": "function w = trained(x, mu, d)\nif nargin < 2, mu = 1; end\nw = x * d';",
    "history.m": "function [y, e, W] = history(V, d)",
    "mine.py": """
import numpy as np
from baselines import JADE
def jade(X, array, look): return JADE().weights(X, array, look)
def square(x, a): return good(x, a)
def good(R, a): return np.linalg.solve(R + 10 * np.eye(len(a)), a)
def received(r, a): return good(r @ r.conj().T / r.shape[1], a)
def hermitian(R, a): return good(R, a).conj()
def rows(samples, a): return good(samples.T @ samples.conj() / len(samples), a)
def radians(R, look): return good(R, np.exp(-1j * np.pi * np.arange(len(R)) * np.sin(look)))
def both(r, look): return radians(r @ r.conj().T / r.shape[1], look)
def transposed(r, a): return rows(r, a)
def spectrum(R, sv): return 1.0, good(R, sv[0, :])
def named(R, a): return {"power": 1.0, "taps": good(R, a)}
def optional(Rx=None, a0=None, n_interferers=None): return good(Rx, a0)
def listed(R, a): return [a, good(R, a)]
def smi(R, a): return np.linalg.solve(R, a), a
def fixed(a): return a
def broadside(R): return good(R, np.ones(len(R)))
def column(R, a): return R[:, 0]
def unconverged(X, reference): return X[:, 0]
def noise(X): return X[0, :] + X[11:, :].mean(axis=0) if X.shape == (100, 12) else None
def unfinished(X, a): return np.outer(a, np.arange(X.shape[1])[::-1])
def nlms(X, reference):
    w, history = np.zeros(len(X), dtype=complex), []
    for x, d in zip(X.T, reference):
        w = w + 0.1 * x * np.conj(d - w.conj() @ x) / np.vdot(x, x).real
        history.append(w)
    return np.transpose(history)
def level(X, a, r=10): return np.linalg.solve(X @ X.conj().T / X.shape[1] + r * np.eye(len(a)), a)
def rank(X, a, r=10): return level(X, a, len(range(r)))
def placeholders(R=0, a=0): return good(R, a)
KEPT = {}
def kept(R, a): return hermitian(KEPT.setdefault("R", R), a)
class Named:
    def weights(self, R, a): return good(R, a)
class Radar:
    def solve(self, R, a): return good(R, a)
def broken(R, a): return missing(R, a)
def only_at_zero(R, a, look): return good(R, a) if look == 0 and R[0, 0] < 195 else None
""",
}


@pytest.fixture(autouse=True)
def files(ppbss):
    for name, text in FILES.items():
        Path(name).write_text(text)


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        ("mine.py:received", "snapshots in place of the covariance"),
        ("mine.py:hermitian", "+method.P.conjugate_weights=true"),
        ("mine.py:rows", "X.T"),
        ("mine.py:radians", "np.radians(look)"),
        ("mine.py:square", "square(x=R, a=a)"),
        ("mine.py:both", "both(r=X, look=np.radians(look))"),
        ("mine.py:transposed", "r=X.T"),
        ("mine.py:spectrum", "_, w = spectrum(R=R, sv=a[None, :])"),
        ("mine.py:named", '["taps"]'),
        ("mine.py:optional", "optional(Rx=R, a0=a)"),
        ("mine.py:listed", "_, w = listed"),
        ("mine.py:kept", "+method.P.conjugate_weights=true"),
        ("mine.py:level", "+method.P.r=10"),
        ("mine.py:rank", "+method.P.r=10"),
        ("mine.py:Named", "P=Named().weights(R, a)"),
        pytest.param("level.m", "+method.P.r=10", marks=octave),
        pytest.param("both.m", "[~, w] = both(R, a)", marks=octave),
        pytest.param("optional.m", "optional(R, a)", marks=octave),
        pytest.param("row.m", "+method.P.conjugate_weights=true", marks=octave),
        pytest.param("second.m", "[~, w] = second(R, a)", marks=octave),
    ],
)
def test_a_run_warns_and_the_checks_flags_give_the_right_curve(ppbss, source, advice):
    assert advice in ppbss(*SWEEP, f"--method=P={source}")[2]
    flags = shlex.split(ppbss("check", f"P={source}")[1].splitlines()[-1])
    assert ppbss("check", *flags)[0] == 0
    status, _, errors = ppbss(*SWEEP, *flags, "--method=mine.py:good")
    assert status == 0 and "warning" not in errors
    curves = load("a").curves.set_index("method")["sinr_db"]
    assert curves["P"] == pytest.approx(curves["good"], abs=1e-4)


@pytest.mark.parametrize("scene", ["paper", "classic", "ring", "small"])
def test_code_that_is_read_rightly_gets_its_line_and_no_warning(ppbss, scene):
    names = ["good", "smi", "fixed", "broadside", "jade", "placeholders"]
    methods = [f"--method=mine.py:{name}" for name in names]
    errors = ppbss(*SWEEP, f"scene={scene}", "scenario=none", *methods)[2]
    assert "warning" not in errors and "\nsmi: w = smi(R=R, a=a)\n" in errors


@octave
def test_an_argument_whose_default_is_missing_after_all_gets_a_blank(ppbss):
    status, page, _ = ppbss("check", "trained.m")
    assert status == 2 and page.endswith("'trained=trained(X, <mu>, <d>)'\n")


def test_each_reading_is_listed_once(ppbss):
    assert ppbss("check", "mine.py:smi")[1].count("with the conjugate of its output  ") == 1


def test_a_method_that_converges_slowly_is_not_advised_to_be_read_wrongly(ppbss):
    page = ppbss("check", "mine.py:nlms", "scene=classic")[1]
    assert page.endswith("--method nlms=mine.py:nlms\n")


def test_the_page_shows_the_arguments_the_outputs_and_the_losses(ppbss):
    status, page, _ = ppbss("check", "mine.py:smi", "scene.sensors=8")
    assert status == 0 and "sample covariance, X X^H / K (8 by 8)" in page
    assert "_, w = smi(R=R, a=a)  8" in page and "diagonal loading (loaded)" in page
    assert "look of -10 degrees" in page and page.endswith("--method smi=mine.py:smi\n")


@octave
def test_arguments_that_cannot_be_filled_get_a_call_with_blanks(ppbss):
    status, page, _ = ppbss("check", "sized.m")
    assert status == 2 and "n_interferers" in page
    assert page.endswith("--call 'sized=[~, w] = sized(<N>, <Rss>, a)'\n")
    assert ppbss("check", "sized.m", "--call", "[~, w] = sized(L, R, a)")[0] == 0


def test_a_report_refuses_a_method_that_always_fails_before_any_work(ppbss):
    status, _, errors = ppbss("report", "--method=mine.py:broken", "jobs=1", "tune=true", "out=r")
    assert (status, errors.count("\n")) == (2, 1) and "'missing' is not defined" in errors
    assert not Path("r").exists() and not Path(".ppbss-cache").exists()


def test_a_method_that_fails_only_in_the_checks_scenes_is_not_blamed(ppbss):
    errors = ppbss(*SWEEP, "scenario=none", "runs=10", "--method=mine.py:only_at_zero")[2]
    assert "every trial that was tried" not in errors
    assert load("a").curves["sinr_db"].notna().all()


def test_a_recording_gets_the_check_too(ppbss, monkeypatch):
    monkeypatch.setattr("experiments.commands.beamform.command.draw", lambda *args: None)
    np.save("x.npy", heard()[:, :400])
    _, summary, errors = ppbss("beamform", "x.npy", "--look=10", "--method=mine.py:hermitian")
    assert "w = hermitian(R=R, a=a)" in summary and "--option conjugate_weights=true" in errors


def test_a_run_warns_of_weights_that_no_reading_makes_a_beamformer(ppbss):
    assert "may be getting the wrong inputs" in ppbss(*SWEEP, "--method=mine.py:column")[2]
    assert "warning" not in ppbss(*SWEEP, "--method=mine.py:unconverged")[2]


def test_among_bad_readings_the_simplest_that_runs_is_advised(ppbss):
    assert ppbss("check", "mine.py:noise")[1].endswith("--call 'noise=noise(X=X.T)'\n")


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        ("mine.py:Radar.solve", "mine.py:Radar as the source"),
        ("mine.py:unfinished", "in the last column of the history"),
        pytest.param("history.m", "[~, ~, w] = history(<V>, <d>)", marks=octave),
    ],
)
def test_the_check_names_the_way_forward(ppbss, source, advice):
    status, page, errors = ppbss("check", source)
    assert status == 2 and advice in page + errors
