"""A report states what was run: each method's options, what it was told, and whose it is."""

import subprocess
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from support import COMPOSER, ROOT

from baselines import URGLQ
from experiments import load, report
from experiments.api.keywords import Keywords
from experiments.study.grid import Study
from experiments.suites.report import references, sentences
from experiments.suites.report.defaults import UNREAD, unset_arguments
from experiments.suites.report.options import method_options
from experiments.suites.report.plan import OWN_KEYS, plan_report
from experiments.suites.report.told import told
from ppbss import MatlabFunction
from ppbss.adapter.function import PythonFunction

SMALL = {"scenarios": ["none"], "sweeps": [], "runs": 2, "jobs": 1}
FLAGS = ["scenarios=[none]", "sweeps=[]", "runs=2", "jobs=1"]
DIRECTIONS = "the nominal directions of the interferers"


@pytest.fixture(autouse=True)
def undrawn(monkeypatch):
    monkeypatch.setattr("experiments.suites.report.writing._draw", lambda *args: [])


def loaded(r, a, gamma=10, *, th=None):
    return np.linalg.solve(r + gamma * np.eye(len(a)), a)


def informed(r, a, n_interferers, interferers, noise_power):
    return a


class Steered:
    def __init__(self, taper=0.5, window=None, order=2):
        self.taper, self.window, self.order = taper, window, order

    def weights(self, x, array, look, gain=1):
        return array.steering(look)


def planned(**settings):
    settings = {"scenarios": ["look"], "sweeps": [], **settings}
    return plan_report(Keywords(settings).study(OWN_KEYS), {})


def what_is_told(**settings):
    plan = planned(**settings)
    return told(plan, {name: name for name in plan.config["methods"]}, method_options(plan))


def options_of(name, **settings):
    options = method_options(planned(**settings))[name]
    return {key: f"{option.text} {option.origin}" for key, option in options.items()}


def test_the_table_has_every_option_as_default_set_or_tuned(tmp_path):
    with pytest.warns(UserWarning, match="end of its list|conjugate"):
        report(
            methods={"urglq": "urglq", "P": loaded},
            method={"urglq": {"nodes": 3, "span_deg": 2}, "P": {"conjugate_weights": True}},
            tune={"method.P.gamma": [1, 1000]},
            solver="dual",
            out=tmp_path,
            **SMALL,
        )
    tuning = pd.read_csv(tmp_path / "tuning.csv")
    best = tuning.loc[tuning["loss_db"].idxmin(), "setting"].removeprefix("gamma=")
    assert (tmp_path / "table_options.csv").read_text().splitlines()[1:] == [
        'urglq,directions,"[30, 50]",default',
        "urglq,solver,dual,set",
        "urglq,span_deg,2,set",
        "urglq,nodes,3,set",
        "urglq,sector_deg,4,default",
        f"P,gamma,{best},tuned",
        "P,th,none,default",
        'P,call,"w = loaded(r=R, a, gamma)",default',
        "P,opposite_sign,false,default",
        "P,conjugate_weights,true,set",
    ]
    text = (tmp_path / "section.tex").read_text()
    assert f"on {tuning['runs'][0]} separate runs" in text and "tried was 2 for P." in text


def test_values_that_an_object_or_a_partial_function_holds_are_set():
    own = options_of("P", methods={"P": Steered(taper=0.7, window=np.ones(20))})
    assert [own[key] for key in ("taper", "order", "gain")] == ["0.7 set", "2 default", "1 default"]
    assert own["window"] in ("(array of 20) set", "(list of 20) set")
    own = options_of("P", methods={"P": URGLQ(nodes=5)})
    assert (own["nodes"], own["span_deg"]) == ("5 set", "8 default")
    own = options_of("P", methods={"P": partial(loaded, gamma=3)})
    assert (own["gamma"], own["th"]) == ("3 set", "none default")


