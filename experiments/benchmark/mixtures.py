"""Score beamformers on a recording of a wanted signal, with a recorded interferer added to it.

The truth is the wanted recording's own dominant waveform, so no model of the array is needed.
"""

import numpy as np

from ppbss.linalg import abs2, apply, frobenius2, inner, norm2
from ppbss.types import Complex, Real

# The interferer's total power over the wanted part's. The wanted part is also scored alone.
LEVELS_DB = (0, 10, 20)
# The reference waveform holds the recording's own noise, so higher scores mean little.
CAP_DB = 25.0


def mix(wanted: Complex, interferer: Complex, level_db: float) -> Complex:
    """Blocks (..., L, K) with the interferer `level_db` above the wanted part in each."""
    scale = np.sqrt(10 ** (level_db / 10) * frobenius2(wanted) / frobenius2(interferer))
    return wanted + scale[..., None, None] * interferer


def reference(wanted: Complex) -> Complex:
    """The wanted part's dominant waveform (..., K), at unit norm."""
    return np.linalg.svd(wanted, full_matrices=False).Vh[..., 0, :]


def score_db(weights: Complex, x: Complex, waveform: Complex) -> Real:
    """The power of the output's projection on `waveform`, over the power of the rest."""
    output = apply(x.mT, weights.conj())
    gain = inner(waveform, output)
    rest = norm2(output - gain[..., None] * waveform)
    ratio = abs2(gain) / np.maximum(rest, 1e-30 * abs2(gain) + 1e-300)
    return np.minimum(10 * np.log10(np.maximum(ratio, 1e-30)), CAP_DB)


def ceiling_weights(x: Complex, waveform: Complex) -> Complex:
    """The least-squares weights that know the waveform. No weights score higher."""
    return apply(np.linalg.pinv(x.mT), waveform).conj()
