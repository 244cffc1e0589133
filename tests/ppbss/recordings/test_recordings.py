"""The binary formats, and the shaping and screening that every format shares."""

import pickle
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import sigmf
from numpy.testing import assert_array_equal
from recording_files import COUNTS, X, save_sigmf, save_v73
from scipy.io import savemat

from ppbss import read_recording


def read_array(array, **options):
    np.save("x.npy", array)
    return read_recording("x.npy", **options)


@pytest.mark.parametrize("dtype", ["<c8", "<c16", ">c16"])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("stored", [X, X.T, X[None]], ids=["rows", "columns", "spare axis"])
def test_npy(dtype, order, stored):
    x = read_array(stored.astype(dtype, order=order))
    assert_array_equal(x, X)
    assert x.dtype == np.dtype(dtype[1:])


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("x.npz", np.savez),
        ("x.npz", np.savez_compressed),
        ("x.mat", lambda path, **variables: savemat(path, variables)),
        ("x.mat", save_v73),
    ],
    ids=["npz", "compressed npz", "mat", "mat v7.3"],
)
def test_variables(name, save):
    others = {"fs": 1e6, "t": np.arange(50.0), "xyz": np.ones((4, 3)), "note": "hello"}
    save(name, data=X, gains=X[:, 0], **others)
    renamed = Path(name).rename(f"mesure d'été {name.upper()}")
    assert_array_equal(read_recording(renamed), X)

    save(name, first=X, second=2 * X.T, **others)
    with pytest.raises(ValueError, match=r"first \(4 x 50\), second \(50 x 4\).*variable='first'"):
        read_recording(name)
    assert_array_equal(read_recording(name, variable="second"), 2 * X)
    with pytest.raises(ValueError, match=r"no variable 'secnd'.*variable='second'"):
        read_recording(name, variable="secnd")

    save(name, cube=np.stack([X, 2 * X, 3 * X]))
    assert_array_equal(read_recording(name, index="1,:,5:"), 2 * X[:, 5:])

    save(name, fs=1e6, note="hello")
    with pytest.raises(ValueError, match="no variable is a matrix"):
        read_recording(name)


def test_matlab_structs_and_cells():
    cells = np.empty(2, object)
    cells[:] = [X, 2 * X]
    savemat("x.mat", {"capture": {"fs": 1.0, "frames": cells}})
    assert_array_equal(read_recording("x.mat", variable="capture.frames{2}"), 2 * X)
    save_v73("x.mat", **{"capture.fs": 1.0, "capture.samples": X})
    assert_array_equal(read_recording("x.mat", variable="capture.samples"), X)


def test_a_v73_struct_array_is_named_as_in_v7():
    savemat("v7.mat", {"raw": np.array([(X,), (2 * X,)], [("field", object)])})
    save_v73("v73.mat", **{"#refs#.a": X, "#refs#.b": 2 * X})
    with h5py.File("v73.mat", "r+") as file:
        references = np.array([[file["#refs#/a"].ref], [file["#refs#/b"].ref]], h5py.ref_dtype)
        file["raw/field"] = file["box/cell"] = references
        file["box/cell"].attrs["MATLAB_class"] = np.bytes_("cell")
    for name in ("v7.mat", "v73.mat"):
        with pytest.raises(ValueError, match=r"raw\(1\).field \(4 x 50\), raw\(2\).field"):
            read_recording(name)
        assert_array_equal(read_recording(name, variable="raw(2).field"), 2 * X)
    for variable in ("box.cell{2}", "raw.field{2}"):
        assert_array_equal(read_recording("v73.mat", variable=variable), 2 * X)


@pytest.mark.parametrize("name", ["x.h5", "x.HDF5", "x.nc"])
def test_plain_hdf5_has_h5pys_axes(name):
    with h5py.File(name, "w") as file:
        file["run/iq"] = np.stack([X, 2 * X, 3 * X])
        file["run/positions"] = np.ones((4, 3))
    for variable in (None, "run/iq", "/run/iq"):
        assert_array_equal(read_recording(name, variable=variable, index="1,:,5:"), 2 * X[:, 5:])


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("sprung"),)


def test_pickles_are_never_loaded():
    trap = np.array([[Trap()] * 2] * 3)
    np.save("x.npy", trap)
    np.savez("x.npz", trap=trap, data=X)
    Path("plain.npy").write_bytes(pickle.dumps(Trap()))
    assert_array_equal(read_recording("x.npz"), X)
    for name, variable in [("x.npy", None), ("x.npz", "trap"), ("plain.npy", None)]:
        with pytest.raises(ValueError, match=r"pickled|not a valid"):
            read_recording(name, variable=variable)
    assert not Path("sprung").exists()


