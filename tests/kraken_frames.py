"""Write KrakenSDR frames."""

import struct

import numpy as np


def kraken_frame(
    x, kind=0, number=0, hertz=433_000_000, rate=2_400_000, flags=(1, 1, 6, 0), **more
):
    """A frame of Heimdall's firmware, packed with a C compiler's alignment as it does."""
    bits = 8 if x.dtype == np.uint8 else 32
    first = (0x2BF7B95A, kind, b"kraken5", 0, len(x), 0, hertz, 2 * rate, rate, x.shape[1], 99)
    second = (7, number, 0, 3, bits, more.get("overdriven", 0), *[496] * 32, *flags, *[0] * 192, 7)
    header = struct.pack("II16sIIIQQQIQIIQIII32I4I192II", *first, *second)
    return header + (x if bits == 8 else x.astype("<c8")).tobytes()
