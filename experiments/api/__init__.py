"""The suite from Python: `simulate`, `sweep`, `report` and `load`."""
