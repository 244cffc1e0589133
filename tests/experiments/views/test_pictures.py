"""What the pictures say, and that users' names reach them as typed."""

import copy

import matplotlib as mpl
import pytest
from support import COMPOSER, DATA, ROOT

from experiments.config import catalogue
from experiments.config.catalogue import about, method_names
from experiments.config.loading import to_plain
from experiments.results import folders
from experiments.simulation.waveforms import WAVEFORMS
from experiments.views import captions
from experiments.views.curves import styles_for
from experiments.views.draw import draw, render
from experiments.views.style import GUESTS, method_styles

SAVED = folders.load(DATA / "format_1" / "look_snr")


def config_with(**groups):
    config = copy.deepcopy(SAVED.config)
    for group, values in groups.items():
        config[group] |= values
    return config


def drawn(result):
    canvas = render(result)
    canvas.draw_without_rendering()
    return canvas


def legend_of(canvas):
    return [text.get_text() for text in canvas.legends[0].get_texts()]


def fits(canvas, artist):
    extent = artist.get_window_extent()
    return extent.x0 >= 0 and extent.x1 <= canvas.bbox.x1


def test_everything_built_in_has_its_words_and_a_look_of_its_own():
    assert all({"label", "style"} <= about("method", name).keys() for name in method_names())
    assert all(about("scenario", name)["title"] for name in COMPOSER.options("scenario"))
    assert set(WAVEFORMS) == set(captions.WAVEFORMS)
    styles = method_styles(["optimal", *method_names()]).values()
    for key in ("label", "color", "marker"):
        assert len({style[key] for style in styles}) == len(styles)


def test_a_scenario_that_declares_no_title_is_drawn_under_its_name(monkeypatch):
    monkeypatch.delitem(catalogue._files("scenario")["look"], "_about_")
    assert drawn(SAVED).get_suptitle() == "Look"


def test_a_fault_in_drawing_is_not_blamed_on_the_results(monkeypatch, tmp_path):
    monkeypatch.setattr(captions, "title", lambda config: {}["ours"])
    with pytest.raises(KeyError, match="ours"):
        draw(DATA / "format_1" / "look_snr", into=tmp_path)


def test_ppbss_is_drawn_over_the_baselines():
    canvas = drawn(folders.load(ROOT / "figures" / "random_sv_snr"))
    assert fits(canvas, canvas.legends[0])
    for axes in canvas.axes:
        lines = sorted(axes.lines, key=lambda line: line.zorder)
        assert lines[-1].get_label() == "CMC-PPBSS" and lines[-1].zorder > lines[-2].zorder


@pytest.mark.parametrize("name", ["a$_$b", "_mine", "2024", "pH+x", r"50% \$ \frac", "w" * 200])
def test_a_users_name_is_drawn_as_typed(name):
    config = config_with(scenario={"name": int(name) if name.isdigit() else name})
    config["sweep"]["key"] = f"method.{name[:20]}.rank"
    with mpl.rc_context({"text.usetex": True}):
        canvas = render(folders.Result(config, SAVED.table.replace("ppbss", name)))
    canvas.draw_without_rendering()
    assert canvas.get_suptitle().replace("\n", "") == name
    assert legend_of(canvas)[1].replace("\n", "") == name


@pytest.mark.parametrize(
    ("name", "target", "label"),
    [
        ("eigenspace", "baselines.Eigenspace", "Eigenspace"),
        ("eigenspace", "eigenspace.py:Eigenspace", "eigenspace"),
        ("JADE", "mine.py:Jade", "JADE"),
    ],
)
def test_a_namesake_is_not_labelled_as_ours(name, target, label):
    config = config_with(method={name: {"_target_": target}})
    assert styles_for([name], config)[name]["label"] == label


def test_a_namesake_beside_ours_is_told_apart():
    config = config_with(method={"JADE": {"_target_": "mine.py:Jade"}})
    styles = styles_for(["jade", "JADE"], config)
    assert [style["label"] for style in styles.values()] == ["JADE", "JADE (yours)"]


def test_no_built_in_method_has_the_colour_of_a_users():
    colours = {style["color"] for style in method_styles(method_names()).values()}
    assert colours.isdisjoint(colour for colour, _ in GUESTS)


def test_a_namesake_scenario_is_not_titled_as_ours():
    config = to_plain(COMPOSER.compose(["scenario=[wavefront,look]"]))
    assert captions.title(config) == "Wavefront distortion, look-direction errors"
    config["scenario"]["errors"]["wavefront"]["_target_"] = "scattering.py:PhaseWalk"
    assert captions.title(config) == "wavefront, look-direction errors"


def test_logarithmic_axes_need_no_math():
    labels = drawn(folders.load(DATA / "format_1" / "doa")).axes[0].get_yticklabels()
    assert {"10⁻²", "10⁰"} <= {label.get_text() for label in labels}


def test_a_short_last_row_leaves_no_empty_panel_and_no_axis_unlabelled():
    result = folders.load(DATA / "format_1" / "findings")
    result.config["figure"]["columns_per_row"] = 2
    shown = [axes for axes in drawn(result).axes if axes.get_visible()]
    assert [bool(axes.get_xlabel()) for axes in shown] == [False, True, True]


@pytest.mark.parametrize(
    ("scene", "caption"),
    [
        ({}, "L = 12, K = 100, INR 30 dB"),
        ({"inr_db": "${scene.snr_db}"}, "L = 12, K = 100, INR = SNR"),
        ({"inr_db": [20, "${scene.snr_db}"]}, "INR = [20, SNR]"),
        ({"array": "ring", "sensors": 5}, "Ring, L = 5"),
        ({"unit_norm": False}, "powers per sensor"),
        ({"waveform": "qpsk"}, "QPSK signal, Gaussian interferers"),
        ({"waveform": "fm", "interferer_waveform": "fm"}, "FM sources"),
    ],
)
def test_captions(scene, caption):
    assert caption in captions.scene(config_with(scene=scene))