def test_an_option_that_differs_between_scenarios_has_each_value():
    linked = {"methods": {"P": loaded}, "method": {"P": {"gamma": "${scene.snapshots}"}}}
    own = options_of("P", scenarios=["look", "geometry"], **linked)
    assert own["gamma"] == "100 in look; 50 in geometry set"


@pytest.mark.parametrize(
    ("options", "unset"),
    [
        ({}, {"gamma": 10, "th": None}),
        ({"GAMMA": 1}, {"th": None}),
        ({"call": "loaded(R, a, 5)"}, {"th": None}),
        ({"call": "w = np.conj(loaded(R, a, th=[1, 2]))"}, {"gamma": 10}),
        ({"call": "loaded(*[R, a, 5])"}, {}),
    ],
)
def test_a_python_default_is_listed_only_if_the_call_leaves_it(options, unset):
    assert unset_arguments(PythonFunction(loaded, **options)) == unset


@pytest.mark.needs("octave-cli")
@pytest.mark.parametrize(
    ("body", "options", "value"),
    [
        ("if nargin < 3, g = 10; end", {}, "10"),
        ("if nargin < 3, g = 10; end", {"g": 1}, None),
        ("if nargin < 3, g = 10; end", {"call": "f(R, a, 2)"}, None),
        ("if (nargin == 2)\n  g = max(1, 2); % why\nend\ng = 2 * g;", {}, "max(1, 2)"),
        ("if ~exist('g', 'var') || isempty(g), g = [30, 50]; end", {}, "[30, 50]"),
        ("if isempty(g)\n g = a(end);\nend", {}, "a(end)"),
        ("if nargin < 3 g = 4; end", {}, "4"),
        ("if nargin < 2, g = 1; elseif nargin < 3, g = 2; end", {}, "2"),
        ("if nargin < 3\n if a(1) > 0, g = 1; else, g = 2; end\nend", {}, UNREAD),
        ("if nargin < 3\n g = 1;\n if a(1) > 0, g = 2; end\nend", {}, UNREAD),
        ("if nargin > 2, g = 1; else, g = 2; end", {}, UNREAD),
        ("arguments\n R\n a\n g (1,1) double = 0.5\nend", {}, "0.5"),
        ("arguments\n R\n a\n g = 0.5\nend", {"g": 1}, None),
        ("arguments\n R\n a\n g.g = 7\nend", {}, "7"),
    ],
)
def test_a_matlab_default_is_read_or_said_to_be_unread(tmp_path, body, options, value):
    (tmp_path / "f.m").write_text(f"function w = f(R, a, g)\n{body}\nw = a;\nend\n")
    assert unset_arguments(MatlabFunction(tmp_path / "f.m", **options)).get("g") == value


def test_told_inputs_are_stated_whether_by_name_or_in_a_call():
    call = {"C": {"call": "loaded(R, a, noise_power)"}}
    methods = {"est": "est", "urglq": "urglq", "smi": "smi", "N": informed, "C": loaded}
    assert what_is_told(methods=methods, method=call) == [
        "est and N are given the number of interferers.",
        f"urglq and N are given {DIRECTIONS}.",
        "N and C are given the nominal noise power.",
    ]
    assert what_is_told(methods=["lms", "rls"]) == [
        "lms is given the waveform of the desired signal."
    ]
    assert what_is_told(methods=["est"], method={"est": {"n_interferers": None}}) == []


@pytest.mark.parametrize(
    ("value", "said"),
    [
        ("${scene.interferers}", f"P is given {DIRECTIONS}."),
        ("${method.urglq.directions}", f"P is given {DIRECTIONS}."),
        ("${count:${scene.interferers}}", "P is given the number of interferers."),
        ("${...scene.snr_db}", "P is given the SNR."),
        ("${scene.inr_db}", "P is given the INR."),
        ("${scenario.name}", "P is given the name of the scenario."),
        ("${scenario.errors.signal_direction.max_deg}", "P is given a parameter of the errors."),
        (["${scene.interferers[1]}"], rf"\texttt{{th}} is computed from {DIRECTIONS}."),
        ([50, 30], rf"P is given {DIRECTIONS}, fixed at $50^\circ$ and $30^\circ$."),
        ("${scene.snapshots}", None),
        ([-10, 70], None),
    ],
)
def test_an_option_that_holds_the_truth_is_stated(value, said):
    found = what_is_told(methods={"P": loaded}, method={"P": {"th": value}})
    assert found == [] if said is None else len(found) == 1 and found[0].endswith(said)


