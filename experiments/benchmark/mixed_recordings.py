"""Beamformers on two real single-emitter recordings, added together.

The recordings are from github.com/C2A2-at-Florida-Atlantic-University/icasp (Mazokha et al.,
ICASSP 2023). Run as `python -m experiments.benchmark.mixed_recordings FOLDER`; docs/selfcal.md
discusses the result.
"""

import argparse
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.io import loadmat

from baselines import SMI, DelayAndSum
from ppbss import PPBSS, DataWarning, LinearArray
from ppbss.linalg import abs2
from ppbss.selfcal import SelfCalibrating
from ppbss.types import Complex, Real

WANTED, INTERFERER = "reference_x4_for_az.mat", "client_x1_for_az.mat"
FRAMES = 20
ARRAY = LinearArray.uniform(4, spacing=0.9396)
# Every emitter sends the same symbol; a delay makes two of them uncorrelated.
DELAY = 17
METHODS = {"das": DelayAndSum(), "smi": SMI(), "ppbss": PPBSS(), "selfcal": SelfCalibrating()}


def read_rows(path: Path) -> Complex:
    """Each row of the panel in each frame, as a trial of its own: (trials, 4, 128)."""
    variables = loadmat(path)
    frames = [variables[f"output_samples_frame_{frame + 1}"] for frame in range(FRAMES)]
    return np.concatenate(frames)


def median_ratios(wanted: Complex, interferer: Complex, excess_db: float) -> dict[str, float]:
    """Wanted over interfering output power in dB, with the interferer `excess_db` up at input."""
    scale = np.sqrt(10 ** (excess_db / 10) * _power(wanted) / _power(interferer))
    interferer = scale[:, None, None] * np.roll(interferer, DELAY, axis=-1)
    x = wanted + interferer
    row = {}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the spacing", DataWarning)
        for name, method in METHODS.items():
            combine = method.weights(x, ARRAY, 0.0).conj()[:, None]
            ratio = _power(combine @ wanted) / _power(combine @ interferer)
            row[name] = float(np.median(10 * np.log10(ratio)))
        row["share_trusted"] = float(SelfCalibrating().calibration(x, ARRAY, 0.0).trusted.mean())
    return row


def _power(x: Complex) -> Real:
    return abs2(x).mean(axis=(1, 2))


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help=f"holds {WANTED} and {INTERFERER}")
    folder = parser.parse_args(argv).folder
    for name in (WANTED, INTERFERER):
        if not (folder / name).is_file():
            parser.error(f"{folder} has no {name}")
    wanted, interferer = read_rows(folder / WANTED), read_rows(folder / INTERFERER)
    rows = {excess: median_ratios(wanted, interferer, excess) for excess in (0, 10, 20)}
    print(pd.DataFrame(rows).T.rename_axis("interferer_db").round(2).to_string())


if __name__ == "__main__":
    main()
