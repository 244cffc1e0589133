"""Comparisons that go past the paper."""
