"""MATLAB files as people write them, run by Octave."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from experiments import sweep
from ppbss import LinearArray, MatlabFunction, PlanarArray, clean
from ppbss.adapter.inputs import Batch
from ppbss.adapter.matlab import launching

pytestmark = pytest.mark.needs("octave-cli")
ARRAY = LinearArray.uniform(4)
X = np.arange(1, 4)[:, None, None] * (np.eye(4, 6) + 0j)  # X(1) numbers the trials
A = np.exp(-1j * np.pi * np.arange(4) * np.sin(np.radians(10)))
QUIET = "setdiff(1:5, [2 3]); warning('off', 'my:id'); warning('my:id', 'switched off');"


def batch_weights(method, x, array, look):
    outcome = method.run(Batch(x, array, look))
    return outcome.weights, outcome.reasons("")


@pytest.fixture
def write(tmp_path):
    folder = tmp_path / 'it\'s "my" é: folder'
    folder.mkdir()

    def write(text, name="f.m"):
        (folder / name).write_bytes(text.encode(errors="surrogateescape"))
        return folder / name

    return write


@pytest.mark.parametrize(
    "text",
    [
        "function [w, more] = f(A)\nw = A.';\nend",
        "\ufeff% caf\udce9\r\n%{\r\nx = 1\r\n%}\r\nfunction w = f(~, ... % (why)\r\n a)\r\nw = a;",
        "function w = f(a, g)\nif nargin < 2, g = 1; end\nw = g * a;",
        "function w = f(g, a, varargin)\nif isempty(g), g = 1; end\nw = g * a;",
        "function w = f(look, positions)\nw = exp(-2j * pi * positions * sind(look));",
        "function w = f(a)\nclear all; close all; clc\nw = a\ndisp(w); fclose('all'); cd ..; pause",
        "function w = f(a)\nfigure; h = plot(abs(a)); set(h, 'Color', 'r'); grid on\nw = a;",
        "function w = f(a)\nw = helper(a);",
    ],
)
def test_these_all_return_the_presumed_vector(write, text):
    write("function w = helper(a)\nw = a;", "helper.m")
    np.testing.assert_allclose(MatlabFunction(write(text)).weights(X, ARRAY, 10), [A] * 3)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("error('bad é %d', 2)", "bad é 2 (f.m, line 3)"),
        ("helper()", "deep (helper.m, line 2)"),
        ("input('go?')", "waits for input"),
        ("keyboard", "waits for input"),
        ("exit(0)", "would end the interpreter"),
        ("builtin('exit', 3)", "exited with status 3"),
        ("kill(getpid(), 9)", "crashed with signal 9"),
        ("a = {a}", "is a cell"),
        ("a = a * a'", "shape (4, 4)"),
        ("a(1) = NaN", "NaN"),
    ],
)
def test_a_fault_fails_its_own_trial(write, line, reason):
    write("function helper()\nerror('deep')", "helper.m")
    method = MatlabFunction(write(f"function w = f(X, a)\nif X(1) == 2\n{line};\nend\nw = a;"))
    weights, failures = batch_weights(method, X, ARRAY, 10)
    assert [*failures] == [1] and reason in failures[1]
    np.testing.assert_allclose(weights[[0, 2]], [A] * 2)


def test_options_keep_their_values(write):
    path = write("function w = f(s, n, on, c)\nerror('%s|%g|%s|%s', s, n / 2, class(on), c{2});")
    method = MatlabFunction(path, s='a\'); "é" %d', N=3, on=True, c=["x", "y z"])
    assert 'a\'); "é" %d|1.5|logical|y z' in batch_weights(method, X, ARRAY, 0)[1][0]


def test_a_planar_array_gives_two_columns(write):
    ring = PlanarArray.ring(4, 0.4)
    method = MatlabFunction(write("function w = f(positions)\nw = positions * [1; 1j];"))
    np.testing.assert_allclose(method.weights(X[0], ring), ring.xy @ [1, 1j])


def test_an_edit_counts_at_once(write):
    method = MatlabFunction(write("function w = f(a)\nw = helper(a);"))
    for gain in (2, 3):
        write(f"function w = helper(a)\nw = {gain} * a;", "helper.m")
        np.testing.assert_allclose(method.weights(X[0], ARRAY, 10), gain * A)


def test_another_interpreter_starts_once(write, tmp_path):
    program = tmp_path / "my octave"
    program.write_text(f'#!/bin/sh\necho >> "$0.log"\nexec {shutil.which("octave-cli")} "$@"')
    program.chmod(0o755)
    method = MatlabFunction(write("function w = f(a)\nw = a;"), interpreter=program)
    for _ in range(2):
        np.testing.assert_allclose(method.weights(X, ARRAY, 10), [A] * 3)
    assert (tmp_path / "my octave.log").read_text() == "\n"


@pytest.mark.parametrize(
    ("text", "name", "options", "cause"),
    [
        ("% function w = f(a)\nw = 1;", "f.m", {}, "is a script"),
        ("function f(a)\n", "f.m", {}, "has no output"),
        ("function w = f(a)\nw = a;", "f (1).m", {}, "rename it"),
        ("function w = f(R, r)\nw = R;", "f.m", {}, "both R and r"),
        ("function w = f(a, g, h)\nif nargin < 3, h = 1; end", "f.m", {}, "needs g,"),
        ("function w = f(a)\nw = (a;", "f.m", {}, "line 2"),
        ("function w = f(a)\nw = a;", "f.m", {"call": "f(a"}, "the call of f.m"),
        ("function w = f(a)\nw = a;", "f.m", {"call": "f(a)", "k": 1}, "no effect"),
        ("function w = f(a)\nw = a;", "f.m", {"interpreter": "false"}, "did not start"),
    ],
)
def test_what_cannot_run_is_refused(write, text, name, options, cause):
    with pytest.raises(ValueError, match=cause):
        batch_weights(MatlabFunction(write(text, name), **options), X, ARRAY, 0)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("function w = f(Rxx, a_desired)\nw = a_desired;", {}),
        ("function w = f(Rx, a0, g)\nif nargin == 2, g = 1; end\nw = g * a0;", {}),
        ("function w = f(a0)\nif nargin < 1 || isempty(a0)\n error('no'); end\nw = a0;", {}),
        ("function w = f(a, sv)\nif nargin < 2, sv = 1; end\nw = sv * a;", {}),
        ("function w = f(a)\nw = a';", {"conjugate_weights": True}),
        ("function [y w B] = f(a)\ny = 1; w = a; B = 2;", {"call": "[y w B] = f(a)"}),
        ("function w = f(n, a)\nw = a * n;", {"call": "f(L * K / 24, a)"}),
        ("function w = f(n, a)\nw = a * n;", {"call": "f(L, a)", "L": 1}),
        ("function w = f(f, a)\nw = a * f;", {"f": 1}),
        ("function s = f(a)\ns.gain = 1; s.weights = a;", {}),
        ("function w = another(a)\nw = a;", {}),
        ("clear all\nw = a;", {"call": "f; w"}),
        (
            "classdef f\n methods\n  function w = run(~, a)\n   w = a;\n  end\n end\nend",
            {"call": "b = f(); w = b.run(a)"},
        ),
        ("function w = f(a)\nplot(1); y = ylim; text(1, y(1), 'w'); v = axis; v(4);\nw = a;", {}),
        (
            "function w = f(a)\nh(1) = plot(1); h(2) = line(); h(1).LineWidth = 2; ax = gca;\n"
            "ax.XAxis.FontSize = 9; y = get(gca, 'YLim'); legend([h ax]); delete(h(1));\n"
            "w = a * y(2) * ax.XLim(2);",
            {},
        ),
        (
            f"function w = f(a)\n{QUIET}\nw = a;",
            {},
        ),
    ],
)
@pytest.mark.filterwarnings("error")
def test_these_run_as_they_are_written(write, text, options):
    method = MatlabFunction(write(text), **options)
    np.testing.assert_allclose(method.weights(X, ARRAY, 10), [A] * 3)


@pytest.mark.filterwarnings("ignore:.*arguments")
def test_the_defaults_of_an_arguments_block_count(write):
    block = "arguments\n a (:,1) double\n g (1,1) {mustBeReal} = 2\n h = g + numel(a); % six\n"
    path = write(f"function w = f(a, g, h)\n{block}end\nw = a * g * h;\nend")
    np.testing.assert_allclose(MatlabFunction(path).weights(X[0], ARRAY, 10), 12 * A)
    np.testing.assert_allclose(MatlabFunction(path, g=1).weights(X[0], ARRAY, 10), 5 * A)
    # Only MATLAB can parse name-value arguments.
    path = write(f"function w = f(a, g, h, opts)\n{block} opts.k = 1\n opts.m = 1\nend\nend")
    assert MatlabFunction(path, k=2).bound_call == "w = f(a, 2, (2 + numel(a)), 'k', k)"


def test_a_file_in_a_package_finds_its_siblings(write):
    (write("").parent / "+tools").mkdir()
    write("function w = same(a)\nw = a;", "+tools/same.m")
    method = MatlabFunction(write("function w = g(a)\nw = tools.same(a);", "+tools/g.m"))
    np.testing.assert_allclose(method.weights(X[0], ARRAY, 10), A)


def test_a_real_warning_is_shown_whatever_ran_before_or_after_it(write):
    MatlabFunction(write("function w = g(a)\nwarning('off', 'all');\nw = a;", "g.m")).weights(
        X, ARRAY
    )
    path = write(f"function w = f(a)\nwarning('too few'); {QUIET}\nw = a;")
    with pytest.warns(UserWarning) as caught:
        MatlabFunction(path).weights(X, ARRAY)
    assert [str(warning.message) for warning in caught] == ["f.m: too few"]


def test_each_trial_has_its_own_seed(write):
    method = MatlabFunction(write("function w = f()\nw = [rand(); randn(); randi(1e6); rande()];"))
    together = method.run(Batch(X, ARRAY, 0, seeds=[1, 2, 3])).weights
    assert (together[2] == method.run(Batch(X[:1], ARRAY, 0, seeds=[3])).weights).all()
    assert (together[0] != together[1]).all()


def program(path, script):
    path.write_text(f"#!/bin/sh\n{script}")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize("stream", ["", ">&2"])
def test_a_licence_error_reaches_the_user(write, tmp_path, stream):
    matlab = program(tmp_path / "matlab", f'echo "License checkout failed: $*" {stream}; exit 1')
    with pytest.raises(ValueError, match="License checkout failed: -singleCompThread -batch"):
        MatlabFunction(write("function w = f(a)\nw = a;"), interpreter=matlab).weights(X, ARRAY)


def test_a_crash_is_quoted(write):
    method = MatlabFunction(write("function w = f(a)\ndisp('no memory'); builtin('exit', 1);"))
    assert 'status 1; it printed "no memory' in batch_weights(method, X[:1], ARRAY, 0)[1][0]


def test_files_that_cannot_be_removed_do_no_harm(write, monkeypatch):
    """On Windows, a file that the interpreter still has open cannot be removed."""

    def refuse(*_):
        raise PermissionError

    method = MatlabFunction(write("function w = f(X)\nw = X(:, 1) + 1;"))
    monkeypatch.setattr(Path, "unlink", refuse)
    for x in X:
        np.testing.assert_allclose(method.weights(x, ARRAY), x[:, 0] + 1)


def test_on_windows_matlab_is_waited_for_and_ended_with_its_children(monkeypatch):
    calls = []
    monkeypatch.setattr(launching, "IS_WINDOWS", True)
    monkeypatch.setattr(launching.subprocess, "run", lambda words, **_: calls.append(words))
    assert launching.command("C:/bin/MATLAB.exe")[1:4] == ["-wait", "-singleCompThread", "-batch"]
    process = subprocess.Popen(["sleep", "60"])
    launching.stop(process)
    assert calls == [["taskkill", "/F", "/T", "/PID", str(process.pid)]]


@pytest.mark.filterwarnings("ignore::ppbss.checks.DataWarning")
def test_a_subclass_is_run_through_its_own_weights(write):
    class Undoing(MatlabFunction):
        def weights(self, x, array, look=0.0):
            return super().weights(x, array, look) / np.arange(1, array.n_sensors + 1)

    method = Undoing(write("function w = f(a)\nw = a .* (1:numel(a))';"))
    x = np.random.default_rng(0).standard_normal((4, 40, 2)) @ [1, 1j]
    np.testing.assert_allclose(
        clean(x, ARRAY, 10, method=method).output, clean(x, ARRAY, 10, method=lambda a: a).output
    )
    snr = {"name": "snr", "values": [0]}
    curves = sweep(methods={"P": method, "Q": lambda a: a}, sweep=snr, runs=2, jobs=1).curves
    by_name = curves.set_index("method")["sinr_db"]
    assert by_name["P"] == pytest.approx(by_name["Q"])
