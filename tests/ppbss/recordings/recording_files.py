"""Writers of recordings, and the samples that most tests of the readers use."""

import hashlib
import json
from pathlib import Path

import h5py
import numpy as np

from ppbss.recordings.opening import open_recording
from ppbss.recordings.options import Options
from ppbss.recordings.screening import screen

# Whole numbers of 1/128, which every sample format holds exactly.
COUNTS = np.random.default_rng(0).integers(-128, 128, size=(4, 50, 2))
X = (COUNTS / 128).view(complex)[..., 0]


def opened(paths, drop_nonfinite=False, **options):
    return screen(open_recording(paths, Options(**options)), drop_nonfinite)[0]


def save_v73(path, **variables):
    """Write HDF5 as MATLAB does: after a text header, transposed, and complex as records."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            if isinstance(value, str):
                value, kind = np.array([[ord(c) for c in value]] * 2, "u2"), "char"
            else:
                value, kind = np.atleast_2d(value), "double"
            if np.iscomplexobj(value):
                value = np.rec.fromarrays([value.real, value.imag], names="real,imag")
            dataset = file.create_dataset(name.replace(".", "/"), data=value.T)
            dataset.attrs["MATLAB_class"] = np.bytes_(kind)
    with Path(path).open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def save_sigmf(name, samples, datatype, channels=4, captures=(), more=(), **fields):
    Path(f"{name}.sigmf-data").write_bytes(samples.tobytes())
    fields |= {"datatype": datatype, "num_channels": channels, "version": "1.2.0"}
    metadata = {
        "global": {f"core:{key}": value for key, value in fields.items()} | dict(more),
        "captures": list(captures),
        "annotations": [],
    }
    Path(f"{name}.sigmf-meta").write_text(json.dumps(metadata))


def save_collection(name, streams, wrapped=True, more=()):
    metadata = [Path(f"{stream}.sigmf-meta").read_bytes() for stream in streams]
    entries = [
        {"name": Path(stream).name, "hash": hashlib.sha512(content).hexdigest()}
        for stream, content in zip(streams, metadata, strict=True)
    ]
    body = {"core:version": "1.2.0", "core:streams": entries, **dict(more)}
    path = Path(f"{name}.sigmf-collection")
    path.write_text(json.dumps({"collection": body} if wrapped else body))
    return path
