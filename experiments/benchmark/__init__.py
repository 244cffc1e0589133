"""Benchmarks that need no simulated study: recorded mixtures, and speed."""
