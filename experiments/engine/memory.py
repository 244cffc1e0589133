"""How many trials fit in a batch, and which settings do not fit at all."""

from experiments.engine.settings import Sweep
from experiments.simulation.scene import Scene
from ppbss.spectra import SCAN_POINTS

GB = 1e9
LIBRARIES = 0.3 * GB
# Larger batches are no faster, and lose more work to an interruption.
MOST_TRIALS = 250
BATCH_SHARE = 1 / 16
BYTES_PER_ROW, BYTES_PER_METRIC = 100, 30


def trial_bytes(scene: Scene, n_times: int = 0) -> int:
    """A generous estimate for our methods: copies of x, tracks, matrices and spectra.

    Scoring at `n_times` along the record adds copies of a history, and the truth at each time.
    """
    sensors, sources = scene.sensors, 1 + len(scene.interferers)
    samples = scene.snapshots * (6 * sensors + 4 * sources)
    if n_times:
        samples += sensors * (3 * scene.snapshots + n_times * (3 + 3 * sources))
    return 16 * (samples + 20 * sensors**2 + 3 * SCAN_POINTS)


def batch_size(scene: Scene, memory_gb: float, n_times: int = 0) -> int:
    fitting = BATCH_SHARE * memory_gb * GB // trial_bytes(scene, n_times)
    return int(min(max(fitting, 1), MOST_TRIALS))


def check_trials_fit(scene: Scene, runs: int, memory_gb: float, saving: bool) -> None:
    """Refuse trials that cannot all be held in memory at once, or saved to one file."""
    each = 16 * scene.sensors * (scene.snapshots + 8 * (1 + len(scene.interferers)))
    each += 16 * scene.snapshots  # The reference.
    if saving:  # The file has three covariances, which are summed from one for each source.
        each += 16 * scene.sensors * scene.snapshots
        each += 16 * scene.sensors**2 * (5 + len(scene.interferers))
    what = f"holding {runs:,} trials of {scene.sensors:,} by {scene.snapshots:,}"
    _require(memory_gb, runs * each + trial_bytes(scene), what, "lower runs or the scene's size")


def _require(memory_gb: float, need: float, what: str, remedy: str) -> None:
    if need + LIBRARIES > memory_gb * GB:
        raise ValueError(
            f"{what} needs about {(need + LIBRARIES) / GB:.3g} GB, above the memory limit of "
            f"{memory_gb:g} GB; {remedy}, or raise memory_gb"
        )


def check_fits(sweep: Sweep, memory_gb: float) -> None:
    rows = sweep.runs * sum(len(point.methods) + 1 for point in sweep.points)
    each = BYTES_PER_ROW + BYTES_PER_METRIC * len(sweep.points[0].world.metrics)
    _require(memory_gb, rows * each, f"a table of {rows:,} results", "lower runs")
    for point in sweep.points:
        scene = point.world.scene
        what = f"one trial of {scene.sensors:,} sensors and {scene.snapshots:,} snapshots"
        remedy = "lower scene.sensors or scene.snapshots"
        if times := point.world.times:
            what, remedy = f"{what}, with its history,", "lower scene.sensors or sweep.values"
        _require(memory_gb, trial_bytes(scene, len(times)), what, remedy)
