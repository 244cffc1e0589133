"""What a run is, as checked dataclasses. Nothing below this level knows of Hydra."""

from dataclasses import dataclass
from typing import Any

from experiments.files import file_name
from experiments.simulation.components import Component
from experiments.simulation.scoring import World
from ppbss.checks import check_choice, check_count, check_number

# The names and axis labels of the usual sweeps. Any other goes by its key.
AXES = {
    "scene.snr_db": ("snr", "Input SNR (dB)"),
    "scene.snapshots": ("snapshots", "Number of snapshots"),
    "time": ("time", "Snapshot"),
    "scene.window": ("scene.window", "Window (snapshots)"),
    "scene.inr_db": ("scene.inr_db", "INR (dB)"),
    "scene.sir_db": ("scene.sir_db", "SIR (dB)"),
    "scene.sensors": ("scene.sensors", "Number of sensors"),
    "pointing": ("pointing", "Pointing error (degrees)"),
    "separation": ("separation", "Interferer's angle from the look direction (degrees)"),
    "scene.sector_deg": ("scene.sector_deg", "Half-width of the signal's sector (degrees)"),
    "scene.spacing": ("scene.spacing", "Sensor spacing (wavelengths)"),
    "scene.look": ("scene.look", "Look direction (degrees)"),
}


def axis(key: str) -> tuple[str, str]:
    return AXES.get(key, (key, key))


@dataclass(frozen=True)
class Point:
    """One value of the swept setting."""

    x: float
    world: World
    methods: dict[str, Component]
    column: int = 0  # which of the world's times this is. A record's points share one world.


@dataclass(frozen=True)
class Sweep:
    scenario: str
    key: str
    points: list[Point]
    runs: int
    average: str
    config: dict[str, Any]  # resolved, to be saved with the results
    must_work: tuple[str, ...] = ()  # the users' methods that end the run if they always fail

    def __post_init__(self) -> None:
        check_count("runs", self.runs, 1)
        check_choice("average", self.average, ("linear", "db"))

    @property
    def name(self) -> str:
        return file_name(f"{self.scenario}_{axis(self.key)[0]}")


@dataclass(frozen=True)
class Execution:
    """Where and how trials run. None of it changes a result."""

    jobs: int
    cluster: str | None
    memory_gb: float
    cache: bool | str  # True for built-in code alone, or "all"
    cache_dir: str
    out: str | None

    def __post_init__(self) -> None:
        if type(self.jobs) is not int or (self.jobs < 1 and self.jobs != -1):
            raise ValueError(f"jobs must be 1 or more, or -1 for every core, not {self.jobs!r}")
        check_number("memory_gb", self.memory_gb, 0.5)
        check_choice("cache", self.cache, (True, False, "all"))
        for name in ("cluster", "cache_dir", "out"):
            value = getattr(self, name)
            if isinstance(value, bool | list | dict) or value == "":
                kind = "local or an address" if name == "cluster" else "a folder"
                raise ValueError(f"{name} must be {kind}, not {value!r}")
            if value is not None or name == "cache_dir":
                object.__setattr__(self, name, str(value))