def test_typed_values_that_differ_from_the_scene_are_not_called_nominal():
    typed = {"urglq": {"directions": [-10, 70]}, "est": {"n_interferers": 3}}
    assert what_is_told(methods=["urglq", "est"], method=typed) == [
        r"urglq assumes that interference arrives from $-10^\circ$ and $70^\circ$, whereas it is "
        r"simulated at $30^\circ$ and $50^\circ$.",
        "est assumes that the number of interferers is $3$, whereas the scene has $2$.",
    ]
    call = {"P": {"call": "loaded(R, a, th=[30, 50])"}}
    assert "fixed at" in what_is_told(methods={"P": loaded}, method=call)[0]
    for power, said in ((1, "is given the nominal noise power"), (2, "assumes a noise power of")):
        found = what_is_told(methods={"P": informed}, method={"P": {"noise_power": power}})
        assert [said in text for text in found if "noise" in text] == [True]


def test_a_rival_is_cited_and_is_neither_bold_nor_the_subject(ppbss):
    Path("m.py").write_text("def f(R, a):\n    return a\n")
    words = ["--method", "Mine=m.py:f", "--rival", "Theirs=m.py:f", "--call", "Theirs=f(R, 2*a)"]
    words += ["--cite", "Theirs=li_2020", "--cite", "meps=own", "--vary", "snr=0,9", "--no-bands"]
    assert ppbss("report", *words, "methods=[meps]", *FLAGS, "out=command")[0] == 0
    report(
        methods={"meps": "meps", "Mine": "m.py:f"},
        rivals={"Theirs": "m.py:f"},
        method={"Theirs": {"call": "f(R, 2*a)"}},
        cite={"Theirs": "li_2020", "meps": "own"},
        vary={"snr": [0, 9]},
        plot={"bands": False},
        out="python",
        **SMALL,
    )
    for name in ("section.tex", "table_options.csv", "table_difference.csv", "references.bib"):
        assert Path("command", name).read_text() == Path("python", name).read_text()
    text = Path("command/section.tex").read_text()
    assert r"CMC-MEPS~\cite{own}, Mine and Theirs~\cite{li_2020}." in text and "bands" not in text
    assert "For CMC-MEPS we use that software's code" in text
    assert "ppbss:meps" not in Path("command/references.bib").read_text()
    gains = pd.read_csv("command/table_difference.csv")
    assert [*gains["method"]] == ["Mine", "Mine"] and [*gains["other"]] == ["meps", "Theirs"]
    lines = load("command/results/none_snr").plot().axes[0].lines
    widths = {line.get_label(): line.get_linewidth() for line in lines}
    assert widths["Mine"] > widths["Theirs"] == widths["CMC-MEPS"]


def test_with_only_a_rival_the_subject_is_a_built_in_method(tmp_path):
    report(methods=["das"], rivals=[loaded], out=tmp_path, **SMALL)
    assert pd.read_csv(tmp_path / "table_difference.csv")["method"].tolist() == ["das"]
    with pytest.raises(ValueError, match="two methods are called loaded"):
        report(methods=[loaded], rivals=[loaded], **SMALL)


