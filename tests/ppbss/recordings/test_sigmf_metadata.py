"""SigMF's archives, collections, captures and spatial extension."""

import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from recording_files import X, opened, save_collection, save_sigmf

from ppbss import DataWarning, read_recording

pytestmark = pytest.mark.filterwarnings("error")
POINTS = [{"point": [0, 0.1 * n, 0]} for n in range(4)]
PLACES = tuple(tuple(entry["point"]) for entry in POINTS)
GEOMETRY = "spatial:element_geometry"


def capture(start=0, hertz=1e9, **more):
    return {"core:sample_start": start, "core:frequency": hertz} | more


def save_streams(captures=lambda n: [capture()], fields=lambda n: {}, name="ch{}".format):
    for n, row in enumerate(X):
        Path(name(n)).parent.mkdir(exist_ok=True)
        save_sigmf(name(n), row, "cf64_le", 1, captures(n), fields(n))
    return [name(n) for n in range(4)]


def pack(name):
    files = [path for path in Path().rglob("*") if path.is_file()]
    if name.endswith(".zip"):
        with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in files:
                archive.write(file)
    else:
        with tarfile.open(name, "w:" + name.partition(".sigmf.")[2]) as archive:
            for file in files:
                archive.add(file)
    for file in files:
        file.unlink()
    return name


@pytest.mark.parametrize("name", ["a.sigmf", "a.sigmf.xz", "a.sigmf.zip"])
@pytest.mark.parametrize("stream", ["ch{}", "ch{0}/ch{0}"])
def test_an_archived_collection(name, stream):
    save_collection("all", save_streams(name=stream.format))
    Path("._ch0.sigmf-meta").write_bytes(b"\0\5\26\7")
    assert_array_equal(read_recording(pack(name)), X)


def test_an_archive_of_two_recordings():
    save_sigmf("high", X.T, "cf64_le", captures=[capture(hertz=2e9)])
    save_sigmf("low", -X.T, "cf64_le", captures=[capture(hertz=1e9)])
    with pytest.raises(ValueError, match=r"2 recordings: (high, low|low, high).*variable="):
        read_recording(pack("two.sigmf"))
    assert_array_equal(read_recording("two.sigmf", variable="low"), -X)
    assert opened("two.sigmf", variable="high").frequency_hz == 2e9


def test_a_collection_without_its_wrapper():
    assert_array_equal(read_recording(save_collection("all", save_streams(), wrapped=False)), X)


def stamp(nanoseconds):
    return {"core:datetime": f"2024-05-01T12:00:00.{nanoseconds:09}Z"}


@pytest.mark.parametrize(
    ("captures", "fields", "message"),
    [
        ([capture(hertz=1.001e9)], {}, "frequency: ch0.* 1,000,000,000 Hz, and ch2.* 1,001,"),
        ([capture(), capture(20, 2e9)], {}, "differ in frequency from snapshot 20"),
        ([capture()], {"core:sample_rate": 2e7}, "differ in sample rate"),
        ([capture(**stamp(100))], {}, r"differ in start.*12:00:00.0000001Z"),
        ([capture(**{"core:global_index": 7})], {}, "differ in start.*sample number 7"),
        ([capture(), capture(9, **{"core:global_index": 12})], {}, "start at snapshot 9"),
        ([capture()], {"core:offset": 50}, "differ in start"),
    ],
)
def test_streams_must_agree(captures, fields, message):
    streams = save_streams(
        lambda n: captures if n == 2 else [capture(**stamp(n))],
        lambda n: {"core:sample_rate": 1e7} | (fields if n == 2 else {}),
    )
    for given in (save_collection("all", streams), streams):
        with pytest.raises(ValueError, match=message):
            read_recording(given)


def test_streams_must_match_their_hashes():
    path = save_collection("all", save_streams())
    save_sigmf("ch1", X[0], "cf64_le", 1, [capture()], author="another")
    with pytest.raises(ValueError, match=r"ch1\.sigmf-meta does not match its hash"):
        read_recording(path)


def test_only_a_required_unknown_extension_is_refused():
    def extensions(name, optional):
        return {"core:extensions": [{"name": name, "version": "1.0.0", "optional": optional}]}

    for name, optional in (("spatial", False), ("packed12", True)):
        save_sigmf("x", X.T, "cf64_le", more=extensions(name, optional))
        assert_array_equal(read_recording("x"), X)
    required = extensions("packed12", False)
    save_sigmf("x", X.T, "cf64_le", more=required)
    for path in ("x", save_collection("all", save_streams(), more=required)):
        with pytest.raises(ValueError, match="requires the SigMF extension 'packed12'"):
            read_recording(path)


