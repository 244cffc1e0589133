"""A method's result does not depend on the methods beside it, or on how the trials are cut."""

import sys
from pathlib import Path
from types import ModuleType

import matplotlib
import numpy as np
import pytest

from experiments import load, sweep

pytestmark = pytest.mark.usefixtures("no_pictures")
octave = pytest.mark.needs("octave-cli")
SWEEP = ["sweep", "methods=[das]", "sweep.values=[20]", "runs=4", "jobs=1", "out=a"]
SOLVE = "np.linalg.solve(R + {} * np.eye(len(a)), a)"


def python(loading, before="", inside="pass", arguments=""):
    body = f"    {inside}\n    return {SOLVE.format(loading)}\n"
    return f"import numpy as np\n{before}\ndef bf(R, a{arguments}):\n{body}"


def matlab(loading, before=""):
    return f"function w = bf(R, a)\n{before}\nw = (R + {loading} * eye(size(R))) \\ a;\nend\n"


def write(files, folder="."):
    for name, text in files.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(text)


def scores(ppbss, *words):
    write({"known.py": python("g", arguments=", g")})
    known = ["--method=ten=known.py:bf", "+method.ten.g=10"]
    status, _, errors = ppbss(*SWEEP, *known, *words)
    assert status == 0 and "warning" not in errors, errors
    trials = load("a").trials
    return {
        name: rows["sinr_db"].tolist() for name, rows in trials.groupby("method", observed=True)
    }


ADD_LIB = "import os, sys\nsys.path.append(os.path.join(os.path.dirname(__file__), 'lib'))"
LEVEL = "function g = level()\ng = @;\nend"
ADDPATH = "if ~exist('level', 'file'), addpath([fileparts(mfilename('fullpath')) '/lib']); end"


@pytest.mark.parametrize(
    ("source", "files"),
    [
        ("bf.py:bf", {"bf.py": python("utils.G", "import utils"), "utils.py": "G = @"}),
        ("bf.py:bf", {"bf.py": python("G", inside="from utils import G"), "utils.py": "G = @"}),
        ("bf.py:bf", {"bf.py": python("G", ADD_LIB, "from u import G"), "lib/u.py": "G = @"}),
        ("bf.py:bf", {"bf.py": python("G", "from lib.u import G"), "lib/u.py": "G = @"}),
        (
            "baselines/bf.py:bf",
            {
                "baselines/bf.py": python("G", "from .u import G"),
                "baselines/u.py": "G = @",
                "baselines/__init__.py": "import a_library_that_is_not_installed",
            },
        ),
        (
            "p/q/bf.py:bf",
            {
                "p/q/bf.py": python("G * H", "from .. import G\nfrom p.u import H"),
                "p/__init__.py": "G = @",
                "p/u.py": "H = 1",
            },
        ),
        pytest.param("bf.m", {"bf.m": matlab("level()"), "level.m": LEVEL}, marks=octave),
        pytest.param(
            "bf.m", {"bf.m": matlab("level()", ADDPATH), "lib/level.m": LEVEL}, marks=octave
        ),
    ],
)
def test_a_copied_folder_uses_its_own_helpers(ppbss, monkeypatch, source, files):
    theirs = ModuleType("utils")
    theirs.G, theirs.__file__ = 5000, str(Path("elsewhere/utils.py").absolute())
    monkeypatch.setitem(sys.modules, "utils", theirs)
    for folder, loading in (("old", "0.001"), ("new", "10")):
        write({name: text.replace("@", loading) for name, text in files.items()}, folder)
    path = [*sys.path]
    found = scores(ppbss, f"--method=old=old/{source}", f"--method=new=new/{source}")
    assert found["new"] == pytest.approx(found["ten"], abs=1e-4)
    assert found["old"] != pytest.approx(found["ten"], abs=1)
    assert sys.path == path and sys.modules["utils"] is theirs


COUNTING = f"""
import numpy as np
class bf:
    g = 5
    def weights(self, x, array, look):
        self.g *= 2
        R, a = x @ x.conj().T / x.shape[1], array.steering(look)
        return {SOLVE.format("self.g")}
"""


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("bf.py:bf", python("g[0]", inside="g[0] *= 2", arguments=", g"), ["+method.P.g=[5]"]),
        ("bf.py:bf", python("g[0]", inside="g[0] *= 2", arguments=", g=[5]"), []),
        ("bf.py:bf", python("G", "G = 5", "global G; G *= 2"), []),
        ("bf.py:bf", python("10", "FIRST = {}", "a = FIRST.setdefault('a', a)"), []),
        ("bf.py:bf", COUNTING, []),
        pytest.param(
            "bf.m",
            matlab("g", "persistent g\nif isempty(g), g = 5; end\ng *= 2;"),
            [],
            marks=octave,
        ),
    ],
)
def test_no_trial_inherits_state_from_another(ppbss, name, text, options):
    write({name.partition(":")[0]: text})
    found = scores(ppbss, f"--method=P={name}", *options)
    assert found["P"] == pytest.approx(found["ten"], abs=1e-4)


