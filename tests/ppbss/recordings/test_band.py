"""One band of real samples, against tones whose envelopes are known."""

import numpy as np
import pytest
import soundfile
from numpy.testing import assert_allclose
from recording_files import opened

from ppbss import DataWarning, read_recording

RATE = 16000
TIME = np.arange(16001) / RATE
GAINS = np.array([0.2, 0.1j, -0.15 + 0.1j])
BAND = {"frequency": 1000, "bandwidth": 200}


@pytest.fixture(autouse=True)
def _uneven_pieces(_small_pieces_in_an_empty_folder, monkeypatch):
    monkeypatch.setattr("ppbss.recordings.recording._CHUNK_SAMPLES", 3 * 1999)
    monkeypatch.setattr("ppbss.recordings.mapping._WINDOW_BYTES", 2**20)
    monkeypatch.setattr("ppbss.recordings.band._PIECE_SAMPLES", 5000)


def tone(hertz):
    return np.outer(GAINS, np.exp(2j * np.pi * hertz * TIME)).real


def middle(x):
    return x[..., x.shape[-1] // 4 : -x.shape[-1] // 4]


@pytest.mark.parametrize(
    ("centre", "width", "hertz"),
    [
        (1000, 200, 1030),
        (1000, 200, 900),
        (777.7, 333, 900),
        (4000, 7000, 600),
        (7800, 350, 7970),
    ],
)
def test_a_tone_becomes_its_envelope_and_comes_back(centre, width, hertz):
    np.save("x.npy", tone(hertz))
    recording = opened("x.npy", frequency=centre, bandwidth=width, sample_rate=RATE)
    cuts = [0, 7, 100, recording.n_snapshots]
    x = np.hstack([recording.read(*cuts[n : n + 2]) for n in range(3)])
    time = np.arange(x.shape[1]) / recording.sample_rate_hz
    envelope = np.outer(GAINS, np.exp(2j * np.pi * (hertz - centre) * time))
    assert_allclose(middle(x), middle(envelope), atol=2e-5)
    restored = np.concatenate(list(recording.band.restore(x[2])))
    assert restored.shape == TIME.shape
    assert_allclose(middle(restored), middle(tone(hertz)[2]), atol=5e-5)
    assert recording.frequency_hz == centre


@pytest.mark.parametrize("hertz", [0, 50, 874, 1126, 1250, 3000, 7999])
def test_the_rest_is_rejected_by_85_db(hertz):
    np.save("x.npy", tone(hertz))
    x = read_recording("x.npy", **BAND, sample_rate=RATE)
    assert np.abs(middle(x[0])).max() < 0.2 * 10 ** (-85 / 20)


@pytest.mark.parametrize(
    ("name", "subtype", "step"),
    [
        ("x.wav", "PCM_U8", 2**-7),
        ("x.WAV", "PCM_24", 2**-23),
        ("x.wav", "DOUBLE", 0),
        ("x.flac", "PCM_16", 2**-15),
        ("é.aiff", "PCM_32", 2**-31),
    ],
)
def test_sound_files_keep_their_rate_and_precision(name, subtype, step):
    soundfile.write(name, tone(1030).T, RATE, subtype)
    recording = opened(name, **BAND, index="100::2")
    source = recording.band.source
    assert recording.is_sound and source.sample_rate_hz == RATE / 2
    assert_allclose(source.read(0, source.n_snapshots), tone(1030)[:, 100::2], atol=step, rtol=0)


def test_a_file_for_each_microphone():
    for number, row in enumerate(tone(1000)):
        soundfile.write(f"mic{number}.wav", row, RATE, "FLOAT")
    assert_allclose(read_recording("mic*.wav", **BAND)[:, 100], GAINS, atol=1e-5)
    with pytest.warns(DataWarning, match="overrides the file's 16,000 Hz"):
        read_recording("mic*.wav", **BAND, sample_rate=15990)
    soundfile.write("mic3.wav", np.zeros(TIME.size), 44100)
    with pytest.raises(ValueError, match=r"differ in sample rate.*mic3.wav has 44,100 Hz"):
        read_recording("mic*.wav", **BAND)


def test_the_real_samples_are_what_is_screened():
    x = tone(1003.3)
    x[0] = x[0].clip(-0.1, 0.1)
    x[1, 5000:5064] = np.nan
    np.save("x.npy", x)
    with pytest.raises(ValueError, match="snapshot 5000 to 5063; sensor 1"):
        read_recording("x.npy", **BAND, sample_rate=RATE)
    recording = opened("x.npy", True, **BAND, sample_rate=RATE)
    assert np.isfinite(recording.read(0, recording.n_snapshots)).all()
    assert_allclose(recording.clipped, [2 / 3, 0, 0], atol=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, r"real numbers only.*frequency=\.\.\. and bandwidth="),
        ({"bandwidth": 200}, "needs the band's centre"),
        (BAND, r"needs the sample rate.*sample_rate="),
        (BAND | {"sample_rate": 2000}, "between 0 and half the sample rate, 1,000 Hz"),
        (BAND | {"sample_rate": RATE, "frequency": 90}, "from -10 to 190 Hz must lie"),
        (BAND | {"sample_rate": RATE, "bandwidth": 1}, "too narrow"),
        (BAND | {"sample_rate": -1}, "above 0"),
        (BAND | {"iq": "split"}, "only real ones need a band"),
    ],
)
def test_a_band_that_cannot_be_taken(options, message):
    np.save("x.npy", tone(1000))
    with pytest.raises(ValueError, match=message):
        read_recording("x.npy", **options)