@pytest.mark.parametrize("where", ["collection", "each capture", "own capture"])
def test_spatial_gives_order_geometry_and_phases(where):
    def captures(n):
        places = {"each capture": POINTS, "own capture": [POINTS[n]]}.get(where)
        return [capture(**{"spatial:phase_offset": 10 * n, GEOMETRY: places})]

    streams = save_streams(captures, lambda n: {"spatial:channel_index": n})
    shared = POINTS if where == "collection" else POINTS[::-1]
    path = save_collection("all", [streams[n] for n in (2, 0, 3, 1)], more={GEOMETRY: shared})
    with pytest.warns(DataWarning, match="phase_offset, which is still in the samples"):
        assert_array_equal(read_recording(path), X)
    [part] = opened(path, index=":,1:", channels=[2, 0]).captures
    assert part.geometry_m == (PLACES[3], PLACES[1])
    assert part.phase_offsets_deg == (30, 10)


@pytest.mark.parametrize(
    ("index", "points", "message"),
    [
        (lambda n: n // 2, POINTS, "both claim channel 0"),
        (lambda n: n + 1, POINTS, "4 points, so none for channel 4"),
        (lambda n: n, [{"point": [0, 1]}] * 4, r"needs {\"point\": \[x, y, z\]}"),
    ],
)
def test_a_geometry_that_does_not_fit(index, points, message):
    streams = save_streams(fields=lambda n: {"spatial:channel_index": index(n)})
    with pytest.raises(ValueError, match=message):
        read_recording(save_collection("all", streams, more={GEOMETRY: points}))


def test_an_unknown_point_leaves_no_geometry():
    points = [*POINTS[:3], {"unknown": True}]
    save_sigmf("x", X.T, "cf64_le", captures=[capture(**{GEOMETRY: points})])
    assert opened("x").captures[0].geometry_m is None


@pytest.mark.parametrize("offset", [0, 1000])
@pytest.mark.parametrize("index", [":", "3:45:2", "25:", "12:18"])
def test_each_snapshot_keeps_its_captures_frequency(index, offset):
    hertz = np.repeat([1.0, 2, 2, 3, 4], 10)
    x = np.tile(hertz, (4, 1)) + 0j
    x[1, [4, 19, 20, *range(30, 40)]] = np.nan
    captures = [capture(offset + start, hertz[start]) for start in range(0, 50, 10)]
    save_sigmf("x", x.T, "cf64_le", captures=captures, offset=offset)
    recording = opened("x", True, index=index)
    parts = recording.captures
    told = np.concatenate([[s.frequency_hz] * (s.stop - s.start) for s in parts])
    assert_array_equal(recording.read(0, recording.n_snapshots)[0], told)
    assert len(parts) == len(set(told))


def test_captures_that_a_matrix_cannot_show_are_reported():
    save_sigmf("x", X.T, "cf64_le", captures=[capture(), capture(20, 2e9)])
    with pytest.warns(DataWarning, match="start at snapshots 0, 20, differ in frequency"):
        read_recording("x")
    marked = capture(**{"spatial:calibration": {"caltype": "tone"}})
    save_sigmf("x", X.T, "cf64_le", captures=[marked, capture(20)])
    with pytest.warns(DataWarning, match="snapshots 0 to 19 as a calibration signal"):
        read_recording("x")
    assert_array_equal(read_recording("x", index="20:"), X[:, 20:])


def test_headers_between_captures_are_skipped():
    captures = [capture(start, **{"core:header_bytes": 3}) for start in (0, 20)]
    save_sigmf("x", X.T, "cf64_le", captures=captures, dataset="x.dat")
    Path("x.dat").write_bytes(b"ONE" + X.T[:20].tobytes() + b"TWO" + X.T[20:].tobytes())
    assert_array_equal(read_recording("x"), X)


@pytest.mark.parametrize(
    ("degrees", "expected"), [(180, (1, -2, -3)), (90, (1, -3, 2)), (-90, (1, 3, -2))]
)
def test_the_aperture_is_rotated_about_its_boresight(degrees, expected):
    geometry = {GEOMETRY: [{"point": [1, 2, 3]}] * 4}
    turned = {"core:sample_start": 20, "spatial:aperture_rotation": degrees}
    save_sigmf("x", X.T.copy(), "cf64_le", captures=[geometry, turned])
    assert [part.geometry_m[0] for part in opened("x").captures] == [(1, 2, 3), expected]
    save_sigmf("x", X.T.copy(), "cf64_le", captures=[turned])
    with pytest.warns(DataWarning, match="aperture_rotation but no geometry"):
        opened("x")
