"""What sources send. Every waveform has unit mean power, a random phase and a carrier offset."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from ppbss.types import Complex, Real

# The simulator draws this one itself, together with the noise.
GAUSSIAN = "gaussian"
MAX_OFFSET = 0.02  # cycles a snapshot
ROLL_OFF = 0.35
SNAPSHOTS_PER_SYMBOL = 4
PULSE_REACH = 8  # symbols each way; the tails beyond hold under 1e-4 of the energy
FM_STEP = 0.6  # radians


def draw(name: str, rng: Generator, count: int) -> Complex:
    """`count` consecutive samples of a waveform."""
    cycles = rng.uniform() + rng.uniform(-MAX_OFFSET, MAX_OFFSET) * np.arange(count)
    return WAVEFORMS[name](rng, count) * np.exp(2j * np.pi * cycles)


def gaussian(rng: Generator, count: int) -> Complex:
    return rng.normal(scale=0.5**0.5, size=2 * count).view(complex)


def bpsk(rng: Generator, count: int) -> Complex:
    return rng.choice([-1 + 0j, 1 + 0j], count)


def qpsk(rng: Generator, count: int) -> Complex:
    return _square_constellation(rng, count, side=2)


def qam16(rng: Generator, count: int) -> Complex:
    return _square_constellation(rng, count, side=4)


def shaped_qpsk(rng: Generator, count: int) -> Complex:
    """Root-raised-cosine pulses, at a timing that need not fall on a snapshot."""
    reach = PULSE_REACH * SNAPSHOTS_PER_SYMBOL
    times = np.arange(-reach, reach + 1) / SNAPSHOTS_PER_SYMBOL + rng.uniform(-0.5, 0.5)
    impulses = np.zeros(count + 2 * reach, dtype=complex)
    symbols = impulses[::SNAPSHOTS_PER_SYMBOL]
    symbols[:] = qpsk(rng, symbols.size)
    return np.convolve(impulses, root_raised_cosine(times), "valid")


def fm(rng: Generator, count: int) -> Complex:
    return np.exp(1j * rng.normal(0, FM_STEP, count).cumsum())


def tone(rng: Generator, count: int) -> Complex:
    return np.exp(2j * np.pi * rng.uniform(-0.5, 0.5) * np.arange(count))


def bandlimited(rng: Generator, count: int) -> Complex:
    """Gaussian, and flat within a quarter of a cycle a snapshot of the carrier."""
    # Cut from a longer stretch, or it would be periodic and have exactly empty bins.
    size = 4 * count
    spectrum = np.zeros(size, dtype=complex)
    spectrum[np.arange(-count, count)] = gaussian(rng, 2 * count)
    return np.sqrt(2) * np.fft.ifft(spectrum, norm="ortho")[:count]


def bursts(rng: Generator, count: int) -> Complex:
    """Gaussian for one stretch of half the snapshots, which may wrap around."""
    length = (count + 1) // 2
    on = np.roll(np.arange(count) < length, rng.integers(count))
    return np.sqrt(count / length) * on * gaussian(rng, count)


def root_raised_cosine(times: Real) -> Real:
    """The pulse of unit energy at `times` in symbols, in a form without a 0 / 0."""
    b = ROLL_OFF
    sides = sum(
        np.sinc(b * times + quarter) * np.cos(np.pi * (times + quarter))
        for quarter in (0.25, -0.25)
    )
    return (1 - b) * np.sinc((1 - b) * times) + b * sides


def _square_constellation(rng: Generator, count: int, side: int) -> Complex:
    levels = 2.0 * rng.integers(side, size=2 * count) - (side - 1)
    return levels.view(complex) / np.sqrt(2 * (side**2 - 1) / 3)


WAVEFORMS: dict[str, Callable[[Generator, int], Complex]] = {
    waveform.__name__: waveform
    for waveform in (gaussian, bpsk, qpsk, qam16, shaped_qpsk, fm, tone, bandlimited, bursts)
}
