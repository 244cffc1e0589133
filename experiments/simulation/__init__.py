"""Scenes, their errors and waveforms, and the score of a set of weights."""
