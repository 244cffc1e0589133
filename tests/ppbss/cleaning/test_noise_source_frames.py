"""Calibration from a KrakenSDR's own noise source, whose frames lie among the data's."""

from pathlib import Path

import numpy as np
import pytest
from kraken_frames import kraken_frame
from numpy.testing import assert_array_equal
from receivers import LAGS, LINE, heard, received, sinr_db, splitter

from ppbss import DataWarning, clean

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
CALIBRATION, NOISE_ON, UNALIGNED = 3, (1, 1, 6, 1), (0, 0, 2, 1)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, *frames):
    Path(name).write_bytes(b"".join(frames))
    return name


def source_frame(lags=LAGS, flags=NOISE_ON):
    return kraken_frame(received(splitter(), lags=lags), CALIBRATION, flags=flags)


@pytest.mark.parametrize(
    ("factor", "options"), [(1, {}), (8, {}), (7, {}), (8, {"sample_rate": 300_000})]
)
def test_a_file_calibrates_itself_at_any_decimation(factor, options):
    data = kraken_frame(received(heard()), rate=2_400_000 // factor)
    name = save("both.iqf", source_frame(factor * LAGS), data)
    result = clean(name, LINE, 10, calibrate=name, **options)
    assert_array_equal(result.lags, LAGS)
    assert sinr_db(result.output) > 16


def test_frames_from_before_the_receiver_aligned_itself_are_passed_over():
    early = kraken_frame(10 * splitter() * np.ones((5, 1)), CALIBRATION, flags=UNALIGNED)
    name = save("x.iqf", early, source_frame(), kraken_frame(received(heard())))
    assert sinr_db(clean(name, LINE, 10, calibrate=name).output) > 16
    with pytest.warns(DataWarning, match="still aligning"):
        clean(name, LINE, 10, calibrate=save("early.iqf", source_frame(flags=UNALIGNED)))


def test_a_beacon_is_read_from_the_data_frames():
    beacon = kraken_frame(received(splitter(LINE.steering(25))))
    reference = save("beacon.iqf", source_frame(0 * LAGS), beacon)
    data = save("x.iqf", kraken_frame(received(heard())))
    assert sinr_db(clean(data, LINE, 10, calibrate=reference, calibrate_from=25).output) > 16


@pytest.mark.parametrize(("kind", "rate"), [(CALIBRATION, 1_000_000), (0, 300_000)])
def test_other_differences_of_rate_are_refused(kind, rate):
    reference = save("source.iqf", kraken_frame(received(splitter()), kind))
    data = save("x.iqf", kraken_frame(received(heard()), rate=rate))
    with pytest.raises(ValueError, match="same receiver"):
        clean(data, LINE, 10, calibrate=reference)
