"""A saved config in words."""

from collections.abc import Collection, Mapping
from typing import Any

from experiments.config.catalogue import about, is_built_in_scenario
from experiments.engine.settings import AXES
from experiments.simulation.waveforms import GAUSSIAN

Config = dict[str, Any]

WAVEFORMS = {
    GAUSSIAN: "Gaussian",
    "bpsk": "BPSK",
    "qpsk": "QPSK",
    "qam16": "16-QAM",
    "shaped_qpsk": "shaped QPSK",
    "fm": "FM",
    "tone": "tone",
    "bandlimited": "band-limited",
    "bursts": "bursty",
}
# A setting's symbol, and how it is written with a number.
SETTINGS = {
    "sensors": ("L", "L = {}"),
    "snapshots": ("K", "K = {}"),
    "window": ("window", "window of {}"),
    "snr_db": ("SNR", "SNR {} dB"),
    "inr_db": ("INR", "INR {} dB"),
    "sir_db": ("SIR", "SIR {} dB"),
}
UNITS = {"deg": "degrees", "db": "dB"}


def title(config: Config) -> str:
    """Our scenarios in words, and a user's by its name as it stands."""
    scenario = config["scenario"]
    text = str(scenario["name"])
    parts = text.split("+")
    ours = [part for part in parts if is_built_in_scenario(part, scenario)]
    if ours:
        text = ", ".join(_title(part) if part in ours else part for part in parts)
    if config["sweep"]["key"] == "pointing" and ours == parts and text == _title("none"):
        text = _title("pointing")
    if parts[0] in ours:
        text = text[0].upper() + text[1:]
    notes = ["wanted signal only"] if scenario["applies_to"] == "soi" else []
    if scenario.get("keep_norm") is True:
        notes.append("norms kept")
    return f"{text} ({', '.join(notes)})" if notes else text


def scene(config: Config, leave_out: Collection[str] = ()) -> str:
    """The settings that are not swept. Results of earlier releases lack the array and waveforms."""
    settings = {
        key: value
        for key, value in config["scene"].items()
        if key not in leave_out and f"scene.{key}" != config["sweep"]["key"]
    }
    if config["sweep"]["key"] == "time":
        settings.pop("snapshots", None)
    if settings.get("window") is None:
        settings.pop("window", None)
    has_sir = settings.get("sir_db") is not None or config["sweep"]["key"] == "scene.sir_db"
    settings.pop("inr_db" if has_sir else "sir_db", None)
    if settings.get("interferers") == []:
        settings = {key: own for key, own in settings.items() if key not in ("inr_db", "sir_db")}
    parts = [_setting(key, settings[key]) for key in SETTINGS if key in settings]
    if settings.get("positions") is not None:
        parts.insert(0, "Planar array" if _is_planar(config) else "Line at given positions")
    elif settings.get("array") == "ring":
        parts.insert(0, "Ring")
    if settings.get("signal_free") is True:
        parts.append("signal-free training")
    if settings["unit_norm"] is False:
        parts.append("powers per sensor")
    wanted, others = (settings.get(key, GAUSSIAN) for key in ("waveform", "interferer_waveform"))
    if wanted != others:
        parts.append(f"{WAVEFORMS[wanted]} signal, {WAVEFORMS[others]} interferers")
    elif wanted != GAUSSIAN:
        parts.append(f"{WAVEFORMS[wanted]} sources")
    return ", ".join(parts)


def runs(config: Config) -> str:
    text = f"{config['runs']:,} runs, 95% intervals" if config["runs"] > 1 else "1 run"
    return f"{text}; tuned" if "tuned" in config.get("figure", {}) else text


def axis_label(config: Config, styles: Mapping[str, Mapping[str, Any]]) -> str:
    """The swept setting in words, with its unit. `styles` has the methods' labels."""
    key = config["sweep"]["key"]
    if key in AXES:
        return AXES[key][1]
    group, _, option = key.rpartition(".")
    if option.isdigit():  # An entry of a list.
        group, _, name = group.rpartition(".")
        if (group, name) == ("scene", "interferers"):
            return f"Direction of interferer {int(option) + 1} (degrees)"
        if (group, name) == ("scene", "inr_db"):
            return f"INR of interferer {int(option) + 1} (dB)"
        option = f"{name}, entry {int(option) + 1}"
    name, _, suffix = option.rpartition("_")
    name, unit = (name, f" ({UNITS[suffix]})") if name and suffix in UNITS else (option, "")
    name = name.replace("_", " ")
    name = name[0].upper() + name[1:] if len(name) > 2 else name  # k and K are different symbols.
    if group.startswith("method."):
        method = group.removeprefix("method.")
        label = styles[method]["label"] if method in styles else method
        # The label may end in the option's name, as "Diagonal loading" does.
        name = label if label.lower().endswith(f" {name.lower()}") else f"{name} of {label}"
    elif group.startswith("scenario.errors."):
        name += f" of the {group.removeprefix('scenario.errors.').replace('_', ' ')} error"
    return name + unit


def direction_label(config: Config) -> str:
    return "Azimuth (degrees)" if _is_planar(config) else "Direction (degrees from broadside)"


def _title(scenario: str) -> str:
    return str(about("scenario", scenario).get("title", scenario.replace("_", " ")))


def _is_planar(config: Config) -> bool:
    if (positions := config["scene"].get("positions")) is not None:
        return isinstance(positions[0], list)
    return bool(config["scene"].get("array") == "ring")


def _setting(key: str, value: Any) -> str:
    symbol, form = SETTINGS[key]
    text = f"[{', '.join(map(str, value))}]" if isinstance(value, list) else str(value)
    if "${" not in text:
        return form.format(text)
    # It follows the swept setting.
    for other, (name, _) in SETTINGS.items():
        text = text.replace(f"${{scene.{other}}}", name)
    return f"{symbol} = {text}"
