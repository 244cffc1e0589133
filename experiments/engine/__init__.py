"""Runs sweeps: in batches, on workers, and through the cache."""
