"""A small file that stands for a vast one is refused before it is unpacked."""

import tarfile
import tracemalloc
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
import soundfile
from numpy.testing import assert_array_equal
from recording_files import X, save_sigmf
from scipy.io import savemat

from ppbss import read_recording

ZEROS = np.zeros((4, 2**17), complex)  # 8 MiB


def save_hdf5(name):
    with h5py.File(name, "w") as file:
        file.create_dataset("x", ZEROS.shape, complex, compression="gzip")


def save_archive(name):
    save_sigmf("x", ZEROS, "cf64_le")
    is_zip = name.endswith(".zip")
    with zipfile.ZipFile(name, "w", 8) if is_zip else tarfile.open(name, "w:gz") as archive:
        for file in ("x.sigmf-meta", "x.sigmf-data"):
            (archive.write if is_zip else archive.add)(file)


PACKERS = {
    "x.npz": lambda name: np.savez_compressed(name, ZEROS),
    "x.mat": lambda name: savemat(name, {"x": ZEROS}, do_compression=True),
    "struct.mat": lambda name: savemat(name, {"capture": {"x": ZEROS}}, do_compression=True),
    "x.h5": save_hdf5,
    "v73.mat": save_hdf5,
    "x.sigmf.gz": save_archive,
    "x.sigmf.zip": save_archive,
    "x.flac": lambda name: soundfile.write(name, np.zeros((2**19, 4), "i2"), 8000),
}


@pytest.fixture(autouse=True)
def _low_limit(monkeypatch):
    monkeypatch.setattr("ppbss.recordings.limits.ALWAYS_UNPACKED_BYTES", 2**20)


@pytest.mark.parametrize("name", PACKERS)
def test_nothing_is_unpacked_past_the_limit(name):
    PACKERS[name](name)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="would unpack to 8 MiB, but past 1 MiB the limit"):
            read_recording(name)
        assert tracemalloc.get_traced_memory()[1] < ZEROS.nbytes / 4
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("name", ["x.npz", "x.mat"])
def test_a_vast_neighbour_is_left_alone(name):
    np.savez_compressed("x.npz", vast=ZEROS, wanted=X)
    savemat("x.mat", {"vast": ZEROS, "wanted": X}, do_compression=True)
    assert_array_equal(read_recording(name, variable="wanted"), X)


def test_only_what_cannot_be_streamed_has_a_size_limit(monkeypatch):
    monkeypatch.setattr("ppbss.recordings.limits.MOST_UNPACKED_BYTES", 1000)
    np.savez("x.npz", X)
    assert_array_equal(read_recording("x.npz"), X)
    np.savez_compressed("x.npz", X)
    with pytest.raises(ValueError, match="the limit is 1000 bytes"):
        read_recording("x.npz")


def test_a_header_cannot_claim_more_than_its_member_holds():
    np.save("x.npy", X)
    content = Path("x.npy").read_bytes().replace(b"(4, 50), }" + b" " * 10, b"(4, 500000000000), }")
    with zipfile.ZipFile("x.npz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("x.npy", content)
    with pytest.raises(ValueError, match="cut short"):
        read_recording("x.npz")
