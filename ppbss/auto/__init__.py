"""The default beamformer for recordings, which docs/auto.md derives."""

from ppbss.auto.method import Auto

__all__ = ["Auto"]
