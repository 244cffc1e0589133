"""A small version of the tables in docs/selfcal.md."""

import numpy as np
import pytest
from support import SEVEN, loss_db, point

from experiments.simulation.scene import Scene
from experiments.suites import random_scenes
from ppbss import SelfCalibrating

ALL_THREE = "[look,gain_phase,geometry]"


def losses(scenario, snr_db, runs, *overrides, methods=("selfcal",)):
    at = point(f"scenario={scenario}", f"methods=[{','.join(methods)}]", *overrides, snr_db=snr_db)
    trials = at.world.trials(range(runs))
    return [loss_db(at, name, trials) for name in methods]


@pytest.mark.parametrize("unit_norm", [True, False])
@pytest.mark.parametrize(("snr_db", "limit"), [(-10, 1.0), (0, 0.3), (30, 0.3)])
@pytest.mark.parametrize("scenario", ["look", "gain_phase", "geometry", ALL_THREE])
def test_sensor_and_look_errors(scenario, snr_db, limit, unit_norm):
    more = ["scene.snapshots=100"] if scenario == ALL_THREE else []
    assert losses(scenario, snr_db, 60, f"scene.unit_norm={unit_norm}", *more)[0] < limit


@pytest.mark.parametrize("scenario", ["look", "gain_phase", "geometry", ALL_THREE])
def test_twenty_snapshots(scenario):
    assert losses(scenario, 20, 60, "scene.snapshots=20")[0] < 1


@pytest.mark.parametrize("unit_norm", [True, False])
@pytest.mark.parametrize(
    ("scenario", "snr_db", "runs"),
    # With a strong signal, a few lucky trials make up random_sv's mean, so it needs the full count.
    [("random_sv", 0, 40), ("random_sv", 40, 300), ("moving", -10, 30), ("moving", 40, 30)],
)
def test_errors_that_cannot_be_calibrated(scenario, snr_db, runs, unit_norm):
    methods = ("selfcal", *SEVEN)
    own, *others = losses(scenario, snr_db, runs, f"scene.unit_norm={unit_norm}", methods=methods)
    assert own < min(others) + 1


def test_random_scenes_lose_little_more_than_the_bound():
    rng = np.random.default_rng(0)
    scenes = [random_scenes.draw_scene(rng) for _ in range(80)]
    mean = random_scenes.summarise(random_scenes.losses(scenes, 0, {"selfcal": SelfCalibrating()}))[
        "mean_db"
    ][True, "any"]
    assert mean["selfcal"] < mean["bound"] + 0.25


def test_the_bound_falls_as_one_over_the_snapshots():
    def excess(count):
        table = random_scenes.losses([Scene(snr_db=0, snapshots=count)] * 100, 0, {})
        return table.query("method == 'bound'")["loss"].mean()

    assert excess(200) / excess(2000) == pytest.approx(10, rel=0.2)


@pytest.mark.parametrize("unit_norm", [True, False])
@pytest.mark.parametrize("snr_db", [0, 15, 40])
def test_mutual_coupling(snr_db, unit_norm):
    assert losses("coupling", snr_db, 30, f"scene.unit_norm={unit_norm}")[0] < 0.3


def test_the_command_for_random_scenes(ppbss):
    status, output, _ = ppbss("scenes", "--methods", "das,selfcal", "--runs", 3, "--paper-snr", 10)
    loss = {line.split()[-5]: float(line.split()[-4]) for line in output.splitlines()[2:]}
    assert status == 0 and loss["das"] > 3 > loss["selfcal"]
    assert "--runs must be" in ppbss("scenes", "--runs", 0)[2]
