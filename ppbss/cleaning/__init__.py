"""From a recording's snapshots to its output. `pipeline.clean` has the steps in order."""
