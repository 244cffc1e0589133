"""Warnings and refusals for comparisons that a referee would question."""

import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from experiments.engine.settings import Point, Sweep
from experiments.simulation.components import Component
from experiments.simulation.errors import DirectionError, Onset, PointingError
from experiments.simulation.scene import Scene
from experiments.simulation.scoring import World

# A scene that differs from the paper's only in these is still the paper's.
NOT_THE_GEOMETRY = ("snr_db", "snapshots", "waveform", "interferer_waveform", "signal_free")


def refuse_told(methods: Mapping[str, Component], suite: str) -> None:
    """Refuse a method that needs a told input, in a suite that has none."""
    for name, method in methods.items():
        if told := method.adapter().told:
            raise ValueError(
                f"{name} needs {' and '.join(told)}, but {suite} has no told inputs: a method "
                "must work from the snapshots, the array and the look direction alone"
            )


def warn_if_untuned(scene: Scene, rivals: Collection[str]) -> None:
    """`rivals` are the built-in methods that have candidates, and that run at their defaults."""
    paper = Scene()
    if rivals and replace(scene, **{key: getattr(paper, key) for key in NOT_THE_GEOMETRY}) != paper:
        warnings.warn(
            f"the default settings of {', '.join(rivals)} were chosen for the paper's scene, and "
            "may do badly in this one; add tune=true for a fair comparison",
            stacklevel=1,
        )


def warn_of_unsuitable_scenes(sweeps: Collection[Sweep]) -> None:
    """Warn once of each way in which a run's scenes do not suit its settings or methods."""
    warn_if_outside_sector(sweeps)
    notes: dict[str, None] = {}
    for sweep in sweeps:
        for point in sweep.points[:1] if sweep.points[0].world.times else sweep.points:
            notes |= dict.fromkeys(_unsuitable(point))
    for note in notes:
        warnings.warn(note, stacklevel=1)


def _unsuitable(point: Point) -> Iterator[str]:
    scene = point.world.scene
    for name, method in point.methods.items() if scene.signal_free else ():
        if "reference" in method.adapter().told:
            yield (
                f"{name} trains on the wanted waveform, which scene.signal_free=true leaves out "
                "of the snapshots, so it cannot converge"
            )
    for name, error in point.world.errors.items():
        if (
            error.is_built_in
            and error.load() is Onset
            and (at := error.build().at) >= scene.snapshots
        ):
            yield (
                f"scenario.errors.{name}.at is {at:g}, so the interferer never switches on where "
                "there are no more snapshots than that; give a share under 1, or more snapshots"
            )


def warn_if_outside_sector(sweeps: Iterable[Sweep]) -> None:
    """Warn once, of the point at which the signal leaves its sector most often."""
    shares = (
        (share_outside_sector(point.world), point.world.scene.sector_deg, sweep.scenario)
        for sweep in sweeps
        for point in sweep.points
        # A sweep over the pointing error leaves the sector on purpose, and its axis shows where.
        if sweep.key != "pointing"
    )
    share, sector_deg, scenario = max(shares, default=(0, 0, ""))
    if share > 0:
        warnings.warn(
            f"in the scenario {scenario}, the signal is outside the sector of +-{sector_deg:g} deg "
            f"in {share:.0%} of the trials, and methods that rely on the sector then suppress it; "
            "raise scene.sector_deg, or lower the direction error",
            stacklevel=1,
        )


def share_outside_sector(world: World) -> float:
    """The probability that the fixed errors and the widest uniform one pass the sector's edge."""
    errors = [error.build() for error in world.errors.values() if error.is_built_in]
    offset = sum(error.degrees for error in errors if isinstance(error, PointingError))
    reaches = [e.max_deg for e in errors if isinstance(e, DirectionError) and e.of == "signal"]
    reach, sector = max(reaches, default=0), world.scene.sector_deg
    if not reach:
        return float(abs(offset) > sector)
    low, high = np.clip([-sector - offset, sector - offset], -reach, reach)
    return float(1 - (high - low) / (2 * reach))