@pytest.mark.parametrize(
    ("datatype", "samples"),
    [
        ("cf32_le", (COUNTS / 128).astype("<f4")),
        ("cf64_be", (COUNTS / 128).astype(">f8")),
        ("ci32_le", (COUNTS * 2**24).astype("<i4")),
        ("ci16_be", (COUNTS * 256).astype(">i2")),
        ("cu16_le", (COUNTS * 256 + 2**15).astype("<u2")),
        ("ci8", COUNTS.astype("i1")),
        ("cu8", (COUNTS + 128).astype("u1")),
    ],
)
def test_sigmf_types_agree_with_the_sigmf_package(datatype, samples):
    save_sigmf("x", samples.swapaxes(0, 1), datatype)
    assert_array_equal(sigmf.fromfile("x").read_samples().T, X)
    for name in ("x", "x.sigmf-meta", "x.sigmf-data"):
        assert_array_equal(read_recording(name), X)


def test_sigmf_keeps_double_precision_and_knows_its_channels():
    short = X[:, :2] * np.pi
    save_sigmf("x", short.T, "cf64_le")
    Path("x.sigmf-meta").rename("é 1.5.SIGMF-META")
    Path("x.sigmf-data").rename("é 1.5.SigMF-Data")
    assert_array_equal(read_recording("é 1.5.SIGMF-META"), short)


@pytest.mark.parametrize("name", ["a.sigmf", "a.sigmf.gz", "a.sigmf.xz", "a.sigmf.zip"])
def test_sigmf_archives(name):
    save_sigmf("x", X.T, "cf64_le")
    sigmf.fromfile("x").tofile(name)
    assert_array_equal(read_recording(Path(name).rename(name.upper())), X)


def test_sigmf_collection():
    for number, channel in enumerate(X):
        save_sigmf(f"ch{number}", channel, "cf64_le", channels=1)
    sigmf.SigMFCollection([f"ch{number}.sigmf-meta" for number in range(4)]).tofile("all")
    assert_array_equal(read_recording("all.sigmf-collection"), X)
    save_sigmf("ch3", X[3, 1:], "cf64_le", channels=1)
    with pytest.raises(ValueError, match="streams of one length"):
        read_recording("all.sigmf-collection")


def test_sigmf_header_and_trailer_are_skipped():
    capture = {"core:sample_start": 0, "core:header_bytes": 5}
    save_sigmf("x", X.T, "cf64_le", captures=[capture], dataset="raw.bin", trailing_bytes=3)
    Path("raw.bin").write_bytes(b"HEAD:" + X.T.tobytes() + b"END")
    assert_array_equal(read_recording("x.sigmf-meta"), X)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"datatype": "complex64"}, "core:datatype is 'complex64'"),
        ({"channels": 3}, "not a whole number of 3-channel snapshots"),
        ({"channels": 1}, "one sensor"),
        ({"datatype": "rf64_le"}, "real numbers only"),
        ({"sha512": "0" * 128}, "does not match the checksum"),
        ({"dataset": "gone.bin"}, "gone.bin, which is not beside it"),
    ],
)
def test_mislabelled_sigmf(fields, message):
    save_sigmf("x", X.T, **{"datatype": "cf64_le"} | fields)
    with pytest.raises(ValueError, match=message):
        read_recording("x.sigmf-meta")