BATCHED = """
import numpy as np
class bf:
    batched = True
    def weights(self, x, array, look):
        return array.steering(look + np.random.rand(len(x)))
"""


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("bf.py:bf", python("100 * np.random.rand()")),
        ("bf.py:bf", BATCHED),
        pytest.param("bf.m", matlab("100 * rand()"), marks=octave),
    ],
)
def test_a_random_method_gives_one_result_for_one_seed(ppbss, monkeypatch, name, text):
    write({name.partition(":")[0]: text})
    whole = scores(ppbss, f"--method=P={name}")["P"]
    monkeypatch.setattr("experiments.engine.runner.batch_size", lambda *_: 3)
    assert scores(ppbss, f"--method=Q={name}", f"--method=P={name}")["P"] == whole


def test_a_generator_that_no_seed_reaches_gets_a_warning(ppbss):
    write({"bf.py": python(10, inside="a = a + np.random.default_rng().random(len(a))")})
    assert "cannot be repeated" in ppbss(*SWEEP, "--method=bf.py:bf")[2]


def test_told_inputs_follow_the_sweep():
    def nulls(a, array, interferers, n_interferers, noise_power, sector_deg):
        assert (n_interferers, noise_power, sector_deg) == (2, 1, 4)
        vectors = array.steering(interferers).T
        return a - vectors @ np.linalg.lstsq(vectors, a)[0]

    settings = {"sweep": {"name": "separation", "values": [12, 20]}, "runs": 2, "jobs": 1}
    curves = sweep(methods=[nulls], scenario="none", **settings).curves
    table = curves.pivot(index="x", columns="method", values="sinr_db")
    assert (table["optimal"] - table["nulls"]).between(0, 0.01).all()


@pytest.mark.parametrize(
    ("key", "values"), [("look", "[0,10,20]"), ("spacing", "[0.3,0.5]"), ("sensors", "[8,12]")]
)
def test_what_a_file_keeps_from_one_point_does_not_reach_another(ppbss, key, values):
    keeping = "a = FIRST.setdefault(('a', look * ({})), a)".format(key != "look")
    write({"bf.py": python("10", "FIRST = {}", keeping, ", look")})
    found = scores(ppbss, "--method=bf.py:bf", f"sweep.key=scene.{key}", f"sweep.values={values}")
    assert found["bf"] == pytest.approx(found["ten"], abs=1e-4)


def test_the_checks_look_is_not_the_one_that_a_programs_function_keeps():
    first = {}

    def keeping(R, a):
        return np.linalg.solve(R + 10 * np.eye(len(a)), first.setdefault("a", a))

    sweep(methods=[keeping], sweep={"name": "snr", "values": [0]}, runs=2, jobs=1)
    np.testing.assert_allclose(first["a"], 1)


def test_a_files_folder_and_error_handling_stay_its_own(ppbss):
    settings = "import os\nos.chdir('lab')\nnp.seterr(all='raise')"
    own = "assert np.geterr()['under'] == 'raise'"
    write({"bf.py": python("np.loadtxt('g.txt')", settings, own), "g.txt": "10"}, "lab")
    write({"tiny.py": python("(10 + np.exp(-1000.0))")})
    before = Path.cwd(), np.geterr()
    found = scores(ppbss, "--method=lab/bf.py:bf", "--method=tiny=tiny.py:bf")
    assert found["bf"] == found["tiny"] == found["ten"]
    assert (Path.cwd(), np.geterr()) == before


@pytest.mark.parametrize("action", ["ignore", "error"])
def test_a_files_warning_filters_leave_our_warnings_alone(ppbss, action):
    text = python(10, f"import warnings\nwarnings.simplefilter('{action}')")
    write({"bf.py": text.rstrip() + ".conj()"})
    status, _, errors = ppbss(*SWEEP, "--method=bf.py:bf")
    assert status == 0 and "conjugate_weights=true" in errors


def test_a_files_plot_style_stays_its_own(ppbss):
    write({"bf.py": python(10, "import matplotlib.style as s\ns.use('dark_background')")})
    found = scores(ppbss, "--method=bf.py:bf")
    assert found["bf"] == found["ten"] and matplotlib.rcParams["axes.facecolor"] == "white"


@pytest.mark.parametrize(
    "returned", ["namedtuple('Out', 'smi w')(np.linalg.solve(R, a), w)", "(a,) * 99 + (w,)"]
)
def test_a_named_tuple_gives_its_w_and_a_long_tuple_is_a_history(ppbss, returned):
    text = python(10, "from collections import namedtuple").replace("return", "w =")
    write({"bf.py": f"{text}    return {returned}"})
    found = scores(ppbss, "--method=bf.py:bf")
    assert found["bf"] == found["ten"]


@octave
def test_a_plots_tools_do_nothing(ppbss):
    write({"bf.m": matlab(10, "figure; meshc(R); zoom on; rotate3d on; set(1, 'Color', 'w');")})
    found = scores(ppbss, "--method=bf.m")
    assert found["bf"] == pytest.approx(found["ten"])


def test_the_check_leaves_no_odd_input_in_a_function_that_it_cannot_reload():
    last = [0]

    def warm(R, a):
        last[0] = 0.9 * last[0] + np.linalg.solve(R, a)
        return last[0]

    with pytest.warns(UserWarning, match="different weights for the same trial"):
        result = sweep(methods=[warm], sweep={"values": [20]}, runs=2, jobs=1)
    assert not result.curves["failed"].any()
