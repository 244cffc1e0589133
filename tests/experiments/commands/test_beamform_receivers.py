"""`ppbss beamform` on rings, sound, uncalibrated receivers and what SigMF files declare."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile
from numpy.testing import assert_allclose
from receivers import GAINS, LAGS, LINE, K, heard, noise, received, sinr_db, splitter

from experiments.views import recording as pictures
from ppbss import LinearArray, PlanarArray

LIGHT = 299_792_458
RING = PlanarArray.ring(5, 0.28)


@pytest.fixture
def beamform(ppbss, monkeypatch):
    """Run without the picture: (summary, warnings or error)."""
    monkeypatch.setattr("experiments.commands.beamform.command.draw", lambda *args: None)

    def run(words, status=0):
        look = ["--look=10"] * ("--look" not in words)
        done, out, err = ppbss("beamform", *look, "--out=out", *shlex.split(words))
        assert done == status, err
        return out, err

    return run


def report():
    return json.loads(Path("out/report.json").read_text())


def assert_right_and_reproducible(stored, conjugate=False):
    """The output is near the optimum, and the saved files make it from the stored samples."""
    output, saved = np.load("out/output.npy"), report()
    assert sinr_db(output.conj() if conjugate else output) > 16
    table = pd.read_csv("out/weights.csv")
    assert table.get("lag", 0 * table.sensor).tolist()[:5] == saved["lags"]
    assert table.get("channel", table.sensor).tolist()[:5] == saved["channels"]
    channels, lags = np.c_[saved["channels"]], np.c_[saved["lags"]]
    weights = (table.real + 1j * table.imag).to_numpy().reshape(-1, 5)
    for w, block in zip(weights, saved["blocks"], strict=True):
        k = np.arange(max(block["start"], -lags.min()), min(block["stop"], K - lags.max()))
        assert_allclose(output[k], w.conj() @ stored[channels, k + lags], atol=1e-4)


def save_sigmf(x, captures, **fields):
    x.T.astype("<c8").tofile("x.sigmf-data")
    top = {"core:datatype": "cf32_le", "core:version": "1.2.0", "core:num_channels": len(x)}
    metadata = {"global": top | fields, "captures": captures, "annotations": []}
    Path("x.sigmf-meta").write_text(json.dumps(metadata))


def test_every_correction_at_once_applies_to_the_data_as_stored(beamform, monkeypatch):
    monkeypatch.setattr("ppbss.recordings.recording._CHUNK_SAMPLES", 5 * 700)

    def stored(x):
        return np.vstack([noise(3, 1, K), received(x).conj()[::-1]])

    x = stored(heard())
    for name, rows in (("rx", x), ("cal", stored(splitter(LINE.steering(-20))))):
        for number, row in enumerate(rows):
            row.astype("<c8").tofile(f"{name}{number + 7}.cf32")
    out, err = beamform(
        " ".join(sorted(map(str, Path().glob("rx*"))))
        + " --channels 5,4,3,2,1 --calibrate cal*.cf32 --calibrate-from -20 --opposite-sign"
        + " --block 1000"
    )
    assert err == "" and "lags 0, 0, 4, -2, 1 samples" in out
    assert_right_and_reproducible(x, conjugate=True)
    found = report()["calibration"]
    assert found["lags"] == LAGS.tolist()
    assert_allclose(found["phases_deg"], -np.angle(GAINS, deg=True), atol=0.5)
    assert_allclose(np.divide(found["gains"], found["gains"][0]), abs(GAINS), rtol=0.01)


@pytest.mark.parametrize(
    "flags",
    [
        "--ring 0.28",
        "--ring-m 0.14 --frequency 599584916",
        "--positions '" + ";".join(f"{x},{y}" for x, y in RING.xy) + "'",
    ],
)
def test_a_ring_has_no_seam(beamform, flags):
    x = heard(RING, (-181, 60))
    np.save("x.npy", x)
    out, err = beamform(f"x.npy --look -179 {flags}")
    assert err == "" and "ring of radius 0.28" in out and "anticlockwise" in out
    assert_right_and_reproducible(x)
    assert report()["interferers"][0]["direction_deg"] == pytest.approx(60, abs=0.5)
    assert_allclose(report()["positions_wavelengths"], RING.xy, atol=1e-12)


def test_sigmf_gives_geometry_offsets_and_clockwise_angles(ppbss, monkeypatch):
    turn = GAINS / abs(GAINS)
    x = turn[:, None] * heard(RING, (-40, -160))
    points = [{"point": [*place, 0.1]} for place in RING.xy.tolist()]
    streams = []
    for sensor, row in enumerate(x):
        capture = {"core:sample_start": 0, "core:frequency": LIGHT}
        capture["spatial:phase_offset"] = np.angle(turn[sensor], deg=True)
        save_sigmf(row[None], [capture], **{"spatial:channel_index": sensor})
        for part in ("meta", "data"):
            Path(f"x.sigmf-{part}").rename(f"s{sensor}.sigmf-{part}")
        streams.insert(0, {"name": f"s{sensor}"})
    body = {"core:version": "1.2.0", "core:streams": streams, "spatial:element_geometry": points}
    Path("x.sigmf-collection").write_text(json.dumps({"collection": body}))
    panels = []
    polar = pictures._polar
    monkeypatch.setattr(pictures, "_polar", lambda *a: panels.extend(polar(*a)) or panels)
    status, out, err = ppbss("beamform", "x.sigmf-collection", "--look=40", "--out=out")
    assert (status, err) == (0, "") and "degrees clockwise from +x" in out
    assert_right_and_reproducible(x)
    assert report()["interferers"][0]["direction_deg"] == pytest.approx(160, abs=0.5)
    assert [(axes.name, axes.get_theta_direction()) for axes in panels] == [("polar", -1)] * 2


@pytest.mark.parametrize(("flags", "warning"), [("--spacing-m 0.5", ""), ("", "--spacing-m")])
def test_each_capture_has_its_own_frequency(beamform, flags, warning):
    x = np.hstack([heard()[:, :1500], heard(LinearArray.uniform(5, 0.3))[:, 1500:]])
    tuned = {0: LIGHT, 1500: 0.6 * LIGHT}
    save_sigmf(x, [{"core:sample_start": k, "core:frequency": hz} for k, hz in tuned.items()])
    _, err = beamform(f"x.sigmf-meta {flags}")
    assert warning in err and bool(err) == bool(warning)
    assert_right_and_reproducible(x)
    assert [c["positions_wavelengths"][1] for c in report()["captures"]] == pytest.approx(
        [0.5, 0.3]
    )


def save_tones():
    waves = np.exp(2j * np.pi * np.outer([1000, 1030], np.arange(8000) / 8000)) * [[0.02], [0.2]]
    sound = (LINE.steering([10, -35]).T * 5**0.5 @ waves).real + 1e-3 * noise(0, 5, 8000).real
    soundfile.write("x.wav", sound.T, 8000)
    return "x.wav --spacing-m 0.1715 --frequency 1000"


def test_a_sound_file_gives_one_at_the_level_of_a_sensor(beamform):
    _, err = beamform(f"{save_tones()} --speed 343 --bandwidth 150")
    sound, rate = soundfile.read("out/output.wav")
    assert (err, rate, sound.shape) == ("", 8000, (8000,))
    wanted = 0.02 * np.cos(2 * np.pi * np.arange(8000) / 8)
    assert_allclose(sound[1000:-1000], wanted[1000:-1000], atol=0.001)

    np.save("x.npy", heard())
    beamform("x.npy --overwrite")
    assert not Path("out/output.wav").exists()
    Path("out/output.wav").write_text("not ours")
    beamform("x.npy --overwrite")
    assert Path("out/output.wav").exists()


@pytest.mark.parametrize(
    ("flags", "warning"),
    [("--speed 343 --bandwidth 900", "Try --bandwidth 250 "), ("--bandwidth 150", "add --speed")],
)
def test_sound_settings_that_cannot_work(beamform, flags, warning):
    assert warning in beamform(f"{save_tones()} {flags} --method das")[1]


def save_sound(name, sources, lags):
    """White sound of each (direction, amplitude) on late channels. None is a wired source."""
    hz, rng = np.fft.rfftfreq(32000, 1 / 8000), np.random.default_rng(len(sources))
    sound = 3e-4 * rng.normal(size=(5, 32000))
    for direction, amplitude in sources:
        delays = np.arange(5) * 0.1715 / 343 * np.sin(np.radians(direction or 0)) + lags / 8000
        spectrum = np.fft.rfft(amplitude * rng.normal(size=32000))
        sound += np.fft.irfft(spectrum * np.exp(-2j * np.pi * np.outer(delays, hz)))
    soundfile.write(name, sound.T, 8000, subtype="FLOAT")


@pytest.mark.parametrize("beacon", [None, 50])
def test_lags_of_real_samples_are_undone_before_the_band_is_taken(beamform, beacon):
    flags = "x.wav --spacing-m 0.1715 --speed 343 --frequency 1000 --bandwidth 150"
    sources, lags = [(10, 0.01), (-35, 0.05)], np.array([0, 3, 70, -21, 0])
    save_sound("x.wav", sources, 0 * lags)
    assert beamform(flags)[1] == ""
    in_step = np.load("out/output.npy")
    save_sound("x.wav", sources, lags)
    save_sound("cal.wav", [(beacon, 0.1)], lags)
    source = "--calibrate cal.wav" + f" --calibrate-from {beacon}" * bool(beacon)
    assert beamform(f"{flags} {source} --overwrite")[1] == ""
    assert_allclose(report()["lags"], lags, atol=1 if beacon else 0)
    assert sinr_db(np.load("out/output.npy")[20:-20], in_step[20:-20]) > 15


def test_a_pattern_that_the_shell_expanded_gets_a_hint(beamform):
    for number in range(5):
        heard()[number].astype("<c8").tofile(f"rx{number}.cf32")
    names = " ".join(f"rx{number}.cf32" for number in range(5))
    assert "quote a pattern" in beamform(f"{names} --calibrate rx0.cf32", status=2)[1]


def test_silence_is_stated_even_where_it_is_no_fault(beamform):
    np.save("x.npy", heard(snr_db=-40))
    out, err = beamform("x.npy")
    assert err == "" and "none found at 10 deg" in out


def test_a_misfit_names_the_flag_and_states_no_interferer_as_fact(beamform):
    np.save("x.npy", GAINS[:, None] * heard())
    out, err = beamform("x.npy")
    assert "--calibrate" in err and "--calibrate" in report()["warnings"][0]
    assert report()["fault"] == "misfit"
    assert "uncertain" in out and "null depth" not in out and " found" not in out


def test_a_cancelled_signal_is_no_success(beamform):
    np.save("x.npy", heard(angles=(13, -35), snr_db=30))
    out, err = beamform("x.npy --method smi")
    assert "wanted signal was cancelled" in out and "--method" in err
    assert report()["signal_cancelled"] and sinr_db(np.load("out/output.npy")) < -10


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--calibrate four.npy", "x.npy has 5 sensors, but four.npy has 4"),
        ("--calibrate-from 5", "add --calibrate FILE"),
        ("--calibrate x.npy --calibrate-from 95", "--calibrate-from must be"),
        ("--calibrate out/output.npy --overwrite", "the recording itself"),
        ("--positions '0,0;1'", "nor of pairs"),
        ("--positions '0,0;0,1'", "2 positions were given"),
        ("--ring 0.3 --look 400", "--look must be"),
        ("--ring-m 0.3", "--frequency"),
    ],
)
def test_bad_settings_are_named(beamform, flags, message):
    np.save("x.npy", heard())
    np.save("four.npy", splitter()[:4])
    if "out/" in flags:
        Path("out").mkdir()
        np.save("out/output.npy", splitter())
    assert message in beamform(f"x.npy {flags}", status=2)[1]
