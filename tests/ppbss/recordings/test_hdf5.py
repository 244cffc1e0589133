"""HDF5's links, virtual datasets and large chunks."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from recording_files import X, opened

from ppbss import DataWarning, read_recording

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def _files_in_another_folder(_small_pieces_in_an_empty_folder):
    Path("run").mkdir()
    with h5py.File("run/other.h5", "w") as file:
        for number, row in enumerate(X):
            file.create_dataset(f"rx{number}/iq", data=row, chunks=(50,), compression="gzip")


def save(**members):
    with h5py.File("run/x.h5", "w") as file:
        file.update(members)
    return "run/x.h5"


def save_virtual(first=("other.h5", "rx0/iq")):
    layout = h5py.VirtualLayout(X.shape, complex)
    for n in range(4):
        layout[n] = h5py.VirtualSource(*(("other.h5", f"rx{n}/iq") if n else first), (50,))
    with h5py.File("run/x.h5", "w") as file:
        file.create_virtual_dataset("x", layout)
    return "run/x.h5"


def test_links_are_followed():
    far = h5py.ExternalLink("other.h5", "rx3/iq")
    path = save(ch0=X[0], ch1=X[1], spare=X[2], ch2=h5py.SoftLink("/spare"), ch3=far)
    assert_array_equal(read_recording(path, variable="ch*"), X)
    assert [file.name for file in opened(path, variable="ch*").files] == ["x.h5", "other.h5"]
    path = save(**{f"rx{n}": h5py.ExternalLink("other.h5", f"rx{n}") for n in range(4)})
    assert_array_equal(read_recording(path, variable="rx*/iq"), X)


def test_a_second_name_is_no_second_recording():
    path = save(x=X, latest=h5py.SoftLink("/x"), top=h5py.SoftLink("/"))
    with h5py.File(path, "a") as file:
        file["y"] = file["x"]
    for variable in (None, "latest", "y"):
        assert_array_equal(read_recording(path, variable=variable), X)


def test_a_broken_link_is_named_where_it_matters():
    path = save(**{"rx0/iq": X[0], "rx1/iq": X[1]}, rx2=h5py.ExternalLink("gone.h5", "rx2"), x=X)
    with pytest.raises(ValueError, match=r"rx2 is a link to rx2 in gone\.h5, which is missing"):
        read_recording(path, variable="rx*/iq")
    assert_array_equal(read_recording(path, variable="x"), X)
    with pytest.warns(DataWarning, match="gone.h5"):
        assert_array_equal(read_recording(path), X)
    with pytest.raises(ValueError, match="link to /nowhere"):
        read_recording(save(x=h5py.SoftLink("/nowhere")))


def test_a_virtual_dataset_is_read_from_its_sources():
    assert_array_equal(read_recording(save_virtual()), X)
    assert_array_equal(read_recording(save_virtual(("/moved/from/other.h5", "rx0/iq"))), X)


@pytest.mark.parametrize(
    ("source", "named"),
    [(("gone.h5", "iq"), "the file gone.h5"), (("other.h5", "z"), "z in other")],
)
def test_a_missing_source_is_named(source, named):
    with pytest.raises(ValueError, match=f"takes samples from {named}"):
        read_recording(save_virtual(source))
    assert_array_equal(read_recording("run/x.h5", index="1:"), X[1:])


@pytest.mark.parametrize("on_disk", [False, True])
@pytest.mark.parametrize("layout", ["rows", "columns", "blocks", "virtual"])
def test_a_large_chunk_is_unpacked_once(monkeypatch, layout, on_disk):
    monkeypatch.setattr("ppbss.recordings.hdf5.datasets.LARGE_CHUNK_BYTES", 100)
    monkeypatch.setattr("ppbss.recordings.mapping._PARKED_BYTES", 0 if on_disk else 2**20)
    if layout == "virtual":
        save_virtual()
    else:
        x, chunks = {"rows": (X, (1, 50)), "columns": (X.T, (50, 1)), "blocks": (X, (3, 20))}[
            layout
        ]
        with h5py.File("run/x.h5", "w") as file:
            file.create_dataset("x", data=x, chunks=chunks, compression="gzip")
    reads, fetch = [], h5py.Dataset.__getitem__
    monkeypatch.setattr(h5py.Dataset, "__getitem__", lambda *a: reads.append(a[1]) or fetch(*a))
    assert_array_equal(read_recording("run/x.h5"), X)
    assert layout == "blocks" or len(reads) == 4
    index = "3:47:2,1:" if layout == "columns" else "1:,3:47:2"
    assert_array_equal(read_recording("run/x.h5", index=index), np.array(X[1:, 3:47:2]))
