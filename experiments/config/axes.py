"""What a sweep's x sets in a config: any number by its key, one of two angles, or the time."""

from omegaconf import DictConfig, OmegaConf

from experiments.config.loading import to_plain
from experiments.config.overrides import check_key, select, update
from ppbss.checks import check_number

SWEEPABLE = ("scene.", "scenario.errors.", "method.", "seed")
REPLACED_BY_POSITIONS = ("scene.array", "scene.sensors", "scene.spacing")
TIME = "time"
POINTING_ERROR = "experiments.mismatch.PointingError"


def check_axis(config: DictConfig, key: str) -> None:
    """Require a `sweep.key` that can vary in this config."""
    if key == "separation":
        check_number("scene.look", config.scene.look)
        if not (OmegaConf.is_list(config.scene.interferers) and config.scene.interferers):
            raise ValueError("sweep=separation moves the first of scene.interferers; list one")
    elif key not in ("pointing", TIME):
        check_key(config, key)
        if not key.startswith(SWEEPABLE) or OmegaConf.is_dict(select(config, key)):
            raise ValueError(
                f"sweep.key cannot be {key}; choose a number under scene, scenario.errors or method"
            )
    if key.startswith("scene.inr_db") and config.scene.sir_db is not None:
        raise ValueError(f"scene.sir_db sets the interferers' power, so sweep it and not {key}")
    if key in REPLACED_BY_POSITIONS and config.scene.positions is not None:
        raise ValueError(f"scene.positions fix the array, so {key} cannot be swept")


def swept_key(config: DictConfig, key: str) -> str:
    """The key that x is written to."""
    if key == "separation":
        return "scene.interferers.0"
    if key == TIME:
        return "scene.snapshots"
    return f"scenario.errors.{_pointing_name(config)}.degrees" if key == "pointing" else key


def set_x(config: DictConfig, key: str, x: float) -> None:
    if key == "separation":
        config.scene.interferers = [config.scene.look + x, *to_plain(config.scene.interferers)[1:]]
    elif key == "pointing":
        config.scenario.errors[_pointing_name(config)] = {"_target_": POINTING_ERROR, "degrees": x}
    else:
        update(config, swept_key(config, key), x)


def _pointing_name(config: DictConfig) -> str:
    """The scenario's own pointing error is replaced. A user's error of that name stays."""
    errors, name = to_plain(config.scenario.errors), "pointing"
    if not isinstance(errors, dict):
        raise ValueError("scenario.errors must give each error a name, as in walk: {_target_: ...}")
    while name in errors and (
        not isinstance(errors[name], dict) or errors[name].get("_target_") != POINTING_ERROR
    ):
        name += "_"
    return name
