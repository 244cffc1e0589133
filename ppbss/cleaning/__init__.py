"""Beamform a recording, and diagnose it. `pipeline.clean` lists the steps in order."""
