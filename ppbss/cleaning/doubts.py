"""Reasons to doubt that a set of weights has kept the wanted signal, whatever the method."""

from dataclasses import dataclass

import numpy as np

from ppbss.array import SensorArray
from ppbss.cleaning.plane_waves import STRONG, Sources
from ppbss.linalg import abs2, norm2
from ppbss.recordings.errors import Setting
from ppbss.spectra import GUARD_DEG, beamwidth, sector_grid
from ppbss.types import Complex, Indices

Message = tuple[str | Setting, ...]
# Two directions closer than both of these may be one source that moves or is spread.
APART_DEG, APART_BEAMS = 3.0, 0.5
# A source with this share of another's power in the output still counts as kept.
KEPT = 0.1
# Sources whose squared correlation is above this are copies of one signal.
COHERENT = 0.9
# Gain errors leak up to this share of a strong source into the fit of another.
LEAKED = 0.005
# A gain or a power this many times its reference is a contradiction, not an estimate's error.
EXCESS = 2.0
# An interferer whose gain is within 6 dB of the look direction's has no null.
UNWEAKENED = 0.25
REMEDY: Message = (
    *("Check ", Setting("look", ...), ", try a more robust ", Setting("method", ...)),
    *(", or correct the channels with ", Setting("calibrate", ...)),
)


@dataclass(frozen=True)
class Sector:
    """The directions that the wanted signal may come from."""

    array: SensorArray
    look: float
    half_width: float

    def rivals(self, sources: Sources | None) -> Indices:
        """The distinct sources in the sector and its guard, nearest the look direction first."""
        if sources is None:
            return np.zeros(0, dtype=int)
        angles, distinct = sources.directions, list[int]()
        offsets = np.abs(self.array.difference(angles, self.look))
        for n in np.argsort(offsets)[: (offsets <= self.half_width + 1.5 * GUARD_DEG).sum()]:
            is_apart = np.abs(self.array.difference(angles[distinct], angles[n])) > APART_DEG
            beams = self.array.separation(angles[distinct], angles[n]) / beamwidth(self.array)
            if (is_apart | (beams > APART_BEAMS)).all():
                distinct.append(n)
        return np.array(distinct, dtype=int)

    def copies(self, sources: Sources | None) -> Indices:
        """The sources outside the sector that are coherent with the only one in it."""
        rivals = self.rivals(sources)
        if sources is None or sources.rank == len(sources.directions) or len(rivals) != 1:
            return np.zeros(0, dtype=int)
        [wanted], powers = rivals, sources.covariance.diagonal().real
        is_copy = abs2(sources.covariance[wanted]) > COHERENT * powers * powers[wanted]
        is_copy &= LEAKED * powers < powers[wanted]
        offsets = np.abs(self.array.difference(sources.directions, self.look))
        return np.flatnonzero(is_copy & (offsets > self.half_width + 1.5 * GUARD_DEG))


def two_sources(sector: Sector, sources: Sources | None, weights: Complex) -> Message:
    """Warn if several sources lie in the sector, and say which of them the weights keep."""
    if sources is None or len(rivals := sector.rivals(sources)) < 2:
        return ()
    passed = sources.output_powers(sector.array, weights)[rivals]
    seen = [f"{angle:z.1f}" for angle in sources.directions[rivals]]
    kept = [text for text, power in zip(seen, passed, strict=True) if power >= KEPT * passed.max()]
    return (
        f"{len(seen)} sources lie in or at the edge of the wanted signal's sector, at "
        f"{' and '.join(seen)} deg, and the weights favour "
        f"{'the one' if len(kept) == 1 else 'those'} at {' and '.join(kept)} deg. Most likely one "
        "is an interferer or an echo. Set ",
        Setting("look", ...),
        " to the wanted one's direction, and the method's sector_deg to less than their distance",
    )


def coherent_copy(sector: Sector, sources: Sources | None, weights: Complex) -> Message:
    """Warn if the weights pass a coherent copy of the signal, which may cancel it."""
    if sources is None or not (copies := sector.copies(sources)).size:
        return ()
    passed = sources.output_powers(sector.array, weights)
    copy = copies[passed[copies].argmax()]
    if passed[copy] <= KEPT * passed[sector.rivals(sources)[0]]:
        return ()
    return (
        f"a copy of the wanted signal arrives from {sources.directions[copy]:z.1f} deg and is "
        "not nulled, so the two may cancel in the output. Most likely it is an echo or a repeater. "
        "On a uniform line, try spatial smoothing as the ",
        Setting("method", ...),
    )


def passed_interferer(sector: Sector, sources: Sources | None, weights: Complex) -> Message:
    """Warn if a source outside the sector dominates the output, and has no null."""
    nominal = sector.array.steering(sector.look)
    gain = max(float(abs2(weights.conj() @ nominal)), 1e-30)
    if sources is None or gain > (1 - 1e-9) * norm2(weights):  # Delay-and-sum promises no null.
        return ()
    passed = sources.output_powers(sector.array, weights)
    angle = sources.directions[passed.argmax()]
    towards = abs2(weights.conj() @ sector.array.steering(angle)) / gain
    is_outside = abs(sector.array.difference(angle, sector.look)) > sector.half_width + GUARD_DEG
    # A weak source's direction is unsure, and a lone source may be the wanted one.
    is_strong = sources.covariance.diagonal().real[passed.argmax()] > STRONG * sources.noise
    if not (is_outside and is_strong) or towards < UNWEAKENED or len(passed) < 2:
        return ()
    return (
        f"the interferer at {angle:z.1f} deg is {'amplified' if towards > 1 else 'hardly weakened'}"
        ", and is the strongest source in the output. Most likely it is so near the look direction "
        "that the method took it for the wanted signal. Check ",
        *(Setting("look", ...), ", narrow the method's sector_deg, or try another "),
        Setting("method", ...),
    )


def contradiction(
    sector: Sector, covariance: Complex, interferers: list[float], weights: Complex
) -> Message:
    """Warn if an interferer is amplified, or the output is stronger than delay-and-sum's.

    Both are judged against the sector's highest gain, since the signal may be anywhere in it.
    """
    steering = sector_grid(sector.array, sector.look, sector.half_width).steering
    gains = abs2(steering @ weights.conj())
    gain, beam = max(gains.max(), 1e-30), steering[gains.argmax()]
    towards = abs2(sector.array.steering(interferers) @ weights.conj()) / gain
    excess = np.vdot(weights, covariance @ weights).real / gain
    excess /= max(np.vdot(beam, covariance @ beam).real, 1e-30)
    if towards.max(initial=0) > EXCESS:
        finding = f"the interferer at {interferers[towards.argmax()]:g} deg is amplified"
    elif excess > EXCESS:
        finding = "the output is stronger than delay-and-sum's"
    else:
        return ()
    return (
        f"{finding}. Most likely the method took another source for the wanted one, or the array "
        "is not as described. ",
        *REMEDY,
    )
