"""A report's settings as paragraphs of LaTeX."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from experiments.config.axes import TIME
from experiments.config.catalogue import about
from experiments.engine.settings import Sweep
from experiments.simulation.components import Component
from experiments.simulation.errors import Drift, Onset, PointingError
from experiments.simulation.scene import Scene
from experiments.suites.report.options import Option, as_text
from experiments.suites.report.plan import ReportPlan
from experiments.suites.report.references import SOFTWARE_KEY, citation_key
from experiments.suites.report.told import told
from experiments.views import captions
from experiments.views.latex import angles, code, escape, listing, number

FIXED_ERRORS = (PointingError, Drift, Onset)
SOURCES = {"signal": "the desired signal", "interferers": "each interferer"}
# The quantities that the figures may show in place of the SINR.
DEFINITIONS = {
    "wng_db": r"The white noise gain is $|w^H a|^2/\|w\|^2$, where $a$ is the true steering vector "
    r"of the desired signal, scaled to a norm of $\sqrt{L}$.",
    "null_db": "The gain toward the interferers is the highest toward any one of them, relative to "
    "the gain toward the desired signal.",
}
Labels = Mapping[str, str]


def scene(scene: Scene) -> str:
    """The array, the sources and their levels."""
    count = f"$L={scene.array.n_sensors}$ sensors"
    if scene.positions is not None:
        places: Any = scene.positions
        places = [
            f"$({', '.join(map(number, p))})$" if scene.all_round else f"${number(p)}$"
            for p in places
        ]
        array = f"The array has {count}, whose positions in wavelengths are {listing(places)}."
    else:
        shape = "circular" if scene.all_round else "linear"
        unit = "wavelength" if scene.spacing == 1 else "wavelengths"
        array = (
            f"We simulate a uniform {shape} array of {count}, spaced "
            f"${number(scene.spacing)}$~{unit} apart."
        )
    origin = "in azimuth" if scene.all_round else "from broadside"
    parts = [
        array,
        f"The look direction is {angles([scene.look])} {origin}.",
        f"Unless stated otherwise, the desired signal is {_modulation(scene.waveform)} and has an "
        f"SNR of ${number(scene.snr_db)}$~dB, the noise is white and Gaussian, and there are "
        f"$K={scene.snapshots}$ snapshots, which "
        f"{'do not contain' if scene.signal_free else 'contain'} the desired signal.",
        _interference(scene),
    ]
    if scene.window is not None:
        parts.append(
            f"A method that is not recursive uses at most the last ${scene.window}$ snapshots."
        )
    levels = "The SNR and INR are" if scene.interferers and scene.sir_db is None else "The SNR is"
    if scene.unit_norm:
        parts.append(f"{levels} defined over the whole array, for steering vectors of unit norm.")
    else:
        parts.append(f"{levels} defined per sensor.")
    return "\n".join(parts)


def scenarios(sweeps: Sequence[Sweep]) -> str:
    """A sentence for each. The first one's scene has been described."""
    first = sweeps[0].points[0].world
    parts = [f"We consider the following {'scenarios' if len(sweeps) > 1 else 'scenario'}."]
    for sweep in sweeps:
        world = sweep.points[0].world
        errors = [_error(*item) for item in world.errors.items()] or ["the model is exact"]
        text = "; ".join(errors)
        note = f" ({setting(sweep.config)})" if world.scene != first.scene else ""
        parts.append(rf"\emph{{{escape(captions.title(sweep.config))}}}{note}: {text}.")
    every = (error for sweep in sweeps for error in sweep.points[0].world.errors.values())
    if any(not (error.is_built_in and error.load() in FIXED_ERRORS) for error in every):
        parts.append("Random errors are drawn anew in each run.")
    if first.applies_to == "soi":
        parts.append("Errors in a steering vector are applied to the desired signal alone.")
    if first.keep_norm:
        parts.append("After its errors, each steering vector is scaled back to its nominal norm.")
    return "\n".join(parts)


