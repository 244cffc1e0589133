"""MATLAB's classes, as opposed to the types that it stores them in, and its objects."""

import struct
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from recording_files import COUNTS, X, save_v73
from scipy.io import savemat

from ppbss import read_recording

pytestmark = pytest.mark.filterwarnings("error")
BYTES = (COUNTS + 128).astype("u1")
WHOLE = BYTES[..., 0] + 1j * BYTES[..., 1]
STRUCT, DOUBLE, SINGLE, UINT8, UINT32, FUNCTION, OPAQUE, COMPLEX = 2, 6, 7, 9, 13, 16, 17, 0x800


def element(kind, content):
    return struct.pack("<2I", kind, len(content)) + content + bytes(-len(content) % 8)


def matrix(name, flags, shape, *parts):
    """A variable as MathWorks' "MAT-File Format" lays it out. An opaque one has no dimensions."""
    dimensions = element(5, np.array(shape, "<i4").tobytes()) if shape else b""
    start = element(6, struct.pack("<2I", flags, 0)) + dimensions + element(1, name.encode())
    return element(14, start + b"".join(parts))


def in_bytes(name, flags, *parts):
    return matrix(name, flags, parts[0].shape, *(element(2, p.tobytes("F")) for p in parts))


def structure(name, **fields):
    names = b"".join(field.encode().ljust(8, b"\0") for field in fields)
    width = struct.pack("<2HI", 5, 4, 8)
    return matrix(name, STRUCT, (1, 1), width, element(1, names), *fields.values())


def string(name):
    reference = matrix("", UINT32, (6, 1), element(6, np.ones(6, "<u4").tobytes()))
    return matrix(name, OPAQUE, (), element(1, b"MCOS"), element(1, b"string"), reference)


def save(*variables, compressed=True):
    if compressed:
        variables = [struct.pack("<2I", 15, len(z)) + z for z in map(zlib.compress, variables)]
    Path("x.mat").write_bytes(b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + b"".join(variables))
    return "x.mat"


@pytest.mark.parametrize("compressed", [True, False])
@pytest.mark.parametrize("kind", [DOUBLE, SINGLE, UINT8])
def test_only_an_unsigned_class_is_shifted(kind, compressed):
    expected = WHOLE - (128 + 128j) * (kind == UINT8)
    for variable in (in_bytes("x", kind, BYTES), structure("s", x=in_bytes("", kind, BYTES))):
        path = save(variable, compressed=compressed)
        assert_array_equal(read_recording(path, iq="last-axis"), expected)
    path = save(in_bytes("x", kind | COMPLEX, BYTES[..., 0], BYTES[..., 1]), compressed=compressed)
    assert_array_equal(read_recording(path), expected)


def test_a_complex_field_beside_bytes_keeps_its_imaginary_part():
    x = in_bytes("", DOUBLE | COMPLEX, BYTES[..., 0], BYTES[..., 1])
    assert_array_equal(read_recording(save(structure("s", n=in_bytes("", 6, BYTES), x=x))), WHOLE)


def test_v4_and_v73_doubles_in_bytes():
    savemat("x.mat", {"x": BYTES.swapaxes(0, 1).reshape(50, 8)}, format="4")
    assert_array_equal(read_recording("x.mat", iq="interleaved"), WHOLE)
    save_v73("x.mat", x=BYTES)
    assert_array_equal(read_recording("x.mat", iq="last-axis"), WHOLE)


@pytest.mark.parametrize("compressed", [True, False])
def test_strings_and_function_handles_are_passed_over(compressed):
    x = matrix(
        "x", DOUBLE | COMPLEX, X.shape, *(element(9, p.tobytes("F")) for p in (X.real, X.imag))
    )
    handle = matrix("f", FUNCTION, (1, 1), structure("", space=string("")))
    others = [string("a"), string("b"), handle, structure("s", label=string(""))]
    path = save(*others, x, in_bytes("", UINT8, BYTES[0]), compressed=compressed)
    assert_array_equal(read_recording(path), X)
    with pytest.raises(ValueError, match=r"It has x \(4 x 50\)\."):
        read_recording(path, variable="samples")


def test_a_v73_object_is_not_an_antenna():
    for number, row in enumerate(BYTES.astype(float)):
        save_v73(f"ant{number}.mat", x=row, when=np.ones(6, "u4"))
        with h5py.File(f"ant{number}.mat", "a") as file:
            file["when"].attrs.update(MATLAB_class=b"datetime", MATLAB_object_decode=3)
    assert_array_equal(read_recording("ant?.mat", iq="interleaved"), WHOLE)
