"""`ppbss beamform`, from a file to the files that it writes."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from numpy.testing import assert_allclose
from scipy.io import savemat

from experiments.commands.beamform import main
from ppbss import PPBSS, Auto, DataWarning, LinearArray
from ppbss.cleaning.receiver import block_spans

ROOT = Path(__file__).parents[3]
ARRAY = LinearArray.uniform(8)
FILES = ["beampattern.png", "output.npy", "report.json", "weights.csv"]


def scene(interferers=(30, -50), snapshots=400, array=ARRAY, seed=0):
    """A signal at -15° and 10 dB, with interferers at 40 dB."""
    rng = np.random.default_rng(seed)

    def gaussian(rows):
        return rng.normal(scale=0.5**0.5, size=(rows, 2 * snapshots)).view(complex)

    sources = array.steering([-15, *interferers]).T * np.sqrt([10] + [1e4] * len(interferers))
    return sources @ gaussian(sources.shape[1]) + gaussian(array.n_sensors)


X = scene()


@pytest.fixture(autouse=True)
def _small_chunks_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ppbss.recordings.recording._CHUNK_SAMPLES", 8 * 70)
    np.save("x.npy", X)


@pytest.fixture
def _no_picture(monkeypatch):
    """Drawing takes most of a short run's time."""
    monkeypatch.setattr("experiments.commands.beamform.command.draw", lambda *args: None)


quick = pytest.mark.usefixtures("_no_picture")


def run(flags="", x=None, file="x.npy"):
    if x is not None:
        np.save(file, x)
    defaults = {"--look": "-15", "--method": "ppbss", "--out": "out"}
    words = [f"{flag}={value}" for flag, value in defaults.items() if f"{flag} " not in flags]
    main([file, *words, *shlex.split(flags)])


def saved_weights(folder="out"):
    table = pd.read_csv(Path(folder, "weights.csv"))
    return (table.real + 1j * table.imag).to_numpy()


def saved_report(folder="out"):
    return json.loads(Path(folder, "report.json").read_text())


def contents(folder="out"):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def gain_db(w, angle):
    return 20 * np.log10(abs(np.vdot(w, ARRAY.steering(angle)) / np.vdot(w, ARRAY.steering(-15))))


def test_the_files_and_the_summary(capsys):
    run(x=X.T)
    w = PPBSS().weights(X, ARRAY, -15)
    assert sorted(contents()) == FILES
    assert Path("out/weights.csv").read_text().startswith("sensor,real,imag\n0,")
    assert_allclose(saved_weights(), w, rtol=1e-12)
    assert_allclose(np.load("out/output.npy"), w.conj() @ X, rtol=1e-9)
    assert imread("out/beampattern.png").std() > 0

    report, summary = saved_report(), capsys.readouterr().out
    assert (report["sensors"], report["snapshots"], report["warnings"]) == (8, 400, [])
    assert "8 sensors, 400 snapshots; sensors in columns (the shorter axis)" in summary
    found = {i["direction_deg"]: i["null_depth_db"] for i in report["interferers"]}
    assert sorted(found) == pytest.approx([-50, 30], abs=0.15)
    for direction, depth in found.items():
        assert depth == pytest.approx(-gain_db(w, direction), abs=0.06)
        assert depth > 30
        assert f"{direction} deg: null depth {depth} dB" in summary


@quick
def test_the_power_removed_is_measured_on_the_data(capsys):
    x = np.exp(0.1j * np.random.default_rng(1).normal(size=(8, 1))) * X  # Phase errors.
    removed = {}
    for method in ("das", "ppbss", "selfcal"):
        run(f"--method {method} --overwrite", x)
        nominal = ARRAY.steering(-15)
        output = np.load("out/output.npy") / np.vdot(saved_weights(), nominal)
        ratio = np.linalg.norm(nominal.conj() @ x) / np.linalg.norm(output)
        removed[method] = saved_report()["power_removed_db"]
        assert removed[method] == pytest.approx(20 * np.log10(ratio), abs=0.06)
    assert removed["selfcal"] > removed["das"] == 0
    assert f"{removed['selfcal']} dB below delay-and-sum" in capsys.readouterr().out


@quick
def test_by_default_it_runs_auto_once_into_a_new_folder(monkeypatch, capsys):
    expected = Auto().explain(X, ARRAY, -15)
    monkeypatch.setattr(Auto, "weights", lambda *args: pytest.fail("computed twice"))
    for _ in range(2):
        main(["x.npy", "--look", "-15"])
    folders = list(Path("outputs").iterdir())
    assert len(folders) == 2
    assert_allclose(saved_weights(folders[0]), expected.weights)
    report = saved_report(folders[0])
    assert report["evidence"] == report["blocks"][0]["evidence"] == expected.evidence == "array"
    assert "Evidence     array\n" in capsys.readouterr().out