def records(plan: ReportPlan) -> str:
    """How the figures along a record were made, if there are any, and their own scenarios."""
    if not (sweeps := [sweep for sweep in plan.figures.values() if sweep.key == TIME]):
        return ""
    scene = sweeps[0].points[0].world.scene
    used = "the" if scene.window is None else f"the last ${scene.window}$ of the"
    parts = [
        "To show convergence and tracking, each run also draws one record of "
        f"${scene.snapshots}$ snapshots.",
        "The weights that a method has after a given snapshot are scored against the sources as "
        "they are at that snapshot.",
        "A recursive method passes through the record once, and any other is computed anew from "
        f"{used} snapshots received so far.",
    ]
    described = {sweep.scenario for sweep in plan.tabulated}
    if added := [sweep for sweep in sweeps if sweep.scenario not in described]:
        noun = "scenarios" if len(added) > 1 else "scenario"
        parts.append(f"For these records we add the following {noun}.")
    for sweep in added:
        errors = [_error(*item) for item in sweep.points[0].world.errors.items()]
        # Along a record, the SINR is not that of the last position alone.
        text = "; ".join(error.partition(", and the SINR")[0] for error in errors)
        title = escape(captions.title(sweep.config))
        parts.append(rf"\emph{{{title}}}: {text or 'the model is exact'}.")
    return "\n".join(parts)


def methods(plan: ReportPlan, labels: Labels) -> str:
    """The methods with their citations, and how the built-in ones depart from their sources."""
    built_ins = plan.built_ins
    ours = {name: built_ins[name] for name in labels if name in built_ins}
    keys = {name: citation_key(own) for name, own in ours.items()} | plan.cite
    cited = [escape(labels[n]) + (rf"~\cite{{{keys[n]}}}" if keys.get(n) else "") for n in labels]
    parts = [
        f"We {'compare' if len(cited) > 1 else 'evaluate'} {listing(cited)}.",
        rf"The simulations were run with the ppbss software~\cite{{{SOFTWARE_KEY}}}.",
    ]
    if published := [name for name in ours if keys[name]]:
        # A user's method that is cited may well be its authors' code.
        which = "the cited methods" if len(published) > 1 else "the cited method"
        if any(name not in ours for name in plan.cite):
            which = listing([escape(labels[name]) for name in published])
        parts.append(f"For {which} we use that software's code, and not the original authors'.")
    caveats = {name: about("method", own).get("caveat") for name, own in ours.items()}
    for caveat in filter(None, dict.fromkeys(caveats.values())):
        first, *others = (labels[name] for name in ours if caveats[name] == caveat)
        same = f" The same holds for {listing(others)}." if others else ""
        parts.append(escape(f"{first} {caveat}.{same}"))
    for name in (name for name, own in ours.items() if own in ("ppbss", "ppbss_literal")):
        method, changes = plan.tabulated[0].points[0].methods[name].build(), []
        method = getattr(method, "method", method)  # An adapter may hold it.
        if method.match_trace:
            changes.append("scales its preprocessing matrix to the trace of the sample covariance")
        if method.coarse == "average":
            changes.append("takes its coarse directions from all the snapshots")
        if changes:
            label = escape(labels[name])
            parts.append(f"Unlike the published algorithm, {label} {', and '.join(changes)}.")
    return "\n".join(parts)


def knowledge(
    plan: ReportPlan,
    labels: Labels,
    options: Mapping[str, Mapping[str, Option]],
    tuning: pd.DataFrame | None,
) -> str:
    """What the methods were given, and how their options were chosen."""
    sector = number(plan.tabulated[0].points[0].world.scene.sector_deg)
    parts = [
        "Every method may use the snapshots, the nominal array, the look direction and a sector "
        rf"of $\pm{sector}^\circ$ around it, in which the desired signal is presumed to lie."
    ]
    widths = {n: own["sector_deg"].value for n, own in options.items() if "sector_deg" in own}
    for name, width in widths.items():
        if isinstance(width, int | float) and number(width) != sector:
            parts.append(rf"For {escape(labels[name])}, the sector is $\pm{number(width)}^\circ$.")
    parts += told(plan, labels, options)
    if any(options.values()):
        parts.append(r"Table~\ref{tab:ppbss:table_options} lists the options of every method.")
        parts.append(_tuning(labels, tuning))
    return "\n".join(parts)


