"""The suite from Python: `simulate`, `sweep` and `load`."""