@quick
@pytest.mark.parametrize(
    ("flags", "positions"),
    [
        ("--spacing 0.4", 0.4 * np.arange(4)),
        ("--spacing-m 0.04 --frequency 2.99792458e9", 0.4 * np.arange(4)),
        ("--positions -0.5,0,0.4,1.1", [-0.5, 0, 0.4, 1.1]),
        ("--positions-m '-.05 0 .04 .11' --frequency 3430 --speed 343", [-0.5, 0, 0.4, 1.1]),
    ],
)
def test_geometry(flags, positions):
    array = LinearArray(positions)
    x = scene([40], array=array)
    run(flags, x)
    assert_allclose(saved_report()["positions_wavelengths"], positions)
    assert_allclose(saved_weights(), PPBSS().weights(x, array, -15), rtol=1e-6)


@quick
def test_sigmf_supplies_the_frequency():
    Path("x.sigmf-data").write_bytes(X.T.astype("<c8").tobytes())
    metadata = {
        "global": {"core:datatype": "cf32_le", "core:num_channels": 8},
        "captures": [{"core:sample_start": 0, "core:frequency": 2.99792458e9}],
    }
    Path("x.sigmf-meta").write_text(json.dumps(metadata))
    run("--spacing-m 0.05", file="x.sigmf-meta")
    assert_allclose(saved_weights(), PPBSS().weights(X, ARRAY, -15), rtol=1e-4)
    assert np.load("out/output.npy").dtype == np.complex64


@quick
def test_with_the_opposite_sign_the_weights_apply_to_the_data_as_stored():
    run("--opposite-sign", X.conj())
    w = saved_weights()
    assert_allclose(w, PPBSS().weights(X, ARRAY, -15).conj())
    assert_allclose(np.load("out/output.npy"), w.conj() @ X.conj())
    assert sorted(round(i["direction_deg"]) for i in saved_report()["interferers"]) == [-50, 30]
    assert min(i["null_depth_db"] for i in saved_report()["interferers"]) > 30


@quick
def test_options_reach_the_method():
    run("--option n_interferers=1 --option match_trace=false --option tolerance=1e-2")
    method = PPBSS(n_interferers=1, match_trace=False, tolerance=0.01)
    assert_allclose(saved_weights(), method.weights(X, ARRAY, -15))


def test_blocks_follow_an_interferer_that_jumps(capsys):
    first, second = scene([30], 200), scene([-50], 250, seed=1)
    run("--block 200", np.hstack([first, second]))
    table = pd.read_csv("out/weights.csv")
    assert table.columns.tolist() == ["sensor", "real", "imag", "block", "start", "stop"]
    assert table.iloc[[0, -1], 3:].to_numpy().tolist() == [[0, 0, 200], [1, 200, 450]]
    w = saved_weights().reshape(2, 8)
    assert_allclose(w, [PPBSS().weights(x, ARRAY, -15) for x in (first, second)])
    assert_allclose(np.load("out/output.npy"), np.r_[w[0].conj() @ first, w[1].conj() @ second])
    blocks = saved_report()["blocks"]
    assert [[round(i["direction_deg"]) for i in b["interferers"]] for b in blocks] == [[30], [-50]]
    assert "2 blocks of 200" in capsys.readouterr().out


def test_block_spans():
    assert block_spans(10, None) == block_spans(10, 99) == [(0, 10)]
    assert block_spans(10, 5) == [(0, 5), (5, 10)]
    assert block_spans(11, 4) == [(0, 4), (4, 11)]


@quick
def test_a_silent_block_does_not_stop_the_run():
    with pytest.warns(DataWarning, match="1 of 2 blocks are all zeros"):
        run("--block 400", np.hstack([0 * X, X]))
    assert_allclose(saved_weights()[8:], PPBSS().weights(X, ARRAY, -15))
    assert len(saved_report()["interferers"]) == 2


@quick
def test_training_sees_late_and_pulsed_interferers(capsys):
    x = scene([], 4000)
    x[:, 3500:] = scene([30], 500, seed=1)
    x[:, 3::10] = scene([-50], 400, seed=2)  # In step with a stride of 4000 / 400.
    run("--train 400", x)
    w = saved_weights()
    assert saved_report()["blocks"][0]["training_snapshots"] == 400
    assert sorted(round(i["direction_deg"]) for i in saved_report()["interferers"]) == [-50, 30]
    assert_allclose(np.load("out/output.npy"), w.conj() @ x)
    assert "400 snapshots in stretches" in capsys.readouterr().out


