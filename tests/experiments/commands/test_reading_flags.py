"""The reading flags, as the commands that take them see them."""

import argparse

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from experiments.commands.beamform.reading import add_reading, reading_options
from ppbss.recordings.opening import open_recording

X = np.random.default_rng(0).normal(size=(3, 40)).view(complex)


def open_files(path, args, secondary=False):
    return open_recording(path, reading_options(args), to_beamform=True, secondary=secondary)


def flags(*words):
    parser = argparse.ArgumentParser()
    parser.add_argument("--frequency")
    add_reading(parser)
    return parser.parse_args(words)


def test_a_secondary_file_ignores_only_the_flags_that_cannot_apply(tmp_path):
    np.save(tmp_path / "x.npy", X)
    args = flags("--variable=iq", "--index=0,:,:", "--format=cu8", "--iq=split", "--channels=2,0")
    with pytest.raises(ValueError, match="Leave out"):
        open_files(tmp_path / "x.npy", args)
    assert_array_equal(open_files(tmp_path / "x.npy", args, secondary=True).read(0, 20), X[[2, 0]])


@pytest.mark.parametrize(
    ("shape", "advice"), [((3000, 4000), "--channels"), ((3000, 4), "swapped axes")]
)
def test_too_many_sensors_are_refused(ppbss, shape, advice):
    np.lib.format.open_memmap("x.npy", "w+", np.complex64, shape).flush()
    status, _, error = ppbss("beamform", "x.npy", "--look", 0, "--sensors", 3000)
    assert status and "3,000 sensors are more than the limit of 1,024" in error and advice in error
    assert open_files("x.npy", flags("--sensors=3000", "--channels=0-7")).n_sensors == 8
