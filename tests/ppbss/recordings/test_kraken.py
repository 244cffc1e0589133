"""KrakenSDR's .iqf frames."""

from pathlib import Path

import numpy as np
import pytest
from kraken_frames import kraken_frame
from numpy.testing import assert_array_equal
from recording_files import COUNTS, X, opened

from ppbss import DataWarning, read_recording

pytestmark = pytest.mark.filterwarnings("error")
FRAMES = [kraken_frame(part, number=n) for n, part in enumerate(np.split(X, [3, 30], axis=1))]


def save(*frames, name="x.iqf"):
    Path(name).write_bytes(b"".join(frames))
    return name


def test_frames_give_samples_frequency_and_rate():
    recording = opened(save(*FRAMES))
    assert (recording.frequency_hz, recording.sample_rate_hz) == (433e6, 2.4e6)
    assert_array_equal(read_recording("x.iqf"), X)
    assert_array_equal(read_recording("x.iqf", index="2:40:3", channels="3,1"), X[[3, 1], 2:40:3])


def test_only_data_frames_are_read():
    others = [kraken_frame(2 * X, kind, rate=10) for kind in (1, 2, 3, 4)]
    others += [kraken_frame(X[:, :0], 1), kraken_frame(2 * X, flags=(1, 1, 6, 1))]
    assert_array_equal(read_recording(save(FRAMES[0], *others, *FRAMES[1:])), X)
    assert "6 calibration or filler frames left out" in opened("x.iqf").notes


def test_calibration_frames_alone_are_a_recording():
    assert_array_equal(read_recording(save(kraken_frame(X, 3, flags=(0, 0, 2, 1)))), X)


def test_the_recorders_padded_files_follow_one_another_in_time():
    for number, frame in zip((8, 9, 10), FRAMES, strict=True):
        save(frame, bytes(2**18), name=f"run_{number}.iqf")
    assert_array_equal(read_recording("run_*.iqf"), X)
    assert_array_equal(read_recording(save(*(frame + bytes(2**18) for frame in FRAMES))), X)


def test_unsigned_bytes():
    assert_array_equal(read_recording(save(kraken_frame((COUNTS + 128).astype("u1")))), X)


def test_retuning_starts_a_capture():
    captures = opened(save(*FRAMES, kraken_frame(X, hertz=5_800_000_000))).captures
    assert [(c.start, c.frequency_hz) for c in captures] == [(0, 433e6), (50, 5.8e9)]


@pytest.mark.parametrize(
    ("last", "message", "length"),
    [
        (FRAMES[1][:2], "cut short", 3),
        (FRAMES[1][:500], "cut short", 3),
        (FRAMES[1][:-1], "cut short", 3),
        (kraken_frame(X[:, 3:], flags=(1, 0, 4, 0)), "not aligned .* 1 of 2 frames", 50),
        (kraken_frame(X[:, 3:], overdriven=4), "overdriven in 1 of 2", 50),
    ],
    ids=range(5),
)
def test_a_doubtful_frame_is_reported(last, message, length):
    with pytest.warns(DataWarning, match=message):
        assert_array_equal(read_recording(save(FRAMES[0], last)), X[:, :length])


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        ([FRAMES[0], b"\1", FRAMES[1]], "no KrakenSDR frame starts at byte 1,120"),
        ([FRAMES[0], kraken_frame(X[:3])], r"number of channels \(3, 4\)"),
        ([FRAMES[0], kraken_frame(X, rate=1000)], "differ in sample rate"),
        ([kraken_frame(X, 1)], "no whole frame of data"),
    ],
)
def test_what_is_no_recording_is_refused(frames, message):
    with pytest.raises(ValueError, match=f"x.iqf: .*{message}"):
        read_recording(save(*frames))