@quick
def test_the_messages_lead_to_a_result():
    frame = np.stack([X, X])
    frame[0, 2, 60:150] = np.nan
    savemat("x.mat", {"frame_1": frame, "frame_2": frame, "azimuth": 3.0})
    flags = ""
    for advice in ("--variable frame_1", "--index 0,:,:", "--drop-nonfinite"):
        with pytest.raises(ValueError, match=re.escape(advice)):
            run(flags, file="x.mat")
        assert not Path("out").exists()
        flags += f" {advice}"
    run(flags, file="x.mat")
    kept = X[:, np.r_[:60, 150:400]]
    assert_allclose(np.load("out/output.npy"), PPBSS().weights(kept, ARRAY, -15).conj() @ kept)
    assert saved_report()["dropped_ranges"] == [[60, 150]]


@quick
def test_a_dead_sensor_gives_one_warning_and_hides_no_interferer():
    with pytest.warns(DataWarning, match="sensor 0 is dead") as caught:
        run("--block 200", X * (np.arange(8) > 0)[:, None])
    assert saved_report()["warnings"] == [str(warning.message) for warning in caught]
    assert len(caught) == 1
    assert sorted(round(i["direction_deg"]) for i in saved_report()["interferers"]) == [-50, 30]


@pytest.mark.filterwarnings("error::UserWarning")
def test_noise_alone_under_an_awkward_name(capsys):
    run(x=np.random.default_rng(0).normal(size=(8, 800)).view(complex), file="bruit é $录_$.npy")
    assert "none found" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "x", "message"),
    [
        ("--look 120", X, "degrees from broadside"),
        ("", 0 * X, "all zeros"),
        ("--sensors 5", X, "--sensors 5 does not fit"),
        ("", X[:, :8], "--sensors-in rows"),
        ("--sensors-in rows", np.ones((3000, 2), complex), "limit of 1,024"),
        ("--spacing -1", X, "not a number above 0"),
        ("--spacing 0.5 --positions 0,1", X, "not allowed with"),
        ("--spacing-m 0.1", X, "--frequency"),
        ("--spacing 0.1 --frequency 1e9", X, "give --spacing-m"),
        ("--positions 0,1,2", X, "3 positions were given, but the recording has 8"),
        ("--block 0", X, "not a whole number above 0"),
        ("--option degree", X, "not KEY=VALUE"),
        ("--option degree=-1", X, "degree must be"),
        ("--option dgree=1", X, "dgree"),
        ("--method nope", X, "nope"),
        ("--out x.npy", X, "needs a folder"),
    ],
)
def test_bad_input_is_named_and_leaves_nothing(flags, x, message):
    with pytest.raises(ValueError, match=message):
        run(flags, x)
    assert list(contents(".")) == ["x.npy"]


@quick
def test_a_method_of_ones_own():
    Path("own.py").write_text(
        "class Own:\n"
        "    def __init__(self, gain=1.0): self.gain = gain\n"
        "    def weights(self, x, array, look): return float(self.gain) * array.steering(look)\n"
    )
    with pytest.raises(ValueError, match="finite"):
        run("--method own.py:Own --option gain=nan")
    with pytest.raises(ValueError, match=r"TypeError.*own\.py, line 3"):
        run("--method own.py:Own --option gain=null")
    run("--method own.py:Own --option gain=2")
    assert_allclose(saved_weights(), 2 * ARRAY.steering(-15))


def test_old_results_survive_unless_a_new_run_is_asked_for_and_completes(monkeypatch):
    run()
    old = contents()
    Path("broken.npy").write_text("never read")
    with pytest.raises(ValueError, match="--overwrite"):
        run(file="broken.npy")

    def interrupt(*args):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("experiments.commands.beamform.command.draw", interrupt)
        run("--overwrite", X[:, :100])
    assert contents() == old
    run("--overwrite", X[:, :100])
    assert all(content != old[name] for name, content in contents().items())


def test_the_recording_is_never_replaced():
    with pytest.raises(ValueError, match="the recording itself"):
        run("--out . --overwrite", X, file="output.npy")


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_a_long_recording_is_streamed_with_a_progress_bar():
    # The file is sparse, so it costs no disk; mapping or loading it would still cost memory.
    x = np.lib.format.open_memmap("long.npy", "w+", np.complex128, (2**22, 8))
    x[:100_000] = scene(snapshots=100_000).T
    size = x.nbytes
    del x
    code = (
        "import sys; from experiments.commands.beamform import main; main(sys.argv[1:]);"
        "print(open('/proc/self/status').read())"
    )
    flags = [Path("long.npy").resolve(), "--look=-15", "--method=ppbss", f"--out={Path.cwd()}"]
    done = subprocess.run(
        [sys.executable, "-c", code, *flags], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert 1024 * int(re.search(r"VmHWM:\s*(\d+)", done.stdout)[1]) < 0.75 * size
    assert "Beamforming: 100%" in done.stderr
    output = np.load("output.npy", mmap_mode="r")
    assert output.shape == (2**22,)
    assert_allclose(output[:100_000], saved_weights(".").conj() @ scene(snapshots=100_000))
