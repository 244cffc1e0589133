"""How Python code is bound to the inputs, and how its outputs are read."""

import random
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import snapshots

from ppbss import LinearArray, clean
from ppbss.adapter.arguments import UnfilledArguments
from ppbss.adapter.calls import MATLAB, PYTHON, Call
from ppbss.adapter.function import PythonFunction
from ppbss.adapter.inputs import Batch
from ppbss.adapter.objects import adapt

ARRAY = LinearArray.uniform(4)
X = np.array([snapshots(seed, ARRAY, 7) for seed in range(3)])
A = np.exp(-1j * np.pi * np.arange(4) * np.sin(np.radians(10)))
TOLD = {"n_interferers": 2, "interferers": np.array([30.0, 50]), "noise_power": 1.0}
BATCH = Batch(X, ARRAY, 10, 3.0, TOLD, seeds=[5, 6, 7])


def function(arguments, body="return a"):
    names = {"np": np}
    exec(f"def f({arguments}):\n    {body}", names)
    return names["f"]


def weights(method, batch=BATCH):
    outcome = adapt(method).run(batch)
    assert not outcome.errors, outcome.errors
    return outcome.weights


@pytest.mark.parametrize(
    ("arguments", "call"),
    [
        ("Rxx, a_desired", "f(Rxx=R, a_desired=a)"),
        ("matX, SV, R_hat", "f(matX=X, SV=a, R_hat=R)"),
        ("covariance_matrix, steering_vector", "f(covariance_matrix=R, steering_vector=a)"),
        (
            "data, n_interferers, sector_deg",
            "f(data=X, n_interferers=n_interferers, sector_deg=sector_deg)",
        ),
        ("R, a, n_interferers=1, cov=None", "f(R=R, a=a)"),
        ("x, look=0", "f(x=X, look=look)"),
        ("g=2, a=None, /", "f(default_g, a)"),
    ],
)
def test_arguments_are_filled_by_their_usual_spellings(arguments, call):
    assert PythonFunction(function(arguments)).bound_call == f"w = {call}"


@pytest.mark.parametrize(
    "arguments", ["N", "M", "L", "K", "d", "theta", "Rss", "R, Rx", "Rx, cov", "R, snapshots"]
)
def test_a_name_with_two_meanings_is_left_blank(arguments):
    last = arguments.split()[-1]
    with pytest.raises(UnfilledArguments, match=f"{last}=<{last}>"):
        PythonFunction(function(f"a, {arguments}"))


def test_an_option_wins_over_an_input():
    method = PythonFunction(function("a, interferers", "return a * interferers"), interferers=2)
    assert method.told == ()
    assert_allclose(weights(method), [2 * A] * 3)
    method = PythonFunction(function("a, k", "return a * k"), call="f(a, K * L)", K=0.5)
    assert_allclose(weights(method), [2 * A] * 3)


def test_an_argument_named_like_a_reading_option_gets_it():
    own = function("a, conjugate_weights, call", "return a * conjugate_weights * call")
    assert_allclose(weights(PythonFunction(own, conjugate_weights=2, call=3)), [6 * A] * 3)


def test_the_covariance_is_exactly_hermitian():
    x = np.array([snapshots(seed, count=37) for seed in range(5)])
    covariance = Batch(x, LinearArray.uniform(12), 0).values(["R"])["R"]
    assert (covariance == covariance.conj().mT).all()
    assert_allclose(covariance, x @ x.conj().mT / 37, atol=1e-10)


@pytest.mark.parametrize(
    ("syntax", "text", "shown", "names"),
    [
        (MATLAB, "f(R, a);", "w = f(R, a)", "f R a"),
        (MATLAB, "[y w B] = f(X', 'K=;L')  % L", "[~, w, ~] = f(X', 'K=;L')", "f X"),
        (MATLAB, "[~,out,p]=f(s.R, a==1)", "[~, w, ~] = f(s.R, a==1)", "f s a"),
        (MATLAB, "p = g([1; 2]); f(p)", "p = g([1; 2]); w = f(p)", "g f p"),
        (PYTHON, "_, w = f(R=X, k='L')", "_, w = f(R=X, k='L')", "f X"),
        (PYTHON, "(w, p) = f(K % 2)", "w, _ = f(K % 2)", "f K"),
        (PYTHON, "*rest, w = f(a)", "*_, w = f(a)", "f a"),
    ],
)
def test_a_call_is_read(syntax, text, shown, names):
    call = Call.read(syntax, text, ())
    assert (str(call), call.names) == (shown, {*names.split()})
    assert Call.read(syntax, shown, ()) == call


