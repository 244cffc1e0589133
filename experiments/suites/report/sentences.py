"""A report's settings as sentences of LaTeX."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from experiments.config.catalogue import about, built_in_methods
from experiments.engine.settings import Sweep
from experiments.simulation.components import Component
from experiments.simulation.scene import Scene
from experiments.suites.report.references import citation_key
from experiments.views import captions
from experiments.views.latex import escape, listing

SOURCES = {"signal": "the desired signal", "interferers": "each interferer"}
# Options through which a sweep tells a method of the interferers.
TOLD = {"n_interferers": "number", "directions": "nominal directions"}
NOT_PARAMETERS = ("call", "interpreter", "opposite_sign", "conjugate_weights", "told")


def scene(scene: Scene) -> str:
    count = f"$L={scene.array.n_sensors}$ sensors"
    if scene.positions is not None:
        places = (f"$({_numbers(p)})$" if scene.all_round else f"${p:g}$" for p in scene.positions)
        array = f"The array has {count}, at {listing([*places])} wavelengths."
    else:
        shape = "circular" if scene.all_round else "linear"
        array = f"A uniform {shape} array has {count}, ${scene.spacing:g}$ wavelengths apart."
    origin = "in azimuth" if scene.all_round else "from broadside"
    parts = [array, rf"The look direction is ${scene.look:g}^\circ$ {origin}."]
    if scene.interferers:
        levels: Any = scene.inr_db
        inr = listing([f"${x:g}$" for x in (levels if len({*levels}) > 1 else levels[:1])])
        angles = listing([rf"${angle:g}^\circ$" for angle in scene.interferers])
        waveform = captions.WAVEFORMS[scene.interferer_waveform]
        parts.append(f"Interference ({waveform}) arrives from {angles}, at an INR of {inr}~dB.")
    parts += [
        f"Unless stated otherwise, the desired signal ({captions.WAVEFORMS[scene.waveform]}) has "
        f"an SNR of ${scene.snr_db:g}$~dB, the noise is white and Gaussian, and there are "
        f"$K={scene.snapshots}$ snapshots, which {'lack' if scene.signal_free else 'contain'} the "
        "desired signal.",
        "Steering vectors have unit norm, so the SNR and INR are those of the whole array."
        if scene.unit_norm
        else "The SNR and INR are those at each sensor.",
    ]
    return "\n".join(parts)


def methods(config: captions.Config, labels: Mapping[str, str], users: Collection[str]) -> str:
    cited, defaults = [], built_in_methods()
    for name, label in labels.items():
        key = None if name in users else citation_key(name)
        cited.append(escape(label) + (rf"~\cite{{{key}}}" if key else ""))
    parts = [f"We evaluate {listing(cited)}."]
    ours = {name: config["method"][name] for name in labels if name not in users}
    if any(map(citation_key, ours)):
        parts.append("The cited methods are those of the ppbss suite, not their authors' code.")
    for name in ours:
        if caveat := about("method", name).get("caveat"):
            parts.append(escape(f"{labels[name]} {caveat}."))
    if "ppbss" in ours and ours["ppbss"].get("match_trace"):
        parts.append(
            f"Unlike the printed algorithm, {escape(labels['ppbss'])} scales its preprocessing "
            "matrix to the trace of the sample covariance"
            + (
                ", and takes its coarse directions from all the snapshots"
                * (ours["ppbss"].get("coarse") == "average")
            )
            + "."
        )
    for option, what in TOLD.items():
        if told := [
            escape(labels[n]) for n, entry in ours.items() if entry.get(option) is not None
        ]:
            verb = "are" if len(told) > 1 else "is"
            parts.append(f"{listing(told)} {verb} given the {what} of the interferers.")
    # SPSS reads its sector only on the fixed grid.
    widths = {n: e.get("sector_deg") for n, e in ours.items() if e.get("grid", "fixed") == "fixed"}
    for width in sorted({*widths.values()} - {None}):
        own = [escape(labels[name]) for name in widths if widths[name] == width]
        parts.append(rf"The desired signal's sector is $\pm{width:g}^\circ$ for {listing(own)}.")
    for name, label in labels.items():
        if options := _set_options(config["method"][name], {} if name in users else defaults[name]):
            parts.append(escape(f"{label} has {listing(options)}."))
    scale = "on the linear scale" if config["average"] == "linear" else "in decibels"
    parts.append(
        f"Each point is the output SINR averaged {scale} over {config['runs']} Monte Carlo runs, "
        "in which all the methods see the same snapshots. The SINR and its optimum are computed "
        r"from the true covariances. Shaded bands are 95\% confidence intervals."
    )
    return "\n".join(parts)


def scenarios(sweeps: Sequence[Sweep]) -> str:
    """A sentence for each. The first one's scene has been described."""
    parts = ["Random errors are drawn anew in each run."]
    for sweep in sweeps:
        world, setting = sweep.points[0].world, captions.scene(sweep.config)
        errors = "; ".join(_error(*item) for item in world.errors.items()) or "the model is exact"
        differs = world.scene != sweeps[0].points[0].world.scene
        note = f" ({escape(setting)})" * differs
        parts.append(rf"\emph{{{escape(captions.title(sweep.config))}}}{note}: {errors}.")
    if sweeps[0].config["scenario"]["applies_to"] == "soi":
        parts.append("Errors in the steering vectors affect the desired signal alone.")
    if sweeps[0].points[0].world.keep_norm:
        parts.append("After its errors, each steering vector is scaled back to its nominal norm.")
    return "\n".join(parts)


def _set_options(entry: Mapping[str, Any], defaults: Mapping[str, Any]) -> list[str]:
    """A method's options that are not at their defaults, each as `name = value`."""
    return [
        f"{key} = {value}"
        for key, value in entry.items()
        if not key.startswith("_") and key not in NOT_PARAMETERS
        if value != defaults.get(key) and "${" not in str(defaults.get(key))
    ]


def _error(name: str, error: Component) -> str:
    if not (error.is_built_in and hasattr(error.load(), "sentence")):
        options = ", ".join(f"{key} = {value}" for key, value in error.options.items())
        return escape(f"the error “{name}” is applied" + f", with {options}" * bool(options))
    text, built = error.load().sentence, error.build()
    for option in [part.partition(">")[0] for part in text.split("<")[1:]]:
        value = getattr(built, option)
        words = SOURCES.get(value, "each source") if isinstance(value, str) else _numbers(value)
        text = text.replace(f"<{option}>", words)
    return text


def _numbers(values: Any) -> str:
    return ", ".join(f"{x:.4g}" for x in (values if isinstance(values, Sequence) else [values]))