@pytest.mark.needs("octave-cli")
def test_a_job_folder_has_the_section_of_the_direct_route(ppbss):
    Path("bf.m").write_text("function w = bf(R, a, noise_power)\nw = (R + noise_power) \\ a;\n")
    job = ["report", "--method", "P=job/", "+method.P.told=[noise_power]", "out=by_job"]
    common = ["methods=[smi]", *FLAGS]
    assert ppbss("report", "--method", "P=bf.m", "out=direct", *common)[0] == 0
    assert ppbss(*job, *common)[0] == 3
    script = "addpath(pwd); cd job; run_job(@(t) bf(t.R, t.a, t.noise_power))"
    subprocess.run(["octave-cli", "--norc", "--eval", script], check=True, capture_output=True)
    assert ppbss(*job, *common)[0] == 0
    for name in ("section.tex", "table_loss.tex", "table_difference.tex"):
        assert Path("direct", name).read_text() == Path("by_job", name).read_text()
    assert "P is given the nominal noise power." in Path("by_job/section.tex").read_text()
    direct, by_job = (pd.read_csv(f"{out}/table_options.csv") for out in ("direct", "by_job"))
    assert direct.query("option != 'call'").equals(by_job.query("option != 'call'"))
    for out in ("direct", "by_job"):
        times = pd.read_csv(f"{out}/table_time.csv")
        assert [*times["language"]] == ["Python", "MATLAB"]
        assert [name.split()[0] for name in times["interpreter"]] == ["CPython", "Octave"]
        assert "MATLAB & Octave" in Path(out, "table_time.tex").read_text()


def test_the_software_is_cited_as_the_citation_file_names_it():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert f"author = {{{{{citation['authors'][0]['name']}}}}}" in references.bibliography([])
    text = sentences.methods(planned(methods=["das"]), {"das": "das"})
    assert r"\cite{ppbss:software}" in text and "@misc{ppbss:software," in references.bibliography(
        []
    )


def test_the_scene_and_the_scenarios_read_as_prose():
    overrides = ["methods=[das]", "scenarios=[moving,random_sv,coupling]", "scene.sir_db=-20"]
    plan = plan_report(Study.read(COMPOSER, [*overrides, "sweeps=[]"], OWN_KEYS), {})
    text = sentences.scenarios(plan.tabulated)
    assert "their last positions" in text and "[" not in text
    assert r"between $0$ and $\sqrt{0.3}$" in text and "$0.3$ and $0.1$" in text
    text = sentences.scene(plan.tabulated[0].points[0].world.scene)
    assert "(SIR) of $-20$~dB" in text and "INR" not in text
    world = planned(methods=["das"], scene={"window": 30}).tabulated[0].points[0].world
    assert "last $30$ snapshots" in sentences.scene(world.scene) and "snapshots." not in text
    config = planned(methods=["das"], scene={"inr_db": [-5, 30]}).config
    assert sentences.setting(config) == "$L=12$, $K=100$, INR~=~$-$5 and 30~dB"


def test_a_built_in_under_another_name_keeps_its_citation_and_its_caveats(tmp_path):
    methods = {"E": "est", "Paper": "ppbss", "Printed": "ppbss_literal"}
    with pytest.warns(UserWarning, match="default settings of E, Paper, Printed"):
        report(methods=methods, scene="classic", out=tmp_path, **SMALL)
    text = (tmp_path / "section.tex").read_text()
    assert r"E~\cite{ppbss:est}" in text and "E is unchecked" in text
    assert "algorithm, Paper scales" in text and "algorithm, Printed" not in text
    assert "{ppbss:est," in (tmp_path / "references.bib").read_text()
    assert set(pd.read_csv(tmp_path / "table_options.csv")["source"]) == {"default"}


def test_a_rival_that_always_fails_stops_the_report(ppbss):
    Path("m.py").write_text("def good(a): return a\ndef bad(a): return 1 / 0")
    words = ["--method=A=m.py:good", "--method=B=m.py:good", "--rival=m.py:bad", *FLAGS]
    status, _, errors = ppbss("report", *words)
    assert status == 2 and "bad fails on every trial" in errors