@pytest.mark.parametrize(
    ("text", "cause"),
    [("f(<N>, a)", "blanks <N>"), ("_, _ = f(a)", "no output"), (" ;", "such as")],
)
def test_a_bad_call_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        PythonFunction(function("a"), call=text)


class Tensor:
    """Refuses to become an array while it carries a gradient, as torch's does."""

    def __init__(self, values, has_gradient=True):
        self.values, self.has_gradient = values, has_gradient

    def __array__(self, *args, **kwargs):
        raise RuntimeError("requires grad")

    def detach(self):
        return Tensor(self.values, False)

    cpu = resolve_conj = lambda self: self

    def numpy(self):
        assert not self.has_gradient
        return self.values


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    ("wrap", "options"),
    [
        (lambda a: a[:, None], {}),
        (np.asmatrix, {}),
        (Tensor, {}),
        (tuple, {}),
        (lambda a: (Tensor(a), 1), {}),
        (lambda a: [a, 1.0], {}),
        (lambda a: {"output": 1, "weights": a}, {}),
        (lambda a: SimpleNamespace(w=a), {}),
        (lambda a: (1.0, 2 * a, a), {"call": "*_, w = f(a)"}),
        (np.conj, {"conjugate_weights": True}),
        (np.conj, {"conjugate_weights": True, "opposite_sign": True}),
    ],
)
def test_these_are_all_weights(wrap, options):
    assert_allclose(weights(PythonFunction(lambda a: wrap(a), **options)), [A] * 3)


@pytest.mark.parametrize("count", [3, 4, 7])
@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("start", [0, 1])
def test_a_history_is_read_either_way_round(count, transposed, start):
    def recursive(x):
        history = np.pad(x, [(0, 0), (start, 0)])
        return history.T if transposed else history

    batch = BATCH.part(snapshots=slice(count))
    outcome = adapt(recursive).run(batch)
    assert_allclose(outcome.history, batch.x.mT)
    assert_allclose(outcome.weights, batch.x[..., -1])


def test_a_covariance_is_no_history():
    errors = adapt(lambda r: r).run(BATCH.part(snapshots=slice(4))).errors
    assert len(errors) == 3 and "no history at all" in str(errors[0])


def test_each_trial_has_its_own_seed_and_the_callers_generators_stay(monkeypatch):
    torch = SimpleNamespace(state="the caller's")
    torch.manual_seed = torch.set_rng_state = lambda state: setattr(torch, "state", state)
    torch.get_rng_state = lambda: torch.state
    monkeypatch.setitem(sys.modules, "torch", torch)

    def noisy(a):
        return [np.random.rand(), random.random(), torch.state, 1]  # noqa: NPY002

    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    together = weights(noisy)
    assert before == (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002
    assert torch.state == "the caller's"
    assert (together[2] == weights(noisy, BATCH.part(slice(2, 3)))[0]).all()
    assert (together[0, :3] != together[1, :3]).all()


def test_a_batched_class_runs_on_a_recording():
    class Batched:
        batched = True

        def weights(self, x, array, look):
            return np.linalg.solve(np.einsum("tik,tjk->tij", x, x.conj()), array.steering(look))

    x = snapshots(powers_db=(-5, 30, 30), count=400)
    expected = np.linalg.solve(x @ x.conj().T, LinearArray.uniform(12).steering(0))
    assert_allclose(clean(x, method=Batched()).weights, expected, rtol=1e-6)


def test_a_class_is_told_what_it_asks_for():
    class Counting:
        def weights(self, x, array, look, n_interferers, noise_power=7):
            return np.full(4, n_interferers * noise_power)

    assert adapt(Counting()).told == ("n_interferers",)
    assert (weights(Counting()) == 14).all()


def test_a_recording_has_no_told_inputs():
    with pytest.raises(ValueError, match="recording tells a method nothing"):
        clean(snapshots(), method=lambda a, interferers: a)