def scoring(config: captions.Config, show: str, has_bands: bool, has_failures: bool) -> str:
    """How a result is computed. `show` names the quantity in the figures."""
    scale = "on the linear scale" if config["average"] == "linear" else "in decibels"
    parts = [
        f"The output SINR is averaged {scale} over {config['runs']} Monte Carlo runs, "
        "in which all the methods see the same snapshots.",
        "The SINR and its optimum are computed from the true covariances.",
    ]
    if has_failures:
        level = "zero" if config["average"] == "linear" else "$-100$~dB"
        parts.append(f"A run in which a method fails counts as an SINR of {level}.")
    if show in DEFINITIONS:
        parts.append(DEFINITIONS[show])
    if has_bands:
        parts.append(r"The shaded bands in the figures are 95\% confidence intervals.")
    return "\n".join(parts)


def setting(config: captions.Config) -> str:
    """The settings that are not swept, as in: $L=12$, $K=100$, SNR $=20$~dB."""
    text = re.sub(r"\[(.*?)\]", lambda found: listing(found[1].split(", ")), captions.scene(config))
    text = re.sub("^(Ring|Planar|Line)", lambda word: word[0].lower(), text)
    text = re.sub(r"\b([LK]) = (\d+)", r"$\1=\2$", escape(text))
    text = re.sub(r"\b(SNR|INR|SIR) (?=-?\d)", r"\1~=~", text)
    return re.sub(r"(?<=[ ~])-(?=\d)", "$-$", text).replace(" dB", "~dB")


def _interference(scene: Scene) -> str:
    if not scene.interferers:
        return "There is no interference."
    levels: Any = scene.inr_db
    kind, where = _modulation(scene.interferer_waveform), angles(scene.interferers)
    inr = listing([f"${number(x)}$" for x in (levels if len({*levels}) > 1 else levels[:1])])
    level = f"an INR of {inr}~dB"
    if scene.sir_db is not None:
        level = f"a signal-to-interference ratio (SIR) of ${number(scene.sir_db)}$~dB at every SNR"
    if len(scene.interferers) == 1:
        return f"The interferer is {kind} and arrives from {where}, with {level}."
    level = f"with INRs of {inr}~dB" if len({*levels}) > 1 else f"each with {level}"
    return f"The interferers are {kind} and arrive from {where}, {level}."


def _modulation(waveform: str) -> str:
    return "sinusoidal" if waveform == "tone" else captions.WAVEFORMS[waveform]


def _tuning(labels: Labels, tuning: pd.DataFrame | None) -> str:
    if tuning is None:
        return "The software did not tune them to this scene."
    counts = tuning["method"].value_counts()
    tried = [f"{counts[name]} for {escape(labels[name])}" for name in labels if name in counts]
    return (
        "Those marked as tuned were chosen by a grid search for the lowest mean loss in decibels, "
        f"on {tuning['runs'].iloc[0]} separate runs that enter no result.\n"
        f"The number of settings tried was {listing(tried)}.\n"
        "Each method keeps one setting across all the scenarios and sweeps."
    )


def _error(name: str, error: Component) -> str:
    if not (error.is_built_in and hasattr(error.load(), "sentence")):
        options = [f"{code(key)} set to {escape(as_text(v))}" for key, v in error.options.items()]
        text = escape(f"the error model “{name}” is applied")
        return f"{text}, with {listing(options)}" if options else text
    built = error.build()
    text = built.sentence
    for option in [part.partition(">")[0] for part in text.split("<")[1:]]:
        value = getattr(built, option)
        if isinstance(value, str):
            words = SOURCES.get(value, "each source")
        else:  # The sentence has a number's place inside math.
            values = value if isinstance(value, Sequence) else [value]
            words = listing([f"${number(x)}$" for x in values or [0]])[1:-1]
        text = text.replace(f"<{option}>", words)
    return text
