"""What a user can adjust in a figure, and saving it."""

import copy
import re
from pathlib import Path

import matplotlib as mpl
import pytest
from support import DATA

from experiments import load
from experiments.api.result import SweepResult
from experiments.results import folders
from experiments.views import captions

FOLDER = DATA / "format_1" / "look_snr"
SAVED = folders.load(FOLDER)


def test_the_options_reach_the_axes():
    canvas = load(FOLDER).plot(
        width="column", show="loss", labels={"ppbss": "$P"}, order=["ppbss"], ylim=(0, 3)
    )
    (axes,) = canvas.axes
    assert canvas.get_figwidth() <= 3.5 and axes.get_ylim() == (3, 0)
    assert canvas.legends[0].get_texts()[0].get_text() == "$P"
    levels = SAVED.table.pivot(index="x", columns="method", values="sinr_db")
    assert axes.lines[0].get_ydata().tolist() == (levels["optimal"] - levels["ppbss"]).tolist()
    assert min(text.get_size() for text in canvas.findobj(mpl.text.Text)) >= 8


def test_the_users_method_is_the_bold_one():
    result = SweepResult(folders.Result(SAVED.config, SAVED.table.replace("meps", "mine")))
    *others, mine = sorted(result.plot().axes[0].lines, key=lambda line: line.get_linewidth())
    assert mine.get_label() == "mine" and {line.get_linewidth() for line in others} == {1.2}
    assert mine.zorder > max(line.zorder for line in others)


def test_savefig_embeds_no_type_3_fonts(tmp_path):
    with mpl.rc_context({"pdf.fonttype": 3}):
        load(FOLDER).plot(show="sinr").savefig(tmp_path / "a.pdf")
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert b"/Type3" not in pdf and b"/FontFile2" in pdf


def test_the_bands_can_be_left_out(ppbss):
    for bands, count in ((True, len(SAVED.config["methods"]) + 1), (False, 0)):
        canvas = load(FOLDER).plot(bands=bands)
        assert [len(axes.collections) for axes in canvas.axes] == [count, count]
    for out, *flags in (["with"], ["without", "--no-bands"]):
        assert ppbss("plot", FOLDER, "--width", "column", "--out", out, *flags)[0] == 0
    assert Path("with/look_snr.png").read_bytes() != Path("without/look_snr.png").read_bytes()


def test_a_column_figure_keeps_its_width_under_a_tight_bounding_box(tmp_path):
    with mpl.rc_context({"savefig.bbox": "tight"}):
        load(FOLDER).plot(width="column").savefig(tmp_path / "a.pdf")
    points = re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", (tmp_path / "a.pdf").read_bytes())[1]
    assert float(points) / 72 == pytest.approx(3.48)


@pytest.mark.parametrize(
    ("key", "label"),
    [
        ("method.loaded.loading_db", "Diagonal loading (dB)"),
        ("method.v1.2.k", "k of v1.2"),
        ("scenario.errors.gain_phase.gain_std", "Gain std of the gain phase error"),
        ("scene.interferers.1", "Direction of interferer 2 (degrees)"),
    ],
)
def test_an_axis_is_labelled_in_words(key, label):
    styles = {"loaded": {"label": "Diagonal loading"}}
    assert captions.axis_label({"sweep": {"key": key}}, styles) == label


@pytest.mark.parametrize(
    "options",
    [{"colour": 1}, {"width": 3}, {"xlim": (1,)}, {"order": ["nobody"]}, {"log_x": True}],
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))}|nobody"):
        load(FOLDER).plot(**options)


def test_a_picture_that_fails_loses_no_numbers(tmp_path):
    config = copy.deepcopy(SAVED.config)
    config["scene"]["waveform"] = "of a later release"
    with pytest.raises(ValueError, match="the numbers are saved"):
        SweepResult(folders.Result(config, SAVED.table)).save(tmp_path)
    assert load(tmp_path).curves.equals(SAVED.table)
