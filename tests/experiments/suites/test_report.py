"""A report's numbers against independent ones, its refusals, and its LaTeX compiled for real."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import COMPOSER, DATA, ROOT

from experiments import load, report, simulate
from experiments.config.catalogue import method_names
from experiments.study.grid import Study
from experiments.suites.report import sentences
from experiments.suites.report.plan import OWN_KEYS, plan_report
from experiments.views import pgfplots
from experiments.views.style import GUESTS, method_styles
from ppbss.adapter.faults import CannotRun

ODD = r"[5%] #1, $x~y^z \é--α{<"
SMALL = {"scenarios": ["look"], "sweeps": ["snr"], "vary": {"snr": [0, 20]}, "runs": 6, "jobs": 1}


def mvdr(r, a):
    return np.linalg.solve(r, a)


def broken(r):
    raise RuntimeError("no weights")


def run(command, folder):
    done = subprocess.run(command, shell=True, cwd=folder, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done.stdout


def planned(*overrides, **vary):
    return plan_report(Study.read(COMPOSER, overrides, OWN_KEYS), vary)


@pytest.fixture
def undrawn(monkeypatch):
    monkeypatch.setattr("experiments.suites.report.writing._draw", lambda *args: [])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    methods = {"das": "das", "meps": "meps", ODD: broken, "A_b&c": mvdr}
    out = tmp_path_factory.mktemp("paper") / "my report"
    with pytest.warns(UserWarning, match="fails on every trial"):
        return report(methods=methods, average="db", out=out, plot={"inset": True}, **SMALL)


def test_the_tables_hold_paired_t_intervals(folder):
    trials = simulate(scenario="look", runs=6)
    a = trials.array.steering(0)
    mine = trials.sinr_db([mvdr(x @ x.conj().T, a) for x in trials.x])
    losses = pd.read_csv(folder / "table_loss.csv").set_index("method")
    gains = pd.read_csv(folder / "table_difference.csv").set_index(["method", "other"])
    for row, first, second in (
        (losses.loc["A_b&c"], trials.optimal_db(), mine),
        (gains.loc["A_b&c", "das"], mine, trials.sinr_db(a)),
    ):
        expected = [np.mean(first - second), *stats.ttest_rel(first, second).confidence_interval()]
        np.testing.assert_allclose(row.iloc[1:4].to_numpy(float), expected, atol=1e-4)
    assert losses.loc[ODD, "failed"] == 6 and "failed" in (folder / "table_loss.tex").read_text()
    assert len(load(folder / "results" / "look_snr").trials) == 2 * 5 * 6


def test_the_beampattern_of_delay_and_sum_is_the_dirichlet_kernel(folder):
    patterns = pd.read_csv(folder / "beampattern.csv")
    das = patterns[patterns["method"] == "das"]
    u = np.sin(np.radians(das["angle_deg"])) / 2
    kernel = (np.sinc(12 * u) / np.sinc(u)) ** 2
    np.testing.assert_allclose(10 ** (das["gain_db"] / 10), kernel, atol=1e-6)
    assert patterns.loc[patterns["method"] == "A_b&c", "gain_db"].max() == 0


@pytest.mark.needs("pdflatex", "bibtex", "pdffonts", "pdftotext")
def test_the_latex_compiles_from_another_folder_and_fits(folder):
    pictures = "".join(
        rf"\begin{{figure}}\input{{my report/{name}}}\end{{figure}}"
        for name in ("look_snr", "beampattern")
    )
    # In T1 the PDF's text has each sign as a character, and so can be compared.
    (folder.parent / "paper.tex").write_text(
        r"\documentclass{IEEEtran}\usepackage[T1]{fontenc}\usepackage{graphicx,pgfplots}"
        rf"\begin{{document}}\input{{my report/section}}{pictures}\end{{document}}"
    )
    log = run("pdflatex -halt-on-error paper", folder.parent)
    assert "Overfull" not in log
    assert "Type 3" not in run("pdffonts paper.pdf", folder.parent)
    text = run("pdftotext -raw paper.pdf -", folder.parent)
    assert f"{ODD} and A_b&c.".replace(" ", "") in "".join(text.split())
    # The curve after one that always failed keeps its own entry in a pgfplots legend.
    assert "".join(text.split()).count("(12failed)A_b&c") == 2  # and in the PDF's
    assert "ppbss:meps" in (folder / "references.bib").read_text()


@pytest.mark.needs("octave-cli", "pdflatex", "bibtex")
def test_the_guide_runs(ppbss, tmp_path):
    page = (ROOT / "docs/guide.md").read_text("utf-8")
    assert Path(shutil.copy(ROOT / "examples/loaded_mvdr.m", tmp_path)).read_text() in page
    cheap = ["runs=3", "jobs=1", "scenarios=[look]"]
    walkthrough = page.partition("\n## Your function as a method\n")[0]
    for block in re.findall(r"^```console\n(.*?)^```", walkthrough, re.M | re.S):
        program, *words = shlex.split(block.replace("\\\n", ""))
        if program != "ppbss":
            run(block, tmp_path)
            continue
        if words[0] == "report":
            words += [*cheap, "sweeps=[]", *(["--vary", "snr=0,20"] * ("--vary" not in words))]
        status, _, errors = ppbss(*words)
        assert status == 0 and "failed on" not in errors and "warning" not in errors, errors
    log = (tmp_path / "report/preview.log").read_text(errors="replace")
    assert "Overfull" not in log and "undefined" not in log
    assert "Proposed,gamma,100,set" in (tmp_path / "classic/table_options.csv").read_text()
    assert (tmp_path / "restyled/look_snr.pdf").exists()

    # The reference's MATLAB lines, on saved trials, give the SINR that we would.
    script = re.search(r"```matlab\n(.*?)```", (ROOT / "docs/report.md").read_text("utf-8"), re.S)
    (tmp_path / "score.m").write_text(script[1])
    assert ppbss("simulate", "scenario=gain_phase", "scene.snr_db=10", "out=trials.mat")[0] == 0
    trials = simulate(scenario="gain_phase", scene={"snr_db": 10})
    r = trials.x @ trials.x.conj().mT
    loaded = r + 10 * np.linalg.eigvalsh(r)[:, :1, None] * np.eye(12)
    sinr = 10 ** (trials.sinr_db(mvdr(loaded, trials.array.steering(0))) / 10)
    printed = float(run("octave-cli --norc score.m", tmp_path))
    assert printed == pytest.approx(10 * np.log10(sinr.mean()), abs=1e-3)


def test_the_default_figures_stop_at_endfire_and_an_error_reaches_its_own_scenarios():
    changed = "scenario.errors.positions.max_shift=0.2"
    plan = planned("methods=[das]", "scene.look=70", changed, snr=[0], snapshots=[20], inr=[0])
    assert len(plan.figures) == 11 and plan.figures["separation"].points[-1].x == 20
    text = sentences.scenarios(plan.tabulated)
    assert text.count(r"$\pm0.2$ wavelengths") == 1 and "$K=50$" in text


def test_everything_built_in_has_its_sentence_and_its_mark():
    scenarios = ",".join(COMPOSER.options("scenario"))
    plan = planned("methods=[das]", f"scenario=[{scenarios}]", "sweeps=[]")
    assert "is applied" not in sentences.scenarios(plan.tabulated)
    markers = {style["marker"] for style in method_styles(["optimal", *method_names()]).values()}
    markers |= {marker for _, marker in GUESTS}
    assert len({pgfplots.MARKS[marker] for marker in markers}) == len(markers)


def test_the_section_says_which_methods_are_unchecked_or_our_own_variant():
    names = ["est", "sub", "sv", "ppbss_refined"]
    plan = planned(f"methods=[{','.join(names)}]", "sweeps=[]")
    labels = {name: style["label"] for name, style in method_styles(names).items()}
    text = sentences.methods(plan, labels)
    assert re.search(r"CMC-EST is unchecked: [^.]*\. The same holds for CMC-SUB\.", text)
    assert "Refined PPBSS is the suite's own variant" in text
    for name in ("est", "ppbss_refined"):
        plan.config["method"][name]["_target_"] = "mine.py:Namesake"
    text = sentences.methods(plan, labels)
    assert re.findall(r"(\S+) is unchecked", text) == ["CMC-SUB"] and "variant" not in text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("sweep.values=[0]", "--vary snr=0,10"),
        ("runs=1", "confidence interval"),
        ("sweeps=[snrr]", "snrr"),
        ("--vary gamma", "KEY=A,B,C"),
        ("--vary method.smi.gama=1,2", "gama"),
        ("--label smii=x", "smii"),
        ("--rival smii", "smii"),
        ("--cite smii=x", "smii"),
        ("--cite smi", "NAME=KEY"),
        ("--cite smi=a}b", "key of your .bib file"),
        ("--log-x", "above 0"),
        ("--ylim 3 1", "the lower first"),
        ("out=.", "references.bib that is not a report's"),
    ],
)
def test_mistakes_are_refused_before_any_work(ppbss, monkeypatch, words, message):
    monkeypatch.setattr("experiments.suites.report.writing.measure", None)
    Path("references.bib").write_text("mine")
    small = ["methods=[smi]", "scenarios=[look]", "sweeps=[]"]
    status, _, errors = ppbss("report", *small, *words.split())
    assert status == 2 and message in errors


def test_a_second_report_resumes_and_replaces_the_first(ppbss, undrawn):
    words = [
        "report",
        "methods=[smi]",
        "scene=ring",
        "scenarios=[none]",
        "runs=2",
        "jobs=1",
        "out=r",
    ]
    assert ppbss(*words, "sweeps=[inr]")[0] == 0 and Path("r/none_inr.csv").exists()
    Path("r/notes.txt").write_text("mine")
    status, _, errors = ppbss(*words, "sweeps=[]")
    assert status == 0 and "4 of 4 results are in the cache" in errors
    assert Path("r/notes.txt").exists() and not [*Path("r").rglob("none_inr.*")]
    assert "uniform circular array of $L=8$" in Path("r/section.tex").read_text()


def test_a_report_of_version_0_2_is_drawn_again_and_replaced(ppbss, undrawn):
    shutil.copytree(DATA / "report_0_2", "r")
    assert ppbss("plot", "r")[0] == 0 and Path("r/results/none_inr/none_inr.png").exists()
    small = ["methods=[das]", "scenarios=[none]", "sweeps=[]", "runs=2", "jobs=1"]
    assert ppbss("report", *small, "out=r")[0] == 0
    assert (
        not [*Path("r").rglob("none_inr.*")] and "smi" not in Path("r/table_loss.csv").read_text()
    )


def test_two_jobs_draw_the_same_pictures(tmp_path):
    small = {"methods": ["das"], "scenarios": ["none"], "sweeps": ["inr"], "runs": 2}
    cache = {"cache": "all", "cache_dir": tmp_path / "cache"}
    one, two = (report(out=tmp_path / str(jobs), jobs=jobs, **small, **cache) for jobs in (1, 2))
    for name in ("none_inr.png", "none_inr.pdf", "beampattern.png"):
        assert (one / name).read_bytes() == (two / name).read_bytes()


def test_a_report_on_one_method_that_always_fails_is_refused(tmp_path):
    with pytest.raises(CannotRun, match="no weights"):
        report(methods=["das", broken], out=tmp_path, **SMALL)


def test_a_picture_that_fails_loses_no_numbers(tmp_path, monkeypatch):
    monkeypatch.setattr("experiments.suites.report.writing.save", None)
    with pytest.raises(ValueError, match="without the picture of beampattern"):
        report(methods=["das"], out=tmp_path, scenarios=["none"], sweeps=[], runs=2, jobs=1)
    assert len(pd.read_csv(tmp_path / "table_loss.csv")) == 1


def test_cfg_and_vary_reach_the_scenarios_that_were_chosen(ppbss):
    assert "name: geometry" in ppbss("report", "scenarios=[geometry]", "--cfg")[1]
    plan = planned("methods=[das]", "sweeps=[]", **{"scenario.errors.positions.max_shift": [0, 1]})
    assert [sweep.scenario for sweep in plan.figures.values()] == ["geometry"]