WRITERS = {
    "x.npy": lambda: np.save("x.npy", X),
    "x.npz": lambda: np.savez("x.npz", X),
    "x.mat": lambda: savemat("x.mat", {"x": X}),
    "v73.mat": lambda: save_v73("v73.mat", x=X),
    "x.sigmf-data": lambda: save_sigmf("x", X.T, "cf64_le"),
    "x.sigmf-meta": lambda: save_sigmf("x", X.T, "cf64_le"),
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("kept", [0, 3, 70, -9])
def test_a_truncated_file_is_named_as_such(name, kept):
    WRITERS[name]()
    Path(name).write_bytes(Path(name).read_bytes()[:kept])
    with pytest.raises(ValueError, match=f"^{name}: .*(empty|cut short|not valid JSON)"):
        read_recording(name)


@pytest.mark.parametrize(
    ("name", "wrong", "message"),
    [
        ("x.npy", "y.csv", "Rename it to end in .npy"),
        ("x.npz", "y.npy", "rename it to end in .npz"),
        ("x.mat", "y.npz", "Rename it to end in .mat"),
        ("x.sigmf-data", "y.bin", "unknown type of file"),
        ("x.sigmf-data", "y.mat", "not a valid MATLAB file"),
        ("x.sigmf-meta", "y.sigmf-meta", "y.sigmf-data is missing"),
    ],
)
def test_a_misnamed_file(name, wrong, message):
    WRITERS[name]()
    with pytest.raises(ValueError, match=message):
        read_recording(Path(name).rename(wrong))


def test_a_missing_file():
    with pytest.raises(FileNotFoundError, match=r"gone\.npy"):
        read_recording("gone.npy")


@pytest.mark.parametrize(
    ("stored", "message", "remedy", "expected"),
    [
        (X[:, :4], "square", {"sensors_in": "columns"}, X[:, :4].T),
        (np.stack([X] * 6), r"3 axes \(6 x 4 x 50\)", {"index": "0,:,:"}, X),
        (np.stack([X] * 50), r"3 axes \(50 x 4 x 50\)", {"index": "0,:,:"}, X),
        (np.stack([X] * 6).T, r"3 axes \(50 x 4 x 6\)", {"index": ":,:,0"}, X),
        (np.stack([X] * 3), r"3 axes \(3 x 4 x 50\)", {"index": "0,:,:"}, X),
        (X[:, 0], "single run of 4", {"sensors": 4}, X[:, :1]),
        (X[:, :1], "one sensor", {"sensors": 4}, X[:, :1]),
        (np.vstack([X.real, X.imag]), "real numbers only", {"iq": "split"}, X),
        (np.ascontiguousarray(X.T).view(float), "real numbers only", {"iq": "interleaved"}, X),
        (COUNTS.astype("i2"), "3 axes of real numbers", {"iq": "last-axis"}, 128 * X),
    ],
)
def test_an_ambiguous_file_names_a_remedy_that_works(stored, message, remedy, expected):
    [(name, value)] = remedy.items()
    with pytest.raises(ValueError, match=f"{message}.*{name}={value!r}"):
        read_array(stored)
    assert_array_equal(read_array(stored, **remedy), expected)


def test_the_number_of_sensors_overrules_the_shorter_axis():
    assert_array_equal(read_array(X[:, :3]), X[:, :3].T)
    assert_array_equal(read_array(X[:, :3], sensors=4), X[:, :3])


@pytest.mark.parametrize(
    ("stored", "options", "message"),
    [
        (X, {"sensors": 5}, "sensors=5 does not fit the shape 4 x 50"),
        (X, {"index": "4,:"}, "does not fit the shape 4 x 50"),
        (X, {"index": ":,60:"}, "does not fit the shape 4 x 50"),
        (X, {"index": ":,:,:"}, "does not fit the shape 4 x 50"),
        (X, {"index": "first"}, "is not an index"),
        (X, {"index": "::-1"}, "is not an index"),
        (X, {"variable": "x"}, "no named variables"),
        (X, {"iq": "split"}, "complex already"),
        (X, {"sensors_in": "row"}, "not one of rows, columns"),
        (X.real, {"sensors": 4}, "real numbers only"),
        (X.real[:3], {"iq": "split"}, "3 rows cannot be I/Q pairs"),
        (X, {"channels": [0, 4]}, "channels are numbered 0 to 3"),
        (X, {"channels": "0,1,1"}, "a channel twice"),
        (X, {"channels": [2]}, "leaves one sensor"),
        (X, {"channels": "0,-1"}, "not a list of channels"),
        (X, {"format": "cf32"}, "gives its own type"),
        (X[0], {}, "single run of 50 values"),
        (X[:, :0], {}, "no snapshots"),
        (X.astype(str), {}, "values of type"),
    ],
)
def test_what_does_not_fit_is_refused(stored, options, message):
    with pytest.raises(ValueError, match=message):
        read_array(stored, **options)


@pytest.mark.parametrize("channels", [[3, 2, 0], np.array([3, 2, 0]), "3,2,0", "3-2 0"])
def test_channels_are_taken_in_the_order_given_and_the_rest_ignored(channels):
    spoilt = X * [[1], [np.nan], [1], [1]]
    assert_array_equal(read_array(spoilt, channels=channels), X[[3, 2, 0]])


def test_index_takes_steps_and_counts_from_the_end():
    assert_array_equal(read_array(np.stack([X, -X]), index="-1, 1:, 3:-2:2"), -X[1:, 3:-2:2])


def test_nonfinite_samples_are_counted_placed_and_dropped():
    damaged = X.copy()
    damaged[1, 5:23] = np.nan  # Across chunks, two of them whole.
    damaged[3, [5, 49]] = np.inf
    message = "20 NaN or infinite samples in 19 snapshots: snapshot 5 to 22, 49; sensor 1, 3"
    with pytest.raises(ValueError, match=f"{message}.*31 snapshots, add drop_nonfinite=True"):
        read_array(damaged)
    assert_array_equal(read_array(damaged, drop_nonfinite=True), X[:, np.r_[:5, 23:49]])
    damaged[0] = np.nan
    with pytest.raises(ValueError, match="every snapshot"):
        read_array(damaged, drop_nonfinite=True)


def test_importing_loads_no_format_library():
    code = "import sys, ppbss; print({'h5py', 'soundfile', 'scipy.io'} & set(sys.modules))"
    root = Path(__file__).parents[3]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root).strip() == b"set()"
