"""MATLAB files as people write them, run by Octave."""

import shutil

import numpy as np
import pytest

from ppbss import LinearArray, MatlabFunction, PlanarArray
from ppbss.adapter.inputs import Batch

pytestmark = pytest.mark.needs("octave-cli")
ARRAY = LinearArray.uniform(4)
X = np.arange(1, 4)[:, None, None] * (np.eye(4, 6) + 0j)  # X(1) numbers the trials
A = np.exp(-1j * np.pi * np.arange(4) * np.sin(np.radians(10)))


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
