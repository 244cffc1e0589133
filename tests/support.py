"""What the tests share."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from experiments.config.catalogue import method_names, standalone_method
from experiments.config.composer import Composer
from experiments.config.planning import plan_sweep
from experiments.results.statistics import difference_db
from ppbss import LinearArray, PlanarArray
from ppbss.adapter.objects import adapt

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT / "tests" / "data"
ARRAY = LinearArray.uniform(12)
SEVEN = ["ppbss", "est", "urglq", "sv", "sub", "spss", "meps"]
CONVEX = ["est", "urglq", "sv", "worst_case", "gu_leshem"]
COMPOSER = Composer()
COMMAND = [sys.executable, "-m", "experiments"]
# A command starts workers only if its test asks for them: each takes seconds to load.
ENVIRONMENT = os.environ | {"PYTHONPATH": str(ROOT), "LOKY_MAX_CPU_COUNT": "1"}
QUICK = ["solver=dual", "jobs=1", "runs=4", "sweep.values=[0,20]"]

# Every registered method as a user of the library gets it, and the convex ones with both solvers.
EVERY_METHOD = {name: standalone_method(name) for name in method_names()} | {
    f"{name}-dual": standalone_method(name, {"solver": "dual"}) for name in CONVEX
}


def weights_of(method, x, array, look, reference=None):
    """The weights. A method that needs a reference gets this one, or the plain beam's phase."""
    if "reference" not in adapt(method).told:
        return method.weights(x, array, look)
    if reference is None:
        reference = np.exp(1j * np.angle(array.steering(look).conj() @ x))
    return method.weights(x, array, look, reference)


def point(*overrides, snr_db=20):
    config = COMPOSER.compose(["solver=dual", f"sweep.values=[{snr_db}]", *overrides])
    return plan_sweep(config).points[0]


def sinr_db(at, name, trials):
    scene = at.world.scene
    return trials.sinr_db(at.methods[name].build().weights(trials.x, scene.array, scene.look))


def loss_db(at, name, trials):
    return difference_db(trials.optimal_db(), sinr_db(at, name, trials)).value


def gaussian(rng, *shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)


def snapshots(seed=0, array=ARRAY, count=100, angles=(0, 30, 50), powers_db=(10, 30, 30), noise=1):
    rng = np.random.default_rng(seed)
    waves = 10 ** (np.array(powers_db)[:, None] / 20) * gaussian(rng, len(angles), count)
    return array.steering(angles).T @ waves + noise * gaussian(rng, array.n_sensors, count)


def turned(array, degrees):
    """The planar array of these sensors, turned anticlockwise."""
    points = array.xy @ [1, 1j] * np.exp(1j * np.radians(degrees))
    return PlanarArray(np.stack([points.real, points.imag], axis=-1))


def with_covariance(covariance):
    """Snapshots whose sample covariance is exactly this one."""
    size = len(covariance)
    return np.linalg.cholesky(covariance) @ np.fft.fft(np.eye(4 * size))[:size]


def covariance_of(angles, powers, array=ARRAY):
    vectors = array.steering(angles)
    return (vectors.T * powers) @ vectors.conj() + np.eye(array.n_sensors)


def angle_between(first, second):
    first, second = first / np.linalg.norm(first), second / np.linalg.norm(second)
    return np.linalg.norm(first - second * np.vdot(second, first))


def start(words, folder):
    """The real command, in a process group of its own, as a terminal would start it."""
    return subprocess.Popen(
        [*COMMAND, *words],
        cwd=folder,
        env=ENVIRONMENT,
        start_new_session=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}
